//! Adds, removes and aims an instance's IK chains.

use glam::Vec3;
use sinew_engine::ik::{Aim, Chain, Goal, Solver};
use sinew_engine::retarget::ReferencePose;
use sinew_engine::{Character, KeySample, NodeIndex, PoseIndex};

use crate::document::assets::Assets;
use crate::document::{IkChain, IkSettings, Instance};

/// How far ahead a look-at target starts, in nudges.
const AHEAD: f32 = 35.0;
/// The step of a nudge, as a share of the figure's size.
const NUDGE: f32 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum IkAction {
    /// Selects the chain that ends at this node, adding it if there is none.
    Limb(NodeIndex),
    Between(NodeIndex, NodeIndex),
    Remove(usize),
    /// In model space.
    Target(Vec3),
    /// One step along each axis of model space.
    Nudge(Vec3),
    Tune(IkSettings),
    /// Has the end look at a target ahead of it, with the turn spread over the chain.
    LookAt,
}

/// The selected chain is the last, so it takes priority where chains share joints.
pub fn apply(action: IkAction, instance: &mut Instance, assets: &Assets) -> anyhow::Result<()> {
    let asset = &assets[instance.asset];
    let step = NUDGE * asset.fit.size / instance.placement.x_axis.length();
    let (hierarchy, chains) = (instance.pose.hierarchy(), &mut instance.chains);
    let mut settings = chains.last().map(|chain| chain.settings).unwrap_or_default();
    match (action, chains.last_mut()) {
        (IkAction::Limb(end), _) => {
            chains.retain(|chain| chain.is_placed);
            let chain = match (chains.iter().position(|chain| chain.path.end() == end), hierarchy[end].parent()) {
                (Some(place), _) => chains.remove(place),
                (None, None) => return Ok(()),
                (None, Some(parent)) => {
                    let chain = Chain::of_leaf(hierarchy, end).or_else(|_| Chain::between(hierarchy, parent, end))?;
                    IkChain::new(chain, IkSettings { iterations: settings.iterations, ..IkSettings::default() })
                }
            };
            chains.push(chain);
        }
        (IkAction::Between(start, end), selected) => {
            let chain = Chain::between(hierarchy, start, end)?;
            if matches!(settings.solver, Solver::TwoBone { .. }) && chain.joints().len() != 2 {
                settings.solver = Solver::Fabrik;
            }
            settings.holds_end &= !descends(&asset.character, end, start);
            settings.look_at = settings.look_at.and_then(|_| look_at(&asset.character, &chain).ok());
            match selected {
                Some(selected) if selected.path.end() == end => (selected.path, selected.settings) = (chain, settings),
                Some(selected) => *selected = IkChain::new(chain, settings),
                None => chains.push(IkChain::new(chain, settings)),
            }
        }
        (IkAction::Remove(place), _) => drop(chains.drain(place..(place + 1).min(chains.len()).max(place))),
        (IkAction::Target(target), Some(selected)) => {
            anyhow::ensure!(target.is_finite(), "a target must be finite");
            (selected.target, selected.is_placed) = (target, true);
        }
        (IkAction::Nudge(steps), Some(selected)) => {
            (selected.target, selected.is_placed) = (selected.target + steps * step, true)
        }
        (IkAction::Tune(settings), Some(selected)) => {
            // Tried first, so that a bad setting is refused once and not in every frame.
            let mut tuned = IkChain { settings, is_placed: selected.is_placed || settings.orbits, ..selected.clone() };
            tuned.solve(&mut instance.pose.clone(), &asset.character.pool, Vec3::ZERO)?;
            *selected = tuned;
        }
        (IkAction::LookAt, Some(selected)) => {
            let aim = look_at(&asset.character, &selected.path)?;
            if !selected.is_placed {
                let end = instance.pose.object()[aim.node.get()].to_affine();
                let ahead = end.transform_vector3(aim.axis).normalize_or_zero() * AHEAD * step;
                (selected.target, selected.is_placed) = (Vec3::from(end.translation) + ahead, true);
            }
            selected.settings.look_at = Some(aim);
        }
        (_, None) => {}
    }
    Ok(())
}

fn look_at(character: &Character, chain: &Chain) -> anyhow::Result<Aim> {
    anyhow::ensure!(
        descends(character, chain.start(), chain.end()),
        "to look at a target, a chain must start above its end"
    );
    let mut aim = ReferencePose::of(character)?.look_at(chain.end())?;
    aim.joints = chain.nodes().len();
    // Tried first, so that too long a chain is refused once and not in every frame.
    aim.solve(&mut character.state_at(KeySample::pose(PoseIndex::BASE))?, &character.pool, &Goal::new(Vec3::ZERO))?;
    Ok(aim)
}

fn descends(character: &Character, from: NodeIndex, to: NodeIndex) -> bool {
    std::iter::successors(Some(to), |&node| character.hierarchy()[node].parent()).any(|node| node == from)
}
