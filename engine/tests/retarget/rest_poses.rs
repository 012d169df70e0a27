//! Rigs whose nodes are posed, and hands that rest relaxed.

use sinew_engine::glam::{Affine3A, Quat, Vec3, vec3};
use sinew_engine::retarget::{JointMap, ReferencePose};

use crate::rig::*;
use crate::sketch::*;

/// A figure that is bound in a T-pose, and whose nodes are left in a stoop.
fn stooping(rig: Rig, space: Affine3A, poses: &[Pose]) -> sinew_engine::Character {
    let turns = vec![
        ("pelvis", [8.0, 55.0, 0.0]),
        ("spine", [25.0, 0.0, 0.0]),
        ("head", [30.0, 20.0, 0.0]),
        ("left_wrist", [50.0, 0.0, 0.0]),
        ("right_ankle", [20.0, 0.0, 0.0]),
    ];
    let mut character = rig.build_resting(&Pose { turns, travel: Vec3::ZERO }, poses);
    add_skin(&mut character, &rig.build(&[]), space);
    character
}

#[test]
fn the_bind_pose_is_the_rest_pose_of_a_target_and_of_a_source() {
    let z_up_centimetres = Affine3A::from_rotation_x(-90_f32.to_radians()) * Affine3A::from_scale(Vec3::splat(0.01));
    let rig = Rig { names: MIXAMO, skewed: true, ..BASIC };
    for space in [Affine3A::IDENTITY, z_up_centimetres] {
        assert_placed(&played(&BASIC.build(&moves()), stooping(rig, space, &[]), 0.1), &rig, &moves()[1]);
        assert_placed(&played(&stooping(rig, space, &moves()), BASIC.build(&[]), 0.1), &BASIC, &moves()[1]);
    }
}

#[test]
fn the_reference_pose_faces_the_way_that_the_body_does() {
    let about = Rig { space: Quat::from_rotation_y(180_f32.to_radians()), skewed: true, ..BASIC };
    let character = stooping(about, Affine3A::IDENTITY, &[]);
    let (pose, head) = (ReferencePose::of(&character).unwrap(), character.hierarchy().find("head").unwrap());
    assert_near(pose.object[head.get()].translation(), vec3(0.0, 1.57, 0.0));
    assert_near(pose.stance.z_axis, Vec3::NEG_Z);
    assert_near(about.place(&Pose::default())[4].0 * pose.look_at(head).unwrap().axis, Vec3::NEG_Z);
}

/// The basic figure with a thumb and two fingers, whose joints are named by `name`. Each bone curls down by
/// `curl` degrees, and the whole hand by `droop`.
fn with_fingers(name: impl Fn(&str, usize) -> String, curl: f32, droop: f32) -> Vec<Joint> {
    let mut joints = altered(&["hand_end"], &[]);
    let fingers =
        [("Thumb", vec3(0.02, 0.0, 0.03)), ("Index", vec3(0.09, 0.0, 0.02)), ("Middle", vec3(0.09, 0.0, -0.02))];
    for (side, flip) in [("left", Vec3::ONE), ("right", vec3(-1.0, 1.0, 1.0))] {
        for (finger, knuckle) in fingers {
            let down = |degrees: f32| Quat::from_rotation_z(-degrees.to_radians());
            let (mut parent, mut at) = (format!("{side}_wrist"), vec3(0.71, 1.41, 0.0) + down(droop) * knuckle);
            for joint in 0..4 {
                let own = format!("{side}{}", name(finger, joint));
                joints.push((own.clone(), Some(std::mem::replace(&mut parent, own)), at * flip));
                at += down(droop + curl * (joint + 1) as f32)
                    * vec3(0.03, 0.0, if finger == "Thumb" { 0.02 } else { 0.0 });
            }
        }
    }
    joints
}

#[test]
fn fingers_point_as_the_sources_however_the_hand_rests_and_is_named() {
    let mixamo = |finger: &str, joint| format!("Hand{finger}{}", joint + 1);
    let turns = [("left_wrist", [20.0, 10.0, 0.0], [0.0; 3]), ("leftHandIndex2", [0.0, 0.0, -50.0], [0.0; 3])];
    let source = with_pose(build(&with_fingers(mixamo, 0.0, 0.0)), &turns);
    let expected = at(&source, sinew_engine::ClipIndex(0), 0.0);
    let vrm: fn(&str, usize) -> String = |finger, joint| match finger {
        "Thumb" => format!("Thumb{}", ["Metacarpal", "Proximal", "Distal", "_end"][joint]),
        _ => format!("{finger}{}", ["Proximal", "Intermediate", "Distal", "_end"][joint]),
    };
    let unnamed: fn(&str, usize) -> String = |finger, joint| format!("_part{}{joint}", finger.as_bytes()[0]);
    for (name, droop) in [(vrm, 0.0), (vrm, 35.0), (unnamed, 0.0)] {
        let state = played(&source, build(&with_fingers(name, 20.0, droop)), 0.0);
        for (side, finger) in ["left", "right"].into_iter().flat_map(|s| ["Thumb", "Index", "Middle"].map(|f| (s, f))) {
            for joint in 0..4 {
                let found = place(&state, &format!("{side}{}", name(finger, joint)));
                assert_near(found, place(&expected, &format!("{side}{}", mixamo(finger, joint))));
            }
        }
    }
}

#[test]
fn the_humanoid_table_tells_the_fingers() {
    let name = |finger: &str, joint| format!("{finger}{joint}");
    let (source, mut target) = (build(&with_fingers(name, 0.0, 0.0)), build(&with_fingers(name, 0.0, 0.0)[1..]));
    let table = [("leftIndexDistal", "leftMiddle2"), ("leftThumbProximal", "leftThumb0")];
    target.humanoid.extend(table.map(|(bone, node)| (bone.into(), node.into())));
    let map = JointMap::guess(&source, &target);
    let driver = |name| map.source()[map.source_of(map.target().find(name).unwrap()).unwrap()].name();
    assert_eq!([driver("leftMiddle2"), driver("leftThumb0")], ["leftIndex2", "leftThumb1"]);
}

#[test]
fn a_model_whose_feet_dip_through_the_floor_does_not_lift_the_target() {
    let poses = [0.0, 0.0, -0.15, 0.0].map(|y| Pose { travel: Vec3::Y * y, ..Pose::default() });
    let mut source = variants()[4].build(&poses);
    add_skin(&mut source, &variants()[4].build(&[]), Affine3A::IDENTITY);
    for seconds in [0.0, 0.2] {
        assert_placed(&played(&source, BASIC.build(&[]), seconds), &BASIC, &Pose::default());
    }
}
