use sinew_engine::glam::{DVec3, Vec3};
use sinew_engine::*;

use crate::reference::{assert_matrices, widen};
use crate::rigs;

const RADIUS: f64 = 3.0;

/// In 2 s, node 1 walks so far round a circle, bobbing and facing along it. It starts at (5, 0, 7) facing +z.
fn walker(degrees: f64, transitions: [Transition; 2]) -> (Character, RootMotion) {
    let mut character = Character::new("", rigs::chain(4));
    let poses = (0..=40).map(|step| {
        let angle = degrees * f64::from(step) / 40.0;
        let place = on_circle(angle).travel.as_vec3() + Vec3::new(4.0, (step % 2) as f32, 7.0);
        rigs::add_key(
            &mut character.pool,
            1,
            SpatialPose { translation: place, ..rigs::turned(Vec3::Y * angle as f32) },
        )
    });
    let clip = character.clips.add_sampled("", poses.collect::<Vec<_>>(), 0.05).unwrap();
    character.clips.set_transitions(clip, transitions).unwrap();
    let root = RootMotion::new(&character.pool, &character.clips, RootOptions::default()).unwrap();
    (character, root)
}

fn on_circle(degrees: f64) -> Motion {
    let angle = degrees.to_radians();
    Motion { travel: DVec3::new(1.0 - angle.cos(), 0.0, angle.sin()) * RADIUS, turn: DVec3::Y * angle }
}

fn sum(root: &RootMotion, clips: &ClipPool, steps: impl IntoIterator<Item = f64>) -> Motion {
    let mut controller = ClipController::new("", clips, ClipIndex(0)).unwrap();
    steps.into_iter().fold(Motion::default(), |total, dt| {
        controller.direction = if dt < 0.0 { Direction::Reverse } else { Direction::Forward };
        total.then(root.delta(clips, controller.update(clips, dt.abs()).unwrap()).unwrap())
    })
}

#[track_caller]
fn assert_near(found: Motion, expected: Motion, tolerance: f64) {
    let off = found.travel.distance(expected.travel) + found.turn.distance(expected.turn);
    assert!(off <= tolerance, "{found:?} should be {expected:?}");
}

#[test]
fn deltas_sum_to_the_authored_total_at_any_step_size() {
    for degrees in [50.0, -430.0] {
        let (character, root) = walker(degrees, Transition::LOOP);
        assert_eq!(root.node(), NodeIndex(1));
        for steps in [1, 2, 7, 1500] {
            for seconds in [25.0, -25.0] {
                let found = sum(&root, &character.clips, vec![seconds / steps as f64; steps]);
                assert_near(found, on_circle(degrees * seconds / 2.0), 1e-4);
            }
        }
    }
}

#[test]
fn there_and_back_sums_to_nothing() {
    let (character, root) = walker(50.0, Transition::LOOP);
    assert_near(sum(&root, &character.clips, [0.37, 13.0, -0.02, -11.0, -2.35]), Motion::default(), 1e-9);
    let (character, root) = walker(50.0, Transition::PING_PONG);
    assert_near(sum(&root, &character.clips, [4e6]), Motion::default(), 1e-6);
    assert_near(sum(&root, &character.clips, [4e6 + 3.0]), on_circle(25.0), 1e-5);
}

#[test]
fn a_clip_that_stops_goes_no_further() {
    let (character, root) = walker(50.0, [Transition::STOP; 2]);
    assert_near(sum(&root, &character.clips, [1.5, 9.0, 9.0]), on_circle(50.0), 1e-5);
}

#[test]
#[expect(deprecated)]
fn the_pose_held_in_place_and_the_deltas_rebuild_the_clip() {
    let (Character { pool, clips, .. }, root) = walker(200.0, Transition::LOOP);
    let mut controller = ClipController::new("", &clips, ClipIndex(0)).unwrap();
    let mut state = HierarchyState::new(pool.hierarchy());
    let mut place = Motion { travel: DVec3::new(5.0, 0.0, 7.0), turn: DVec3::ZERO };
    for _ in 0..27 {
        place = place.then(root.delta(&clips, controller.update(&clips, 0.07).unwrap()).unwrap());
        state.update(&pool, controller.sample()).unwrap();
        let (authored, height) = (widen(state.object()), state.object()[1].translation().y);
        root.hold_in_place(state.object_mut()).unwrap();
        assert!(state.object()[2].translation().abs_diff_eq(Vec3::new(1.0, height, 0.0), 1e-5));
        let rebuilt: Vec<Matrix> = state.object().iter().map(|m| (place.to_affine() * m.to_affine()).into()).collect();
        assert_matrices(&authored, &rebuilt, 1e-5);
    }
}

#[test]
fn turns_can_stay_in_the_pose_and_any_axis_can_be_up() {
    let (character, _) = walker(90.0, Transition::LOOP);
    let mut options = RootOptions::default();
    (options.turn, options.up) = (false, Axis::Z);
    let root = RootMotion::new(&character.pool, &character.clips, options).unwrap();
    assert_near(
        sum(&root, &character.clips, [4.0]),
        Motion { travel: DVec3::X * 2.0 * RADIUS, turn: DVec3::ZERO },
        1e-5,
    );
    options.node = Some(NodeIndex(4));
    assert!(RootMotion::new(&character.pool, &character.clips, options).is_err());
}

#[test]
fn a_pack_travels_as_its_source_does() {
    let (character, _) = walker(430.0, Transition::LOOP);
    let pack = Pack::new(&character, Some(1e-4)).unwrap();
    let root = RootMotion::new(&pack, pack.clips(), RootOptions::default()).unwrap();
    assert_near(sum(&root, pack.clips(), [0.5; 5]), on_circle(430.0 * 1.25), 5e-3);
}

#[test]
fn an_animator_moves_by_the_mean_of_its_tracks() {
    let (Character { clips, .. }, root) = walker(80.0, Transition::LOOP);
    let mut animator = Animator::new([Track::new(ClipIndex(0)), Track::new(ClipIndex(0))]);
    animator.tracks_mut()[1].set_paused(true);
    animator.tracks_mut()[1].set_weight(3.0).unwrap();
    animator.update(&clips, 0.5).unwrap();
    let Motion { travel, turn } = on_circle(20.0);
    assert_near(
        root.blended_delta(&clips, &animator).unwrap(),
        Motion { travel: travel / 4.0, turn: turn / 4.0 },
        1e-5,
    );
}
