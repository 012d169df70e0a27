//! The nodes at which chains end, branch or do not bend.

use crate::model::hierarchy::{Hierarchy, Node};
use crate::model::index::NodeIndex;

const LIMB_WORDS: [&str; 5] = ["arm", "leg", "thigh", "shin", "calf"];

/// The nodes without children.
pub fn leaves(hierarchy: &Hierarchy) -> impl Iterator<Item = NodeIndex> {
    hierarchy.nodes().iter().map(Node::index).filter(|&node| hierarchy.children(node).is_empty())
}

/// The nodes with more than one child.
pub fn sub_bases(hierarchy: &Hierarchy) -> impl Iterator<Item = NodeIndex> {
    hierarchy.nodes().iter().map(Node::index).filter(|&node| hierarchy.children(node).len() > 1)
}

/// Whether a node only spreads a roll along its parent's bone, so that a limb does not bend there.
///
/// It has `twist` or the word `roll` in its name, or it is the second half of a bone in a limb whose
/// two bones are both split in two, as `thigh.L.001` is in Rigify. False if there is no such node.
pub fn is_twist_bone(hierarchy: &Hierarchy, node: NodeIndex) -> bool {
    let Some(name) = hierarchy.nodes().get(node.get()).map(Node::name) else { return false };
    let name = name.rsplit([':', '|']).next().unwrap_or(name);
    let lower = name.to_ascii_lowercase();
    let starts_word = |at: usize| !name[..at].ends_with(char::is_alphabetic) || name[at..].starts_with("Ro");
    let is_named = lower.contains("twist") || lower.match_indices("roll").any(|(at, _)| starts_word(at));
    is_named || is_second_half(hierarchy, node)
}

fn is_second_half(hierarchy: &Hierarchy, node: NodeIndex) -> bool {
    let stem = |node: NodeIndex| hierarchy[node].name().to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
    let continues_parent = |node: NodeIndex| {
        let own = stem(node);
        LIMB_WORDS.iter().any(|word| own.contains(word)) && hierarchy[node].parent().is_some_and(|p| stem(p) == own)
    };
    let Some(parent) = hierarchy[node].parent().filter(|_| continues_parent(node)) else { return false };
    let grandchildren = hierarchy.children(node).iter().flat_map(|&child| hierarchy.children(child)).copied();
    let mut other_halves = grandchildren.chain(hierarchy[parent].parent());
    !continues_parent(parent) && other_halves.any(|other| continues_parent(other) && stem(other) != stem(node))
}
