//! Root motion taken out of each track, on a made-up capture that sways as real ones do.

use std::f32::consts::TAU;

use sinew_engine::clip::{Animations, RootMode};
use sinew_engine::glam::{Affine3A, DVec3, Quat, Vec3};
use sinew_engine::pose::Scratch;
use sinew_engine::*;

use crate::reference::{assert_matrices, widen};
use crate::rigs;

const DT: f64 = 1.0 / 60.0;
const HIPS: NodeIndex = NodeIndex(1);
const CHEST: NodeIndex = NodeIndex(2);
const HEAD: NodeIndex = NodeIndex(3);

/// A root on the ground, hips 1 m up, a chest, and a head with three nodes above it.
fn body() -> Character {
    let mut character = Character::new("", rigs::chain(7));
    for (node, up) in (1..).zip([1.0, 0.3, 0.2, 0.1, 0.1, 0.1]) {
        character
            .pool
            .set(PoseIndex::BASE, NodeIndex(node), rigs::moved(Vec3::new(0.0, up, 0.1 * (1.0 - up))))
            .unwrap();
    }
    character
}

/// `pose` gives the hips' position and the yaw of the hips, the chest and the head, in model space.
fn add(character: &mut Character, frames: u32, pose: impl Fn(f32) -> (Vec3, [f32; 3])) -> ClipIndex {
    let poses = Vec::from_iter((0..=frames).map(|frame| {
        let (translation, [hips, chest, head]) = pose(frame as f32 / 60.0);
        let key = rigs::add_key(&mut character.pool, 1, SpatialPose { translation, ..rigs::turned(Vec3::Y * hips) });
        character.pool.set(key, CHEST, rigs::turned(Vec3::Y * (chest - hips))).unwrap();
        character.pool.set(key, HEAD, rigs::turned(Vec3::Y * (head - chest))).unwrap();
        key
    }));
    character.clips.add_sampled("", poses, DT).unwrap()
}

/// A stride a second from (4, 0, -3), along `degrees`. The pelvis sways, and drifts 2° in each stride.
fn walk(degrees: f32, speed: f32) -> impl Fn(f32) -> (Vec3, [f32; 3]) {
    move |t| {
        let sway = (TAU * t).sin();
        let own = Vec3::new(0.02 * sway, 0.02 * (2.0 * TAU * t).cos(), speed * t);
        let position = Vec3::new(4.0, 0.0, -3.0) + Quat::from_rotation_y(degrees.to_radians()) * own;
        (position, [degrees + 8.0 * sway + 2.0 * t, degrees - 4.0 * sway, degrees])
    }
}

/// Half a circle of radius 2 in 3 s.
fn arc(t: f32) -> (Vec3, [f32; 3]) {
    let (sin, cos) = (TAU * t / 6.0).sin_cos();
    (Vec3::new(2.0 - 2.0 * cos, 0.02 * (TAU * t).sin(), 2.0 * sin), [60.0 * t; 3])
}

/// Plays for so many frames, and gives each one's placement and model-space matrices.
fn play(
    animations: Animations<'_>,
    root: &RootMotion,
    mut animator: Animator,
    frames: u32,
) -> Vec<(Motion, Vec<Matrix>)> {
    let (mut state, mut place) = (HierarchyState::new(animations.hierarchy()), Motion::default());
    let frame = |frame| {
        animator.update(animations.clips(), if frame == 0 { 0.0 } else { DT }).unwrap();
        place = place.then(root.blended_delta(animations.clips(), &animator).unwrap());
        state.play(animations.with_root_motion(root).unwrap(), &animator).unwrap();
        (place, state.object().to_vec())
    };
    (0..=frames).map(frame).collect()
}

fn play_clip(character: &Character, clip: ClipIndex, frames: u32) -> Vec<(Motion, Vec<Matrix>)> {
    let root = RootMotion::of(character.animations(), None).unwrap();
    play(character.animations(), &root, Animator::new([Track::new(clip)]), frames)
}

fn yaw(matrix: &Matrix) -> f32 {
    let forward = matrix.to_affine().transform_vector3(Vec3::Z);
    forward.x.atan2(forward.z).to_degrees()
}

#[test]
fn each_clip_gets_the_mode_that_suits_it_unless_it_has_chosen() {
    let mut character = body();
    let clips = [
        (add(&mut character, 60, walk(70.0, 1.2)), RootMode::BakeTurn),
        (add(&mut character, 60, walk(70.0, 0.0)), RootMode::InPlace),
        (add(&mut character, 180, arc), RootMode::KeepTurn),
        (add(&mut character, 60, |t| (Vec3::ZERO, [90.0 * t; 3])), RootMode::KeepTurn),
        (add(&mut character, 60, |t| (Vec3::ZERO, [360.0 * t; 3])), RootMode::InPlace),
    ];
    let root = RootMotion::of(character.animations(), None).unwrap();
    assert_eq!(clips.map(|(clip, _)| root.mode(clip).unwrap()), clips.map(|(_, mode)| mode));

    for (mode, travel, degrees) in
        [(RootMode::KeepTurn, 4.0, 180.0), (RootMode::BakeTurn, 4.0, 0.0), (RootMode::InPlace, 0.0, 0.0)]
    {
        character.clips.annotations_mut(clips[2].0).unwrap().root_mode = Some(mode);
        let frames = play_clip(&character, clips[2].0, 180);
        let end = frames[180].0;
        assert!(end.travel.distance(DVec3::X * travel) < 1e-4 && (end.turn.y.to_degrees() - degrees).abs() < 1e-3);
        let (hips, baked) = (&frames[90].1[HIPS.get()], if mode == RootMode::BakeTurn { 90.0 } else { 0.0 });
        assert!(hips.translation().with_y(0.0).length() < 0.2 && (yaw(hips) - baked).abs() < 0.1, "{mode:?}");
    }
}

#[test]
fn the_pose_and_the_deltas_rebuild_the_clip_under_any_parent() {
    let tilted =
        SpatialPose { scale: Vec3::splat(0.5), translation: Vec3::X, ..rigs::turned(Vec3::new(0.0, 30.0, 25.0)) };
    for parent in [SpatialPose::IDENTITY, tilted, SpatialPose { scale: Vec3::new(-2.0, 2.0, 2.0), ..tilted }] {
        let mut character = body();
        character.pool.set(PoseIndex::BASE, NodeIndex(0), parent).unwrap();
        let clip = add(&mut character, 180, arc);
        let authored =
            |frame: usize| character.state_at(character.clips.sample(clip, frame as f64 * DT).unwrap()).unwrap();
        let frames = play_clip(&character, clip, 179);
        let start = authored(0).object()[1].to_affine() * frames[0].1[1].to_affine().inverse();
        for (frame, (place, object)) in frames.iter().enumerate() {
            let world = object.iter().map(|matrix| Matrix::from(start * place.to_affine() * matrix.to_affine()));
            assert_matrices(&widen(authored(frame).object())[1..], &Vec::from_iter(world)[1..], 1e-4);
            assert!(object[1].translation().with_y(0.0).length() < 1e-4);
            // The root is not part of the motion, so it stays with the character.
            assert_eq!(object[0].translation(), parent.translation);
        }
    }
}

#[test]
fn restore_undoes_sampling_in_place() {
    let mut character = body();
    let (clip, kernels) = (add(&mut character, 180, arc), Kernels::default());
    let root = RootMotion::of(character.animations(), None).unwrap();
    let mut state = HierarchyState::new(character.hierarchy());
    kernels.sample(character.animations().with_root_motion(&root).unwrap(), clip, 2.0, state.sample_mut()).unwrap();
    root.restore(clip, 2.0, state.sample_mut()).unwrap();
    state.update_from_sample(&character.pool).unwrap();
    assert!(state.object()[1].translation().abs_diff_eq(arc(2.0).0 + Vec3::Y, 1e-5));
    assert!((yaw(&state.object()[1]) - 120.0).abs() < 1e-3);
}

#[test]
fn a_stride_loops_in_a_straight_line_facing_forward() {
    let mut character = body();
    let clip = add(&mut character, 60, walk(70.0, 1.2));
    let pack = Pack::new(&character, Some(1e-4)).unwrap();
    for animations in [character.animations(), pack.animations()] {
        let root = RootMotion::of(animations, None).unwrap();
        let frames = play(animations, &root, Animator::new([Track::new(clip)]), 3600);
        assert!(frames[3600].0.travel.distance(DVec3::Z * 72.0) < 0.01 && frames[3600].0.turn == DVec3::ZERO);
        assert!(frames.iter().all(|(_, object)| yaw(&object[HEAD.get()]).abs() < 0.1));
    }
    let root = RootMotion::new(&character.pool, &character.clips, RootOptions::default()).unwrap();
    let end = play(character.animations(), &root, Animator::new([Track::new(clip)]), 3600)[3600].0;
    assert!(end.travel.distance(DVec3::Z * 72.0) < 0.01 && end.turn.length() < 1e-6);
}

#[test]
fn a_loop_over_part_of_a_capture_keeps_its_travel() {
    for &mode in Interpolation::ALL {
        let mut character = body();
        add(&mut character, 200, walk(70.0, 1.2));
        let part = character.clips.add_over("", ClipKind::Sampled, KeyframeIndex(60), KeyframeIndex(120)).unwrap();
        character.clips.set_keyframe(KeyframeIndex(120), Key::new(PoseIndex(121), DT, mode)).unwrap();
        let pack = Pack::new(&character, Some(1e-4)).unwrap();
        for animations in [character.animations(), pack.animations()] {
            let root = RootMotion::of(animations, None).unwrap();
            let mut track = Track::new(part);
            // Between frames, so that the seam itself is sampled.
            track.seek(animations.clips(), 0.3 * DT).unwrap();
            let frames = play(animations, &root, Animator::new([track]), 610);
            assert!(frames[610].0.travel.distance(DVec3::Z * 12.0) < 0.01, "{mode}: {:?}", frames[610].0);
            assert!(frames.iter().all(|(_, object)| object[1].translation().with_y(0.0).length() < 0.01), "{mode}");
        }
    }
}

#[test]
fn a_keyed_move_there_and_back_is_no_seam() {
    let mut character = body();
    let keys = [0.0, 3.0].map(|z| rigs::add_key(&mut character.pool, 1, rigs::moved(Vec3::Z * z)));
    let keys = keys.map(|pose| Key::new(pose, 1.0, Interpolation::Linear));
    let clip = character.clips.add("", ClipKind::Authored, keys).unwrap();
    let frames = play_clip(&character, clip, 120);
    assert!((frames[60].0.travel.z - 3.0).abs() < 1e-5 && frames[120].0.travel.length() < 1e-5);
}

#[test]
fn a_calibration_frame_moves_nothing() {
    let mut character = body();
    let clip =
        add(&mut character, 61, |t| if t == 0.0 { (Vec3::ZERO, [0.0; 3]) } else { walk(70.0, 1.2)(t - 1.0 / 60.0) });
    let end = play_clip(&character, clip, 61)[61].0;
    assert!(end.travel.distance(DVec3::Z * 1.2) < 1e-3 && end.turn == DVec3::ZERO, "{end:?}");
}

#[test]
#[expect(deprecated)]
fn a_stance_is_not_a_heading() {
    let mut character = body();
    let clip = add(&mut character, 60, |t| (Vec3::X * 0.01 * (TAU * t).sin(), [-43.0, -20.0, 0.0]));
    assert!(play_clip(&character, clip, 60).iter().all(|(_, object)| yaw(&object[HEAD.get()]).abs() < 1e-3));

    let root = RootMotion::new(&character.pool, &character.clips, RootOptions::default()).unwrap();
    let mut state = character.state_at(character.clips.sample(clip, 0.2).unwrap()).unwrap();
    root.hold_in_place(state.object_mut()).unwrap();
    assert!(yaw(&state.object()[HEAD.get()]).abs() < 1e-3);
}

#[test]
fn walks_that_face_opposite_ways_mix_to_the_same_walk() {
    let mut character = body();
    let clips = [10.0, 190.0].map(|degrees| add(&mut character, 120, walk(degrees, 1.2)));
    let root = RootMotion::of(character.animations(), None).unwrap();
    let mixed = play(character.animations(), &root, Animator::new(clips.map(Track::new)), 119);
    for ((place, object), (alone, expected)) in mixed.iter().zip(play_clip(&character, clips[0], 119)) {
        assert_matrices(&widen(&expected), object, 1e-4);
        assert!(place.travel.distance(alone.travel) < 1e-4);
    }
}

#[test]
fn an_ik_target_beside_the_hips_travels_with_them() {
    let parents = [None, Some(0), Some(0), Some(1), Some(3), Some(4)];
    let mut character = Character::new("", PosePool::new(rigs::hierarchy(&parents), EulerOrder::Zyx));
    let end = rigs::add_key(&mut character.pool, 1, rigs::moved(Vec3::Z * 4.0));
    character.pool.set(end, NodeIndex(2), rigs::moved(Vec3::Z * 5.0)).unwrap();
    let clip = character.clips.add_sampled("", [PoseIndex::BASE, end], 1.0).unwrap();
    let (_, object) = &play_clip(&character, clip, 30)[30];
    assert!(object[2].to_affine().abs_diff_eq(Affine3A::from_translation(Vec3::Z * 0.5), 1e-5));
}

#[test]
fn root_speed_carries_on_through_an_inertialised_cut_and_decays() {
    let mut character = body();
    let steady = |speed: f32| move |t: f32| (Vec3::Z * speed * t, [0.0; 3]);
    let [jog, jump, crawl] = [2.4, 0.0, 0.6].map(|speed| add(&mut character, 240, steady(speed)));
    let root = RootMotion::of(character.animations(), None).unwrap();
    let (animations, clips) = (character.animations().with_root_motion(&root).unwrap(), &character.clips);
    let left = |s: f64| 1.0 - 10.0 * s.powi(3) + 15.0 * s.powi(4) - 6.0 * s.powi(5);
    let speed = |animator: &mut Animator, dt: f64| {
        animator.update(clips, dt).unwrap();
        root.blended_delta(clips, animator).unwrap().travel.z / dt
    };
    let cut = |animator: &mut Animator, clip| {
        let (kernels, scratch) = (Kernels::default(), &mut Scratch::default());
        animator.inertialize_with(kernels, animations, scratch, [Track::new(clip)], 0.5).unwrap();
    };

    let mut animator = Animator::new([Track::new(jog)]);
    speed(&mut animator, 1.0);
    cut(&mut animator, jump);
    // The quintic's mean is a half, whatever the step.
    assert!((speed(&mut animator.clone(), 2.0) * 2.0 - 2.4 * 0.5 / 2.0).abs() < 1e-4);
    for frame in 0..15 {
        assert!((speed(&mut animator, DT) - 2.4 * left((f64::from(frame) + 0.5) / 30.0)).abs() < 0.01);
    }
    cut(&mut animator, crawl);
    for frame in 0..40 {
        let expected = 0.6 + (1.2 - 0.6) * left(((f64::from(frame) + 0.5) / 30.0).min(1.0));
        assert!((speed(&mut animator, DT) - expected).abs() < 0.01);
    }
    for frame in 0..100 {
        cut(&mut animator, [jog, jump, crawl][frame % 3]);
        assert!((-0.1..2.5).contains(&speed(&mut animator, DT)));
    }
    let error = HierarchyState::new(character.hierarchy()).play(character.animations(), &animator).unwrap_err();
    assert!(error.to_string().contains("root motion"));
}

#[test]
fn a_crowd_plays_in_place_as_a_state_does() {
    let character = rigs::dancer();
    let root = RootMotion::of(character.animations(), None).unwrap();
    let animations = character.animations().with_root_motion(&root).unwrap();
    let (mut crowd, mut state) = (Crowd::new(character.hierarchy()), HierarchyState::new(character.hierarchy()));
    for instance in 0..11 {
        crowd.insert(Animator::new((0..instance % 4).map(|track| Track::new(ClipIndex(track % 2))))).unwrap();
    }
    crowd.play(animations, 0.7).unwrap();
    for &id in crowd.ids() {
        state.play(animations, crowd.get(id).unwrap()).unwrap();
        assert_eq!(crowd.object(id).unwrap(), state.object());
    }
    assert!(crowd.object(crowd.ids()[1]).unwrap()[0].translation().with_y(0.0).length() < 1e-5);
    assert!(body().animations().with_root_motion(&root).is_err());
}
