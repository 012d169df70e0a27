//! Written BVH means the same to readers that differ.

use std::collections::HashMap;

use sinew_engine::glam::{Affine3A, Quat, Vec3};
use sinew_engine::*;

use crate::common::*;

fn text_of(character: &Character) -> (String, String) {
    let (bytes, losses) = save(character, "a.bvh");
    (String::from_utf8(bytes).unwrap(), losses)
}

fn rows(text: &str) -> Vec<Vec<f32>> {
    let lines = text.split_once("Frame Time").unwrap().1.lines().skip(1);
    lines.map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect()).collect()
}

/// Each joint's position in a row, by a reader that either adds position channels to OFFSET or replaces it.
fn positions(text: &str, row: usize, adds_offset: bool) -> HashMap<String, Vec3> {
    let mut values = rows(text).swap_remove(row).into_iter();
    let (mut found, mut open) = (HashMap::new(), vec![Affine3A::IDENTITY]);
    let (mut name, mut offset) = ("", Vec3::ZERO);
    for line in text.split_once("MOTION").unwrap().0.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["ROOT" | "JOINT", one_word] => name = one_word,
            ["OFFSET", x, y, z] => offset = Vec3::from([x, y, z].map(|word| word.parse().unwrap())),
            ["CHANNELS", _, ref channels @ ..] => {
                let (mut translation, mut rotation) = (offset, Quat::IDENTITY);
                for (channel, value) in channels.iter().zip(&mut values) {
                    let axis = "XYZ".find(&channel[..1]).unwrap();
                    match &channel[1..] {
                        "position" => translation[axis] = value + if adds_offset { offset[axis] } else { 0.0 },
                        _ => rotation *= Quat::from_axis_angle(Vec3::AXES[axis], value.to_radians()),
                    }
                }
                let matrix = open.last_mut().unwrap();
                *matrix *= Affine3A::from_rotation_translation(rotation, translation);
                assert!(found.insert(name.to_owned(), matrix.translation.into()).is_none(), "{name} is repeated");
            }
            ["{"] => open.push(*open.last().unwrap()),
            ["}"] => drop(open.pop()),
            _ => {}
        }
    }
    found
}

/// The root and the elbow both have an OFFSET and translate. The prop is a second root.
const SLIDING: &str = "HIERARCHY
ROOT hips { OFFSET 0 9 0 CHANNELS 4 Xposition Yposition Zposition Zrotation
  JOINT elbow { OFFSET 2 0 0 CHANNELS 2 Xposition Yrotation
    JOINT hand { OFFSET 1 0 0 CHANNELS 0 } } }
ROOT prop { OFFSET 0 0 7 CHANNELS 0 }
MOTION
Frames: 2
Frame Time: 0.05
0 9 0 0 2 0
1 8 0 90 3 90
";

#[test]
fn position_channels_mean_the_same_added_to_offset_or_in_its_place() {
    let (text, losses) = text_of(&read("a.bvh", SLIDING));
    let expected = [("hips", [1, 8, 0]), ("elbow", [1, 11, 0]), ("hand", [1, 11, -1]), ("prop", [0, 0, 7])];
    for adds_offset in [false, true] {
        let found = positions(&text, 1, adds_offset);
        for (name, place) in expected {
            assert!(found[name].abs_diff_eq(place.map(|part| part as f32).into(), 1e-5), "{name}: {}", found[name]);
        }
    }
    assert_eq!(text.matches("ROOT").count(), 1);
    assert_says(&losses, &["2, the first being \"hips_position\"", "\"all_roots\""]);
}

#[test]
fn the_added_joints_are_removed_on_reading() {
    let again = read("a.bvh", text_of(&read("a.bvh", SLIDING)).0);
    assert_eq!(names(&again), ["hips", "elbow", "hand", "prop"]);
    assert_eq!(again.hierarchy().roots().count(), 2);
    assert_place(&again, rest(), "hand", [3.0, 9.0, 0.0]);
    assert_place(&again, frame(1), "hand", [1.0, 11.0, -1.0]);
}

#[test]
fn an_added_joint_that_has_since_been_rotated_stays() {
    let (text, _) = text_of(&read("a.bvh", BVH));
    let turned = read("a.bvh", edit(&text, "\n4 0 3 0 0 0 ", "\n4 0 3 90 0 0 "));
    assert_eq!(names(&turned)[..2], ["base_position", "base"]);
    assert_place(&turned, frame(1), "base", [2.0, 1.0, 6.0]);
}

#[test]
fn a_name_that_is_already_one_word_keeps_its_spelling() {
    let source = SLIDING.replace("elbow", "left hand").replace("JOINT hand", "JOINT left_hand");
    let (text, _) = text_of(&read("a.bvh", source.replace("prop", "hips_position")));
    let found = positions(&text, 0, true);
    assert_eq!([found["left_hand_2"].x, found["left_hand"].x, found["hips_position"].z], [2.0, 3.0, 7.0]);
    assert_place(&read("a.bvh", text), frame(1), "left_hand", [1.0, 11.0, -1.0]);
}

#[test]
fn a_no_break_space_from_an_earlier_export_reads_as_a_space() {
    assert_eq!(names(&read("a.bvh", edit(BVH, "ROOT base", "ROOT Bip01\u{a0}Hips")))[0], "Bip01 Hips");
}

#[test]
fn angles_are_continuous_through_whole_turns_about_any_axis() {
    for axis in 0..3 {
        let mut pool = PosePool::new(Hierarchy::new([("top", None)]).unwrap(), EulerOrder::Zyx);
        let first = pool.add_poses(104).unwrap();
        let poses = (first.0..).map(PoseIndex).take(104);
        for (step, pose) in poses.clone().enumerate() {
            let rotation = Quat::from_axis_angle(Vec3::AXES[axis], (7.0 * step as f32).to_radians());
            pool.set_trs(pose, NodeIndex(0), Trs { rotation, ..Trs::IDENTITY }).unwrap();
        }
        let mut top = Character::new("top", pool);
        top.clips.add_sampled("spin", poses, 1.0 / 30.0).unwrap();
        for (step, row) in rows(&text_of(&top).0).iter().enumerate() {
            let angles = Vec3::new(row[5], row[4], row[3]);
            assert!(angles.abs_diff_eq(Vec3::AXES[axis] * 7.0 * step as f32, 0.01), "row {step}: {angles}");
        }
    }
}

#[test]
fn a_humanoid_table_and_unused_poses_are_named_as_lost() {
    let mut arm = read("a.bvh", BVH);
    arm.humanoid.insert("hips".to_owned(), "base".to_owned());
    arm.pool.add_poses(2).unwrap();
    assert_says(&text_of(&arm).1, &["humanoid table's bones (1)", "in no clip (2)"]);
}
