//! An IK chain as it is saved, and as the undo history holds it.

use std::sync::Arc;

use glam::Vec3;
use serde::{Deserialize, Serialize};
use sinew_engine::ik::{Aim, Chain, Solver, Up};
use sinew_engine::{Error, Hierarchy};

use super::{IkChain, IkSettings, Instance};

/// The most that the panel offers. A file cannot ask for more, or every frame could take seconds.
const MAX_ITERATIONS: u32 = 500;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChainRecord {
    start: String,
    end: String,
    /// In model space. With none, it follows the end.
    target: Option<[f32; 3]>,
    solver: SolverName,
    pole: Option<[f32; 3]>,
    iterations: u32,
    weight: f32,
    #[serde(default)]
    orbits: bool,
    #[serde(default)]
    holds_end: bool,
    look_at: Option<LookAt>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SolverName {
    Ccd,
    Fabrik,
    TwoBone,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct LookAt {
    axis: [f32; 3],
    /// The joint's own up axis, and the direction that it is rolled toward.
    up: Option<[[f32; 3]; 2]>,
}

impl ChainRecord {
    fn of(chain: &IkChain, hierarchy: &Hierarchy) -> Self {
        let IkSettings { solver, iterations, weight, orbits, holds_end, look_at } = chain.settings;
        let (solver, pole) = match solver {
            Solver::Ccd => (SolverName::Ccd, None),
            Solver::TwoBone { pole } => (SolverName::TwoBone, pole.filter(|pole| pole.is_finite()).map(Into::into)),
            _ => (SolverName::Fabrik, None),
        };
        let [start, end] = [chain.path.start(), chain.path.end()].map(|node| hierarchy[node].name().to_owned());
        let target = (chain.is_placed && chain.target.is_finite()).then_some(chain.target.into());
        let look_at = look_at
            .map(|aim| LookAt { axis: aim.axis.into(), up: aim.up.map(|up| [up.axis.into(), up.toward.into()]) });
        Self { start, end, target, solver, pole, iterations, weight, orbits, holds_end, look_at }
    }

    /// Fails if the skeleton has no such path, or a number is not finite.
    pub fn chain(&self, hierarchy: &Arc<Hierarchy>) -> anyhow::Result<IkChain> {
        let Self { target, pole, weight, orbits, holds_end, look_at, .. } = *self;
        let aims = look_at.into_iter().flat_map(|look| look.up.into_iter().flatten().chain([look.axis]));
        let mut numbers = target.into_iter().chain(pole).chain(aims).flatten();
        anyhow::ensure!(numbers.all(f32::is_finite), "a number is not finite");
        let path = self.path(hierarchy)?;
        let solver = match self.solver {
            SolverName::Ccd => Solver::Ccd,
            SolverName::Fabrik => Solver::Fabrik,
            SolverName::TwoBone => Solver::TwoBone { pole: pole.map(Vec3::from) },
        };
        let look_at = look_at.map(|look| {
            let mut aim = Aim::new(path.end(), look.axis.into());
            aim.up = look.up.map(|[axis, toward]| Up { axis: axis.into(), toward: toward.into() });
            aim.joints = path.nodes().len();
            aim
        });
        let (iterations, weight) = (self.iterations.min(MAX_ITERATIONS), weight.clamp(0.0, 1.0));
        let chain = IkChain::new(path, IkSettings { solver, iterations, weight, orbits, holds_end, look_at });
        Ok(IkChain { target: target.unwrap_or_default().into(), is_placed: target.is_some(), ..chain })
    }

    fn path(&self, hierarchy: &Arc<Hierarchy>) -> Result<Chain, Error> {
        Chain::between(hierarchy, hierarchy.find(&self.start)?, hierarchy.find(&self.end)?)
    }
}

impl Instance {
    pub(in crate::document) fn chain_records(&self) -> Vec<ChainRecord> {
        self.chains.iter().map(|chain| ChainRecord::of(chain, self.pose.hierarchy())).collect()
    }

    /// A chain whose joints are gone is left out.
    pub(in crate::document) fn set_chains(&mut self, records: &[ChainRecord]) {
        self.chains = records.iter().filter_map(|record| record.chain(self.pose.hierarchy()).ok()).collect();
    }
}
