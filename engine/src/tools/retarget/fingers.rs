//! Finds the fingers of a hand, and the way that each of their bones points.

use glam::Vec3;

use super::limb::Limb;
use super::tree::Tree;
use crate::model::index::NodeIndex;

/// As VRM names them.
pub(super) const FINGERS: [&str; 5] = ["Thumb", "Index", "Middle", "Ring", "Little"];
pub(super) const MIDDLE_FINGER: usize = 2;

/// A finger's joints, from the knuckle out. The last is usually a tip.
pub(super) type Finger = [Option<NodeIndex>; 4];

/// The fingers from the thumb on: from the humanoid table, or else by name, or else by shape.
pub(super) fn find(tree: &Tree<'_>, arm: Limb, side: usize) -> [Finger; 5] {
    let is_found = |hand: &[Finger; 5]| hand.as_flattened().iter().any(Option::is_some);
    let listed = std::array::from_fn(|finger| {
        let joints = ["Metacarpal", "Proximal", "Intermediate", "Distal"];
        let mut joints = joints.into_iter().filter(|&joint| joint != if finger == 0 { joints[2] } else { joints[0] });
        std::array::from_fn(|_| tree.listed_on(side, &format!("{}{}", FINGERS[finger], joints.next()?)))
    });
    let named = || {
        let hand = tree.subtree(arm.last()).iter().skip(1).copied();
        std::array::from_fn(|finger| first_four(hand.clone().filter(|&node| tree.label(node).finger() == Some(finger))))
    };
    Some(listed).filter(is_found).or_else(|| Some(named()).filter(is_found)).unwrap_or_else(|| by_shape(tree, arm))
}

fn first_four(mut joints: impl Iterator<Item = NodeIndex>) -> Finger {
    std::array::from_fn(|_| joints.next())
}

/// Three to five branches of the hand. The thumb starts nearest the wrist, and the others follow across the palm.
fn by_shape(tree: &Tree<'_>, arm: Limb) -> [Finger; 5] {
    let joints = |branch| tree.downward(branch).filter(|&node| !tree.label(node).is_helper);
    let mut branches = tree.children(arm.last()).to_vec();
    branches.retain(|&branch| tree.size(branch) >= 2 && !tree.label(branch).is_helper);
    let mut hand = [[None; 4]; 5];
    if !(3..=5).contains(&branches.len()) {
        return hand;
    }
    let distance = |from, to| tree.posture.span(from, to).length();
    branches.sort_by(|&a, &b| distance(arm.last(), a).total_cmp(&distance(arm.last(), b)));
    let thumb = branches[0];
    branches.sort_by(|&a, &b| distance(thumb, a).total_cmp(&distance(thumb, b)));
    hand.iter_mut().zip(branches).for_each(|(finger, branch)| *finger = first_four(joints(branch)));
    hand
}

/// The way that a finger joint's bone points, in the joint's own axes.
pub(super) fn direction(tree: &Tree<'_>, node: NodeIndex) -> Option<Vec3> {
    let in_axes = |axes, from, to| (tree.posture.axes(axes).transpose() * tree.posture.span(from, to)).try_normalize();
    tree.downward(node).nth(1).and_then(|child| in_axes(node, node, child)).or_else(|| {
        // A last joint has no bone. If its rig lays bones along one axis it does so too, and otherwise it goes straight on.
        let parent = tree.parent(node)?;
        let last = in_axes(parent, parent, node)?;
        let before = tree.parent(parent).and_then(|above| in_axes(above, above, parent));
        if before.is_some_and(|before| before.dot(last) > 0.98) { Some(last) } else { in_axes(node, parent, node) }
    })
}
