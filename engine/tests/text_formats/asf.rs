use sinew_engine::formats::{self, Format, Loaded, ReadOptions};
use sinew_engine::{Character, ClipIndex, Known, Unit};

use crate::common::*;

#[track_caller]
fn take(skeleton: &str, take: &str, warnings: &[&str]) -> Character {
    let loaded = try_read_take(skeleton, take).unwrap();
    assert_eq!(loaded.warnings.len(), warnings.len(), "{:?}", loaded.warnings);
    assert_says(&loaded.warnings.join("\n"), warnings);
    loaded.character
}

#[track_caller]
fn assert_take_refused(skeleton: &str, take: &str, words: &[&str]) {
    assert_says(&try_read_take(skeleton, take).map(drop).unwrap_err().to_string(), words);
}

fn duration(character: &Character) -> f64 {
    character.clips[ClipIndex(0)].duration()
}

#[test]
fn a_skeleton_alone_opens_at_rest_with_each_node_at_its_bones_start() {
    let arm = read("arm.asf", ASF);
    assert_eq!(names(&arm), ["root", "upper", "coudé", "thumb", "coudé_end", "thumb_end"]);
    assert_place(&arm, rest(), "upper", [0.0; 3]);
    assert_place(&arm, rest(), "coudé_end", [4.0, 10.5, 0.0]);
    assert_place(&arm, rest(), "thumb_end", [0.0, 10.5, 2.0]);
    assert_eq!((arm.clips.clips().len(), arm.space.unit), (0, Known::Stated(Unit::CMU)));
}

#[test]
fn dofs_turn_about_the_bones_own_axes_in_the_order_listed() {
    let arm = take(ASF, AMC, &[]);
    // The elbow's z is the model's -y, and the upper arm's x and y are the model's y and -x.
    assert_place(&arm, frame(0), "coudé_end", [0.0, 10.5, 4.0]);
    assert_place(&arm, frame(1), "coudé_end", [1.5, 6.0, 13.5]);
    assert_place(&arm, frame(2), "coudé_end", [0.0, -4.0, -10.5]);
    let swapped = take(&edit(ASF, "dof rx ry", "dof ry rx"), AMC, &[]);
    assert_place(&swapped, frame(2), "coudé_end", [-10.5, 0.0, -4.0]);
    // With y first, the elbow's z is the model's x, along the bone.
    let other_axes = take(&edit(ASF, "90 90 0 XYZ", "90 90 0 yxz"), AMC, &[]);
    assert_place(&other_axes, frame(0), "coudé_end", [4.0, 10.5, 0.0]);
    let root_order = take(&edit(ASF, "TX TY TZ RX RY RZ", "TZ TY TX RZ RY RX"), AMC, &[]);
    assert_place(&root_order, frame(1), "coudé_end", [-7.5, 2.0, 5.5]);
}

#[test]
fn angles_may_be_radians_in_either_file() {
    let radians = |text: &str| text.replace(" 90", " 1.5707963");
    let skeleton = radians(&edit(ASF, "angle deg", "angle rad"));
    let takes = [(&*skeleton, radians(&edit(AMC, ":DEGREES\n", ""))), (&skeleton, AMC.to_owned())];
    for (skeleton, text) in takes.into_iter().chain([(ASF, radians(&edit(AMC, "DEGREES", "RADIANS")))]) {
        assert_place(&take(skeleton, &text, &[]), frame(2), "coudé_end", [0.0, -4.0, -10.5]);
    }
}

#[test]
fn a_bone_may_translate_and_stretch() {
    let skeleton = edit(ASF, "dof rx ry", "dof tx l");
    for (first, last) in [("0 10.5", "3 12.5"), ("0 0", "3 2")] {
        let text = AMC.replace("upper 0 0", &format!("upper {first}")).replace("upper 90 90", &format!("upper {last}"));
        let arm = take(&skeleton, &text, &[]);
        assert_place(&arm, frame(2), "upper", [0.0, 3.0, 0.0]);
        assert_place(&arm, frame(2), "thumb", [0.0, 15.5, 0.0]);
    }
}

#[test]
fn the_roots_position_and_orientation_offset_every_frame() {
    let skeleton = edit(&edit(ASF, "position 0 0 0", "position 1 0 0"), "orientation 0 0 0", "orientation 0 90 0");
    let arm = take(&skeleton, AMC, &["offset every frame"]);
    assert_place(&arm, rest(), "thumb_end", [3.0, 10.5, 0.0]);
    assert_place(&arm, frame(1), "thumb", [13.0, 2.0, 3.0]);
}

#[test]
fn commas_parentheses_ids_and_letter_case_change_nothing() {
    let skeleton = edit(&edit(ASF, "direction 0 1 0", "DIRECTION (0, 2,0)"), "10.5", "10,5");
    let skeleton = edit(&edit(&skeleton, "upper coudé thumb", "1, 2, THUMB"), "0 0 90 XYZ", "0 0 90");
    let text = edit(&edit(AMC, "root 1.5", "ROOT 1,5"), "upper 90 90", "1 90,90");
    assert_eq!(take(&skeleton, &text, &[]), take(ASF, AMC, &[]));
}

#[test]
fn the_rate_is_the_callers_or_the_files_or_else_120() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("arm.asf"), ASF).unwrap();
    let read = |text: &str, rate| {
        let mut options = ReadOptions::default();
        options.capture_rate = rate;
        formats::read_bytes(text.as_bytes(), folder.path().join("arm.amc"), &options)
    };
    let stated = format!(":SAMPLES-PER-SECOND 50\n{AMC}");
    for (text, rate, seconds, warnings) in
        [(AMC, None, 2.0 / 120.0, 1), (&stated, None, 0.04, 0), (&stated, Some(8.0), 0.25, 0)]
    {
        let loaded = read(text, rate).unwrap();
        assert!((duration(&loaded.character) - seconds).abs() < 1e-9 && loaded.warnings.len() == warnings);
        assert!(loaded.warnings.iter().all(|warning| warning.contains("120 frames a second were assumed")));
    }
    for rate in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_says(read(AMC, Some(rate)).unwrap_err().cause(), &["capture rate"]);
    }
    assert_eq!(duration(&take(ASF, &edit(AMC, "\n3\n", "\n5\n"), &[])), 2.0);
    assert_eq!(duration(&take(ASF, &edit(AMC, "\n3\n", "\n1\n"), &["frame 1 follows frame 2"])), 1.0);
}

#[test]
fn the_skeleton_is_found_by_the_takes_name_then_its_subject_then_its_header_then_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (path, candidates) = (folder.path().join("16_15.amc"), ["16_15.ASF", "16.asf", "Justin.asf", "other.asf"]);
    std::fs::write(&path, format!("#!OML:ASF F:\\VICON\\justin.ASF\n{AMC}")).unwrap();
    candidates.iter().chain(&["._16.asf"]).for_each(|name| std::fs::write(folder.path().join(name), ASF).unwrap());
    for name in candidates {
        let Loaded { format, sources, warnings, .. } = formats::read(&path, &Default::default()).unwrap();
        assert_eq!((format, sources), (Format::Amc, vec![path.clone(), folder.path().join(name)]));
        assert_eq!(warnings[0].contains("the only .asf"), name == "other.asf");
        std::fs::remove_file(folder.path().join(name)).unwrap();
    }
    let refusal = || formats::read(&path, &Default::default()).unwrap_err().to_string();
    assert_says(&refusal(), &["16_15.amc", "needs \"16_15.asf\" or \"16.asf\""]);
    ["a.asf", "b.asf"].iter().for_each(|name| std::fs::write(folder.path().join(name), ASF).unwrap());
    assert_says(&refusal(), &["none of the 2"]);
    std::fs::create_dir(folder.path().join("16.asf")).unwrap();
    assert_says(&refusal(), &["its skeleton \"16.asf\" is a folder"]);
}

#[test]
fn a_lost_value_or_line_holds_the_last_one() {
    let held =
        [(edit(AMC, "coudé 0", "coudé nan"), "nan, first on line 10"), (edit(AMC, "coudé 0\n", ""), "with 2 of 3")];
    for (text, warning) in held {
        assert_place(&take(ASF, &text, &[warning]), frame(1), "coudé_end", [5.5, 2.0, 13.5]);
    }
    let loose = read_warned("arm.asf", edit(ASF, "coudé thumb", "coudé"), &["\"thumb\", was made a child of the root"]);
    assert_place(&loose, rest(), "thumb_end", [0.0, 0.0, 2.0]);
}

#[test]
fn each_fault_names_its_own_file_and_line() {
    for (from, to, words) in [
        ("length 4", "length four", ["line 30", "\"four\""]),
        ("direction 1 0 0", "direction 1 0", ["line 29", "has 2 numbers, but needs 3"]),
        ("    length 4\n", "", ["line 32", "has no length"]),
        ("dof rz", "dof rz rz", ["line 32", "at most once"]),
        ("name thumb", "name upper", ["line 36", "already a bone"]),
        ("coudé thumb", "coudé thump", ["line 44", "the nearest: \"thumb\""]),
        ("root upper", "root upper thumb", ["line 44", "already has a parent"]),
        ("root upper", "thumb upper", ["node", "its own ancestor"]),
        ("angle deg", "angle grad", ["line 7", "deg or rad"]),
    ] {
        assert_take_refused(&edit(ASF, from, to), AMC, &[&["arm.asf"], &words[..]].concat());
    }
    for (from, to, words) in [
        ("upper 90 90", "upper 90", ["line 13", "has 1 numbers, but needs 2"]),
        ("upper 90 90", "upper 90 inf", ["line 13", "finite"]),
        ("upper 90 90", "lower 90 90", ["line 13", "no bone is named \"lower\""]),
        ("\n2\n", "\n", ["line 7", "twice in one frame"]),
        ("\n1\n", "\n", ["line 3", "a frame number"]),
    ] {
        assert_take_refused(ASF, &edit(AMC, from, to), &[&["arm.amc"], &words[..]].concat());
    }
}

#[test]
fn a_file_cut_off_at_any_line_is_refused() {
    for (end, _) in ASF.trim_end().rmatch_indices('\n').skip(1) {
        assert!(try_read("arm.asf", &ASF[..end]).is_err(), "{}", &ASF[..end]);
    }
    for end in ["1\nroot", "root 1.5", "upper 90"] {
        assert_take_refused(ASF, &AMC[..AMC.find(end).unwrap()], &["cut off"]);
    }
}

#[test]
fn a_small_take_cannot_ask_for_a_vast_pool() {
    let bones = (0..3000).map(|bone| format!("begin\nname b{bone}\ndirection 0 1 0\nlength 1\nend\n"));
    let skeleton = format!(":root\n:bonedata\n{}:hierarchy\nbegin\nend", String::from_iter(bones));
    assert_take_refused(&skeleton, &"1\n".repeat(5000), &["from so small a file"]);
}
