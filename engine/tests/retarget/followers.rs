//! Twist bones, root bones and IK bones.

use sinew_engine::glam::{Quat, Vec3, vec3};
use sinew_engine::*;

use crate::rig::*;
use crate::sketch::*;

fn rolled(joint: &'static str, degrees: f32) -> Character {
    variants()[1].build(&[Pose { turns: vec![(joint, [degrees, 0.0, 0.0])], travel: Vec3::ZERO }])
}

#[track_caller]
fn assert_rolled(state: &HierarchyState, name: &str, degrees: f32) {
    assert_near(matrix(state, name).transform_vector3(Vec3::Y), Quat::from_rotation_x(degrees.to_radians()) * Vec3::Y);
}

#[test]
fn a_twist_bone_takes_a_share_by_how_far_along_it_is() {
    let twists = [
        ("*_lowerarm_twist_01", "*_elbow", [0.46 + 0.25 / 3.0, 1.41, 0.0]),
        // As in a Biped, this one is the forearm's sibling.
        ("*_ForeTwist", "*_shoulder", [0.46 + 0.25 * 0.8, 1.41, 0.0]),
        ("*_upperarm_twist_01", "*_shoulder", [0.18 + 0.28 / 4.0, 1.41, 0.0]),
    ];
    let target = build(&altered(&[], &twists));
    let state = played(&rolled("left_wrist", 150.0), target.clone(), 0.0);
    for (name, degrees) in [("left_elbow", 0.0), ("left_lowerarm_twist_01", 50.0), ("left_ForeTwist", 120.0)] {
        assert_rolled(&state, name, degrees);
    }
    assert_rolled(&played(&rolled("right_shoulder", -80.0), target.clone(), 0.0), "right_upperarm_twist_01", -20.0);

    let state = played(&BASIC.build(&moves()), target, 0.1);
    assert_near(place(&state, "left_ForeTwist"), in_step("left_elbow").lerp(in_step("left_wrist"), 0.8));
}

#[test]
fn inline_twist_bones_share_a_roll_and_move_no_joint() {
    let arm = [
        ("*_arm_twist", "*_shoulder", [0.32, 1.42, 0.0]),
        ("*_elbow", "*_arm_twist", [0.46, 1.41, 0.0]),
        ("*_forearm_twist", "*_elbow", [0.585, 1.41, 0.0]),
        ("*_wrist", "*_forearm_twist", [0.71, 1.41, 0.0]),
    ];
    let target = build(&altered(&["elbow", "wrist"], &arm));
    let state = played(&rolled("left_wrist", 150.0), target.clone(), 0.0);
    [("left_forearm_twist", 75.0), ("left_wrist", 150.0)].into_iter().for_each(|(n, by)| assert_rolled(&state, n, by));
    let state = played(&rolled("left_shoulder", 80.0), target.clone(), 0.0);
    [("left_shoulder", 40.0), ("left_elbow", 80.0)].into_iter().for_each(|(n, by)| assert_rolled(&state, n, by));

    let state = played(&BASIC.build(&moves()), target, 0.1);
    ["left_elbow", "left_hand_end"].into_iter().for_each(|name| assert_near(place(&state, name), in_step(name)));
}

#[test]
fn the_root_bone_travels_with_the_sources_and_ik_bones_follow_their_limbs() {
    let mut doubled = figure("m:");
    doubled.iter_mut().for_each(|joint| joint.2 *= 2.0);
    let moved = [("m:root", [0.0, 90.0, 0.0], [1.0, 0.0, 4.0]), ("m:left_hip", [-90.0, 0.0, 0.0], [0.0; 3])];
    let helpers = [
        ("ik_foot_root", "root", [0.0; 3]),
        ("ik_foot_*", "ik_foot_root", [0.1, 0.08, 0.0]),
        ("ik_hand_gun", "root", [-0.71, 1.41, 0.0]),
        ("ik_hand_*", "ik_hand_gun", [0.4, 1.0, 0.2]),
    ];
    let target = build(&altered(&[], &helpers));
    let state = played(&with_pose(build(&doubled), &moved), target.clone(), 0.0);
    for name in ["root", "ik_foot_root"] {
        assert_near(place(&state, name), vec3(0.5, 0.0, 2.0));
        assert_near(matrix(&state, name).transform_vector3(Vec3::Z), Vec3::X);
    }
    assert_near(place(&state, "pelvis"), vec3(0.5, 0.95, 2.0));
    assert_near(place(&state, "ik_foot_left"), vec3(0.5 + 0.82, 0.9, 1.9));
    for (helper, joint) in
        [("ik_foot_left", "left_ankle"), ("ik_hand_gun", "right_wrist"), ("ik_hand_left", "left_wrist")]
    {
        assert!(matrix(&state, helper).abs_diff_eq(matrix(&state, joint), 1e-4), "{helper}");
    }

    // A capture has no root bone, and its hips keep the travel.
    let state = played(&BASIC.build(&moves()), target, 0.1);
    assert_near(place(&state, "root"), Vec3::ZERO);
    assert_near(place(&state, "ik_foot_left"), in_step("left_ankle"));
}
