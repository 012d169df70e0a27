//! Twist bones, held ends and look-at.

use sinew_engine::glam::{Affine3A, Quat, Vec3, vec3};
use sinew_engine::ik::{self, Aim, Chain, EndRotation, Goal, Solver, Up};
use sinew_engine::*;

use crate::figures::*;
use crate::ik::{SOLVERS, chain, reach};

/// A straight leg whose two bones of 0.4 are each split in two.
fn split_leg(names: [&str; 4]) -> Character {
    let [thigh, upper_twist, shin, lower_twist] = names;
    let down = [0.0, -0.2, 0.0];
    let mut leg = skeleton(&[
        ("hips", "", [0.0, 0.8, 0.0]),
        (thigh, "hips", [0.0; 3]),
        (upper_twist, thigh, down),
        (shin, upper_twist, down),
        (lower_twist, shin, down),
        ("foot", lower_twist, down),
    ]);
    change(&mut leg, PoseIndex::BASE, upper_twist, |pose| pose.orientation.y = 30.0);
    leg
}

fn matrix(state: &HierarchyState, name: &str) -> Affine3A {
    state.object()[state.hierarchy().find(name).unwrap().get()].to_affine()
}

#[track_caller]
fn assert_near(found: impl Into<Vec3>, expected: Vec3) {
    let found = found.into();
    assert!(found.distance(expected) < 1e-3, "{found} is not {expected}");
}

#[test]
fn no_solver_bends_a_twist_bone() {
    for names in [
        ["lThighBend", "lThighTwist", "lShin", "lShinTwist"],
        ["LeftUpLeg", "LeftUpLegRoll", "LeftLeg", "leg_roll"],
        ["DEF-thigh.L", "DEF-thigh.L.001", "DEF-shin.L", "DEF-shin.L.001"],
    ] {
        let leg = split_leg(names);
        for solver in SOLVERS {
            let (state, outcome) = reach(&leg, &mut chain(&leg, names[0], "foot"), solver, vec3(0.1, 0.3, 0.1));
            let [hip, twist, knee, _] = names.map(|name| Vec3::from(matrix(&state, name).translation));
            assert!(outcome.reached, "{names:?} by {solver:?}");
            assert_near(twist, hip.midpoint(knee));
        }
        // The thigh, the shin and a line of 0.48 make a triangle whose height is 0.32.
        let pole = Solver::TwoBone { pole: Some(vec3(0.0, 0.5, 9.0)) };
        let (state, _) = reach(&leg, &mut chain(&leg, names[0], "foot"), pole, vec3(0.0, 0.32, 0.0));
        assert_near(matrix(&state, names[2]).translation, vec3(0.0, 0.56, 0.32));
        let (state, outcome) = reach(&leg, &mut chain(&leg, "foot", "hips"), Solver::Ccd, vec3(0.1, 0.5, 0.1));
        assert!(outcome.reached);
        assert_near(matrix(&state, "foot").translation, Vec3::ZERO);
    }
}

#[test]
fn other_names_are_not_twist_bones_but_can_be_locked() {
    let names = ["Troll_leg1", "Troll_leg2", "Troll_leg3", "controller"];
    let leg = split_leg(names);
    let mut limb = chain(&leg, names[0], "foot");
    assert!(limb.joints().len() == 4 && !ik::is_twist_bone(leg.hierarchy(), NodeIndex(99)));
    assert!([names[0], "foot", "hips"].iter().all(|name| limb.lock(node(&leg, name)).is_err()));
    [names[1], names[3]].iter().for_each(|name| limb.lock(node(&leg, name)).unwrap());
    assert!(reach(&leg, &mut limb, Solver::TwoBone { pole: None }, vec3(0.0, 0.3, 0.1)).1.reached);
}

#[test]
fn a_twist_bone_beside_a_limb_does_not_end_it() {
    let mut arm = arm();
    rig::add(&mut arm, "forearm_twist", Some(NodeIndex(2)), vec3(1.5, 0.0, 0.0)).unwrap();
    assert_eq!(Chain::of_leaf(arm.hierarchy(), node(&arm, "hand")).unwrap().start(), node(&arm, "base"));
}

#[test]
fn an_end_is_held_or_turned_as_asked() {
    for scale in [Vec3::ONE, vec3(-2.0, 2.0, 2.0)] {
        let mut person = person();
        change(&mut person, PoseIndex::BASE, "hips", |pose| pose.scale = scale);
        let start = matrix(&rest(&person), "l_foot");
        let target = Vec3::from(start.translation) + vec3(0.0, 0.3, 0.2);
        let solve = |end_rotation, weight| {
            let (mut state, mut goal) = (rest(&person), Goal::new(target));
            (goal.end_rotation, goal.weight) = (end_rotation, weight);
            chain(&person, "l_hip", "l_foot").solve(&mut state, &person.pool, SOLVERS[2], &goal).map(|_| state)
        };
        let toe = start.transform_vector3(vec3(0.0, -0.1, 0.1));
        assert_near(matrix(&solve(EndRotation::Held, 1.0).unwrap(), "l_toe").translation, target + toe);
        let half = solve(EndRotation::Model(Quat::from_rotation_y(1.0) * 3.0), 0.5).unwrap();
        assert_near(
            matrix(&half, "l_foot").transform_vector3(Vec3::Z).normalize(),
            vec3(0.5_f32.sin(), 0.0, 0.5_f32.cos()),
        );
        assert!([0.0, f32::NAN].iter().all(|&by| solve(EndRotation::Model(Quat::IDENTITY * by), 1.0).is_err()));

        let mut goal = Goal::new(target);
        goal.end_rotation = EndRotation::Held;
        assert!(chain(&person, "l_foot", "hips").solve(&mut rest(&person), &person.pool, Solver::Ccd, &goal).is_err());
    }
}

#[test]
fn a_look_at_stays_upright_and_shares_its_turn() {
    let person = person();
    let mut aim = Aim::new(node(&person, "head"), Vec3::Z);
    aim.up = Some(Up { axis: Vec3::Y, toward: Vec3::Y });
    let ahead = |degrees: f32| Quat::from_rotation_y(degrees.to_radians()) * Vec3::Z;
    let solve = |aim: Aim, toward: Vec3, weight| {
        let (mut state, mut goal) = (rest(&person), Goal::new(vec3(0.0, 1.7, 0.0) + toward));
        goal.weight = weight;
        aim.solve(&mut state, &person.pool, &goal).map(|_| state)
    };
    // The shortest arc to a point behind and above would roll the head.
    let head = matrix(&solve(aim, ahead(150.0) + 0.2 * Vec3::Y, 1.0).unwrap(), "head");
    assert_near(head.matrix3.x_axis, ahead(240.0));

    aim.joints = 3;
    for (weight, each) in [(1.0, 50.0), (0.4, 20.0)] {
        let state = solve(aim, ahead(150.0), weight).unwrap();
        for (name, shares) in [("hips", 1.0), ("chest", 2.0), ("head", 3.0)] {
            assert_near(matrix(&state, name).matrix3.z_axis, ahead(each * shares));
            assert_near(matrix(&state, name).matrix3.y_axis, Vec3::Y);
        }
    }
    for joints in [0, 4] {
        aim.joints = joints;
        assert!(solve(aim, Vec3::X, 1.0).is_err());
    }
}
