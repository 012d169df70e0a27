//! IK chains on a state. They are solved on top of whatever it shows, and change no data until keyed.

use glam::{Affine3A, Vec3};
use sinew_engine::ik::{Chain, Goal, Outcome, Solver};
use sinew_engine::{Error, HierarchyState, NodeIndex, PosePool};

use super::{PoseAction, State, Workbench};

/// The radius of a circling target, and the step of a nudge, as shares of the figure's size.
const CIRCLE: f32 = 0.085;
const NUDGE: f32 = 0.01;
/// Radians a second.
const CIRCLING_SPEED: f64 = std::f64::consts::TAU / 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReachAction {
    /// Chooses the chain that ends at this node, making it if need be.
    Limb(NodeIndex),
    Between(NodeIndex, NodeIndex),
    Remove(usize),
    /// In object space.
    Target(Vec3),
    /// One step along each axis of object space.
    Nudge(Vec3),
    Tune(Tuning),
    /// Makes the solved pose the state's own, and drops the chains.
    Key,
}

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
    pub(super) fn new(chain: Chain, tuning: Tuning) -> Self {
        Self { chain, tuning, target: Vec3::ZERO, is_placed: false, aimed_at: Vec3::ZERO, outcome: None }
    }

    /// `sway` is how far a circling target is from its centre just now.
    pub(super) fn solve(&mut self, pose: &mut HierarchyState, pool: &PosePool, sway: Vec3) -> Result<(), Error> {
        if !self.is_placed {
            self.target = pose.object()[self.chain.end().get()].translation();
        }
        self.aimed_at = if self.tuning.circles { self.target + sway } else { self.target };
        self.outcome = Some(self.chain.solve(pose, pool, self.tuning.solver, &self.goal())?);
        Ok(())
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

impl Workbench {
    /// The chosen chain is the last, so it has the last word where chains share joints.
    pub(super) fn reach(&mut self, action: ReachAction) -> anyhow::Result<()> {
        let step = NUDGE * self.scene.object_size(self.scene.selected());
        let state = self.scene.selected_mut();
        let (hierarchy, reaches) = (state.pose.hierarchy(), &mut state.reaches);
        let mut tuning = reaches.last().map(|reach| reach.tuning).unwrap_or_default();
        match (action, reaches.last_mut()) {
            (ReachAction::Limb(end), _) => {
                reaches.retain(|reach| reach.is_placed);
                let reach = match (reaches.iter().position(|reach| reach.chain.end() == end), hierarchy[end].parent()) {
                    (Some(place), _) => reaches.remove(place),
                    (None, None) => return Ok(()),
                    (None, Some(parent)) => {
                        let chain =
                            Chain::of_leaf(hierarchy, end).or_else(|_| Chain::between(hierarchy, parent, end))?;
                        Reach::new(chain, Tuning { iterations: tuning.iterations, ..Tuning::default() })
                    }
                };
                reaches.push(reach);
            }
            (ReachAction::Between(start, end), chosen) => {
                let chain = Chain::between(hierarchy, start, end)?;
                if matches!(tuning.solver, Solver::TwoBone { .. }) && chain.joints().len() != 2 {
                    tuning.solver = Solver::Fabrik;
                }
                match chosen {
                    Some(chosen) if chosen.chain.end() == end => (chosen.chain, chosen.tuning) = (chain, tuning),
                    Some(chosen) => *chosen = Reach::new(chain, tuning),
                    None => reaches.push(Reach::new(chain, tuning)),
                }
            }
            (ReachAction::Remove(place), _) => drop(reaches.drain(place..(place + 1).min(reaches.len()).max(place))),
            (ReachAction::Target(target), Some(chosen)) => {
                anyhow::ensure!(target.is_finite(), "a target must be finite");
                (chosen.target, chosen.is_placed) = (target, true);
            }
            (ReachAction::Nudge(steps), Some(chosen)) => {
                (chosen.target, chosen.is_placed) = (chosen.target + steps * step, true)
            }
            (ReachAction::Tune(tuning), Some(chosen)) => {
                // Tried first, so that a bad setting is refused once and not in every frame.
                let mut tuned = Reach { tuning, is_placed: chosen.is_placed || tuning.circles, ..chosen.clone() };
                let mut trial = state.pose.clone();
                tuned.solve(&mut trial, &self.scene.character().pool, Vec3::ZERO)?;
                self.scene.selected_mut().reaches.last_mut().into_iter().for_each(|chosen| chosen.clone_from(&tuned));
            }
            (ReachAction::Key, Some(_)) => {
                self.pose(PoseAction::Key)?;
                self.scene.selected_mut().reaches.clear();
            }
            (_, None) => {}
        }
        Ok(())
    }
}
