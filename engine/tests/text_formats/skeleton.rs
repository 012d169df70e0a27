use sinew_engine::PoseIndex;
use sinew_engine::glam::Vec3;

use crate::common::*;

#[test]
fn absolute_positions_become_offsets() {
    let arm = read("arm.json", SKELETON);
    assert_eq!(names(&arm), ["coudé", "hand", "base"]);
    assert_eq!(arm.pool.get(PoseIndex::BASE, arm.hierarchy().find("hand").unwrap()).translation, Vec3::X * 4.0);
    assert_place(&arm, rest(), "hand", [5.0, 12.5, 3.0]);
}

#[test]
fn a_repeated_name_loses_no_joint() {
    let text = r#"{"a": {"pos": [0, 0, 0], "children": ["b", "b"]}, "b": {"pos": [1, 0, 0]}, "b": {"pos": [2, 0, 0]}}"#;
    assert_place(&read_warned("arm.json", text, &["made unique"]), rest(), "b_2", [2.0, 0.0, 0.0]);
}

#[test]
fn what_is_not_a_tree_is_refused() {
    let cases = [
        ("[\"base\"]", "its own ancestor"),
        ("[\"coudé\"]", "already has a parent"),
        ("[\"hnd\"]", "nearest: \"hand\""),
    ];
    for (children, cause) in cases {
        assert_refused("arm.json", edit(SKELETON, "[]", children), &[cause]);
    }
}

#[test]
fn an_enormous_unknown_name_gets_a_short_answer() {
    let text = edit(&edit(SKELETON, "[]", &format!("[\"{}\"]", "x".repeat(1 << 20))), "base", &"y".repeat(1 << 20));
    assert!(try_read("arm.json", text).unwrap_err().cause().len() < 1000);
}
