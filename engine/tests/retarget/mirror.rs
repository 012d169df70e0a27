use sinew_engine::glam::Vec3;
use sinew_engine::retarget::mirror_pose;
use sinew_engine::*;

use crate::rig::*;

fn mirrored(pose: &Pose) -> Pose {
    let other = |name: &str| match name.split_once('_') {
        Some(("left", part)) => format!("right_{part}"),
        Some((_, part)) => format!("left_{part}"),
        None => name.to_owned(),
    };
    let turns = pose.turns.iter().map(|&(name, [x, y, z])| (&*other(name).leak(), [x, -y, -z])).collect();
    Pose { turns, travel: pose.travel * Vec3::new(-1.0, 1.0, 1.0) }
}

#[test]
fn left_becomes_right_whatever_the_axes_and_twice_is_the_same() {
    for rig in variants() {
        let character = rig.build(&moves());
        let mut state = at(&character, ClipIndex(0), 0.2);
        for wanted in [mirrored(&moves()[2]), moves()[2].clone()] {
            *state.sample_mut() = mirror_pose(&character, state.sample()).unwrap();
            state.update_from_sample(&character.pool).unwrap();
            assert_placed(&state, &rig, &wanted);
        }
    }
}

#[test]
fn a_stretch_changes_sides() {
    let character = BASIC.build(&[]);
    let [left, right] = ["left_wrist", "right_wrist"].map(|name| character.hierarchy().find(name).unwrap());
    let mut pose = HierarchyPose::new(25);
    pose.set_trs(left, Trs { scale: Vec3::new(2.0, 1.0, 3.0), translation: Vec3::X, ..Trs::IDENTITY }).unwrap();
    let pose = mirror_pose(&character, pose.view()).unwrap();
    assert_eq!([left, right].map(|node| pose.view().trs(node).scale), [Vec3::ONE, Vec3::new(2.0, 1.0, 3.0)]);
    assert!(pose.view().trs(right).translation.abs_diff_eq(Vec3::NEG_X, 1e-6));
    assert!(mirror_pose(&character, HierarchyPose::new(24).view()).is_err());
}
