//! Identifies the humanoid body parts of a skeleton.

use glam::Vec3;

use super::fingers::{self, Finger};
use super::label::{LEFT, RIGHT, TORSO};
use super::limb::{Limb, Limbs, Pair};
use super::posture::Posture;
use super::tree::Tree;
use super::{flat, limbs, shape};
use crate::model::character::Character;
use crate::model::index::NodeIndex;

/// What a root bone is called.
const ROOTS: &[&str] = &["root", "reference", "master", "motion", "trajectory"];

/// A character's anatomy, and as many of its limbs as can be found.
pub(super) fn analyse(character: &Character) -> (Tree<'_>, Limbs) {
    let mut tree = Tree::new(character);
    flat::repair(&mut tree);
    let mut limbs = limbs::named(&tree, true);
    let known = [0, 2].map(|at| Some([limbs[at]?, limbs[at + 1]?]));
    if known.contains(&None) {
        for (at, pair) in [0, 2].into_iter().zip(shape::complete(&tree, known)) {
            if let Some(pair) = pair {
                limbs[at..at + 2].copy_from_slice(&pair.map(Some));
            }
        }
    }
    if Body::of(limbs).is_none() {
        limbs = limbs::named(&tree, false);
    }
    (tree, limbs)
}

/// The limbs of a biped. The other parts are found from them.
#[derive(Clone, Copy)]
pub(super) struct Body {
    pub arms: [Option<Limb>; 2],
    pub legs: Pair,
}

impl Body {
    /// `None` without two legs.
    pub fn of([left_arm, right_arm, left, right]: Limbs) -> Option<Self> {
        Some(Self { arms: [left_arm, right_arm], legs: [left?, right?] })
    }

    pub fn limbs(&self) -> impl Iterator<Item = Limb> + use<> {
        self.arms.into_iter().flatten().chain(self.legs)
    }

    pub fn hip_joints(&self) -> [NodeIndex; 2] {
        self.legs.map(|leg| leg.upper)
    }

    pub fn shoulders(&self) -> Option<[NodeIndex; 2]> {
        Some([self.arms[LEFT]?.upper, self.arms[RIGHT]?.upper])
    }

    /// The point between the ankles.
    pub fn feet(&self, posture: &Posture<'_>) -> Vec3 {
        self.legs.iter().map(|leg| leg.places(posture)[2]).sum::<Vec3>() / 2.0
    }

    /// From hip to knee to ankle, as the mean of the two legs.
    pub fn leg_length(&self, posture: &Posture<'_>) -> f32 {
        self.legs.iter().map(|leg| leg.length(posture)).sum::<f32>() / 2.0
    }

    /// The lowest node that carries the whole body.
    pub fn top(&self, tree: &Tree<'_>) -> Option<NodeIndex> {
        tree.common_ancestor(self.pelvis(tree)?, self.chest(tree)?)
    }

    /// The nearest node above the body that rests on the floor: one named as a root bone, or with
    /// `or_any`, failing that, any.
    pub fn root(&self, tree: &Tree<'_>, or_any: bool) -> Option<NodeIndex> {
        let hips = tree.posture.midpoint(self.hip_joints());
        let down = self.feet(&tree.posture) - hips;
        let is_low = |&node: &NodeIndex| (tree.posture.position(node) - hips).dot(down) > 0.6 * down.length_squared();
        let low: Vec<_> = tree.upward(self.top(tree)?).skip(1).filter(is_low).collect();
        low.iter().find(|&&node| tree.label(node).has_word(ROOTS)).or(low.first().filter(|_| or_any)).copied()
    }

    pub fn pelvis(&self, tree: &Tree<'_>) -> Option<NodeIndex> {
        // 3ds Max's Biped parents the legs to the first spine joint.
        let climbs = |node, parent| tree.label(node).is(&["spine"]) && tree.label(parent).is(&["pelvis"]);
        tree.listed("hips").or_else(|| carrier(tree, self.hip_joints(), climbs))
    }

    pub fn chest(&self, tree: &Tree<'_>) -> Option<NodeIndex> {
        let listed = ["upperChest", "chest"].into_iter().find_map(|bone| tree.listed(bone));
        listed.or_else(|| match self.shoulders() {
            // 3ds Max's Biped parents the arms to the neck.
            Some(shoulders) => carrier(tree, shoulders, |node, _| tree.label(node).is(&["neck"])),
            None => {
                let pelvis = self.pelvis(tree)?;
                let is_torso = |&node: &NodeIndex| tree.label(node).side.is_none() && tree.label(node).is(TORSO);
                tree.subtree(pelvis).iter().copied().rfind(is_torso).or(Some(pelvis))
            }
        })
    }

    /// By name, or else where the chest's longest branch that holds no limb forks or ends.
    pub fn head(&self, tree: &Tree<'_>) -> Option<NodeIndex> {
        let chest = self.chest(tree)?;
        let is_head = |&node: &NodeIndex| node != chest && tree.label(node).is(&["head"]);
        tree.listed("head").or_else(|| tree.subtree(chest).iter().copied().find(is_head)).or_else(|| {
            let is_free = |&branch: &NodeIndex| {
                let label = tree.label(branch);
                label.side.is_none() && !label.is(&["tail"]) && !self.limbs().any(|limb| tree.holds(branch, limb.upper))
            };
            let neck = tree.longest(tree.children(chest).iter().copied().filter(is_free))?;
            let is_joint = |&node: &NodeIndex| !tree.label(node).is_helper;
            let forks = |&node: &NodeIndex| tree.children(node).iter().copied().filter(is_joint).count() > 1;
            tree.downward(neck).find(forks).or_else(|| tree.downward(neck).filter(is_joint).last())
        })
    }

    pub fn collar(&self, tree: &Tree<'_>, side: usize) -> Option<NodeIndex> {
        tree.listed_on(side, "Shoulder").or_else(|| {
            let shoulders = self.shoulders()?;
            let inner = tree.between(shoulders[side], tree.common_ancestor(shoulders[LEFT], shoulders[RIGHT])?);
            inner.into_iter().find(|&node| !tree.label(node).is_helper)
        })
    }

    /// The joint at the ball of the foot.
    pub fn toe(&self, tree: &Tree<'_>, side: usize) -> Option<NodeIndex> {
        let found = || tree.downward(self.legs[side].end?).skip(1).find(|&node| !tree.label(node).is_helper);
        tree.listed_on(side, "Toes").or_else(found)
    }

    /// From the thumb on.
    pub fn fingers(&self, tree: &Tree<'_>, side: usize) -> [Finger; 5] {
        self.arms[side].map(|arm| fingers::find(tree, arm, side)).unwrap_or_default()
    }

    /// A joint past the wrist that bends all the fingers as one.
    pub fn mitten(&self, tree: &Tree<'_>, side: usize) -> Option<NodeIndex> {
        let is_whole = |&node: &NodeIndex| !tree.label(node).is_helper && tree.label(node).finger().is_none();
        match tree.children(self.arms[side]?.end?) {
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
    Some(tree.parent(fork).filter(|&parent| climbs(fork, parent)).unwrap_or(fork))
}
