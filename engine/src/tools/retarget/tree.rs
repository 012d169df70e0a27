//! A skeleton's names, topology and bone lengths: the input to body-part detection.

use std::collections::HashMap;

use glam::Vec3;

use super::bind_pose::bind_pose;
use super::label::Label;
use super::links::Links;
use super::posture::Posture;
use crate::model::character::Character;
use crate::model::hierarchy::Node;
use crate::model::index::NodeIndex;
use crate::model::time::KeySample;

/// A tree with fewer nodes than four limbs have is a prop or a camera.
const FEWEST_JOINTS: usize = 12;
/// Keywords in the names of control-rig nodes, which drive the skeleton but are not part of it.
const CONTROLS: [&str; 3] = ["ctrl", "control", "effector"];

/// Its parents are anatomical: the hierarchy's, until [`reparent`](Self::reparent) corrects them.
pub(super) struct Tree<'a> {
    pub character: &'a Character,
    /// The bind pose; or else the rest pose; or if most of its bones have zero length, the first frame.
    pub posture: Posture<'a>,
    /// Whether `posture` is a skin's bind pose.
    pub is_bound: bool,
    /// The root that is likeliest to be the skeleton's.
    root: NodeIndex,
    labels: Vec<Label>,
    /// The character's humanoid table, without the entries whose node is gone.
    table: HashMap<&'a str, NodeIndex>,
    /// For each subtree: whether it deforms a skinned mesh, and whether it is mostly not controls.
    merits: Vec<(bool, bool)>,
    links: Links,
}

impl<'a> Tree<'a> {
    pub fn new(character: &'a Character) -> Self {
        let hierarchy = character.hierarchy();
        let rest = Posture::new(hierarchy, character.pool.base());
        let bound = bind_pose(character, &rest);
        let (is_bound, mut posture) = (bound.is_some(), bound.unwrap_or(rest));
        let has_length = |node: &NodeIndex| posture.local(*node).translation.length_squared() > 0.0;
        if !is_bound && posture.nodes().filter(has_length).count() * 4 < hierarchy.node_count() {
            posture = frames(character, 1).next().unwrap_or(posture);
        }
        let links = Links::new(hierarchy.nodes().iter().map(Node::parent).collect(), &posture);
        let by_name: HashMap<_, _> = hierarchy.nodes().iter().map(|node| (node.name(), node.index())).collect();
        let listed = character.humanoid.iter().filter_map(|(bone, name)| Some((&**bone, *by_name.get(&**name)?)));
        let (table, merits) = (listed.collect(), merits(character, &links.sizes));
        let labels = Label::of_all(hierarchy);
        let mut tree = Self { character, posture, is_bound, root: NodeIndex(0), labels, table, merits, links };
        let rank = |&root: &NodeIndex| {
            let is_listed = tree.listed("hips").is_some_and(|hips| tree.holds(root, hips));
            (is_listed, tree.size(root) >= FEWEST_JOINTS, tree.merit(root), tree.size(root))
        };
        tree.root = hierarchy.roots().rev().max_by_key(rank).unwrap_or_default();
        tree
    }

    /// Gives each first node the second as its parent. Does nothing if that would make a cycle.
    pub fn reparent(&mut self, changes: impl IntoIterator<Item = [NodeIndex; 2]>) {
        let mut parents = self.links.parents.clone();
        changes.into_iter().for_each(|[node, parent]| parents[node.get()] = Some(parent));
        let links = Links::new(parents, &self.posture);
        if links.order.len() == links.parents.len() {
            self.links = links;
        }
    }

    /// Every node, depth first.
    pub fn nodes(&self) -> &[NodeIndex] {
        &self.links.order
    }

    /// The skeleton's nodes, depth first.
    pub fn members(&self) -> &[NodeIndex] {
        self.subtree(self.root)
    }

    pub fn parent(&self, node: NodeIndex) -> Option<NodeIndex> {
        self.links.parents[node.get()]
    }

    pub fn children(&self, node: NodeIndex) -> &[NodeIndex] {
        &self.links.children[node.get()]
    }

    pub fn label(&self, node: NodeIndex) -> &Label {
        &self.labels[node.get()]
    }

    /// The node that the humanoid table gives for a VRM 1.0 bone name.
    pub fn listed(&self, bone: &str) -> Option<NodeIndex> {
        self.table.get(bone).copied()
    }

    /// As [`listed`](Self::listed), for a bone such as `UpperArm` on one side.
    pub fn listed_on(&self, side: usize, bone: &str) -> Option<NodeIndex> {
        self.listed(&format!("{}{bone}", ["left", "right"][side]))
    }

    pub fn up(&self) -> Vec3 {
        self.character.space.up.value().vector()
    }

    pub fn size(&self, node: NodeIndex) -> usize {
        self.links.sizes[node.get()]
    }

    /// A rank that is higher for a deforming joint than for its counterpart in a control rig.
    pub fn merit(&self, node: NodeIndex) -> impl Ord + use<> {
        self.merits[node.get()]
    }

    /// Whether a skin binds the node or one below it.
    pub fn deforms(&self, node: NodeIndex) -> bool {
        self.merits[node.get()].0
    }

    /// The length of the longest path from a node's parent down through it.
    pub fn reach(&self, node: NodeIndex) -> f32 {
        self.parent(node).map_or(0.0, |parent| self.posture.span(parent, node).length())
            + self.links.reaches[node.get()]
    }

    /// The node, its parent, and so on to a root.
    pub fn upward(&self, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    /// The node, and the longest path down from it.
    pub fn downward(&self, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        std::iter::successors(Some(node), |&node| self.longest(self.children(node).iter().copied()))
    }

    /// The node and all below it, depth first.
    pub fn subtree(&self, node: NodeIndex) -> &[NodeIndex] {
        &self.links.order[self.links.starts[node.get()]..][..self.size(node)]
    }

    /// Whether `node` is `top` or below it.
    pub fn holds(&self, top: NodeIndex, node: NodeIndex) -> bool {
        self.links.starts[node.get()].wrapping_sub(self.links.starts[top.get()]) < self.size(top)
    }

    pub fn longest(&self, nodes: impl Iterator<Item = NodeIndex>) -> Option<NodeIndex> {
        nodes.max_by(|&a, &b| self.reach(a).total_cmp(&self.reach(b)))
    }

    /// The lowest common ancestor, which may be `a` or `b`; `None` if they are in different trees.
    pub fn common_ancestor(&self, a: NodeIndex, b: NodeIndex) -> Option<NodeIndex> {
        self.upward(a).find(|&above| self.holds(above, b))
    }

    /// The path between two nodes, excluding both ends.
    pub fn between(&self, from: NodeIndex, to: NodeIndex) -> Vec<NodeIndex> {
        let Some(fork) = self.common_ancestor(from, to) else { return Vec::new() };
        let [mut path, down] = [from, to].map(|end| self.upward(end).take_while(|&n| n != fork).collect::<Vec<_>>());
        path.push(fork);
        path.extend(down.iter().rev());
        path.retain(|&node| node != from && node != to);
        path
    }
}

fn merits(character: &Character, sizes: &[usize]) -> Vec<(bool, bool)> {
    let nodes = character.hierarchy().nodes();
    let (mut is_skinned, mut controls) = (vec![false; nodes.len()], vec![0; nodes.len()]);
    for skin in character.meshes.iter().map(|mesh| mesh.skin()).filter(|skin| skin.rigid_node().is_none()) {
        skin.bones().iter().for_each(|bone| is_skinned[bone.node.get()] = true);
    }
    for (at, node) in nodes.iter().enumerate() {
        let name = node.name().to_lowercase();
        let is_under_one = node.parent().is_some_and(|parent| controls[parent.get()] > 0);
        controls[at] = usize::from(is_under_one || CONTROLS.iter().any(|word| name.contains(word)));
    }
    for (at, parent) in nodes.iter().enumerate().rev().filter_map(|(at, node)| Some((at, node.parent()?.get()))) {
        is_skinned[parent] |= is_skinned[at];
        controls[parent] += controls[at];
    }
    (0..nodes.len()).map(|at| (is_skinned[at], 2 * controls[at] < sizes[at])).collect()
}

/// At most `count` poses, spread over the character's default clip from its start.
pub(super) fn frames(character: &Character, count: usize) -> impl Iterator<Item = Posture<'_>> {
    let keyframes = character.clips.default_clip().map_or(&[][..], |clip| character.clips.keyframes_of(clip));
    keyframes.iter().step_by(keyframes.len().div_ceil(count).max(1)).filter_map(|keyframe| {
        let state = character.state_at(KeySample::pose(keyframe.pose())).ok()?;
        Some(Posture::new(character.hierarchy(), state.local()))
    })
}
