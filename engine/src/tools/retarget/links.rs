//! A tree's topology, indexed for subtree queries in constant time.

use super::posture::Posture;
use crate::model::index::NodeIndex;

pub(super) struct Links {
    pub parents: Vec<Option<NodeIndex>>,
    pub children: Vec<Vec<NodeIndex>>,
    /// Every node, depth first.
    pub order: Vec<NodeIndex>,
    /// Each node's position in `order`, and the number of nodes in its subtree.
    pub starts: Vec<usize>,
    pub sizes: Vec<usize>,
    /// The length of the longest path down from each node.
    pub reaches: Vec<f32>,
}

impl Links {
    /// Nodes on a cycle are missing from `order`.
    pub fn new(parents: Vec<Option<NodeIndex>>, posture: &Posture<'_>) -> Self {
        let count = parents.len();
        let (mut children, mut pending) = (vec![Vec::new(); count], Vec::new());
        for node in posture.nodes() {
            parents[node.get()].map_or(&mut pending, |parent| &mut children[parent.get()]).push(node);
        }
        pending.reverse();
        let (mut order, mut starts) = (Vec::with_capacity(count), vec![0; count]);
        while let Some(node) = pending.pop() {
            starts[node.get()] = order.len();
            order.push(node);
            pending.extend(children[node.get()].iter().rev());
        }
        let (mut reaches, mut sizes) = (vec![0.0_f32; count], vec![1; count]);
        for (node, parent) in order.iter().rev().filter_map(|&node| Some((node, parents[node.get()]?))) {
            let reach = reaches[node.get()] + posture.span(parent, node).length();
            reaches[parent.get()] = reaches[parent.get()].max(reach);
            sizes[parent.get()] += sizes[node.get()];
        }
        Self { parents, children, order, starts, sizes, reaches }
    }
}
