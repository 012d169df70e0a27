use proptest::prelude::*;
use sinew_engine::glam::{DVec3, Vec3};
use sinew_engine::*;

use crate::controller::tangle;
use crate::reference::widen;
use crate::rigs::{self, KEYS};

/// The worst displacement of six points 3 cm from each node, at evenly spaced times.
pub fn worst(source: &Character, pack: &Pack, kernels: Kernels, clip: ClipIndex, steps: u32) -> f64 {
    let rest = widen(source.state_at(KeySample::pose(PoseIndex::BASE)).unwrap().object());
    let (mut state, mut worst) = (HierarchyState::with_kernels(pack.hierarchy(), kernels), 0.0);
    for step in 0..=steps {
        let time = source.clips[clip].duration() * f64::from(step) / f64::from(steps);
        let exact = widen(source.state_at(source.clips.sample(clip, time).unwrap()).unwrap().object());
        state.update(pack, pack.clips().sample(clip, time).unwrap()).unwrap();
        for ((exact, packed), rest) in exact.iter().zip(widen(state.object())).zip(&rest) {
            let size = (0..3).map(|axis| rest.col(axis).length()).fold(0.0, f64::max);
            for point in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).map(|axis| axis * 0.03 / size) {
                let off = exact.transform_point3(point).distance(packed.transform_point3(point));
                assert!(off.is_finite());
                worst = off.max(worst);
            }
        }
    }
    worst
}

fn spinner(angles: impl Iterator<Item = f32>) -> Character {
    let mut character = Character::new("", rigs::chain(2));
    let poses: Vec<_> = angles.map(|z| rigs::add_key(&mut character.pool, 0, rigs::turned(Vec3::Z * z))).collect();
    character.clips.add_sampled("", poses, 0.1).unwrap();
    character
}

#[test]
fn the_tolerance_is_met_and_a_looser_one_is_smaller() {
    let character = rigs::dancer();
    let sizes = [0.1, 0.001, 0.0002].map(|tolerance| {
        let pack = Pack::new(&character, Some(tolerance)).unwrap();
        for kernels in Kernels::available() {
            for (clip, packed) in (0..).map(ClipIndex).zip(pack.packed_clips()) {
                let (found, reported) = (worst(&character, &pack, kernels, clip, 420), f64::from(packed.max_error()));
                assert!(found <= tolerance && reported <= tolerance, "{found} and {reported} for {tolerance}");
                assert!((found / reported - 1.0).abs() < 0.25, "{found} was reported as {reported}");
            }
        }
        pack.packed_clips()[0].bytes()
    });
    assert!(sizes[0] < sizes[1] && sizes[1] <= sizes[2], "{sizes:?}");
}

#[test]
fn the_default_is_a_millimetre_in_the_characters_unit() {
    let mut character = rigs::dancer();
    character.space.unit = Known::Guessed(Unit::CENTIMETRE);
    assert_eq!(Pack::new(&character, None), Pack::new(&character, Some(0.1)));
}

#[test]
fn channels_that_never_move_cost_nothing_per_frame() {
    let bytes = |frames: u16, pace: f32| {
        let character = spinner((0..frames).map(|frame| 30.0 + f32::from(frame % 10) * pace));
        Pack::new(&character, None).unwrap().packed_clips()[0].bytes()
    };
    assert_eq!(bytes(1100, 0.0), bytes(100, 0.0));
    assert_eq!(bytes(1100, 0.5), bytes(100, 0.5) + 1000 * 4);
}

#[test]
fn a_wheel_may_turn_for_ever() {
    let character = spinner((0..200_u8).map(|frame| f32::from(frame) * 17.0));
    assert!(worst(&character, &Pack::new(&character, None).unwrap(), Kernels::default(), ClipIndex(0), 3000) <= 0.001);
}

#[test]
fn typed_turns_steps_and_jumps_survive() {
    let mut character = spinner([0.0, 700.0, 20.0].into_iter());
    let mut keys = vec![(1, 1.0, Interpolation::Linear), (2, 0.0, Interpolation::Linear)];
    keys.extend(
        (0..30).map(|key| (1 + key % 3, 0.1, if key < 20 { Interpolation::Step } else { Interpolation::Nearest })),
    );
    let keys = keys.into_iter().map(|(pose, seconds, mode)| Key::new(PoseIndex(pose), seconds, mode));
    let clip = character.clips.add("", ClipKind::Authored, keys).unwrap();
    // The times fall exactly on the steps, and between them.
    assert!(worst(&character, &Pack::new(&character, None).unwrap(), Kernels::default(), clip, 120) <= 0.001);
}

#[test]
fn unpacking_gives_back_the_frames() {
    let character = rigs::dancer();
    let pack = Pack::new(&character, None).unwrap();
    let unpacked = pack.unpack().unwrap();
    for clip in [0, 1].map(ClipIndex) {
        assert!(
            character.clips.frames(clip).map(|(time, _)| time).eq(unpacked.clips.frames(clip).map(|(time, _)| time))
        );
        assert!(worst(&unpacked, &pack, Kernels::default(), clip, 97) < 0.0005);
    }
}

#[test]
fn a_tolerance_that_cannot_be_kept_is_an_error() {
    let character = spinner([0.0, 10.0, 25.0].into_iter());
    assert!(matches!(Pack::new(&character, Some(1e-12)), Err(Error::Tolerance { .. })));
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Pack::new(&character, Some(bad)), Err(Error::Invalid { .. })));
    }
}

#[test]
fn what_is_packed_can_be_read_however_far_it_goes() {
    let outcomes = [1e30, 1.7e38, f32::MAX].map(|far| {
        let mut character = Character::new("", rigs::chain(1));
        let poses = [0.0, -far].map(|z| rigs::add_key(&mut character.pool, 0, rigs::moved(Vec3::Z * z)));
        character.clips.add("", ClipKind::Sampled, poses.map(|pose| Key::new(pose, 1.0, Interpolation::Step))).unwrap();
        Pack::new(&character, Some(1e19)).map(|pack| Pack::from_bytes(&pack.to_bytes()).unwrap())
    });
    assert!(outcomes[2].as_ref().is_err_and(|error| error.to_string().contains("below 1e37")));
}

#[test]
fn rounding_in_a_deep_chain_does_not_cut_keyframes_without_end() {
    let mut character = Character::new("", rigs::chain(3000));
    let first = character.pool.add_poses(20).unwrap();
    let poses = (first.0..).map(PoseIndex).take(20);
    for (pose, node) in poses.clone().flat_map(|pose| (0..3000).map(move |node| (pose, NodeIndex(node)))) {
        character.pool.set(pose, node, rigs::turned(Vec3::new(0.1, 0.2, 0.001 * pose.0 as f32))).unwrap();
    }
    character.clips.add_sampled("", poses, 0.1).unwrap();
    let counted = allocation_counter::measure(|| {
        assert!(matches!(Pack::new(&character, Some(1e-6)), Err(Error::Tolerance { .. })));
    });
    assert!(counted.bytes_max < 50_000_000, "{counted:?}");
}

#[test]
fn a_sample_from_elsewhere_is_an_error() {
    let pack = Pack::new(&spinner([0.0, 1.0].into_iter()), None).unwrap();
    let mut state = HierarchyState::new(pack.hierarchy());
    assert!(state.update(&pack, KeySample::pose(PoseIndex(3))).is_err());
    assert!(
        state.update(&pack, KeySample::between(PoseIndex::BASE, PoseIndex(1), 0.5, Interpolation::Linear)).is_err()
    );
    state.update(&pack, KeySample::pose(PoseIndex::BASE)).unwrap();
    assert_eq!(state.object()[1].translation(), Vec3::X);
}

proptest! {
    #![proptest_config(rigs::seeded(24))]

    #[test]
    fn any_rig_and_any_mode_meet_the_tolerance(pool in rigs::pool(), mode in prop::sample::select(Interpolation::ALL), loops: bool) {
        let mut character = Character::new("", pool);
        let keys = KEYS.map(|pose| Key::new(pose, f64::from(pose.0) * 0.25, mode));
        let clip = character.clips.add("", ClipKind::Sampled, keys).unwrap();
        character.clips.set_transitions(clip, if loops { Transition::LOOP } else { Transition::PING_PONG }).unwrap();
        let pack = Pack::new(&character, Some(0.01)).unwrap();
        assert!(worst(&character, &pack, Kernels::default(), clip, 301) <= 0.01);
        assert!(Pack::from_bytes(&pack.to_bytes()).unwrap() == pack);
    }

    #[test]
    fn a_pack_plays_through_the_same_transitions(clips in tangle()) {
        let mut character = spinner([0.0, 40.0, 80.0].into_iter());
        character.clips = clips;
        let pack = Pack::new(&character, None).unwrap();
        let [source, packed] = [&character.clips, pack.clips()].map(|clips| {
            let mut controller = ClipController::new("", clips, ClipIndex(0)).unwrap();
            let play = |_| controller.update(clips, 0.7).map(|_| (controller.clip(), controller.clip_time()));
            (0..40).map(play).collect::<Vec<_>>()
        });
        assert_eq!(source, packed);
    }
}
