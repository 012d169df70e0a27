//! Hinges and cones.

use sinew_engine::glam::{Quat, Vec3, vec3};
use sinew_engine::ik::{Aim, Goal, Limit, Solver};
use sinew_engine::*;

use crate::figures::*;
use crate::ik::{SOLVERS, chain, reach};

fn hinge(min: f32, max: f32) -> Option<Limit> {
    Some(Limit::Hinge { axis: Vec3::Z, min, max })
}

/// A joint's turn from rest, which must be about z.
fn degrees(state: &HierarchyState, name: &str) -> f32 {
    let angles = state.sample().get(state.hierarchy().find(name).unwrap(), EulerOrder::Zyx).orientation;
    assert!(angles.x.abs() + angles.y.abs() < 1e-3, "{angles} is off the hinge");
    angles.z
}

#[test]
fn hinge_asked_for_a_negative_angle_gives_it_or_stops() {
    let arm = arm();
    for (limit, expected) in [(hinge(-120.0, 10.0), -90.0), (hinge(-30.0, 90.0), -30.0), (hinge(0.0, 150.0), 0.0)] {
        let mut forearm = chain(&arm, "elbow", "hand");
        forearm.set_limit(node(&arm, "elbow"), limit).unwrap();
        for solver in &SOLVERS[..2] {
            let (state, _) = reach(&arm, &mut forearm, *solver, vec3(1.0, -1.0, 0.0));
            assert!((degrees(&state, "elbow") - expected).abs() < 1e-3);
        }
    }
}

#[test]
fn hinged_limb_reaches_all_round_and_bends_one_way() {
    let arm = arm();
    for (start, end, origin) in [("shoulder", "hand", Vec3::ZERO), ("hand", "shoulder", Vec3::X * 2.0)] {
        for (limit, sign) in [(hinge(0.0, 150.0), 1.0), (hinge(-150.0, 0.0), -1.0)] {
            let mut limb = chain(&arm, start, end);
            limb.set_limit(node(&arm, "elbow"), limit).unwrap();
            for solver in SOLVERS {
                // Each is √2 away, which takes a right angle.
                for offset in
                    [[1.0, 1.0, 0.0], [1.0, -1.0, 0.0], [0.0, 1.0, 1.0], [-1.0, 0.0, 1.0], [2_f32.sqrt(), 0.0, 0.0]]
                {
                    let (state, outcome) = reach(&arm, &mut limb, solver, origin + Vec3::from(offset));
                    assert!(outcome.reached && outcome.iterations <= 30, "{solver:?} to {offset:?}: {outcome:?}");
                    assert!((degrees(&state, "elbow") - 90.0 * sign).abs() < 0.01);
                }
            }
        }
    }
}

#[test]
fn pole_rolls_a_hinged_limb() {
    let arm = arm();
    let mut limb = chain(&arm, "shoulder", "hand");
    limb.set_limit(node(&arm, "elbow"), hinge(0.0, 150.0)).unwrap();
    let (state, _) = reach(&arm, &mut limb, Solver::TwoBone { pole: Some(Vec3::Z) }, Vec3::X * 1.2);
    assert_near(at(&state, "elbow"), [0.6, 0.0, 0.8], 1e-5);
    assert!((degrees(&state, "elbow") - 2.0 * 0.6_f32.acos().to_degrees()).abs() < 0.01);
}

#[test]
fn limits_on_a_joint_that_rests_near_180_degrees_are_measured_from_rest() {
    for resting in [179.0, 180.0, -179.0_f32] {
        let mut arm = arm();
        change(&mut arm, PoseIndex::BASE, "elbow", |pose| pose.orientation.z = resting);
        let turned = |by: f32| Vec3::X + Quat::from_rotation_z((resting + by).to_radians()) * Vec3::X;
        for limit in [hinge(-20.0, 20.0), Some(Limit::Cone { axis: Vec3::X, degrees: 20.0 })] {
            let mut forearm = chain(&arm, "elbow", "hand");
            forearm.set_limit(node(&arm, "elbow"), limit).unwrap();
            for (asked, allowed) in [(10.0, 10.0), (-10.0, -10.0), (60.0, 20.0), (-60.0, -20.0)] {
                for solver in &SOLVERS[..2] {
                    assert_near(
                        at(&reach(&arm, &mut forearm, *solver, turned(asked)).0, "hand"),
                        turned(allowed),
                        1e-5,
                    );
                }
            }
        }
    }
}

#[test]
fn cone_holds_an_aim_at_its_edge() {
    let arm = arm();
    let (mut state, mut aim) = (rest(&arm), Aim::new(node(&arm, "shoulder"), Vec3::X));
    aim.limit = Some(Limit::Cone { axis: Vec3::X, degrees: 30.0 });
    let outcome = aim.solve(&mut state, &arm.pool, &Goal::new(Vec3::Z * 2.0)).unwrap();
    assert_near(at(&state, "hand"), [3_f32.sqrt(), 0.0, 1.0], 1e-5);
    assert!(!outcome.reached && (outcome.error - 3_f32.sqrt()).abs() < 1e-5);
}

#[test]
fn bad_limits_are_refused() {
    let arm = arm();
    let mut limb = chain(&arm, "shoulder", "hand");
    let cones = [(Vec3::ZERO, 10.0), (Vec3::X, -1.0)].map(|(axis, degrees)| Some(Limit::Cone { axis, degrees }));
    for limit in [hinge(10.0, 0.0), hinge(f32::NAN, 0.0), hinge(0.0, 181.0)].into_iter().chain(cones) {
        assert!(limb.set_limit(node(&arm, "elbow"), limit).is_err());
    }
    assert!(limb.set_limit(node(&arm, "hand"), hinge(0.0, 1.0)).is_err());
}
