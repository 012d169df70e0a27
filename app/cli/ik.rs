//! `sinew ik`.

use clap::{Args, ValueEnum};
use glam::Vec3;
use serde::Serialize;
use sinew_engine::Kernels;
use sinew_engine::ik::{Chain, Goal, Solver};

use super::output;
use super::pose::{Pose, PoseReport};

/// Reach for a target, and print every node in model space
#[derive(Args)]
pub struct Ik {
    /// The node that stays in place [default: where the end's limb branches off]
    #[arg(long, value_name = "NODE")]
    start: Option<String>,
    /// The node that reaches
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
    #[command(flatten)]
    pose: Pose,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    Ccd,
    Fabrik,
    TwoBone,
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
            (Method::TwoBone, pole) => Solver::TwoBone { pole },
            (_, Some(_)) => anyhow::bail!("--pole needs --solver two-bone"),
            (Method::Ccd, None) => Solver::Ccd,
            (Method::Fabrik, None) => Solver::Fabrik,
        };
        let mut goal = Goal::new(self.target);
        goal.iterations = self.iterations.unwrap_or(goal.iterations);
        (goal.tolerance, goal.weight) = (self.tolerance, self.weight);

        let (character, mut state) = self.pose.state(kernels)?;
        let hierarchy = character.pool.hierarchy();
        let end = hierarchy.find(&self.end)?;
        let mut chain = match &self.start {
            Some(start) => Chain::between(hierarchy, hierarchy.find(start)?, end)?,
            None => Chain::of_leaf(hierarchy, end)?,
        };
        let outcome = chain.solve(&mut state, &character.pool, solver, &goal)?;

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
}

fn point(text: &str) -> Result<Vec3, String> {
    let numbers: Result<Vec<f32>, _> = text.split(',').map(|number| number.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[x, y, z]) => Ok(Vec3::new(x, y, z)),
        _ => Err("give three numbers with commas between, such as 0.5,-0.2,1".to_owned()),
    }
}
