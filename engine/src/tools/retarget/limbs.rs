//! Finds the arms and the legs in the humanoid table, or by name.

use std::cmp::Reverse;

use super::label::{LEFT, RIGHT};
use super::limb::{self, Kind, Limb, Limbs};
use super::tree::Tree;
use crate::model::index::NodeIndex;

/// Keywords for a limb's three joints. "Shoulder" and "leg" are ambiguous across rigs, so position decides those.
type Words = [&'static [&'static str]; 3];
pub(super) const ARM: Words = [
    &["upperarm", "uparm", "armupper", "humerus", "shldr"],
    &["elbow", "forearm", "lowerarm", "lowarm", "loarm", "armlower", "radius"],
    &["wrist", "hand", "fist"],
];
pub(super) const LEG: Words = [
    &["thigh", "upperleg", "upleg", "legupper", "femur"],
    &["knee", "shin", "calf", "lowerleg", "lowleg", "loleg", "leglower", "tibia"],
    &["ankle", "foot"],
];
pub(super) const COLLAR: &[&str] = &["shoulder", "clavicle", "collar"];
/// More nodes than any rig puts between a limb's first joint and its last.
pub(super) const LONGEST_LIMB: usize = 16;

/// The limbs that the table or the names give. A partial skeleton may have only some. Many things are
/// called an arm or a leg, so that word alone counts only if `loosely`.
pub(super) fn named(tree: &Tree<'_>, loosely: bool) -> Limbs {
    [(Kind::Arm, LEFT), (Kind::Arm, RIGHT), (Kind::Leg, LEFT), (Kind::Leg, RIGHT)].map(|(kind, side)| {
        let search = Search { tree, kind, side };
        let found = search.listed().or_else(|| search.whole()).or_else(|| search.without_end());
        found.or_else(|| search.by_one_word().filter(|_| loosely))
    })
}

struct Search<'a> {
    tree: &'a Tree<'a>,
    kind: Kind,
    side: usize,
}

impl Search<'_> {
    fn listed(&self) -> Option<Limb> {
        let bones = match self.kind {
            Kind::Arm => ["UpperArm", "LowerArm", "Hand"],
            Kind::Leg => ["UpperLeg", "LowerLeg", "Foot"],
        };
        let [upper, lower, end] = bones.map(|bone| self.tree.listed_on(self.side, bone));
        Some(Limb::new(self.tree, self.kind, upper?, lower, end))
    }

    /// A limb with a hand or a foot.
    fn whole(&self) -> Option<Limb> {
        let (tree, [_, middle, last]) = (self.tree, self.words());
        let ends = self.called(|node| tree.label(node).is(last) && tree.label(node).finger().is_none());
        let joined = ends.iter().find_map(|&end| {
            let above = self.above(end);
            let bend = above[self.pick(above.split_last()?.1, middle)];
            let upper = self.upper(bend)?;
            // A collar, an arm and a hand are one bone.
            let is_one_bone = !tree.label(bend).is(middle) && self.is_limb(bend) && tree.label(upper).is(COLLAR);
            let [upper, lower] = if is_one_bone { [Some(bend), None] } else { [Some(upper), Some(bend)] };
            Some(Limb::new(tree, self.kind, upper?, lower, Some(end)))
        });
        // An IK rig parents a foot or a hand to the root, and only positions it at the limb's end.
        joined.or_else(|| {
            let bend = *self.called(|node| tree.label(node).is(middle)).first()?;
            let upper = self.upper(bend)?;
            let end = ends.into_iter().take(LONGEST_LIMB).find(|&end| rests_at_end(tree, [upper, bend, end]))?;
            Some(Limb::new(tree, self.kind, upper, Some(bend), Some(end)))
        })
    }

    /// Two bones, and then a joint of another name, or only fingers, or nothing.
    fn without_end(&self) -> Option<Limb> {
        let tree = self.tree;
        let bends = self.called(|node| tree.label(node).is(self.words()[1]));
        let (upper, bend) = bends.into_iter().find_map(|bend| Some((self.upper(bend)?, bend)))?;
        // Some rigs name each joint for the bone that ends there, so that the last is the wrist or ankle.
        let length = |from, to| tree.posture.span(from, to).length();
        let higher = self.above(upper).first().copied().filter(|&top| length(top, upper) > 0.8 * length(upper, bend));
        if let Some(top) = higher.filter(|_| limb::bone(tree, self.kind, bend).is_none()) {
            return Some(Limb::new(tree, self.kind, top, Some(upper), Some(bend)));
        }
        let mut joints = tree.children(bend).iter().copied().filter(|&node| !tree.label(node).is_helper);
        let only = joints.next().filter(|&node| joints.next().is_none() && self.on_side(node));
        Some(Limb::new(tree, self.kind, upper, Some(bend), only.filter(|&node| tree.label(node).finger().is_none())))
    }

    /// A limb that is only called an arm or a leg, of any number of joints.
    fn by_one_word(&self) -> Option<Limb> {
        let tree = self.tree;
        let upper = *self.called(|node| self.is_limb(node) || tree.label(node).is(self.words()[0])).first()?;
        let joints = tree.downward(upper).take_while(|&node| self.on_side(node) && tree.label(node).finger().is_none());
        let path: Vec<_> = joints.filter(|&node| !tree.label(node).is_helper).take(LONGEST_LIMB).collect();
        match path.get(1).filter(|&&next| tree.label(next).is(self.words()[2])) {
            Some(&end) => Some(Limb::new(tree, self.kind, upper, None, Some(end))),
            None => Limb::along(tree, self.kind, path.into_iter()),
        }
    }

    fn words(&self) -> Words {
        if self.kind == Kind::Arm { ARM } else { LEG }
    }

    fn is_limb(&self, node: NodeIndex) -> bool {
        let label = self.tree.label(node);
        !label.is_helper && label.has_word(&[if self.kind == Kind::Arm { "arm" } else { "leg" }])
    }

    fn on_side(&self, node: NodeIndex) -> bool {
        self.tree.label(node).side == Some(self.side)
    }

    /// The matching nodes of this side: deforming ones first, and then depth first.
    fn called(&self, matches: impl Fn(NodeIndex) -> bool) -> Vec<NodeIndex> {
        let members = self.tree.members().iter().copied();
        let mut nodes: Vec<_> = members.filter(|&node| self.on_side(node) && matches(node)).collect();
        nodes.sort_by_key(|&node| Reverse(self.tree.merit(node)));
        nodes
    }

    /// The joints of this side above a node, nearest first.
    fn above(&self, node: NodeIndex) -> Vec<NodeIndex> {
        let above = self.tree.upward(node).skip(1).take(LONGEST_LIMB).take_while(|&node| self.on_side(node));
        above.filter(|&node| !self.tree.label(node).is_helper).collect()
    }

    /// Takes the match nearest the root, because rigs split a bone into segments with similar names.
    fn pick(&self, nodes: &[NodeIndex], words: &[&str]) -> usize {
        nodes.iter().rposition(|&node| self.tree.label(node).is(words)).unwrap_or(0)
    }

    fn upper(&self, bend: NodeIndex) -> Option<NodeIndex> {
        let higher = self.above(bend);
        higher.get(self.pick(&higher, self.words()[0])).copied()
    }
}

/// Whether the last joint is a plausible bone length from the middle one, and near a descendant of it if it has any.
fn rests_at_end(tree: &Tree<'_>, [first, middle, last]: [NodeIndex; 3]) -> bool {
    let bones_away = |node| tree.posture.span(node, last).length() / tree.posture.span(first, middle).length();
    let below = &tree.subtree(middle)[1..];
    (0.3..3.0).contains(&bones_away(middle)) && (below.is_empty() || below.iter().any(|&node| bones_away(node) < 0.5))
}
