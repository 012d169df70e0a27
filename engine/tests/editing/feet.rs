//! Contacts, ground speed, foot lock and pinned feet.

use proptest::prelude::*;
use sinew_engine::edit::{self, Contacts, Operation::*};
use sinew_engine::glam::Vec3;
use sinew_engine::*;

use crate::support::*;
use crate::walker::*;

fn footsteps(character: &Character) -> Vec<(&str, f64)> {
    let notes = character.clips[clip(character)].annotations();
    assert_eq!(notes.events(), notes.sync_markers());
    notes.events().iter().map(|event| (event.name(), event.seconds())).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, failure_persistence: None, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn contacts_are_found_at_any_scale_rate_and_heading(
        power in -2.0f32..3.0, fps in 24.0f64..240.0, heading in -3.0f32..3.0, in_place: bool, lead_in: bool,
    ) {
        let scale = 10f32.powf(power);
        let walker = Walker { scale, fps, heading, in_place, lead_in, seconds: 3.4, ..WALKER }.make();
        let found = edited(&walker, &[FindContacts]);
        let steps = Vec::from_iter(footsteps(&found).into_iter().filter(|&(_, seconds)| seconds > 0.3));
        prop_assert_eq!(steps.len(), 6);
        for (step, (name, seconds)) in steps.into_iter().enumerate() {
            prop_assert_eq!(name, ["right_foot", "left_foot"][step % 2]);
            prop_assert!((seconds - 0.6 - 0.5 * step as f64).abs() < 0.01 + 1.0 / fps, "{seconds}");
        }
        let curve = found.clips[ClipIndex(0)].annotations().curve("left_foot_contact").unwrap();
        prop_assert_eq!([1.2, 1.65, 1.8, 2.0].map(|seconds| curve.value_at(seconds)), [1.0, 1.0, 0.0, 0.0]);
        let speed = edit::ground_speed(&walker, ClipIndex(0)).unwrap() / f64::from(scale);
        prop_assert!((speed - 1.0).abs() < 0.03, "{speed}");
    }
}

#[test]
fn a_loop_has_one_strike_for_each_foot_wherever_its_seam_is() {
    for start in [0.0, 0.1, 0.35, 0.6, 0.7] {
        for steps in [[Keep(start..=start + 1.0), FindContacts], [FindContacts, Keep(start..=start + 1.0)]] {
            let looped = edited(&WALKER.make(), &steps);
            let mut names = Vec::from_iter(footsteps(&looped).into_iter().map(|(name, _)| name));
            names.sort_unstable();
            assert_eq!(names, ["left_foot", "right_foot"], "from {start} s, by {steps:?}");
        }
    }
}

#[test]
fn a_sliding_foot_is_locked_without_a_pop_or_a_dip() {
    for (slide, fps, scale) in [(0.15, 120.0, 1.0), (-0.12, 30.0, 100.0)] {
        let sliding = Walker { slide, fps, scale, seconds: 3.4, ..WALKER }.make();
        let locked = edited(&sliding, &[LockFeet]);
        assert!(drift(&sliding, LEG, [1.12, 1.68]) > 0.06);
        assert!(drift(&locked, LEG, [1.12, 1.68]) < 0.005, "{}", drift(&locked, LEG, [1.12, 1.68]));
        assert!(knee_pop(&locked, LEG) < 1.5 * knee_pop(&sliding, LEG));
        assert!(frames(&locked).iter().flatten().all(|joint| joint.y > 0.019 * scale));
        assert!(at(&locked, "Head", 1.5).distance(at(&sliding, "Head", 1.5)) < 0.01 * scale);
    }
}

#[test]
fn a_locked_loop_still_loops_and_in_place_its_feet_move_steadily() {
    let walker = Walker { slide: 0.1, wobble: 0.05, seconds: 3.4, ..WALKER }.make();
    let locked = edited(&walker, &[Loop, Resample(30.0), LockFeet, InPlace]);
    let all = frames(&locked);
    assert!(furthest(&all[0], &all[all.len() - 1]) < 1e-4 && seam_ratio(&locked) <= 1.0);

    let treadmill = edited(&Walker { in_place: true, seconds: 3.4, ..WALKER }.make(), &[LockFeet]);
    let moved = at(&treadmill, LEG[3], 1.6) - at(&treadmill, LEG[3], 1.2);
    assert!(moved.distance(Vec3::Z * -0.4) < 0.01, "{moved}");
}

#[test]
fn corrected_contacts_are_the_ones_that_are_locked() {
    let mut sliding = Walker { slide: 0.15, seconds: 3.4, ..WALKER }.make();
    let mut contacts = Contacts::default();
    contacts.stances[0] = vec![2.4..2.7, 2.1..2.5];
    contacts.store(&mut sliding, ClipIndex(0)).unwrap();
    assert_eq!(footsteps(&sliding), [("left_foot", 2.1)]);
    let stored = Contacts::of(&sliding.clips[ClipIndex(0)]).unwrap();
    assert_eq!((stored.stances[0].len(), stored.stances[0][0].end, stored.stances[1].len()), (1, 2.7, 0));
    let locked = edited(&sliding, &[LockFeet]);
    assert!(drift(&locked, LEG, [2.12, 2.68]) < 0.005 && drift(&locked, LEG, [1.12, 1.68]) > 0.06);
    contacts.stances[1].push(0.0..f64::NAN);
    assert!(contacts.store(&mut sliding, ClipIndex(0)).is_err());
}

#[test]
fn pinned_feet_stay_when_the_hips_drop() {
    let walker = WALKER.make();
    let (before, mut state) = (state_at(&walker, 0.15), state_at(&walker, 0.15));
    let hips = state.local().trs(NodeIndex(0));
    let lowered = Trs { translation: hips.translation - Vec3::Y * 0.3, ..hips };
    state.pose_mut(&walker.pool).unwrap().set_local(NodeIndex(0), lowered).unwrap();
    edit::pin_feet(&walker, before.object(), &mut state).unwrap();
    let moved = |name| {
        let node = walker.hierarchy().find(name).unwrap().get();
        state.object()[node].translation() - before.object()[node].translation()
    };
    assert!(["LeftFoot", "LeftToeBase", "RightToeBase"].into_iter().all(|name| moved(name).length() < 1e-4));
    assert!(moved("LeftLeg").z > 0.1 && (moved("Head").y + 0.3).abs() < 1e-5);
}

#[test]
fn a_figure_with_no_legs_has_a_speed_but_no_contacts() {
    let mut ball = Character::new("ball", PosePool::new(Hierarchy::new([("ball", None)]).unwrap(), EulerOrder::Zyx));
    let far = ball.pool.add_poses(1).unwrap();
    ball.pool.set(far, NodeIndex(0), SpatialPose { translation: Vec3::X * 6.0, ..SpatialPose::IDENTITY }).unwrap();
    let roll = ball.clips.add_sampled("roll", [PoseIndex::BASE, far], 2.0).unwrap();
    assert!((edit::ground_speed(&ball, roll).unwrap() - 3.0).abs() < 1e-4);
    assert!(refusal(&ball, LockFeet).contains("no pair of legs"));
}
