//! IK chains on an instance. They are solved on top of its pose, and change no data until keyed.

use glam::{Affine3A, Vec3};
use sinew_engine::ik::{Aim, Chain, EndRotation, Goal, Outcome, Solver};
use sinew_engine::{Error, HierarchyState, PosePool};

/// The radius of an orbiting target, as a share of the figure's size.
const ORBIT_RADIUS: f32 = 0.085;
/// Radians a second.
const ORBIT_SPEED: f64 = std::f64::consts::TAU / 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IkSettings {
    pub solver: Solver,
    pub iterations: u32,
    pub weight: f32,
    /// Whether the target orbits its position.
    pub orbits: bool,
    /// Whether the end keeps the orientation that the pose gives it.
    pub holds_end: bool,
    /// With one, the end looks at the target in place of reaching it.
    pub look_at: Option<Aim>,
}

impl Default for IkSettings {
    fn default() -> Self {
        Self { solver: Solver::Fabrik, iterations: 20, weight: 1.0, orbits: false, holds_end: false, look_at: None }
    }
}

#[derive(Clone, Debug)]
pub struct IkChain {
    pub path: Chain,
    pub settings: IkSettings,
    /// In model space. An orbiting target has its centre here.
    pub target: Vec3,
    /// Until the user moves it, the target follows the end of the chain, and so changes nothing.
    pub is_placed: bool,
    /// The target of the last solve, including the orbit.
    pub current_target: Vec3,
    pub outcome: Option<Outcome>,
}

impl IkChain {
    pub(in crate::document) fn new(path: Chain, settings: IkSettings) -> Self {
        Self { path, settings, target: Vec3::ZERO, is_placed: false, current_target: Vec3::ZERO, outcome: None }
    }

    /// `offset` is an orbiting target's current offset from its centre.
    pub(in crate::document) fn solve(
        &mut self,
        pose: &mut HierarchyState,
        pool: &PosePool,
        offset: Vec3,
    ) -> Result<Outcome, Error> {
        if !self.is_placed {
            self.target = pose.object()[self.path.end().get()].translation();
        }
        self.current_target = if self.settings.orbits { self.target + offset } else { self.target };
        self.reach(pose, pool)
    }

    /// Solves for the current target.
    fn reach(&mut self, pose: &mut HierarchyState, pool: &PosePool) -> Result<Outcome, Error> {
        let goal = self.goal();
        match self.settings.look_at {
            Some(aim) => aim.solve(pose, pool, &goal),
            None => self.path.solve(pose, pool, self.settings.solver, &goal),
        }
    }

    fn goal(&self) -> Goal {
        let mut goal = Goal::new(self.current_target);
        (goal.iterations, goal.weight) = (self.settings.iterations, self.settings.weight);
        goal.end_rotation = if self.settings.holds_end { EndRotation::Held } else { EndRotation::Free };
        goal
    }
}

/// An orbiting target's offset from its centre at a time. `index` keeps the chains out of phase.
pub(super) fn orbit_offset(seconds: f64, index: usize, size: f32, placement: Affine3A) -> Vec3 {
    let (sin, cos) = (seconds * ORBIT_SPEED + 2.1 * index as f64).sin_cos();
    let direction = Vec3::new(0.6 * cos as f32, sin as f32, 0.8 * cos as f32);
    placement.inverse().transform_vector3(direction * ORBIT_RADIUS * size)
}

/// The last chain's errors by CCD and by FABRIK, after the others are solved on `pose`.
pub(super) fn convergence(
    chains: &[IkChain],
    mut pose: HierarchyState,
    pool: &PosePool,
) -> Result<[Vec<f32>; 2], Error> {
    let mut errors = [Vec::new(), Vec::new()];
    let Some((last, earlier)) = chains.split_last() else { return Ok(errors) };
    for chain in earlier {
        chain.clone().reach(&mut pose, pool)?;
    }
    for (solver, errors) in [Solver::Ccd, Solver::Fabrik].into_iter().zip(&mut errors) {
        last.path.clone().solve_observed(&mut pose.clone(), pool, solver, &last.goal(), |error| errors.push(error))?;
    }
    Ok(errors)
}
