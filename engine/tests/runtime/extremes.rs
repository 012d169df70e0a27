//! Whatever number a call is given, it is refused and changes nothing, or the pose stays finite.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sinew_engine::glam::Vec3;
use sinew_engine::ik::{Aim, Chain, Goal, Solver};
use sinew_engine::*;

use crate::rigs;

const NUMBERS: &[f64] = &[
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    f32::MAX as f64,
    1e19,
    -1.0,
    -0.0,
    0.0,
    5e-324,
    1e-44,
    1e-20,
    0.01,
    0.4,
    1.0,
    3.0,
    300.0,
    1000.0,
];

/// Which call, and two numbers for it.
fn calls(kinds: u32) -> impl Strategy<Value = Vec<(u32, f64, f64)>> {
    vec((0..kinds, select(NUMBERS), select(NUMBERS)), 1..14)
}

fn is_finite(state: &HierarchyState) -> bool {
    state.object().iter().all(|matrix| matrix.to_affine().is_finite())
}

fn steer(animator: &mut Animator, dancer: &Character, (call, a, b): (u32, f64, f64)) -> Result<(), Error> {
    let (clips, mut track) = (&dancer.clips, Track::new(ClipIndex(call % 2)));
    let _ = track.set_weight(b as f32);
    match (call, animator.tracks_mut().last_mut()) {
        (0, Some(last)) => last.set_rate(a as f32),
        (1, Some(last)) => last.set_weight(a as f32),
        (2, Some(last)) => last.seek(clips, a),
        (3, Some(last)) => {
            let id = last.id();
            animator.fade_out(id, a)
        }
        (4, _) => animator.cross_fade([track], a),
        (5, _) => animator.inertialize(&dancer.pool, clips, [track], a),
        (6, _) => animator.fade_in(track, a).map(drop),
        (7, _) => animator.fade_in(track.with_blend(Blend::Add { reference: PoseIndex(9), mask: None }), a).map(drop),
        (8, _) => BlendSpace::new([(b as f32, ClipIndex(0)), (0.5, ClipIndex(1))])?.steer(clips, animator, a as f32),
        _ => animator.update(clips, a),
    }
}

proptest! {
    #![proptest_config(rigs::seeded(400))]

    #[test]
    fn of_an_animator(calls in calls(12)) {
        let dancer = rigs::dancer();
        let (pool, clips) = (&dancer.pool, &dancer.clips);
        let root = RootMotion::new(pool, clips, RootOptions::default()).unwrap();
        let mut animator = Animator::new([Track::new(ClipIndex(0))]);
        let mut state = HierarchyState::new(pool.hierarchy());
        for call in calls {
            let before = format!("{animator:?}");
            if steer(&mut animator, &dancer, call).is_err() {
                prop_assert_eq!(format!("{animator:?}"), before);
            }
            state.animate(pool, clips, &animator).unwrap();
            prop_assert!(is_finite(&state));
            let moved = root.blended_delta(clips, &animator).unwrap();
            prop_assert!(moved.travel.is_finite() && moved.turn.is_finite());
        }
    }

    #[test]
    fn of_a_controller_and_its_clips(calls in calls(7)) {
        let Character { pool, mut clips, .. } = rigs::dancer();
        let sway = ClipIndex(1);
        let mut controller = ClipController::new("", &clips, sway).unwrap();
        let mut state = HierarchyState::new(pool.hierarchy());
        for (call, a, _) in calls {
            let before = (controller.clone(), clips.clone());
            let answer = match call {
                0 => controller.set_rate(a),
                1 => controller.seek(&clips, a),
                2 => clips.distribute_duration(sway, a),
                3 => clips.set_keyframe(controller.keyframe(), Key::new(PoseIndex(3), a, Interpolation::CatmullRom)),
                4 => {
                    controller.direction = controller.direction.flipped();
                    Ok(())
                }
                _ => controller.update(&clips, a).map(drop),
            };
            prop_assert!(answer.is_ok() || (&controller, &clips) == (&before.0, &before.1));
            controller.update(&clips, 0.0).unwrap();
            prop_assert!((0.0..=clips[sway].duration()).contains(&controller.clip_time()));
            state.update(&pool, controller.sample()).unwrap();
            prop_assert!(is_finite(&state));
        }
    }

    #[test]
    fn of_a_solver(calls in calls(8)) {
        let dancer = rigs::dancer();
        let mut state = dancer.state_at(KeySample::pose(PoseIndex(20))).unwrap();
        let mut chain = Chain::between(dancer.hierarchy(), NodeIndex(3), NodeIndex(5)).unwrap();
        for (call, a, b) in calls {
            let before = state.object().to_vec();
            let (mut goal, other) = (Goal::new(Vec3::new(a as f32, 1.0, -a as f32)), Vec3::splat(b as f32));
            if call >= 4 {
                (goal.weight, goal.tolerance) = (b as f32, Some(a as f32));
            }
            let answer = match [Solver::Ccd, Solver::Fabrik, Solver::TwoBone { pole: Some(other) }].get(call as usize % 4) {
                Some(&solver) => chain.solve(&mut state, &dancer.pool, solver, &goal),
                None => Aim::new(NodeIndex(4), other).solve(&mut state, &dancer.pool, &goal),
            };
            prop_assert!(answer.map_or(state.object() == before, |outcome| outcome.error >= 0.0));
            prop_assert!(is_finite(&state));
        }
    }
}
