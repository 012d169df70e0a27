//! A skeleton's names, topology and bone lengths: the input to body-part detection.

use super::label::Label;
use super::posture::Posture;
use crate::model::character::Character;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::model::time::KeySample;

/// A tree with fewer nodes than four limbs have is a prop or a camera.
const FEWEST_JOINTS: usize = 12;
/// Keywords in the names of control-rig nodes, which drive the skeleton but are not part of it.
const CONTROLS: [&str; 3] = ["ctrl", "control", "effector"];

pub(super) struct Tree<'a> {
    pub hierarchy: &'a Hierarchy,
    /// The rest pose, or if most of its bones have zero length, the first frame.
    pub posture: Posture<'a>,
    /// The nodes, depth first, under the root that is likeliest to be the skeleton's.
    pub members: Vec<NodeIndex>,
    labels: Vec<Label>,
    /// The length of the longest path down from each node.
    reaches: Vec<f32>,
    /// The number of nodes in each subtree.
    sizes: Vec<usize>,
    /// For each subtree: whether it deforms a skinned mesh, and whether it is mostly not controls.
    merits: Vec<(bool, bool)>,
}

impl<'a> Tree<'a> {
    pub fn new(character: &'a Character) -> Self {
        let hierarchy = character.hierarchy();
        let mut posture = Posture::new(hierarchy, character.pool.base());
        let has_length = |node: &NodeIndex| posture.local(*node).translation.length_squared() > 0.0;
        if posture.nodes().filter(has_length).count() * 4 < hierarchy.node_count() {
            posture = frames(character, 1).next().unwrap_or(posture);
        }
        let (mut reaches, mut sizes) = (vec![0.0_f32; hierarchy.node_count()], vec![1; hierarchy.node_count()]);
        for node in posture.nodes().rev() {
            if let Some(parent) = hierarchy[node].parent() {
                let reach = reaches[node.get()] + posture.span(parent, node).length();
                reaches[parent.get()] = reaches[parent.get()].max(reach);
                sizes[parent.get()] += sizes[node.get()];
            }
        }
        let merits = merits(character, &sizes);
        let rank = |root: &NodeIndex| (sizes[root.get()] >= FEWEST_JOINTS, merits[root.get()], sizes[root.get()]);
        let root = hierarchy.roots().rev().max_by_key(rank).unwrap_or_default();
        let members = hierarchy.depth_first().skip_while(|&node| node != root).take(sizes[root.get()]).collect();
        let labels = hierarchy.nodes().iter().map(|node| Label::new(node.name())).collect();
        Self { hierarchy, posture, members, labels, reaches, sizes, merits }
    }

    pub fn label(&self, node: NodeIndex) -> &Label {
        &self.labels[node.get()]
    }

    pub fn size(&self, node: NodeIndex) -> usize {
        self.sizes[node.get()]
    }

    /// A rank that is higher for a deforming joint than for its counterpart in a control rig.
    pub fn merit(&self, node: NodeIndex) -> impl Ord + use<> {
        self.merits[node.get()]
    }

    /// The length of the longest path from a node's parent down through it.
    pub fn reach(&self, node: NodeIndex) -> f32 {
        let own = self.hierarchy[node].parent().map_or(0.0, |parent| self.posture.span(parent, node).length());
        own + self.reaches[node.get()]
    }

    /// The node, its parent, and so on to a root.
    pub fn upward(&self, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        std::iter::successors(Some(node), |&node| self.hierarchy[node].parent())
    }

    /// The node, and the longest path down from it.
    pub fn downward(&self, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        std::iter::successors(Some(node), |&node| self.longest(self.hierarchy.children(node).iter().copied()))
    }

    /// The node and all below it, depth first.
    pub fn subtree(&self, node: NodeIndex) -> &[NodeIndex] {
        let start = self.members.iter().position(|&member| member == node);
        start.map_or(&[], |start| &self.members[start..][..self.size(node)])
    }

    pub fn longest(&self, nodes: impl Iterator<Item = NodeIndex>) -> Option<NodeIndex> {
        nodes.max_by(|&a, &b| self.reach(a).total_cmp(&self.reach(b)))
    }

    /// The lowest common ancestor, which may be `a` or `b`; `None` if they are in different trees.
    pub fn common_ancestor(&self, mut a: NodeIndex, mut b: NodeIndex) -> Option<NodeIndex> {
        while a != b {
            // Nodes are sorted by depth, so the later one cannot be above the other.
            (a, b) = (self.hierarchy[a.max(b)].parent()?, a.min(b));
        }
        Some(a)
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
