use sinew_engine::glam::Vec3;
use sinew_engine::retarget::{JointMap, add_clip};
use sinew_engine::*;

use crate::rig::*;

/// Keyed by hand: the whole figure spins by 450° in the first second.
fn spin() -> Character {
    let mut source = BASIC.build(&[]);
    let spun = source.pool.add_poses(1).unwrap();
    source.pool.set(spun, NodeIndex(0), SpatialPose { orientation: Vec3::Y * 450.0, ..SpatialPose::IDENTITY }).unwrap();
    let keys = [
        Key::new(PoseIndex::BASE, 1.0, Interpolation::Linear),
        Key::new(spun, 0.25, Interpolation::Smoothstep),
        Key::new(spun, 0.5, Interpolation::Step),
    ];
    let clip = source.clips.add("spin", ClipKind::Authored, keys).unwrap();
    source.clips.set_transitions(clip, Transition::PING_PONG).unwrap();
    source
}

#[test]
fn the_same_skeleton_changes_nothing() {
    let (target, _) = retargeted(&spin(), BASIC.build(&[]));
    assert_eq!(target, spin());
    for rig in variants() {
        let (target, _) = retargeted(&rig.build(&moves()), rig.build(&[]));
        assert_eq!(target, rig.build(&moves()));
    }
}

#[test]
fn a_typed_spin_keeps_its_direction_and_its_frames() {
    let rig = variants()[1];
    let (target, clip) = retargeted(&spin(), rig.build(&[]));
    for (seconds, degrees) in [(0.1, 45.0), (0.5, 225.0), (0.9, 405.0), (1.75, 450.0)] {
        let pose = Pose { turns: vec![("pelvis", [0.0, degrees, 0.0])], ..Pose::default() };
        assert_placed(&at(&target, clip, seconds), &rig, &pose);
    }
    let times: Vec<_> = target.clips.frames(clip).map(|(time, _)| time).collect();
    assert_eq!((times, target.clips[clip].duration()), (vec![0.0, 1.0, 1.25], 1.75));
    assert_eq!(target.clips[clip].transitions(), Transition::PING_PONG);
}

#[test]
fn a_refusal_changes_nothing() {
    let (source, mut target) = (spin(), variants()[1].build(&moves()));
    let (before, good) = (target.clone(), JointMap::guess(&source, &target));
    let mut empty = good.clone();
    good.pairs().for_each(|(node, _)| empty.set(node, None).unwrap());
    let other = JointMap::guess(&source, &source);
    for (clip, map, says) in
        [(1, &good, "no clip 1"), (0, &empty, "joints that match"), (0, &other, "these two skeletons")]
    {
        let error = add_clip(&mut target, &source, ClipIndex(clip), map).unwrap_err();
        assert!(error.to_string().contains(says), "{error}");
        assert_eq!(target, before);
    }
}

#[test]
fn a_skeleton_with_no_size_gives_finite_poses() {
    let flat = Rig { size: 0.0, ..BASIC };
    for (source, target) in [(flat, BASIC), (BASIC, flat)] {
        let (target, clip) = retargeted(&source.build(&moves()), target.build(&[]));
        assert!(at(&target, clip, 0.15).object().iter().all(|matrix| matrix.to_affine().is_finite()));
    }
}

#[test]
fn scrambled_skeletons_never_panic_or_give_poses_that_are_not_finite() {
    let mut seed = 7_u32;
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 16) as usize % below
    };
    let whole = BASIC.build(&moves());
    for round in 0..400 {
        let nodes = whole.hierarchy().nodes();
        let mut joints: Vec<_> = nodes.iter().map(|node| (node.name(), node.parent().map(NodeIndex::get))).collect();
        for _ in 0..=round % 6 {
            let (rehung, renamed) = (1 + random(24), random(25));
            joints[rehung].1 = random(rehung + 1).checked_sub(1);
            joints[renamed].0 = nodes[random(25)].name();
        }
        let mut odd = Character::new("odd", PosePool::new(Hierarchy::new(joints).unwrap(), EulerOrder::Zyx));
        for (node, from) in odd.hierarchy().source_order().to_vec().into_iter().zip(nodes) {
            let scale = Vec3::new([0.0, -1.0, 3.0].get(random(40)).copied().unwrap_or(1.0), 1.0, 1.0);
            odd.pool.set_trs(PoseIndex::BASE, node, Trs { scale, ..whole.pool.base().trs(from.index()) }).unwrap();
        }
        let (odd, there) = retargeted(&whole, odd);
        let (again, back) = retargeted(&odd, whole.clone());
        for state in [at(&odd, there, 0.15), at(&again, back, 0.15)] {
            assert!(state.object().iter().all(|matrix| matrix.to_affine().is_finite()), "round {round}");
        }
        retarget::mirror_pose(&odd, at(&odd, there, 0.1).sample()).unwrap();
    }
}

#[test]
fn a_clip_keeps_its_annotations_on_any_skeleton() {
    let mut source = spin();
    source.clips.annotations_mut(ClipIndex(0)).unwrap().add_event(0.5, "whoosh").unwrap();
    for rig in [BASIC, variants()[1]] {
        let (target, clip) = retargeted(&source, rig.build(&[]));
        assert_eq!(target.clips[clip].annotations(), source.clips[ClipIndex(0)].annotations());
    }
}
