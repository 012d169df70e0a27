//! Finds arms and legs by the skeleton's shape, where names do not tell.

use glam::Vec3;

use super::label::{LEFT, RIGHT};
use super::limb::{self, Kind, Limb, Pair};
use super::posture::vertices;
use super::tree::Tree;
use crate::model::index::NodeIndex;

/// Things that come in pairs and are not limbs.
const NOT_LIMBS: &[&str] =
    &["ear", "eye", "hair", "antenna", "horn", "tail", "skirt", "cape", "coat", "breast", "bust", "wheel"];
/// How many pairs of branches are examined, longest first.
const CANDIDATES: usize = 12;

/// Two similar sibling branches.
#[derive(Clone, Copy)]
struct Twins {
    branches: [NodeIndex; 2],
    /// As arms.
    limbs: Pair,
}

/// Whichever of the arms and the legs are not yet `known`. Without arms, legs are not guessed.
pub(super) fn complete(tree: &Tree<'_>, known: [Option<Pair>; 2]) -> [Option<Pair>; 2] {
    let mut twins = twins(tree, known);
    twins.sort_by(|a, b| length(tree, b.limbs).total_cmp(&length(tree, a.limbs)));
    let Some(legs) = known[1].or_else(|| legs(tree, &mut twins)) else { return known };
    let Some(arms) = known[0].or_else(|| arms(tree, &twins, legs)) else { return known };

    let declared = tree.character.space.upright().inverse() * Vec3::Z;
    let by_name = known.into_iter().flatten().map(|[left, right]| tree.posture.span(right.upper, left.upper)).next();
    let left =
        by_name.unwrap_or(tree.up().cross(toeward(tree, legs).or_else(|| kneeward(tree, legs)).unwrap_or(declared)));
    let left_first = |mut pair: Pair| {
        let [a, b] = pair.map(|limb| limb.places(&tree.posture)[1]);
        if !tree.label(pair[LEFT].upper).side.map_or((a - b).dot(left) >= 0.0, |side| side == LEFT) {
            pair.reverse();
        }
        pair.map(|limb| Limb { is_by_shape: true, ..limb })
    };
    [known[0].or(Some(left_first(arms))), known[1].or(Some(left_first(legs)))]
}

/// The longest pairs of similar branches that are not part of one another, or of a known limb.
fn twins(tree: &Tree<'_>, known: [Option<Pair>; 2]) -> Vec<Twins> {
    // Beside a mesh, a branch that moves none of it is a control.
    let mut has_mesh = vec![false; tree.nodes().len()];
    vertices(tree.character, &tree.posture, |_| true).for_each(|(node, _)| has_mesh[node.get()] = true);
    for (node, parent) in tree.nodes().iter().rev().filter_map(|&node| Some((node, tree.parent(node)?))) {
        has_mesh[parent.get()] |= has_mesh[node.get()];
    }
    let mut found = Vec::new();
    for &node in tree.members().iter().filter(|&&node| !tree.label(node).is(&["head"])) {
        let may_be_limb = |&&branch: &&NodeIndex| !tree.label(branch).has_word(NOT_LIMBS);
        let mut branches: Vec<_> = tree.children(node).iter().filter(may_be_limb).copied().collect();
        branches.sort_by(|&a, &b| tree.size(a).cmp(&tree.size(b)).then(tree.reach(a).total_cmp(&tree.reach(b))));
        let alike = |&&[a, b]: &&[NodeIndex; 2]| tree.size(a) == tree.size(b) && tree.reach(a) > 0.8 * tree.reach(b);
        found.extend(branches.array_windows().filter(alike).copied());
    }
    let moves_mesh = |branches: &[NodeIndex; 2]| branches.iter().all(|branch| has_mesh[branch.get()]);
    if found.iter().filter(|branches| moves_mesh(branches)).count() >= 2 {
        found.retain(moves_mesh);
    }
    found.sort_by(|a, b| tree.reach(b[0]).total_cmp(&tree.reach(a[0])));
    let mut taken: Vec<_> = known.iter().flatten().flatten().flat_map(Limb::joints).collect();
    let mut twins = Vec::new();
    for branches in found {
        let overlaps =
            |&other: &NodeIndex| branches.iter().any(|&own| tree.holds(own, other) || tree.holds(other, own));
        if twins.len() < CANDIDATES && !taken.iter().any(overlaps) {
            taken.extend(branches);
            twins.push(branches);
        }
    }
    twins.into_iter().filter_map(|branches| Some(Twins { branches, limbs: pair(tree, Kind::Arm, branches)? })).collect()
}

/// `None` unless joints or a mesh show where both limbs end.
fn pair(tree: &Tree<'_>, kind: Kind, branches: [NodeIndex; 2]) -> Option<Pair> {
    let is_measured = |limb: &Limb| limb.end.is_some() || limb::bone(tree, kind, limb.last()).is_some();
    let [a, b] = branches.map(|branch| Limb::along(tree, kind, tree.downward(branch)).filter(is_measured));
    Some([a?, b?]).filter(|pair| !pair.iter().any(|limb| tree.label(limb.upper).is_helper))
}

/// Removes the lowest pair that could be legs from `twins`, which are sorted by length.
fn legs(tree: &Tree<'_>, twins: &mut Vec<Twins>) -> Option<Pair> {
    let least = 0.35 * length(tree, twins.get(1).or(twins.first())?.limbs);
    let could_stand = |&at: &usize| {
        let limbs = twins[at].limbs;
        let points_down = limbs.iter().all(|limb| limb.span(&tree.posture).normalize_or_zero().dot(tree.up()) < -0.7);
        (at < 2 && is_whole(limbs)) || (points_down && length(tree, limbs) >= least)
    };
    let middle = |&at: &usize| height(tree, twins[at].limbs, 0) + height(tree, twins[at].limbs, 2);
    let lowest = (0..twins.len()).filter(could_stand).min_by(|a, b| middle(a).total_cmp(&middle(b)))?;
    pair(tree, Kind::Leg, twins.remove(lowest).branches)
}

/// The best pair for arms: one with fingers, then one that is not on the head, then the longest.
fn arms(tree: &Tree<'_>, twins: &[Twins], legs: Pair) -> Option<Pair> {
    let (hips, up) = (height(tree, legs, 0), tree.up());
    let middle = |pair: Pair| tree.posture.midpoint(pair.map(|limb| limb.upper));
    let fork = |twins: &Twins| tree.parent(twins.branches[0]).unwrap_or_default();
    let is_upright = |arms: Pair| (middle(arms) - middle(legs)).normalize_or_zero().dot(up) > 0.8;
    // Any two props look like limbs of one bone, so those count only on a figure that stands.
    let could_be = |twins: &&Twins| {
        length(tree, twins.limbs) > 0.25 * length(tree, legs)
            && ((is_whole(twins.limbs) && is_whole(legs)) || is_upright(twins.limbs))
    };
    let is_on_head = |high: &Twins| {
        twins.iter().filter(could_be).any(|low| {
            let share = (height(tree, low.limbs, 0) - hips) / (tree.posture.position(fork(high)).dot(up) - hips);
            fork(low) != fork(high) && tree.holds(fork(low), fork(high)) && (0.6..0.92).contains(&share)
        })
    };
    let rank = |twins: &&Twins| {
        let arm = twins.limbs[0];
        (tree.children(arm.last()).len() >= 3, !tree.label(arm.upper).has_word(&["wing"]), !is_on_head(twins))
    };
    twins.iter().filter(could_be).rev().max_by_key(rank).map(|twins| twins.limbs)
}

fn is_whole(pair: Pair) -> bool {
    pair.iter().all(|limb| limb.lower.is_some() && limb.end.is_some())
}

fn length(tree: &Tree<'_>, pair: Pair) -> f32 {
    pair.iter().map(|limb| limb.length(&tree.posture)).sum::<f32>() / 2.0
}

/// The mean height of one of a pair's three points.
fn height(tree: &Tree<'_>, pair: Pair, point: usize) -> f32 {
    pair.iter().map(|limb| limb.places(&tree.posture)[point].dot(tree.up())).sum::<f32>() / 2.0
}

/// The way the feet point, if they clearly do.
fn toeward(tree: &Tree<'_>, legs: Pair) -> Option<Vec3> {
    let foot = |leg: Limb| tree.posture.span(leg.last(), tree.downward(leg.last()).last().unwrap_or(leg.last()));
    let level = (foot(legs[LEFT]) + foot(legs[RIGHT])).reject_from_normalized(tree.up());
    (level.length() > 0.05 * tree.reach(legs[LEFT].joints()[1])).then_some(level)
}

/// The way the knees bend, if they clearly do.
fn kneeward(tree: &Tree<'_>, legs: Pair) -> Option<Vec3> {
    let bend = |[hip, knee, ankle]: [Vec3; 3]| (knee - hip).reject_from(ankle - hip);
    let level = legs.iter().map(|leg| bend(leg.places(&tree.posture))).sum::<Vec3>().reject_from_normalized(tree.up());
    (level.length() > 0.1 * length(tree, legs)).then_some(level)
}
