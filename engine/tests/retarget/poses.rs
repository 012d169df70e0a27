use sinew_engine::glam::{Quat, Vec3};
use sinew_engine::retarget::JointMap;
use sinew_engine::*;

use crate::rig::*;

#[test]
fn rest_pose_axes_unit_and_names_make_no_difference() {
    for (from, source) in variants().iter().enumerate() {
        for (to, rig) in variants().iter().enumerate() {
            println!("variant {from} onto variant {to}");
            let (target, clip) = retargeted(&source.build(&moves()), rig.build(&moves()[..1]));
            for (frame, pose) in moves().iter().enumerate() {
                assert_placed(&at(&target, clip, 0.1 * frame as f64), rig, pose);
            }
        }
    }
}

#[test]
fn a_motion_above_or_below_zero_is_brought_to_the_floor() {
    for height in [-0.9, 3.0] {
        let shifted = moves().into_iter().map(|pose| Pose { travel: pose.travel + Vec3::Y * height, ..pose });
        let rig = variants()[2];
        let (target, clip) = retargeted(&BASIC.build(&shifted.collect::<Vec<_>>()), rig.build(&[]));
        assert_placed(&at(&target, clip, 0.1), &rig, &moves()[1]);
        assert_placed(&at(&target, clip, 0.2), &rig, &moves()[2]);
    }
}

#[test]
fn a_crouch_keeps_the_feet_down_on_legs_of_other_proportions() {
    let bent = [("left_hip", -80.0), ("right_hip", -80.0), ("left_knee", 100.0), ("right_knee", 100.0)];
    let flat = [("left_ankle", -20.0), ("right_ankle", -20.0)];
    let turns = bent.into_iter().chain(flat).map(|(name, x)| (name, [x, 0.0, 0.0])).collect();
    let drop = 0.42 * (1.0 - 80_f32.to_radians().cos()) + 0.4 * (1.0 - 20_f32.to_radians().cos());
    let source = BASIC.build(&[Pose::default(), Pose { turns, travel: Vec3::NEG_Y * drop }]);

    let mut target = BASIC.build(&[]);
    for (part, length) in [("knee", 0.22), ("ankle", 0.6)] {
        for side in ["left", "right"] {
            let node = target.hierarchy().find(&format!("{side}_{part}")).unwrap();
            target
                .pool
                .set_trs(PoseIndex::BASE, node, Trs { translation: Vec3::NEG_Y * length, ..Trs::IDENTITY })
                .unwrap();
        }
    }
    let (target, clip) = retargeted(&source, target);
    let toe = at(&target, clip, 0.1).object()[target.hierarchy().find("left_toe").unwrap().get()].translation();
    assert!(toe.y.abs() < 1e-4, "{toe}");
}

#[test]
fn a_handstand_stands_on_its_hands_whatever_their_reach() {
    let arms = [("left_shoulder", [0.0, 0.0, 90.0]), ("right_shoulder", [0.0, 0.0, -90.0])];
    let palms = [("left_wrist", [0.0, 0.0, -90.0]), ("right_wrist", [0.0, 0.0, 90.0])];
    let turns = [&arms[..], &palms, &[("pelvis", [180.0, 0.0, 0.0])]].concat();
    let source = BASIC.build(&[Pose { turns, travel: Vec3::Y * 0.07 }]);
    for reach in [0.8, 1.5] {
        let (target, clip) = retargeted(&source, Rig { names: MIXAMO, reach, ..BASIC }.build(&[]));
        let wrist = at(&target, clip, 0.0).object()[target.hierarchy().find("m:LeftHand").unwrap().get()].translation();
        assert!((0.0..0.05).contains(&wrist.y), "{wrist}");
    }
}

#[test]
fn long_arms_do_not_lift_the_feet() {
    let turns = vec![("left_shoulder", [0.0, 0.0, -90.0])];
    let (pose, ape) = (Pose { turns, travel: Vec3::ZERO }, Rig { reach: 3.0, ..BASIC });
    let (target, clip) = retargeted(&BASIC.build(std::slice::from_ref(&pose)), ape.build(&[]));
    assert_placed(&at(&target, clip, 0.0), &ape, &pose);
}

/// The left foot is behind, on tiptoe, and the head and a hand are turned.
fn mid_stride() -> Pose {
    let leg = [("left_hip", [15.0, 0.0, 0.0]), ("left_knee", [20.0, 0.0, 0.0]), ("left_ankle", [40.0, 10.0, 0.0])];
    let others = [("head", [10.0, 25.0, 0.0]), ("left_wrist", [30.0, 0.0, 0.0])];
    Pose { turns: [&leg[..], &others].concat(), travel: Vec3::ZERO }
}

#[test]
fn one_rig_takes_the_same_poses_whatever_it_rests_in() {
    let (rig, larger) = (variants()[1], Rig { size: 250.0, ..variants()[1] });
    let there = retargeted(&rig.build_resting(&mid_stride(), &moves()), larger.build(&[]));
    let back = retargeted(&rig.build(&moves()), larger.build_resting(&mid_stride(), &moves()[..1]));
    for (target, clip) in [there, back] {
        for (frame, pose) in moves().iter().enumerate() {
            assert_placed(&at(&target, clip, 0.1 * frame as f64), &larger, pose);
        }
    }
}

#[test]
fn a_foot_that_rests_in_mid_stride_is_flat_when_it_is_planted() {
    let rest = Pose { turns: mid_stride().turns[..3].to_vec(), travel: Vec3::ZERO };
    let (target, clip) = retargeted(&variants()[1].build_resting(&rest, &moves()), BASIC.build(&[]));
    for (frame, pose) in moves().iter().enumerate() {
        assert_placed(&at(&target, clip, 0.1 * frame as f64), &BASIC, pose);
    }
}

#[test]
fn a_side_that_is_mirrored_by_a_negative_scale_still_points_the_right_way() {
    let mut target = BASIC.build(&[]);
    for (part, flips) in [("collar", true), ("shoulder", false), ("elbow", false), ("wrist", false)] {
        let node = target.hierarchy().find(&format!("right_{part}")).unwrap();
        let mut rest = target.pool.get(PoseIndex::BASE, node);
        *(if flips { &mut rest.scale.x } else { &mut rest.translation.x }) *= -1.0;
        target.pool.set(PoseIndex::BASE, node, rest).unwrap();
    }
    let (target, clip) = retargeted(&BASIC.build(&moves()), target);
    let place = names(PLAIN).iter().position(|name| name == "right_wrist").unwrap();
    let wrist = at(&target, clip, 0.1).object()[target.hierarchy().source_order()[place].get()].translation();
    assert!(wrist.abs_diff_eq(BASIC.place(&moves()[1])[place].1, 1e-4), "{wrist}");
}

#[test]
fn a_corrected_map_is_followed() {
    let (source, mut target) = (BASIC.build(&moves()), variants()[4].build(&[]));
    let mut map = JointMap::guess(&source, &target);
    map.set(target.hierarchy().find("m:Head").unwrap(), None).unwrap();
    let clip = retarget::add_clip(&mut target, &source, ClipIndex(0), &map).unwrap();
    let mut pose = moves()[1].clone();
    pose.turns.retain(|turn| turn.0 != "head");
    assert_placed(&at(&target, clip, 0.1), &variants()[4], &pose);
}

#[test]
fn skeletons_that_are_not_people_turn_from_rest_and_travel_to_scale() {
    let crane = |length: f32| {
        let mut pool = PosePool::new(Hierarchy::new([("base", None), ("jib", Some(0))]).unwrap(), EulerOrder::Zyx);
        pool.set_trs(PoseIndex::BASE, NodeIndex(1), Trs { translation: Vec3::X * length, ..Trs::IDENTITY }).unwrap();
        Character::new("crane", pool)
    };
    let mut source = crane(1.0);
    let pose = source.pool.add_poses(1).unwrap();
    let moved = Trs { translation: Vec3::Z, rotation: Quat::from_rotation_z(90_f32.to_radians()), ..Trs::IDENTITY };
    source.pool.set_trs(pose, NodeIndex(0), moved).unwrap();
    source.clips.add_sampled("lift", [pose], 1.0).unwrap();
    let (target, clip) = retargeted(&source, crane(3.0));
    assert!(at(&target, clip, 0.0).object()[1].translation().abs_diff_eq(Vec3::new(0.0, 3.0, 3.0), 1e-5));
}

#[test]
fn a_capture_of_one_arm_moves_that_arm() {
    let names = ["Hips", "LeftShoulder", "LeftArm", "LeftForeArm", "LeftHand"];
    let hierarchy = Hierarchy::new((0..5).map(|at: usize| (names[at], at.checked_sub(1)))).unwrap();
    let mut source = Character::new("arm", PosePool::new(hierarchy, EulerOrder::Zyx));
    let hanging = Trs { translation: Vec3::NEG_Y, ..Trs::IDENTITY };
    (1..5).for_each(|node| source.pool.set_trs(PoseIndex::BASE, NodeIndex(node), hanging).unwrap());
    let pose = source.pool.add_poses(1).unwrap();
    source.pool.set(pose, NodeIndex(3), SpatialPose { orientation: Vec3::X * -90.0, ..SpatialPose::IDENTITY }).unwrap();
    source.clips.add_sampled("offer", [pose], 1.0).unwrap();

    let (target, clip) = retargeted(&source, BASIC.build(&[]));
    let wrist = at(&target, clip, 0.0).object()[target.hierarchy().find("left_wrist").unwrap().get()].translation();
    assert!(wrist.abs_diff_eq(Vec3::new(0.18, 1.41 - 0.28, 0.25), 1e-5), "{wrist}");
}
