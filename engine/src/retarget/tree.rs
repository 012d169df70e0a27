//! A skeleton's names and bone lengths: all that recognising its parts has to go on.

use super::label::Label;
use super::posture::Posture;
use crate::{Character, Hierarchy, KeySample, NodeIndex};

pub(super) struct Tree<'a> {
    pub hierarchy: &'a Hierarchy,
    /// The rest pose, or where that has no size, the first frame.
    pub posture: Posture<'a>,
    /// The largest tree of the forest, depth first.
    pub members: Vec<NodeIndex>,
    labels: Vec<Label>,
    /// The length of the longest path down from each node.
    reaches: Vec<f32>,
    /// The nodes in each subtree.
    sizes: Vec<usize>,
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
        let root = hierarchy.roots().rev().max_by_key(|root| sizes[root.get()]).unwrap_or_default();
        let members = hierarchy.depth_first().skip_while(|&node| node != root).take(sizes[root.get()]).collect();
        let labels = hierarchy.nodes().iter().map(|node| Label::new(node.name())).collect();
        Self { hierarchy, posture, members, labels, reaches, sizes }
    }

    pub fn label(&self, node: NodeIndex) -> &Label {
        &self.labels[node.get()]
    }

    pub fn size(&self, node: NodeIndex) -> usize {
        self.sizes[node.get()]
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

    /// The deepest node that is above or equal to both; `None` if they are in different trees.
    pub fn fork(&self, mut a: NodeIndex, mut b: NodeIndex) -> Option<NodeIndex> {
        while a != b {
            // Nodes are sorted by depth, so the later one cannot be above the other.
            (a, b) = (self.hierarchy[a.max(b)].parent()?, a.min(b));
        }
        Some(a)
    }

    /// The nodes passed on the way from one node to another, without those two.
    pub fn between(&self, from: NodeIndex, to: NodeIndex) -> Vec<NodeIndex> {
        let Some(fork) = self.fork(from, to) else { return Vec::new() };
        let [mut path, down] = [from, to].map(|end| self.upward(end).take_while(|&n| n != fork).collect::<Vec<_>>());
        path.push(fork);
        path.extend(down.iter().rev());
        path.retain(|&node| node != from && node != to);
        path
    }
}

/// At most `count` poses, spread over the character's default clip from its start.
pub(super) fn frames(character: &Character, count: usize) -> impl Iterator<Item = Posture<'_>> {
    let keyframes = character.clips.default_clip().map_or(&[][..], |clip| character.clips.keyframes_of(clip));
    keyframes.iter().step_by(keyframes.len().div_ceil(count).max(1)).filter_map(|keyframe| {
        let state = character.state_at(KeySample::pose(keyframe.pose())).ok()?;
        Some(Posture::new(character.hierarchy(), state.local()))
    })
}
