//! Making, aiming and keying the selected state's IK chains.

use glam::Vec3;
use sinew_engine::NodeIndex;
use sinew_engine::ik::{Chain, Solver};

use super::PoseAction;
use crate::document::{Reach, Tuning, Workbench};

/// The step of a nudge, as a share of the figure's size.
const NUDGE: f32 = 0.01;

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

impl Workbench {
    /// The chosen chain is the last, so it has the last word where chains share joints.
    pub(in crate::document) fn reach(&mut self, action: ReachAction) -> anyhow::Result<()> {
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
