//! IK goals, solvers and outcomes.

use glam::{Quat, Vec3};

use crate::model::error::{Error, check_not_negative, check_point};
use crate::model::limits;

/// How a [`Chain`](super::Chain) is solved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Solver {
    /// Cyclic coordinate descent: from the end back, each joint swings the end toward the target.
    Ccd,
    /// Forward and backward reaching. It spreads the bend more evenly, and usually converges sooner.
    Fabrik,
    /// The exact answer for a chain of two bones, in one step.
    TwoBone {
        /// A point in model space that the middle joint bends toward. With none, or with one in
        /// line with the start and the target, the limb keeps the bend that it has.
        pole: Option<Vec3>,
    },
}

/// What becomes of the orientation of a chain's end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum EndRotation {
    /// It turns with the last bone.
    #[default]
    Free,
    /// It keeps the model-space orientation that it had before the solve, so a flat foot stays flat.
    Held,
    /// It turns to this model-space rotation, as far as the goal's weight. Finite, and of any length but 0.
    Model(Quat),
}

/// A target, with the solver's weight and stopping conditions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    /// Model space; finite. Beyond reach, the chain points at it.
    pub target: Vec3,
    /// How far each joint goes from its pose to the solved one: 0 to 1, or the solve fails.
    pub weight: f32,
    /// The most that CCD and FABRIK may use, up to [`limits::IK_ITERATIONS`]. With 0 they only
    /// bring the joints within their limits.
    pub iterations: u32,
    /// The distance in model space that counts as reached; 0 or more. `None` is 1/50,000 of the
    /// chain's length, plus what 32 bits lose at the target's distance from the origin.
    pub tolerance: Option<f32>,
    /// For a chain; an [`Aim`](super::Aim) ignores it. Unless it is `Free`, the end must not be an
    /// ancestor of the start, or the solve fails.
    pub end_rotation: EndRotation,
}

impl Goal {
    /// Full weight, 20 iterations, the default tolerance and a free end.
    pub fn new(target: Vec3) -> Self {
        Self { target, weight: 1.0, iterations: 20, tolerance: None, end_rotation: EndRotation::Free }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        check_point("a target", self.target)?;
        if !(0.0..=1.0).contains(&self.weight) {
            return Err(Error::invalid("a weight", "from 0 to 1", self.weight));
        }
        if let EndRotation::Model(rotation) = self.end_rotation
            && !rotation.as_dquat().length().is_normal()
        {
            return Err(Error::invalid("an orientation", "finite and not zero", rotation.to_array()));
        }
        check_not_negative("a tolerance", self.tolerance.map_or(0.0, f64::from))?;
        limits::check("iterations", self.iterations as usize, limits::IK_ITERATIONS)
    }

    pub(super) fn tolerance_for(&self, length: f64) -> f64 {
        let rounding = 4.0 * f64::from(f32::EPSILON) * self.target.as_dvec3().length();
        self.tolerance.map_or(2e-5 * length + rounding, f64::from)
    }
}

/// The result of a solve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The distance left to the target in model space, after the weight and the limits.
    /// It is infinite where 32 bits cannot hold it.
    pub error: f32,
    /// How many were used: 0 if the end was already there, and 1 for an analytic solver.
    pub iterations: u32,
    /// Whether the error is within the tolerance.
    pub reached: bool,
}

impl Outcome {
    pub(super) fn new(error: f64, iterations: u32, tolerance: f64) -> Self {
        Self { error: error as f32, iterations, reached: error <= tolerance }
    }
}
