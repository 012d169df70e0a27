//! `sinew ik`.

use anyhow::Context;
use clap::{Args, ValueEnum};
use glam::{Quat, Vec3};
use serde::Serialize;
use sinew_engine::ik::{Aim, Chain, EndRotation, Goal, Solver};
use sinew_engine::retarget::ReferencePose;
use sinew_engine::{Character, Kernels};

use super::output;
use super::pose::{Pose, PoseReport};

/// Reach for a target, and print every node in model space
#[derive(Args)]
pub struct Ik {
    /// The node that stays in place [default: where the end's limb branches off; for look-at, the end]
    #[arg(long, value_name = "NODE")]
    start: Option<String>,
    /// The node that reaches, or looks
    #[arg(long, value_name = "NODE")]
    end: String,
    /// In model space
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    target: Vec3,
    /// How the chain is solved
    #[arg(long, value_enum, default_value = "fabrik")]
    solver: Method,
    /// The most that ccd and fabrik may use [default: 20]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    iterations: Option<u32>,
    /// The distance that counts as reached [default: 1/50,000 of the chain's length]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    tolerance: Option<f32>,
    /// How much of the solution to apply, from 0 to 1
    #[arg(long, value_name = "X", default_value_t = 1.0, allow_hyphen_values = true)]
    weight: f32,
    /// For two-bone: a point that the middle joint bends toward
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    pole: Option<Vec3>,
    /// Keep the end's orientation, so that a flat foot stays flat
    #[arg(long, conflicts_with = "orientation")]
    hold: bool,
    /// Turn the end to this model-space quaternion, as `pose` prints them
    #[arg(long, value_name = "X,Y,Z,W", allow_hyphen_values = true, value_parser = quaternion)]
    orientation: Option<Quat>,
    /// A node that the chain must not bend at, as it does not at twist bones. Repeatable
    #[arg(long, value_name = "NODE")]
    lock: Vec<String>,
    /// For look-at: what points at the target, in the end's own frame [default: what faces forward at rest]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    axis: Option<Vec3>,
    /// For look-at: the direction that the end's top is kept toward [default: the up axis]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    up_vector: Option<Vec3>,
    #[command(flatten)]
    pose: Pose,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    Ccd,
    Fabrik,
    TwoBone,
    LookAt,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    pose: PoseReport<'a>,
    error: f32,
    iterations: u32,
    reached: bool,
}

impl Ik {
    pub fn run(mut self, kernels: Kernels) -> anyhow::Result<()> {
        let solver = match (self.solver, self.pole) {
            (Method::TwoBone, pole) => Some(Solver::TwoBone { pole }),
            (_, Some(_)) => anyhow::bail!("--pole needs --solver two-bone"),
            (Method::Ccd, None) => Some(Solver::Ccd),
            (Method::Fabrik, None) => Some(Solver::Fabrik),
            (Method::LookAt, None) => None,
        };
        let sets_end = self.hold || self.orientation.is_some() || !self.lock.is_empty();
        let aims = self.axis.or(self.up_vector).is_some();
        anyhow::ensure!(solver.is_some() || !sets_end, "--hold, --orientation and --lock do not apply to look-at");
        anyhow::ensure!(solver.is_none() || !aims, "--axis and --up-vector need --solver look-at");
        let mut goal = Goal::new(self.target);
        goal.iterations = self.iterations.unwrap_or(goal.iterations);
        (goal.tolerance, goal.weight) = (self.tolerance, self.weight);
        let unturned = if self.hold { EndRotation::Held } else { EndRotation::Free };
        goal.end_rotation = self.orientation.map_or(unturned, EndRotation::Model);

        let (character, mut state) = self.pose.state(kernels)?;
        let outcome = match solver {
            Some(solver) => self.chain(&character)?.solve(&mut state, &character.pool, solver, &goal)?,
            None => self.aim(&character)?.solve(&mut state, &character.pool, &goal)?,
        };

        let pose = self.pose.report(&character, state.object())?;
        let (error, iterations, reached) = (outcome.error, outcome.iterations, outcome.reached);
        anyhow::ensure!(error.is_finite(), "the distance to the target is too large for 32 bits");
        if self.pose.json {
            return output::json(&Report { pose, error, iterations, reached });
        }
        output::result(|out| {
            pose.write(out)?;
            writeln!(out, "\nerror      {error}\niterations {iterations}\nreached    {reached}")
        })
    }

    fn chain(&self, character: &Character) -> anyhow::Result<Chain> {
        let hierarchy = character.hierarchy();
        let end = hierarchy.find(&self.end)?;
        let mut chain = match &self.start {
            Some(start) => Chain::between(hierarchy, hierarchy.find(start)?, end)?,
            None => Chain::of_leaf(hierarchy, end)?,
        };
        self.lock.iter().try_for_each(|name| chain.lock(hierarchy.find(name)?))?;
        Ok(chain)
    }

    /// The turn is spread over the joints from the start to the end.
    fn aim(&self, character: &Character) -> anyhow::Result<Aim> {
        let hierarchy = character.hierarchy();
        let end = hierarchy.find(&self.end)?;
        let start = self.start.as_ref().map_or(Ok(end), |start| hierarchy.find(start))?;
        let above = std::iter::successors(Some(end), |&node| hierarchy[node].parent()).position(|node| node == start);
        let mut aim = ReferencePose::of(character)?.look_at(end)?;
        aim.joints = 1 + above.context("for look-at, --start must be the end or a node above it")?;
        aim.axis = self.axis.unwrap_or(aim.axis);
        aim.up.iter_mut().for_each(|up| up.toward = self.up_vector.unwrap_or(up.toward));
        Ok(aim)
    }
}

fn point(text: &str) -> Result<Vec3, &'static str> {
    numbers(text).map(Vec3::from_array).ok_or("give three numbers with commas between, such as 0.5,-0.2,1")
}

fn quaternion(text: &str) -> Result<Quat, &'static str> {
    numbers(text).map(Quat::from_array).ok_or("give four numbers with commas between, such as 0,0,0,1")
}

fn numbers<const N: usize>(text: &str) -> Option<[f32; N]> {
    let numbers: Option<Vec<f32>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}
