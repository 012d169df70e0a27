//! IK chains on a state. They are solved on top of whatever it shows, and change no data until keyed.

use glam::{Affine3A, Vec3};
use sinew_engine::ik::{Chain, Goal, Outcome, Solver};
use sinew_engine::{Error, HierarchyState, PosePool};

use super::State;

/// The radius of a circling target, as a share of the figure's size.
const CIRCLE: f32 = 0.085;
/// Radians a second.
const CIRCLING_SPEED: f64 = std::f64::consts::TAU / 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    pub solver: Solver,
    pub iterations: u32,
    pub weight: f32,
    /// Whether the target goes round by itself.
    pub circles: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { solver: Solver::Fabrik, iterations: 20, weight: 1.0, circles: false }
    }
}

#[derive(Clone, Debug)]
pub struct Reach {
    pub chain: Chain,
    pub tuning: Tuning,
    /// In object space. A circling target goes round it.
    pub target: Vec3,
    /// Until the user moves it, the target rides on the end, and so changes nothing.
    pub is_placed: bool,
    /// The point that the last solve went for.
    pub aimed_at: Vec3,
    pub outcome: Option<Outcome>,
}

impl Reach {
    pub(in crate::document) fn new(chain: Chain, tuning: Tuning) -> Self {
        Self { chain, tuning, target: Vec3::ZERO, is_placed: false, aimed_at: Vec3::ZERO, outcome: None }
    }

    /// `sway` is how far a circling target is from its centre just now.
    pub(in crate::document) fn solve(
        &mut self,
        pose: &mut HierarchyState,
        pool: &PosePool,
        sway: Vec3,
    ) -> Result<Outcome, Error> {
        if !self.is_placed {
            self.target = pose.object()[self.chain.end().get()].translation();
        }
        self.aimed_at = if self.tuning.circles { self.target + sway } else { self.target };
        let goal = self.goal();
        self.chain.solve(pose, pool, self.tuning.solver, &goal)
    }

    fn goal(&self) -> Goal {
        let mut goal = Goal::new(self.aimed_at);
        (goal.iterations, goal.weight) = (self.tuning.iterations, self.tuning.weight);
        goal
    }
}

/// Where a target that circles is at a time, from its centre. `turn` keeps the chains out of step.
pub(super) fn sway(seconds: f64, turn: usize, size: f32, placement: Affine3A) -> Vec3 {
    let (sin, cos) = (seconds * CIRCLING_SPEED + 2.1 * turn as f64).sin_cos();
    placement.inverse().transform_vector3(Vec3::new(0.6 * cos as f32, sin as f32, 0.8 * cos as f32) * CIRCLE * size)
}

impl State {
    /// The chosen chain's error before the first iteration and after each: by CCD, then by FABRIK.
    pub fn convergence(&self, pool: &PosePool) -> Result<[Vec<f32>; 2], Error> {
        let mut errors = [Vec::new(), Vec::new()];
        let Some((chosen, earlier)) = self.reaches.split_last() else { return Ok(errors) };
        let mut before = self.pose.clone();
        before.update(pool, self.sample())?;
        for reach in earlier {
            reach.chain.clone().solve(&mut before, pool, reach.tuning.solver, &reach.goal())?;
        }
        for (solver, errors) in [Solver::Ccd, Solver::Fabrik].into_iter().zip(&mut errors) {
            chosen
                .chain
                .clone()
                .solve_observed(&mut before.clone(), pool, solver, &chosen.goal(), |error| errors.push(error))?;
        }
        Ok(errors)
    }
}
