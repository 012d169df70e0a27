//! Finds the arms and the legs: by name if possible, and otherwise by the skeleton's shape.

use std::cmp::Reverse;

use glam::Vec3;

use super::label::{LEFT, RIGHT};
use super::tree::Tree;
use crate::model::index::NodeIndex;
use crate::model::space::Space;

/// Shoulder, elbow and wrist; or hip, knee and ankle.
pub(super) type Limb = [NodeIndex; 3];
/// Left, then right.
pub(super) type Pair = [Limb; 2];

/// Keywords for a limb's three joints. "Shoulder" and "leg" are ambiguous across rigs, so position decides those.
type Words = [&'static [&'static str]; 3];
const ARM: Words = [
    &["upperarm", "uparm", "humerus", "shldr"],
    &["elbow", "forearm", "lowerarm", "lowarm", "loarm", "radius"],
    &["wrist", "hand"],
];
const LEG: Words = [
    &["thigh", "upperleg", "upleg", "femur"],
    &["knee", "shin", "calf", "lowerleg", "lowleg", "loleg", "tibia"],
    &["ankle", "foot"],
];
/// More nodes than any rig puts between a limb's first joint and its last.
const LONGEST_LIMB: usize = 16;

/// The arms, then the legs.
pub(super) fn find(tree: &Tree<'_>, space: &Space) -> Option<[Pair; 2]> {
    match named(tree).map(|[left, right]| Some([left?, right?])) {
        [Some(arms), Some(legs)] => Some([arms, legs]),
        [arms, legs] => by_shape(tree, space).map(|found| [arms.unwrap_or(found[0]), legs.unwrap_or(found[1])]),
    }
}

/// The arms, then the legs, that can be found by name. A partial skeleton may have only some.
pub(super) fn named(tree: &Tree<'_>) -> [[Option<Limb>; 2]; 2] {
    [ARM, LEG].map(|words| [LEFT, RIGHT].map(|side| by_name(tree, words, side)))
}

fn by_name(tree: &Tree<'_>, [first, middle, last]: Words, side: usize) -> Option<Limb> {
    let on_side = |node: &NodeIndex| tree.label(*node).side == Some(side);
    let called = |words| {
        let mut nodes: Vec<_> =
            tree.members.iter().copied().filter(|n| on_side(n) && tree.label(*n).is(words)).collect();
        nodes.sort_by_key(|&node| Reverse(tree.merit(node)));
        nodes
    };
    let above = |node| -> Vec<_> {
        let above = tree.upward(node).skip(1).take(LONGEST_LIMB).take_while(on_side);
        above.filter(|&node| !tree.label(node).is_helper).collect()
    };
    // Take the match nearest the root, because rigs split a bone into segments with similar names.
    let pick = |nodes: &[NodeIndex], words| nodes.iter().rposition(|&n| tree.label(n).is(words)).unwrap_or(0);
    let limb = |bend, end| {
        let higher = above(bend);
        Some([*higher.get(pick(&higher, first))?, bend, end])
    };
    let ends = called(last);
    let joined = ends.iter().find_map(|&end| {
        let above = above(end);
        limb(above[pick(above.split_last()?.1, middle)], end)
    });
    // An IK rig parents a foot or a hand to the root, and only positions it at the limb's end.
    joined.or_else(|| {
        let bend = *called(middle).first()?;
        ends.iter().take(LONGEST_LIMB).filter_map(|&end| limb(bend, end)).find(|&limb| rests_at_end(tree, limb))
    })
}

/// Whether the last joint is a plausible bone length from the middle one, and near a descendant of it if it has any.
fn rests_at_end(tree: &Tree<'_>, [first, middle, last]: Limb) -> bool {
    let bones_away = |node| tree.posture.span(node, last).length() / tree.posture.span(first, middle).length();
    let below = &tree.subtree(middle)[1..];
    (0.5..2.0).contains(&bones_away(middle)) && (below.is_empty() || below.iter().any(|&node| bones_away(node) < 0.25))
}

/// Finds the two longest pairs of similar sibling branches. The lower pair is the legs.
fn by_shape(tree: &Tree<'_>, space: &Space) -> Option<[Pair; 2]> {
    let mut twins = Vec::new();
    for &node in &tree.members {
        let mut branches = tree.hierarchy.children(node).to_vec();
        branches.sort_by(|&a, &b| tree.size(a).cmp(&tree.size(b)).then(tree.reach(a).total_cmp(&tree.reach(b))));
        let alike = |&&[a, b]: &&[NodeIndex; 2]| {
            tree.size(a) >= 3 && tree.size(a) == tree.size(b) && tree.reach(a) > 0.8 * tree.reach(b)
        };
        twins.extend(branches.array_windows().filter(alike).copied());
    }
    twins.sort_by(|a, b| tree.reach(b[0]).total_cmp(&tree.reach(a[0])));
    let longest = *twins.first()?;
    let mut taken = vec![false; tree.hierarchy.node_count()];
    longest.iter().flat_map(|&branch| tree.subtree(branch)).for_each(|node| taken[node.get()] = true);
    let next = *twins.iter().find(|twin| twin.iter().all(|node| !taken[node.get()]))?;

    let pair = |[a, b]: [NodeIndex; 2]| Some([two_long_bones(tree, a)?, two_long_bones(tree, b)?]);
    let mut pairs = [pair(longest)?, pair(next)?];
    let up = space.up.value().vector();
    let height = |[a, b]: &Pair| tree.posture.midpoint([a[0], b[0]]).dot(up);
    pairs.sort_by(|a, b| height(b).total_cmp(&height(a)));

    let left = up.cross(toeward(tree, pairs[1], up).unwrap_or(space.upright().inverse() * Vec3::Z));
    for pair in &mut pairs {
        let is_left = tree.posture.span(pair[RIGHT][1], pair[LEFT][1]).dot(left) >= 0.0;
        if !tree.label(pair[LEFT][0]).side.map_or(is_left, |side| side == LEFT) {
            pair.reverse();
        }
    }
    Some(pairs)
}

/// The two consecutive bones of a branch that maximize the length of the shorter one.
fn two_long_bones(tree: &Tree<'_>, branch: NodeIndex) -> Option<Limb> {
    let mut chain: Vec<_> = tree.downward(branch).collect();
    chain.dedup_by(|a, b| tree.posture.span(*a, *b).length() < 0.01 * tree.reach(branch));
    let shorter = |&[a, b, c]: &Limb| tree.posture.span(a, b).length().min(tree.posture.span(b, c).length());
    chain.array_windows().copied().max_by(|a, b| shorter(a).total_cmp(&shorter(b)))
}

/// The way the feet point, if they clearly do.
fn toeward(tree: &Tree<'_>, legs: Pair, up: Vec3) -> Option<Vec3> {
    let foot = |[.., ankle]: Limb| tree.posture.span(ankle, tree.downward(ankle).last().unwrap_or(ankle));
    let level = (foot(legs[LEFT]) + foot(legs[RIGHT])).reject_from_normalized(up);
    (level.length() > 0.05 * tree.reach(legs[LEFT][1])).then_some(level)
}
