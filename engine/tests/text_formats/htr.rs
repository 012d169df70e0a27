use sinew_engine::{Axis, ClipIndex, Known, Unit};

use crate::common::*;

const NAME: &str = "arm.htr";

#[test]
fn a_delta_turns_within_the_base_pose() {
    let arm = read(NAME, HTR);
    assert_eq!(names(&arm), ["coudé", "base"]);
    assert_place(&arm, rest(), "coudé", [-9.5, 2.0, 3.0]);
    assert_place(&arm, frame(1), "coudé", [6.0, 2.0, 13.5]);
    // Rx takes y to z, Ry takes that to x, and the base's Rz takes that to y. SF changes nothing.
    assert_place(&arm, frame(2), "coudé", [6.0, 14.0, 3.0]);
    assert_eq!(arm.clips[ClipIndex(0)].duration(), 0.5);
    assert_eq!((arm.space.up, arm.space.unit), (Known::Stated(Axis::Z), Known::Stated(Unit::CENTIMETRE)));
}

#[test]
fn columns_are_x_y_z_in_any_order() {
    assert_place(&read(NAME, edit(HTR, "ZYX", "XYZ")), frame(2), "coudé", [6.0, 2.0, 15.0]);
}

#[test]
fn radians_and_the_scale_factor_are_honoured() {
    let text = edit(&edit(HTR, "Degrees", "radians"), "ScaleFactor 1.0", "ScaleFactor 2").replace(" 90", " 1.5707963");
    assert_place(&read(NAME, text), frame(2), "coudé", [12.0, 28.0, 6.0]);
}

#[test]
fn a_gap_holds_the_last_good_value() {
    let text = edit(HTR, "3 5 0 0 90 90 0 2", &format!("3{}", " 9999999.0".repeat(7)));
    assert_place(&read_warned(NAME, text, &["gap", "line 21"]), frame(2), "coudé", [6.0, 2.0, 15.0]);
}

#[test]
fn a_missing_row_holds_and_a_missing_frame_takes_its_time() {
    let held = read_warned(NAME, edit(HTR, "3 5 0 0 90 90 0 2\n", ""), &["\"base\", with 2 of 3"]);
    assert_place(&held, frame(2), "coudé", [6.0, 2.0, 15.0]);
    assert_eq!(read(NAME, HTR.replace("\n3 ", "\n9 ")).clips[ClipIndex(0)].duration(), 2.0);
}

#[test]
fn names_may_have_spaces_or_be_repeated() {
    let spaced = read(NAME, edit(HTR, "coudé base", "coudé\tbase").replace("coudé", "Bip 01"));
    assert_place(&spaced, frame(2), "Bip 01", [6.0, 14.0, 3.0]);
    let text = edit(HTR, "coudé base\nbase GLOBAL", "base GLOBAL\ncoudé base").replace("coudé", "base");
    assert_place(&read_warned(NAME, text, &["made unique"]), frame(2), "base_2", [6.0, 14.0, 3.0]);
}

#[test]
fn units_that_make_a_figure_absurd_are_not_believed() {
    let tree = String::from_iter((1..=12).map(|n| format!("s{n} s{}\n", n - 1)));
    let bases = String::from_iter((0..=12).map(|n| format!("s{n} 0 15 0 0 0 0 1\n")));
    let text = format!(
        "[Header]\nEulerRotationOrder ZYX\nCalibrationUnits mm\n[SegmentNames&Hierarchy]\ns0 GLOBAL\n{tree}[BasePosition]\n{bases}[EndOfFile]"
    );
    assert_eq!(read_warned(NAME, &text, &["CalibrationUnits is mm"]).space.unit, Known::Guessed(Unit::CENTIMETRE));
    assert_eq!(read(NAME, text.replace(" 15 ", " 150 ")).space.unit, Known::Stated(Unit::MILLIMETRE));
}

#[test]
fn counts_are_only_promises() {
    let text = edit(&edit(HTR, "NumFrames 3", "NumFrames 4000000000"), "NumSegments 2", "NumSegments 900000");
    assert_eq!(read_warned(NAME, text, &["4000000000 frames", "900000 segments"]), read(NAME, HTR));
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases: [(&str, &str, &[&str]); 8] = [
        ("coudé base", "coudé bass", &["line 13", "\"bass\"", "nearest: \"base\""]),
        ("base GLOBAL", "base coudé", &["its own ancestor"]),
        ("[coudé]", "[base]", &["line 22", "too often"]),
        ("2 5 0 0 90 0 0 1", "2 5 0 0 90", &["line 20", "six finite numbers"]),
        ("2 5 0 0 90 0 0 1", "2 5 0 0 90 0 0 1 1", &["line 20", "end of the line"]),
        ("2 5 0 0", "1 5 0 0", &["line 20", "must rise"]),
        ("ZYX", "ZYZ", &["line 7", "ZYZ"]),
        ("FileType htr", "FileVersion 2", &["line 3", "version 1"]),
    ];
    for (from, to, words) in cases {
        assert_refused(NAME, edit(HTR, from, to), words);
    }
    for end in ["[BasePosition]", "[base]", "[coudé]", "3 0 1.5"] {
        assert_refused(NAME, &HTR[..HTR.find(end).unwrap()], &["cut off"]);
    }
}
