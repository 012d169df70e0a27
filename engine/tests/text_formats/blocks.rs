use sinew_engine::glam::Vec3;
use sinew_engine::{Axis, ClipIndex, Known, Skinning, Unit};

use crate::common::*;

#[test]
fn parts_ride_on_joints_given_in_any_order() {
    let arm = read("arm.asset.json", ASSET);
    let mut vertices = [Vec3::ZERO; 4];
    arm.meshes[0].skin_vertices(Skinning::Linear, arm.state_at(rest()).unwrap().object(), &mut vertices).unwrap();
    assert_eq!(vertices[2], Vec3::new(2.0, 3.0, 3.5));
    assert_eq!(arm.meshes[0].geometry().triangles, [[0, 1, 2], [0, 2, 3]]);
    let space = (arm.space.up, arm.space.forward, arm.space.unit);
    assert_eq!(space, (Known::Stated(Axis::Z), Known::Stated(Axis::Y), Known::Stated(Unit::METRE)));
}

#[test]
fn a_concave_face_is_covered_once_and_a_line_is_left_out() {
    // A dart whose notch is at corner 1, so that its only diagonal runs from there to corner 3.
    let dart =
        edit(ASSET, "[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]", "[[0, 0, 0], [2, 1, 0], [4, 0, 0], [2, 3, 0]]");
    let arm = read_warned("arm.asset.json", edit(&dart, "[[0, 1, 2, 3]]", "[[0, 1, 2, 3], [0, 1]]"), &["fewer than 3"]);
    let shape = arm.meshes[0].geometry();
    let corners = shape.triangles.iter().map(|triangle| triangle.map(|corner| shape.positions[corner as usize]));
    assert_eq!(Vec::from_iter(corners.map(|[a, b, c]| (b - a).cross(c - a).z / 2.0)), [2.0, 2.0]);
}

#[test]
fn colours_become_linear_and_are_shared() {
    let arm = read("arm.asset.json", ASSET);
    assert_eq!((arm.materials.len(), arm.meshes[1].material), (1, Some(0)));
    assert!(Vec3::from_slice(&arm.materials[0].color).abs_diff_eq(Vec3::new(1.0, 0.21586, 0.0), 1e-5));
}

#[test]
fn an_index_may_have_a_point_but_no_fraction() {
    let pointed = edit(&edit(ASSET, "\"parent\": 1", "\"parent\": 1.0"), "[[0, 1, 2]]", "[[0.0, 1.0, 2.0]]");
    assert_eq!(read("arm.asset.json", &pointed), read("arm.asset.json", ASSET));
    assert_refused("arm.asset.json", edit(&pointed, "1.0", "1.5"), &["whole number"]);
    assert_refused("arm.asset.json", edit(&pointed, "2.0", "-2"), &["index of a vertex"]);
}

#[test]
fn a_bad_character_is_refused() {
    let cases: [(&str, &str, &[&str]); 7] = [
        ("\"parent\": 1", "\"parent\": 7", &["no parent node 7"]),
        ("\"parent\": -1", "\"parent\": 0", &["its own ancestor"]),
        ("\"joint\": \"base\"", "\"joint\": \"bass\"", &["rigid part 1", "nearest: \"base\""]),
        ("[[0, 1, 2]]", "[[0, 1, 3]]", &["rigid part 1", "no vertex 3"]),
        ("[255, 128, 0]", "[256, 128, 0]", &["0 to 255"]),
        ("[1, 2, 3]", "[1, 2]", &["line 5", "length 3"]),
        ("[1, 2, 3]", "[1, 2, 1e39]", &["\"base\"", "finite"]),
    ];
    for (from, to, words) in cases {
        assert_refused("arm.asset.json", edit(ASSET, from, to), words);
    }
    assert_refused("arm.asset.json", &ASSET[..ASSET.len() / 2], &["cut off"]);
    assert_refused("other.json", "{\"a\": 1}", &["no `skeleton`"]);
    assert_refused("deep.json", format!("{{\"a\": {}", "[".repeat(100_000)), &["cut off"]);
}

#[test]
fn a_motion_slerps_between_keys_and_holds_outside_them() {
    let turn = read("turn.motion.json", MOTION);
    let clip = &turn.clips[ClipIndex(0)];
    assert_eq!((turn.pool.node_count(), clip.name(), clip.duration()), (24, "turn", 5.0));
    assert_eq!(Vec::from_iter(turn.clips.frames(ClipIndex(0)).map(|(time, _)| time)), [1.0, 4.0]);
    let hip = place(&turn, rest(), "right_hip");
    assert!(hip.x > 0.0 && hip.y == 0.0);
    for (seconds, along, degrees) in [(0.5, 0.0, 0.0), (2.0, 1.0, 30.0), (4.0, 3.0, 90.0), (4.9, 3.0, 90.0_f32)] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        assert_place(&turn, at(&turn, seconds), "right_hip", [along + hip.x * cos, hip.x * sin, hip.z]);
    }
}

#[test]
fn a_motion_warns_of_what_it_assumed() {
    read_warned("turn.motion.json", edit(MOTION, "left_knee", "tail"), &["left out: 1", "\"tail\""]);
    let late = read_warned(
        "turn.motion.json",
        edit(MOTION, "\"time_sec\": 1.0", "\"time_sec\": 6.0"),
        &["sorted", "duration_sec"],
    );
    assert_eq!(place(&late, at(&late, 5.0), "pelvis").x, 1.5);
}

#[test]
fn a_bad_motion_is_refused() {
    let cases: [(&str, &str, &[&str]); 5] = [
        ("[[0, -1, 0]", "[[0, 1, 0]", &["at 4 s", "a rotation"]),
        ("[[0, -1, 0]", "[[0, -2, 0]", &["at 4 s", "a rotation"]),
        ("\"left_knee\", ", "", &["matrices should be 1, not 2"]),
        ("\"time_sec\": 1.0", "\"time_sec\": -1", &["time_sec"]),
        ("5.0", "1e300", &["limit"]),
    ];
    for (from, to, words) in cases {
        assert_refused("turn.motion.json", edit(MOTION, from, to), words);
    }
}
