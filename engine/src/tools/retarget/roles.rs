//! Decides how each matched joint of the target follows its source.

use glam::Vec3;

use super::JointMap;
use super::body::Body;
use super::fingers;
use super::label::{LEFT, RIGHT};
use super::limb::Limbs;
use super::posture::{Point, Posture};
use super::tree::Tree;
use crate::model::index::NodeIndex;

/// How a matched joint is positioned.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Travel {
    /// It rides on its parent.
    None,
    /// It moves from its rest as its source does, to scale.
    Own,
    /// As `Own`, and it is above a biped's body, as a root bone is, so it has no anatomical frame.
    Root,
    /// It is a top joint of a biped's body, placed to keep that on the ground.
    Grounded,
}

/// For each target node. `body` is the target's, if both are bipeds.
pub(super) fn travels(map: &JointMap, to: &Tree<'_>, body: Option<Body>) -> Vec<Travel> {
    let top = body.and_then(|body| body.top(to));
    let in_body = |node| body.is_some() && top.is_none_or(|top| to.holds(top, node));
    let count = to.nodes().len();
    let (mut travels, mut is_carried) = (vec![Travel::None; count], vec![false; count]);
    for &node in to.nodes() {
        let parent = to.parent(node).filter(|_| Some(node) != top);
        is_carried[node.get()] = parent.is_some_and(|p| is_carried[p.get()] || map.source_of(p).is_some());
        travels[node.get()] = match map.source_of(node) {
            None => Travel::None,
            _ if top.is_some_and(|top| top != node && to.holds(node, top)) => Travel::Root,
            _ if is_carried[node.get()] => Travel::None,
            _ if in_body(node) => Travel::Grounded,
            _ => Travel::Own,
        };
    }
    travels
}

/// A bone that points exactly as one of the source's.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// The target's bone, in its joint's axes.
    pub bone: Vec3,
    /// The two ends of the source's.
    pub ends: [Point; 2],
}

/// For each target node, an aim if it starts a limb bone. `reference` is the target's.
pub(super) fn limb_aims([sources, targets]: [Limbs; 2], reference: &Posture<'_>) -> Vec<Option<Aim>> {
    let mut aims = vec![None; reference.nodes().count()];
    for (source, target) in sources.into_iter().zip(targets).filter_map(|(source, target)| source.zip(target)) {
        let mut aim = |node: NodeIndex, [start, end]: [usize; 2]| {
            let places = target.places(reference);
            let bone = reference.axes(node).transpose() * (places[end] - places[start]);
            aims[node.get()] = Some(Aim { bone, ends: [source.points[start], source.points[end]] });
        };
        // A limb of one bone points at the source's wrist or ankle.
        aim(target.upper, [0, if target.lower.is_some() { 1 } else { 2 }]);
        target.lower.into_iter().for_each(|lower| aim(lower, [1, 2]));
    }
    aims
}

/// Has each finger bone point as its source does, however the two hands rest.
pub(super) fn aim_fingers(
    aims: &mut [Option<Aim>],
    map: &JointMap,
    [from, to]: [&Tree<'_>; 2],
    [source, target]: [Body; 2],
) {
    for side in [LEFT, RIGHT] {
        // A finger of one joint, as in a capture, stands for the whole hand, and its direction tells little.
        let whole = source.fingers(from, side).into_iter().filter(|finger| finger.iter().flatten().count() > 1);
        let drivers: Vec<_> = whole.flatten().flatten().collect();
        for node in target.fingers(to, side).into_iter().flatten().flatten() {
            aims[node.get()] = map.source_of(node).filter(|driver| drivers.contains(driver)).and_then(|driver| {
                let ends = [(driver, Vec3::ZERO), (driver, fingers::direction(from, driver)? * from.reach(driver))];
                Some(Aim { bone: fingers::direction(to, node)?, ends })
            });
        }
    }
}
