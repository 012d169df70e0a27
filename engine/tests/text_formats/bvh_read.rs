use sinew_engine::glam::{DMat3, DVec3};
use sinew_engine::{ClipIndex, EulerOrder};

use crate::common::*;

const NAME: &str = "arm.bvh";

/// One joint with these channels and rows, and an end at (1, 2, 3).
fn joint(channels: &str, rows: &str) -> String {
    let (count, frames) = (channels.split(' ').count(), rows.lines().count());
    let tree = format!("ROOT a {{ OFFSET 0 0 0 CHANNELS {count} {channels} End Site {{ OFFSET 1 2 3 }} }}");
    format!("HIERARCHY\n{tree}\nMOTION\nFrames: {frames}\nFrame Time: 1\n{rows}")
}

#[test]
fn a_position_replaces_its_axis_of_the_offset() {
    let arm = read(NAME, BVH);
    assert_eq!(names(&arm), ["base", "coudé", "coudé_end"]);
    assert_place(&arm, rest(), "coudé_end", [1.0, 16.5, 3.0]);
    assert_place(&arm, frame(0), "base", [0.0, 2.0, 0.0]);
    assert_place(&arm, frame(1), "coudé_end", [-9.5, 2.0, 6.0]);
}

#[test]
fn each_joint_has_its_own_order() {
    // Rz·Rx takes y to z, and x to y. Below it, Rx·Rz takes y to -x.
    assert_place(&read(NAME, BVH), frame(2), "coudé_end", [5.0, -2.0, 16.5]);
}

#[test]
fn rotations_compose_as_listed() {
    let six = EulerOrder::ALL.map(|order| order.to_string());
    for letters in six.iter().map(String::as_str).chain(["Y", "XZ", "ZX", "ZXZ"]) {
        let angles = &[25.0_f64, -140.0, 70.0][..letters.len()];
        let channels = Vec::from_iter(letters.chars().map(|axis| format!("{axis}rotation"))).join(" ");
        let row = Vec::from_iter(angles.iter().map(f64::to_string)).join(" ");
        let turn = |(axis, degrees): (u8, &f64)| {
            DMat3::from_axis_angle(DVec3::AXES[usize::from(axis - b'X')], degrees.to_radians())
        };
        let expected = letters.bytes().zip(angles).map(turn).product::<DMat3>() * DVec3::new(1.0, 2.0, 3.0);
        assert_place(&read(NAME, joint(&channels, &row)), frame(0), "a_end", expected.as_vec3());
    }
}

#[test]
fn scale_and_position_may_follow_rotation() {
    let scaled = read(NAME, joint("Zrotation Xscale Yposition", "90 2 7"));
    assert_place(&scaled, frame(0), "a_end", [-2.0, 9.0, 3.0]);
}

#[test]
fn samples_are_joined_by_the_shortest_arc() {
    let jump = read(NAME, joint("Zrotation", "170\n-170"));
    assert_eq!(jump.clips[ClipIndex(0)].duration(), 1.0);
    assert_place(&jump, at(&jump, 0.5), "a_end", [-1.0, -2.0, 3.0]);
}

#[test]
fn rows_may_wrap_and_numbers_may_have_commas_or_exponents() {
    let spelled = edit(&edit(BVH, "5 6 90 0 0", "5,0 6e0\n\n+9.E1 0\n-.0"), "10.5", "10,5");
    assert_eq!(read(NAME, spelled), read(NAME, BVH));
}

#[test]
fn nan_holds_the_last_good_value_or_the_rest() {
    let lost = edit(&edit(BVH, "0 0 0 0 0 0 0 0", "nan 0 0 0 0 0 0 0"), "5 6 90 90", "-1.#IND NaN 90 90");
    let arm = read_warned(NAME, lost, &["nan", "line 19"]);
    assert_place(&arm, frame(0), "base", [1.0, 2.0, 0.0]);
    assert_place(&arm, frame(2), "base", [5.0, 2.0, 6.0]);
}

#[test]
fn rows_outrank_the_count() {
    for promised in ["1", "4000000000000"] {
        let arm = read_warned(NAME, edit(BVH, "Frames: 3", &format!("Frames: {promised}")), &[promised, "3 rows"]);
        assert_eq!(arm.pool.pose_count(), 4);
    }
}

#[test]
fn a_frame_time_of_zero_is_replaced() {
    let arm = read_warned(NAME, edit(BVH, "Time: 0.5", "Time: 0"), &["30 frames a second"]);
    assert_eq!(arm.clips[ClipIndex(0)].duration(), 2.0 / 30.0);
}

#[test]
fn several_roots_with_one_name_and_no_motion() {
    let root = |x| format!("ROOT rig:Hip 1.a{{\nOFFSET {x} 0 0\nCHANNELS 0\n}}\n");
    let pair = read_warned(NAME, format!("HIERARCHY\n{}{}", root(1), root(2)), &["made unique"]);
    assert_eq!(names(&pair), ["rig:Hip 1.a", "rig:Hip 1.a_2"]);
    assert_place(&pair, rest(), "rig:Hip 1.a_2", [2.0, 0.0, 0.0]);
    assert!(pair.clips.clips().is_empty());
}

#[test]
fn a_deep_chain_is_read_and_written() {
    let opening = String::from_iter((1..10_000).map(|n| format!("JOINT j{n} {{ OFFSET 0 1 0\n")));
    let chain = read(NAME, format!("HIERARCHY\nROOT j0 {{ OFFSET 0 0 0\n{opening}{}", "}".repeat(10_000)));
    for name in ["chain.bvh", "chain.sinew"] {
        let (bytes, _) = save(&chain, name);
        assert!(bytes.len() < 3_000_000);
        assert_place(&read(name, bytes), rest(), "j9999", [0.0, 9999.0, 0.0]);
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases: [(&str, &str, &[&str]); 7] = [
        ("5 6 90 0 0 0 0 0", "5 6 90 0 0 0 0", &["line 20", "7 numbers", "8 channels"]),
        ("5 6 90 0 0 0 0 0", "5 6 90 0 0 0 0 0 0", &["line 20", "9 numbers", "8 channels"]),
        ("5 6 90 0", "5 six 90 0", &["line 20", "\"six\"", "5 six 90"]),
        ("5 6 90 0", "5 1e39 90 0", &["line 20", "finite"]),
        ("CHANNELS 3", "CHANNELS 4000000000", &["line 9", "0 to 9"]),
        ("Xposition", "Wposition", &["line 5", "Wposition"]),
        ("\t}\n}\nMOTION", "\t}\nMOTION", &["line 15", "closes \"base\""]),
    ];
    for (from, to, words) in cases {
        assert_refused(NAME, edit(BVH, from, to), words);
    }
}

#[test]
fn a_file_that_is_cut_off_says_so() {
    for end in ["OFFSET 0 10.5", "End Site", "Frames: 3", "5 6 90 90"] {
        assert_refused(NAME, &BVH[..BVH.find(end).unwrap() + end.len()], &["cut off"]);
    }
}

#[test]
fn comments_may_lie_anywhere_in_the_motion() {
    let commented = BVH
        .replace("MOTION\n", "MOTION\n# a take\n")
        .replace("Frames: 3", "Frames: 3 # of 9")
        .replace("0.5\n0 0 0 0 ", "0.5\n#1 2\n0 0 0 0\n# wrapped\n")
        .replace("5 6 90 0 0 0 0 0", "5 6 90 0 0 0 0 0 # 7 {");
    assert_eq!(read("arm.bvh", commented + "# end"), read("arm.bvh", BVH));
}

#[test]
fn no_frames_need_no_frame_time() {
    let head = &BVH[..BVH.find("Frames").unwrap()];
    assert!(read("arm.bvh", format!("{head}Frames: 0\n")).clips.clips().is_empty());
    assert_refused("arm.bvh", format!("{head}Frames: 1\n"), &["cut off", "Frame Time"]);
}

#[test]
fn no_break_spaces_part_words() {
    assert_eq!(read("arm.bvh", BVH.replace([' ', '\t'], "\u{a0}")), read("arm.bvh", BVH));
}
