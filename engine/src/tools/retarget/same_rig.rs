//! Detects that source and target are the same rig, even with different rest poses or joint axes.

use std::collections::BTreeMap;

use glam::{Mat3, Vec3};

use super::retarget_rig::RetargetRig;
use super::tree::Tree;
use crate::model::index::NodeIndex;

/// Fewer bones than this can agree by chance.
const FEWEST_BONES: usize = 4;
/// The allowed bone mismatch, as a fraction of total bone length. Some joints translate, such as a
/// Biped's hips and collars.
const MISFIT: f32 = 0.05;

/// If the two are the same rig at any scale, returns the source with the target's reference pose and
/// anatomical frames, so that errors in those cancel. `pairs` are each target node and its driver.
/// `turn` rotates the source's space to the target's.
pub(super) fn align<'a>(
    pairs: impl Iterator<Item = (NodeIndex, NodeIndex)>,
    [from, to]: [&Tree<'a>; 2],
    [source, target]: [&RetargetRig<'a>; 2],
    turn: Mat3,
) -> Option<RetargetRig<'a>> {
    let drivers: BTreeMap<_, _> = pairs.collect();
    let pairs = || drivers.iter().map(|(&node, &driver)| (node, driver));
    if pairs().any(|(node, driver)| to.label(node).key() != from.label(driver).key()) {
        return None;
    }
    // Each is a target parent, its driver, and the bone to a child of it in the target and in the source.
    let bone = |(node, driver): (NodeIndex, NodeIndex)| {
        let parent = to.parent(node)?;
        let above = *drivers.get(&parent)?;
        // A root's children often carry root motion, so only bones below another matched joint count.
        drivers.get(&to.parent(parent)?)?;
        Some((parent, above, to.posture.span(parent, node), from.posture.span(above, driver)))
    };
    let bones: Vec<_> = pairs().filter_map(bone).filter(|bone| bone.2 != Vec3::ZERO).collect();
    let length: f32 = bones.iter().map(|bone| bone.2.length()).sum();
    let scale = length / bones.iter().map(|bone| bone.3.length()).sum::<f32>();

    // A driver's axes relative to its target node's, assuming either the same rest pose or the same joint axes.
    let own_axes = |rests_alike: bool, node, driver| {
        if rests_alike { to.posture.axes(node).transpose() * turn * from.posture.axes(driver) } else { Mat3::IDENTITY }
    };
    let misfit = |rests_alike| -> f32 {
        let apart = |&(node, driver, wanted, found): &(NodeIndex, NodeIndex, Vec3, Vec3)| {
            let in_node = own_axes(rests_alike, node, driver) * from.posture.axes(driver).transpose() * found;
            wanted.distance(to.posture.axes(node) * in_node * scale)
        };
        bones.iter().map(apart).sum::<f32>() / length
    };
    let rests_alike = misfit(true) <= misfit(false) + 1e-4;
    (bones.len() >= FEWEST_BONES && misfit(rests_alike) < MISFIT).then_some(())?;

    let mut driven = vec![None; from.nodes().len()];
    pairs().for_each(|(node, driver)| driven[driver.get()] = Some(node));
    let mut aligned =
        RetargetRig { reference: from.posture.clone(), stance: turn.transpose() * target.stance, ..source.clone() };
    for (driver, node) in from.posture.nodes().zip(driven) {
        let posture = &mut aligned.reference;
        posture.set(driver, posture.local(driver));
        let Some(node) = node else { continue };
        posture.turn(driver, turn.transpose() * target.reference.axes(node) * own_axes(rests_alike, node, driver));
        // Rigs with the same rest pose may still be offset from each other.
        let rests = [from.posture.position(driver), to.posture.position(node)];
        let [here, there] = if rests_alike { rests } else { [Vec3::ZERO; 2] };
        let place = here + turn.transpose() * (target.reference.position(node) - there) / scale;
        posture.shift(driver, place - posture.position(driver));
        aligned.set_frame(driver, turn.transpose() * target.frame_in(&target.reference, node));
    }
    if !rests_alike {
        aligned.ankle_heights = target.ankle_heights.map(|height| height / scale);
    }
    Some(aligned)
}
