//! Chains and solvers.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sinew_engine::glam::{Quat, Vec3, vec3};
use sinew_engine::ik::{self, Aim, Chain, Goal, Outcome, Solver};
use sinew_engine::*;

use crate::figures::*;

pub const SOLVERS: [Solver; 3] = [Solver::Ccd, Solver::Fabrik, Solver::TwoBone { pole: None }];

pub fn chain(character: &Character, start: &str, end: &str) -> Chain {
    Chain::between(character.pool.hierarchy(), node(character, start), node(character, end)).unwrap()
}

/// Solves from rest, with iterations to spare.
pub fn reach(character: &Character, chain: &mut Chain, solver: Solver, target: Vec3) -> (HierarchyState, Outcome) {
    let (mut state, mut goal) = (rest(character), Goal::new(target));
    goal.iterations = 500;
    let outcome = chain.solve(&mut state, &character.pool, solver, &goal).unwrap();
    (state, outcome)
}

fn reach_with_arm(arm: &Character, solver: Solver, target: Vec3) -> (HierarchyState, Outcome) {
    reach(arm, &mut chain(arm, "shoulder", "hand"), solver, target)
}

fn names(character: &Character, nodes: impl IntoIterator<Item = NodeIndex>) -> Vec<&str> {
    nodes.into_iter().map(|node| character.hierarchy()[node].name()).collect()
}

#[test]
fn leaves_sub_bases_and_chains_are_found() {
    let person = person();
    assert_eq!(names(&person, ik::leaves(person.hierarchy())), ["head", "r_foot", "l_hand", "l_toe"]);
    assert_eq!(names(&person, ik::sub_bases(person.hierarchy())), ["hips", "chest"]);
    let limb = Chain::of_leaf(person.pool.hierarchy(), node(&person, "l_hand")).unwrap();
    assert_eq!(names(&person, limb.nodes().to_vec()), ["l_shoulder", "l_elbow", "l_hand"]);
    let across = chain(&person, "r_foot", "l_shoulder");
    assert_eq!(names(&person, across.nodes().to_vec()), ["r_foot", "r_hip", "hips", "chest", "l_shoulder"]);
    assert_eq!(names(&person, across.joints()), ["r_foot", "r_hip", "chest"]);
}

#[test]
fn bad_requests_are_refused_and_change_nothing() {
    let (person, pair) = (person(), skeleton(&[("a", "", [0.0; 3]), ("b", "", [1.0; 3])]));
    assert!(Chain::of_leaf(person.pool.hierarchy(), node(&person, "head")).is_err());
    for end in [0, 1, 2] {
        assert!(Chain::between(pair.pool.hierarchy(), NodeIndex(0), NodeIndex(end)).is_err());
    }
    let (mut state, mut limb) = (rest(&person), chain(&person, "l_hip", "l_toe"));
    let spoilers: [fn(&mut Goal); 5] = [
        |goal| goal.target.x = f32::NAN,
        |goal| goal.weight = -0.1,
        |goal| goal.weight = f32::NAN,
        |goal| goal.tolerance = Some(-1.0),
        |goal| goal.iterations = u32::MAX,
    ];
    let good = Goal::new(Vec3::ONE);
    for spoil in spoilers {
        let mut goal = good;
        spoil(&mut goal);
        assert!(limb.solve(&mut state, &person.pool, Solver::Ccd, &goal).is_err());
    }
    assert!(limb.solve(&mut state, &person.pool, Solver::TwoBone { pole: None }, &good).is_err());
    assert!(limb.solve(&mut rest(&pair), &pair.pool, Solver::Ccd, &good).is_err());
    assert_eq!(state.object(), rest(&person).object());
}

#[test]
fn target_out_of_reach_is_pointed_at() {
    for solver in SOLVERS {
        let (state, outcome) = reach_with_arm(&arm(), solver, vec3(0.0, 3.0, 4.0));
        assert_near(at(&state, "hand"), [0.0, 1.2, 1.6], 1e-5);
        assert!(!outcome.reached && (outcome.error - 3.0).abs() < 1e-5 && outcome.iterations <= 2, "{outcome:?}");
    }
}

#[test]
fn target_on_the_start_joint_folds_the_chain() {
    let mut uneven = arm();
    change(&mut uneven, PoseIndex::BASE, "hand", |pose| pose.translation.x = 0.25);
    for solver in SOLVERS {
        assert_near(at(&reach_with_arm(&arm(), solver, Vec3::ZERO).0, "hand"), Vec3::ZERO, 1e-4);
        assert!((reach_with_arm(&uneven, solver, Vec3::ZERO).1.error - 0.75).abs() < 1e-4);
    }
}

#[test]
fn target_in_line_with_a_straight_chain_bends_it() {
    for solver in SOLVERS {
        for x in [1.9, 1.5, 1.0, 0.5, -0.5, -1.5] {
            let (state, outcome) = reach_with_arm(&arm(), solver, Vec3::X * x);
            assert!(outcome.reached, "{solver:?} to {x}: {outcome:?}");
            assert_near(at(&state, "hand"), Vec3::X * x, 1e-4);
        }
    }
}

#[test]
fn zero_length_bone_is_passed_over() {
    let arm = arm();
    for solver in [Solver::Ccd, Solver::Fabrik] {
        let (state, _) = reach(&arm, &mut chain(&arm, "base", "hand"), solver, Vec3::ONE);
        assert_near(at(&state, "hand"), Vec3::ONE, 1e-4);
        assert_eq!(reach(&arm, &mut chain(&arm, "base", "shoulder"), solver, Vec3::Y).1.error, 1.0);
    }
    for solver in SOLVERS {
        let (state, _) = reach(&arm, &mut chain(&arm, "base", "elbow"), solver, Vec3::Y);
        assert_near(at(&state, "elbow"), Vec3::Y, 1e-5);
    }
}

#[test]
fn scaled_ancestors_do_not_spoil_the_reach() {
    for scale in [Vec3::splat(0.01), Vec3::splat(100.0), vec3(1.0, 3.0, 0.5), vec3(-2.0, 2.0, 2.0)] {
        let mut arm = arm();
        change(&mut arm, PoseIndex::BASE, "base", |pose| (pose.scale, pose.orientation.z) = (scale, 90.0));
        change(&mut arm, PoseIndex::BASE, "shoulder", |pose| pose.scale = Vec3::splat(2.0));
        let target = Quat::from_rotation_z(90_f32.to_radians()) * (scale * vec3(1.0, 2.0, 1.0));
        for solver in SOLVERS {
            assert_near(at(&reach_with_arm(&arm, solver, target).0, "hand"), target, 1e-4 * scale.length());
        }
    }
}

#[test]
fn climb_under_a_scaled_or_mirrored_root_keeps_the_start_planted() {
    for scale in [Vec3::splat(0.01), vec3(-2.0, 2.0, 2.0)] {
        let mut person = person();
        change(&mut person, PoseIndex::BASE, "hips", |pose| pose.scale = scale);
        change(&mut person, PoseIndex::BASE, "l_knee", |pose| pose.scale = Vec3::splat(1.5));
        let (target, foot) = (Vec3::Y + scale * vec3(0.4, 0.0, 0.4), node(&person, "l_foot").get());
        for solver in [Solver::Ccd, Solver::Fabrik] {
            let (state, _) = reach(&person, &mut chain(&person, "l_foot", "l_hand"), solver, target);
            assert_near(at(&state, "l_hand"), target, 1e-4 * scale.y);
            assert!(state.object()[foot].to_mat4().abs_diff_eq(rest(&person).object()[foot].to_mat4(), 1e-5));
        }
    }
}

#[test]
fn scale_of_zero_leaves_a_finite_pose() {
    let mut arm = arm();
    change(&mut arm, PoseIndex::BASE, "base", |pose| pose.scale = Vec3::ZERO);
    for solver in SOLVERS {
        for (start, end) in [("shoulder", "hand"), ("hand", "shoulder")] {
            assert_eq!(reach(&arm, &mut chain(&arm, start, end), solver, Vec3::Y).1.error, 1.0);
        }
    }
}

#[test]
fn same_pose_and_target_give_the_same_answer_for_1000_frames_without_allocating() {
    let person = person();
    let (mut state, goal) = (rest(&person), Goal::new(vec3(0.4, 1.2, 0.3)));
    let (mut whole, mut limb) = (chain(&person, "l_toe", "l_hand"), chain(&person, "l_hip", "l_foot"));
    let mut frame = |state: &mut HierarchyState| {
        state.update(&person.pool, KeySample::pose(PoseIndex::BASE)).unwrap();
        whole.solve(state, &person.pool, Solver::Fabrik, &goal).unwrap();
        for solver in SOLVERS {
            limb.solve(state, &person.pool, solver, &goal).unwrap();
        }
        Aim::new(NodeIndex(1), Vec3::Z).solve(state, &person.pool, &goal).unwrap();
    };
    let mut first = state.clone();
    let allocations = allocation_counter::measure(|| {
        frame(&mut first);
        for _ in 0..1000 {
            frame(&mut state);
            assert_eq!(state.object(), first.object());
        }
    });
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn pole_chooses_the_side() {
    for side in [Vec3::Y, Vec3::NEG_Y, Vec3::Z] {
        let (state, _) = reach_with_arm(&arm(), Solver::TwoBone { pole: Some(side * 5.0) }, Vec3::X * 1.2);
        assert_near(at(&state, "elbow"), Vec3::X * 0.6 + side * 0.8, 1e-5);
    }
}

#[test]
fn pole_along_the_limb_keeps_the_bend() {
    let mut arm = arm();
    change(&mut arm, PoseIndex::BASE, "shoulder", |pose| pose.orientation.z = 20.0);
    change(&mut arm, PoseIndex::BASE, "elbow", |pose| pose.orientation.z = -40.0);
    let (state, _) = reach_with_arm(&arm, Solver::TwoBone { pole: Some(Vec3::X * 9.0) }, Vec3::X * 1.2);
    assert_near(at(&state, "elbow"), [0.6, 0.8, 0.0], 1e-5);
}

#[test]
fn weight_takes_its_share_of_the_turn() {
    let arm = arm();
    for (weight, degrees) in [(0.0, 0_f32), (0.5, 45.0)] {
        let (mut state, mut goal) = (rest(&arm), Goal::new(Vec3::Y * 9.0));
        goal.weight = weight;
        chain(&arm, "shoulder", "hand").solve(&mut state, &arm.pool, Solver::Ccd, &goal).unwrap();
        let (sin, cos) = degrees.to_radians().sin_cos();
        assert_near(at(&state, "hand"), [2.0 * cos, 2.0 * sin, 0.0], 1e-5);
    }
}

#[test]
fn aim_points_an_axis() {
    let (arm, aim) = (arm(), Aim::new(NodeIndex(2), Vec3::X * 3.0));
    for (target, hand) in
        [([1.0, 0.0, 5.0], [1.0, 0.0, 1.0]), ([-4.0, 0.0, 0.0], [0.0; 3]), ([1.0, 0.0, 0.0], [2.0, 0.0, 0.0])]
    {
        let mut state = rest(&arm);
        assert!(aim.solve(&mut state, &arm.pool, &Goal::new(target.into())).unwrap().reached);
        assert_near(at(&state, "hand"), hand, 1e-5);
    }
}

#[test]
fn observed_errors_are_those_of_shorter_solves() {
    let person = person();
    let (mut chain, mut goal, mut errors) = (chain(&person, "hips", "l_hand"), Goal::new(vec3(0.5, 0.8, 0.5)), vec![]);
    chain.solve_observed(&mut rest(&person), &person.pool, Solver::Ccd, &goal, |error| errors.push(error)).unwrap();
    assert!(errors.len() > 3);
    for (iterations, error) in (0..).zip(errors) {
        goal.iterations = iterations;
        let outcome = chain.solve(&mut rest(&person), &person.pool, Solver::Ccd, &goal).unwrap();
        assert!((outcome.error - error).abs() < 1e-5 && outcome.iterations == iterations);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_chain_keeps_its_start_and_bones_and_can_be_keyed(
        start in 0..12_u32, end in 0..12_u32, solver in 0..2_usize,
        angles in prop::collection::vec(prop::array::uniform3(-30_f32..30.0), 12),
        nudge in prop::array::uniform3(-0.03_f32..0.03),
    ) {
        prop_assume!(start != end);
        let mut person = person();
        for (node, angles) in (0..).map(NodeIndex).zip(angles) {
            let pose = SpatialPose { orientation: angles.into(), ..person.pool.get(PoseIndex::BASE, node) };
            person.pool.set(PoseIndex::BASE, node, pose)?;
        }
        let mut chain = Chain::between(person.pool.hierarchy(), NodeIndex(start), NodeIndex(end))?;
        let before = rest(&person);
        let place = |state: &HierarchyState, node: NodeIndex| state.object()[node.get()].translation();
        let target = place(&before, chain.end()).lerp(place(&before, chain.start()), 0.2) + Vec3::from(nudge);
        let (after, outcome) = reach(&person, &mut chain, SOLVERS[solver], target);

        prop_assert!(outcome.reached || chain.joints().len() < 3, "{outcome:?}");
        assert_near(place(&after, chain.start()), place(&before, chain.start()), 1e-5);
        let key = person.pool.add_poses(1)?;
        for node in person.hierarchy().nodes().to_vec() {
            let (index, parent) = (node.index(), node.parent().unwrap_or(node.index()));
            let length = |state| place(state, index).distance(place(state, parent));
            prop_assert!((length(&after) - length(&before)).abs() < 1e-5);
            person.pool.set_trs(key, index, after.sample().trs(index))?;
        }
        for pair in chain.nodes().windows(2).filter(|pair| pair[0] < pair[1] && chain.joints().any(|n| n == pair[0])) {
            let bone = before.local().trs(pair[1]).translation.normalize();
            prop_assert!(after.sample().trs(pair[0]).rotation.xyz().dot(bone).abs() < 1e-5, "twist was added");
        }
        let keyed = person.state_at(KeySample::pose(key))?;
        assert_near(place(&keyed, chain.end()), place(&after, chain.end()), 1e-5);
    }
}
