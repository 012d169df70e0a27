//! Identifies the humanoid body parts of a skeleton.

use super::label::{LEFT, RIGHT};
use super::limbs::{self, Limb, Pair};
use super::posture::Posture;
use super::tree::Tree;
use crate::model::index::NodeIndex;
use crate::model::space::Space;

/// The joints that every humanoid has. The other parts are found from them.
#[derive(Clone, Copy)]
pub(super) struct Body {
    pub arms: Pair,
    pub legs: Pair,
}

impl Body {
    pub fn find(tree: &Tree<'_>, space: &Space) -> Option<Self> {
        limbs::find(tree, space).map(|[arms, legs]| Self { arms, legs })
    }

    /// The same joints in another skeleton, if it has them all.
    pub fn carried(&self, across: impl Fn(NodeIndex) -> Option<NodeIndex>) -> Option<Self> {
        let limb = |[a, b, c]: Limb| Some([across(a)?, across(b)?, across(c)?]);
        let pair = |[left, right]: Pair| Some([limb(left)?, limb(right)?]);
        Some(Self { arms: pair(self.arms)?, legs: pair(self.legs)? })
    }

    pub fn limbs(&self) -> [Limb; 4] {
        [self.arms[LEFT], self.arms[RIGHT], self.legs[LEFT], self.legs[RIGHT]]
    }

    pub fn hip_joints(&self) -> [NodeIndex; 2] {
        self.legs.map(|[hip, ..]| hip)
    }

    pub fn shoulders(&self) -> [NodeIndex; 2] {
        self.arms.map(|[shoulder, ..]| shoulder)
    }

    /// From hip to knee to ankle, as the mean of the two legs.
    pub fn leg_length(&self, posture: &Posture<'_>) -> f32 {
        self.legs.iter().map(|&[a, b, c]| posture.span(a, b).length() + posture.span(b, c).length()).sum::<f32>() / 2.0
    }

    pub fn pelvis(&self, tree: &Tree<'_>) -> Option<NodeIndex> {
        // 3ds Max's Biped parents the legs to the first spine joint.
        carrier(tree, self.hip_joints(), |node, parent| {
            tree.label(node).is(&["spine"]) && tree.label(parent).is(&["pelvis"])
        })
    }

    pub fn chest(&self, tree: &Tree<'_>) -> Option<NodeIndex> {
        // 3ds Max's Biped parents the arms to the neck.
        carrier(tree, self.shoulders(), |node, _| tree.label(node).is(&["neck"]))
    }

    /// By name, or else the last joint of the longest branch of the chest that holds no limb.
    pub fn head(&self, tree: &Tree<'_>) -> Option<NodeIndex> {
        let chest = self.chest(tree)?;
        let is_head = |&node: &NodeIndex| node != chest && tree.label(node).is(&["head"]);
        tree.subtree(chest).iter().copied().find(is_head).or_else(|| {
            let limb_roots =
                self.limbs().map(|[first, ..]| tree.between(chest, first).first().copied().unwrap_or(first));
            let free = tree.hierarchy.children(chest).iter().copied().filter(|branch| !limb_roots.contains(branch));
            let neck = tree.longest(free.filter(|&branch| tree.label(branch).side.is_none()))?;
            tree.downward(neck).filter(|&node| !tree.label(node).is_helper).last()
        })
    }

    pub fn collar(&self, tree: &Tree<'_>, side: usize) -> Option<NodeIndex> {
        let [left, right] = self.shoulders();
        let inner = tree.between(self.shoulders()[side], tree.common_ancestor(left, right)?);
        inner.into_iter().find(|&node| !tree.label(node).is_helper)
    }

    /// The joint at the ball of the foot.
    pub fn toe(&self, tree: &Tree<'_>, side: usize) -> Option<NodeIndex> {
        tree.downward(self.legs[side][2]).skip(1).find(|&node| !tree.label(node).is_helper)
    }

    /// The joints of one finger, from the knuckle out.
    pub fn finger(&self, tree: &Tree<'_>, side: usize, finger: usize) -> Vec<NodeIndex> {
        let hand = tree.subtree(self.arms[side][2]).iter().skip(1);
        hand.copied().filter(|&node| tree.label(node).finger() == Some(finger)).collect()
    }

    /// A joint past the wrist that bends all the fingers as one.
    pub fn mitten(&self, tree: &Tree<'_>, side: usize) -> Option<NodeIndex> {
        let is_whole = |&node: &NodeIndex| !tree.label(node).is_helper && tree.label(node).finger().is_none();
        match tree.hierarchy.children(self.arms[side][2]) {
            [only] => Some(*only).filter(is_whole),
            several => several.iter().copied().filter(is_whole).find(|&node| tree.label(node).is(&["fingers"])),
        }
    }
}

/// The common ancestor of two limbs, or its parent if `climbs` says so.
fn carrier(
    tree: &Tree<'_>,
    [a, b]: [NodeIndex; 2],
    climbs: impl Fn(NodeIndex, NodeIndex) -> bool,
) -> Option<NodeIndex> {
    let fork = tree.common_ancestor(a, b)?;
    Some(tree.hierarchy[fork].parent().filter(|&parent| climbs(fork, parent)).unwrap_or(fork))
}
