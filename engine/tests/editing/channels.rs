//! Per-channel curves: their values, conversion from whole poses, and baking.

use sinew_engine::edit::channels::{self, Channel, ChannelCurve, ChannelKey};
use sinew_engine::glam::Vec3;
use sinew_engine::*;

pub const CLIP: ClipIndex = ClipIndex(0);
pub const SHOULDER: NodeIndex = NodeIndex(0);
pub const ELBOW: NodeIndex = NodeIndex(1);

/// A shoulder, an elbow and a hand along x, half a metre apart, with a pose for each entry.
pub fn arm(poses: impl IntoIterator<Item = [Vec3; 2]>) -> Character {
    let joints = Hierarchy::new([("shoulder", None), ("elbow", Some(0)), ("hand", Some(1))]).unwrap();
    let mut pool = PosePool::new(joints, EulerOrder::Zyx);
    for node in [ELBOW, NodeIndex(2)] {
        pool.set(PoseIndex::BASE, node, SpatialPose { translation: Vec3::X / 2.0, ..SpatialPose::IDENTITY }).unwrap();
    }
    for angles in poses {
        let pose = pool.add_poses(1).unwrap();
        for (node, orientation) in [SHOULDER, ELBOW].into_iter().zip(angles) {
            pool.set(pose, node, SpatialPose { orientation, ..SpatialPose::IDENTITY }).unwrap();
        }
    }
    let mut character = Character::new("arm", pool);
    character.space.unit = Known::Stated(Unit::from_metres(1.0).unwrap());
    character
}

/// The arm, captured: `angles` is given each frame's time.
pub fn capture(frames: u32, fps: f64, angles: impl Fn(f32) -> [Vec3; 2]) -> Character {
    let mut character = arm((0..frames).map(|frame| angles(frame as f32 / fps as f32)));
    character.clips.add_sampled("capture", (1..=frames).map(PoseIndex), 1.0 / fps).unwrap();
    character
}

/// Three poses that turn about several axes at once, a second apart, in a loop of 3 s.
fn keyed(mode: Interpolation) -> Character {
    let turns = [[0.0, 0.0, 10.0], [70.0, 40.0, -50.0], [-20.0, 10.0, 300.0]].map(Vec3::from);
    let mut character = arm(turns.map(|turn| [turn, Vec3::Z * turn.x]));
    character
        .clips
        .add("keyed", ClipKind::Authored, [1, 2, 3].map(|pose| Key::new(PoseIndex(pose), 1.0, mode)))
        .unwrap();
    character
}

pub fn hand(character: &Character, clip: ClipIndex, seconds: f64) -> Vec3 {
    let mut state = HierarchyState::new(character.hierarchy());
    state.update(&character.pool, character.clips.sample(clip, seconds).unwrap()).unwrap();
    state.object()[2].translation()
}

fn curve(mode: Interpolation, keys: &[(f64, f32)]) -> ChannelCurve {
    ChannelCurve::new(Channel::RotationZ, keys.iter().map(|&(time, value)| ChannelKey::new(time, value, mode))).unwrap()
}

fn set(character: &mut Character, clip: ClipIndex, node: NodeIndex, curve: &ChannelCurve) {
    channels::edit(character, clip, |curves| curves.set(node, curve.clone())).unwrap();
}

#[test]
fn a_spline_is_the_cubic_through_its_keys_and_tangents() {
    // t³ has slopes 3 and 27 at 1 and 3.
    let cubic = curve(Interpolation::Linear, &[(1.0, 1.0), (3.0, 27.0)]);
    let cubic = cubic.with_slopes(1.0, [Some(3.0); 2]).unwrap().with_slopes(3.0, [Some(27.0); 2]).unwrap();
    assert_eq!([0.0, 1.5, 2.0, 9.0].map(|time| cubic.value_at(time)), [1.0, 3.375, 8.0, 27.0]);
    assert_eq!(cubic.split(2.0).unwrap().slopes(1), [Some(12.0); 2]);
    let automatic = curve(Interpolation::CatmullRom, &[(0.0, 0.0), (1.0, 2.0), (2.0, 6.0), (3.0, 1.0)]);
    assert_eq!([1, 2].map(|key| automatic.slopes(key)), [[Some(3.0); 2], [Some(0.0); 2]]);
}

#[test]
fn adding_a_key_or_cropping_keeps_the_shape_in_every_mode() {
    for &mode in Interpolation::ALL {
        let whole = curve(mode, &[(0.5, 0.0), (1.0, 2.0), (2.0, 6.0), (3.0, 7.0), (3.5, 1.0)]);
        for (start, end) in [(0.2, 3.8), (1.0, 3.0), (1.3, 1.8), (0.9, 2.6)] {
            let (split, cropped) = (whole.split(start).unwrap(), whole.cropped(start, end).unwrap());
            assert!(split.key_at(start).is_some());
            for time in (0..40).map(|step| 0.013 + 0.1 * f64::from(step)) {
                assert!((split.value_at(time) - whole.value_at(time)).abs() < 1e-4, "{mode}, split, at {time}");
                let held = whole.value_at(time.clamp(start, end));
                assert!((cropped.value_at(time - start) - held).abs() < 1e-4, "{mode} from {start}, at {time}");
            }
        }
    }
}

#[test]
fn whole_pose_keys_become_curves_that_play_the_same() {
    for &mode in Interpolation::ALL {
        let (before, mut after) = (keyed(mode), keyed(mode));
        channels::edit(&mut after, CLIP, |_| Ok(())).unwrap();
        assert_eq!(after.clips[CLIP].duration(), 3.0);
        for time in (0..90).map(|frame| f64::from(frame) / 30.0 + 1e-6) {
            // Three angles at the shoulder, each within 0.2°, on an arm of a metre.
            assert!(hand(&before, CLIP, time).distance(hand(&after, CLIP, time)) < 0.008, "{mode} at {time}");
        }
        if mode != Interpolation::CatmullRom {
            let elbow = &channels::stored(&after, CLIP).unwrap().of_node(ELBOW)[2];
            let keys: Vec<_> = elbow.keys().iter().map(|key| (key.seconds, key.value)).collect();
            assert_eq!(keys, [(0.0, 0.0), (1.0, 70.0), (2.0, -20.0), (3.0, 0.0)], "{mode}");
        }
    }
}

#[test]
fn a_step_stays_sharp_even_between_frames() {
    let mut character = capture(31, 30.0, |_| [Vec3::ZERO; 2]);
    set(&mut character, CLIP, SHOULDER, &curve(Interpolation::Step, &[(0.0, 0.0), (0.51, 90.0)]));
    assert!(hand(&character, CLIP, 0.509).abs_diff_eq(Vec3::X, 1e-6));
    assert!(hand(&character, CLIP, 0.511).abs_diff_eq(Vec3::Y, 1e-6));
    assert_eq!(character.clips.frames(CLIP).count(), 31);
}

#[test]
fn angles_that_wrap_in_a_capture_become_one_continuous_curve() {
    let character = capture(61, 30.0, |time| [Vec3::Z * ((300.0 * time + 180.0) % 360.0 - 180.0), Vec3::ZERO]);
    let turn = &channels::of_node(&character, CLIP, SHOULDER).unwrap()[2];
    assert!((turn.value_at(2.0) - 600.0).abs() < 1e-3);
}

#[test]
fn rebaking_leaks_no_pose_and_leaves_other_clips_alone() {
    let mut character = keyed(Interpolation::Linear);
    let copy = character.clips.copy(CLIP, "copy").unwrap();
    let other = character.clips.copy(CLIP, "other").unwrap();
    let (original, short) = (character.clone(), curve(Interpolation::Linear, &[(0.0, 0.0), (3.0, 90.0)]));
    for length in [9.0, 3.0, 5.0, 4.0] {
        channels::edit(&mut character, CLIP, |curves| curves.set_length(length)).unwrap();
        set(&mut character, other, SHOULDER, &short);
        // The base pose, the copy's three, and a pose for each frame of the other two.
        assert_eq!(character.pool.pose_count(), 4 + (30.0 * length) as usize + 1 + 91);
        assert_eq!(hand(&character, copy, 1.3), hand(&original, copy, 1.3));
        // 30° at the shoulder, and 70° more at the elbow.
        let expected = [30_f32, 100.0].map(|angle| Vec3::new(angle.to_radians().cos(), angle.to_radians().sin(), 0.0));
        for channel in [Channel::RotationX, Channel::RotationY] {
            set(&mut character, other, SHOULDER, &ChannelCurve::new(channel, []).unwrap());
        }
        assert!(hand(&character, other, 1.0).abs_diff_eq(expected[0].midpoint(expected[1]), 1e-5));
        assert!(channels::stored(&character, CLIP).is_some());
    }
}

#[test]
fn an_edit_rewrites_all_that_it_changes_and_little_else() {
    let mut character = capture(20_001, 100.0, |_| [Vec3::ZERO; 2]);
    let keys: Vec<_> = (0..=200_u8).map(|second| (f64::from(second), f32::from(second % 7) * 9.0)).collect();
    let wave = curve(Interpolation::CatmullRom, &keys);
    set(&mut character, CLIP, ELBOW, &wave);
    for edited in [wave.with_value(100.0, 20.0), wave.with_changed(&[0.0], |_| None), wave.with_value(199.5, 3.0)] {
        let (edited, mut after) = (edited.unwrap(), character.clone());
        set(&mut after, CLIP, ELBOW, &edited);
        for (time, frame) in after.clips.frames(CLIP) {
            assert!((after.pool.get(frame.pose(), ELBOW).orientation.z - edited.value_at(time)).abs() < 1e-4);
        }
        assert!(after.pool.unshared_bytes(&character.pool) < 1_200_000, "of 7 MB");
    }
}

#[test]
fn any_other_change_to_its_poses_or_keys_drops_a_clips_curves() {
    let mut character = keyed(Interpolation::Linear);
    let spare = character.pool.add_poses(1).unwrap();
    channels::edit(&mut character, CLIP, |_| Ok(())).unwrap();
    let (pose, moved) =
        (character.clips.keyframes_of(CLIP)[40].pose(), SpatialPose { scale: Vec3::Y, ..Default::default() });
    let key = Key::new(pose, 1.0, Interpolation::Step);
    let keeps = |change: &dyn Fn(&mut Character) -> Result<(), Error>| {
        let mut changed = character.clone();
        change(&mut changed).unwrap();
        channels::stored(&changed, CLIP).is_some()
    };
    assert!(!keeps(&|c| c.pool.set(pose, ELBOW, moved)));
    assert!(!keeps(&|c| c.clips.set_keys(CLIP, [key])));
    assert!(!keeps(&|c| c.clips.set_keyframe(KeyframeIndex(3), key)));
    assert!(!keeps(&|c| c.clips.set_interpolation(CLIP, Interpolation::Step)));
    assert!(!keeps(&|c| c.clips.distribute_duration(CLIP, 7.0)));
    assert!(!keeps(&|c| edit::remove_pose(c, pose)));
    assert!(!keeps(&|c| rig::delete(c, ELBOW).map(drop)));
    assert!(keeps(&|c| edit::remove_pose(c, spare)));
    assert!(keeps(&|c| c.pool.set(PoseIndex::BASE, ELBOW, moved)));
    assert!(keeps(&|c| c.clips.rename(CLIP, "renamed")));
}

#[test]
fn a_bad_edit_is_refused_and_changes_nothing() {
    let (before, mut after) = (keyed(Interpolation::Linear), keyed(Interpolation::Linear));
    let one = |time| curve(Interpolation::Linear, &[(time, 1.0)]);
    assert!(channels::edit(&mut after, CLIP, |curves| curves.set(NodeIndex(3), one(0.0))).is_err());
    assert!(channels::edit(&mut after, CLIP, |curves| curves.set(ELBOW, one(1e30))).is_err());
    assert!(channels::edit(&mut after, CLIP, |curves| curves.set_length(f64::NAN)).is_err());
    assert!(channels::edit(&mut after, ClipIndex(1), |_| Ok(())).is_err());
    assert!(one(0.0).with_value(-1.0, 0.0).is_err() && one(0.0).with_value(1.0, f32::NAN).is_err());
    assert!(before == after);
}
