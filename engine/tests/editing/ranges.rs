//! Keeping, cutting, resampling, retiming, mirroring, smoothing and offsetting.

use std::cell::RefCell;

use sinew_engine::clip::{Curve, CurveKey};
use sinew_engine::edit::{self, Operation::*};
use sinew_engine::glam::{Quat, Vec3};
use sinew_engine::*;

use crate::support::*;
use crate::walker::*;

/// With an event at 1 and at 3 s, and a curve whose value is the time.
fn annotated() -> Character {
    let mut walker = WALKER.make();
    let notes = walker.clips.annotations_mut(ClipIndex(0)).unwrap();
    [1.0, 3.0].into_iter().for_each(|seconds| notes.add_event(seconds, "left_clap").unwrap());
    let keys = [0.0, 4.0].map(|time| CurveKey::new(time, time as f32, Interpolation::Linear));
    notes.set_curve(Curve::new("time", keys).unwrap());
    walker
}

fn events(character: &Character) -> Vec<f64> {
    let events = character.clips[clip(character)].annotations().events().iter();
    events.map(|event| (event.seconds() * 1e3).round() / 1e3).collect()
}

fn curve_at(character: &Character, seconds: f64) -> f32 {
    (character.clips[clip(character)].annotations().curve("time").unwrap().value_at(seconds) * 100.0).round() / 100.0
}

#[test]
fn keeping_a_range_keeps_its_poses_its_rate_and_the_other_clips() {
    let mut walker = annotated();
    let own = walker.clips.copy(ClipIndex(0), "own").unwrap();
    let kept = edited(&walker, &[Keep(0.5..=2.0)]);
    assert_eq!(frames(&kept), frames(&walker)[60..=240]);
    assert_eq!((edit::frame_rate(&kept.clips, own), events(&kept), curve_at(&kept, 1.0)), (120.0, vec![0.5], 1.5));
    assert_eq!((kept.clips[ClipIndex(0)].duration(), kept.pool.pose_count()), (4.0, 482));
    // Poses that no clip uses any longer are gone.
    assert_eq!(edited(&WALKER.make(), &[Keep(0.5..=2.0)]).pool.pose_count(), 182);
}

#[test]
fn a_keyed_clip_is_trimmed_between_its_keys_and_retimed_as_keys() {
    let mut walker = WALKER.make();
    let keys = [1, 121, 361].map(|pose| Key::new(PoseIndex(pose), 1.0, Interpolation::Linear));
    let keyed = walker.clips.add("keyed", ClipKind::Authored, keys).unwrap();
    let fast = edited(&walker, &[Keep(0.5..=1.5), Retime(2.0)]);
    assert_eq!(
        (fast.clips[keyed].kind(), fast.clips[keyed].keyframe_count(), duration(&fast)),
        (ClipKind::Authored, 3, 0.5)
    );
    assert_eq!([0.0, 0.25, 0.5].map(|seconds| at(&fast, "Hips", seconds).z), [0.5, 1.0, 2.0]);
}

#[test]
fn a_cut_closes_its_gap_in_place_pose_and_velocity() {
    let walker = annotated();
    let cut = edited(&walker, &[Cut(0.9..=2.2)]);
    let (before, after) = (frames(&walker), frames(&cut));
    assert_eq!(after.len(), 481 - 157);
    assert!(furthest(&before[70], &after[70]) < 1e-5);
    assert!((at(&cut, "Hips", 9.0).z - duration(&cut) as f32).abs() < 1e-3, "the hips go on at 1 m/s");
    assert!(roughest(&after) < 1.5 * roughest(&before), "{} against {}", roughest(&after), roughest(&before));
    assert_eq!((events(&cut), curve_at(&cut, 0.5), curve_at(&cut, 2.0)), (vec![1.692], 0.5, 3.31));
    assert_eq!(frames(&edited(&walker, &[Cut(0.0..=1.0)])).len(), 360);
    assert!(refusal(&walker, Cut(0.0..=9.0)).contains("no frames left"));
}

#[test]
fn resampling_and_retiming_keep_the_motion_and_move_the_annotations() {
    let walker = edited(&annotated(), &[Keep(0.0..=3.5)]);
    for (operation, count, fps, speed) in
        [(Resample(30.0), 106, 30.0, 1.0), (Resample(50.0), 176, 50.0, 1.0), (Retime(2.0), 211, 120.0, 2.0)]
    {
        let changed = edited(&walker, &[operation]);
        assert_eq!((frames(&changed).len(), edit::frame_rate(&changed.clips, ClipIndex(0))), (count, fps));
        assert!(at(&changed, "LeftHand", 1.4 / speed).distance(at(&walker, "LeftHand", 1.4)) < 1e-4);
        assert_eq!(events(&changed), [1.0 / speed, 3.0 / speed]);
    }
}

#[test]
fn a_mirror_swaps_sides_travel_and_names() {
    let mut walker = Walker { heading: 0.5, ..WALKER }.make();
    walker.clips.annotations_mut(ClipIndex(0)).unwrap().add_event(1.0, "left_clap").unwrap();
    let mirrored = edited(&walker, &[Mirror]);
    let expected = at(&walker, "LeftFoot", 1.85) * Vec3::new(-1.0, 1.0, 1.0);
    assert!(at(&mirrored, "RightFoot", 1.85).distance(expected) < 1e-4);
    assert_eq!(mirrored.clips[ClipIndex(0)].annotations().events()[0].name(), "right_clap");
}

#[test]
fn smoothing_removes_jitter_from_chosen_joints_with_no_lag() {
    let clean = Walker { seconds: 3.7, ..WALKER }.make();
    let [arm, head] = ["LeftArm", "Head"].map(|name| clean.hierarchy().find(name).unwrap());
    let mut noisy = clean.clone();
    for (pose, node) in (2..445).flat_map(|pose| [arm, head].map(|node| (PoseIndex(pose), node))) {
        let (own, jitter) =
            (clean.pool.pose(pose).trs(node), Quat::from_rotation_y(0.05 * (pose.0 as f32 * 2.5).sin()));
        noisy.pool.set_trs(pose, node, Trs { rotation: own.rotation * jitter, ..own }).unwrap();
    }
    let smooth = edited(&noisy, &[Smooth { seconds: 0.1, joints: vec![arm] }]);
    let apart = |other: &Character, node, seconds| {
        let [a, b] = [&smooth, other].map(|character| state_at(character, seconds).local().trs(node).rotation);
        (a.conjugate() * b).xyz().length() * 2.0
    };
    // A lag of one frame would be 0.02 radians.
    for seconds in (12..430).map(|frame| f64::from(frame) / 120.0) {
        assert!(apart(&clean, arm, seconds) < 0.005 && apart(&noisy, head, seconds) < 1e-5, "at {seconds}");
    }
}

#[test]
fn an_offset_is_whole_in_its_range_and_eases_out() {
    let walker = WALKER.make();
    let mut pose = HierarchyPose::new(walker.pool.node_count());
    pose.set_trs(NodeIndex(0), Trs { translation: Vec3::Y, ..Trs::IDENTITY }).unwrap();
    let raised = edited(&walker, &[Offset { pose, range: 1.0..=2.0, falloff: 0.5 }]);
    for (seconds, expected) in [(0.5, 0.0), (0.75, 0.5), (1.0, 1.0), (2.0, 1.0), (2.125, 27.0 / 32.0), (3.0, 0.0)] {
        assert!(
            ((at(&raised, "Head", seconds) - at(&walker, "Head", seconds)).y - expected).abs() < 1e-4,
            "at {seconds}"
        );
    }
}

#[test]
fn bad_steps_are_refused_and_change_nothing() {
    let walker = WALKER.make();
    let cases = [
        (Keep(2.0..=1.0), "length of a range"),
        (Keep(5.0..=6.0), "within the clip"),
        (Cut(f64::NAN..=1.0), "start of a range"),
        (Resample(0.0), "frame rate"),
        (Retime(-1.0), "a speed"),
        (Retime(1e-9), "limit"),
        (Smooth { seconds: f64::INFINITY, joints: Vec::new() }, "smoothing window"),
        (Smooth { seconds: 1.0, joints: vec![NodeIndex(99)] }, "no node 99"),
        (Offset { pose: HierarchyPose::new(1), range: 0.0..=1.0, falloff: 0.0 }, "node count"),
    ];
    for (operation, cause) in cases {
        let said = refusal(&walker, operation);
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn every_step_takes_a_clip_of_a_few_frames() {
    for frames in 0..6 {
        let walker = Walker { seconds: f64::from(frames) / 30.0, fps: 30.0, ..WALKER }.make();
        let smooth = Smooth { seconds: 1.0, joints: Vec::new() };
        for operation in
            [Cut(0.03..=0.04), Mirror, smooth, Loop, Retime(3.0), Resample(7.0), FindContacts, LockFeet, InPlace]
        {
            let mut changed = walker.clone();
            let result = edit::apply(&mut changed, ClipIndex(0), &[operation.clone(), InPlace], |_| true);
            assert!(result.is_ok() || matches!(operation, Cut(_) | Loop), "{operation:?} on {frames}: {result:?}");
            assert!(edit::ground_speed(&changed, ClipIndex(0)).unwrap().is_finite());
        }
    }
}

#[test]
fn progress_rises_and_can_cancel() {
    let (walker, seen) = (Walker { seconds: 20.3, ..WALKER }.make(), RefCell::new(Vec::new()));
    let mut changed = walker.clone();
    let result = edit::apply(&mut changed, ClipIndex(0), &[LockFeet], |fraction| {
        seen.borrow_mut().push(fraction);
        fraction < 0.8
    });
    assert!(result == Err(Error::Cancelled) && changed == walker);
    assert!(seen.borrow().len() > 20 && seen.borrow().is_sorted());
}
