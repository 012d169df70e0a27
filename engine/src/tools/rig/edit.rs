//! Adding, moving, renaming, reparenting and deleting one joint.

use glam::{DAffine3, Vec3};

use super::draft::Draft;
use crate::model::character::Character;
use crate::model::error::{Error, check_point};
use crate::model::hierarchy::{Hierarchy, Node};
use crate::model::index::NodeIndex;

/// What happens to the joints below one that is moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Children {
    /// They move by the same offset.
    Follow,
    /// They keep their model-space positions.
    Stay,
}

/// Adds a joint at a position in model space, with its parent's orientation; with no parent, a new
/// root. A name that is empty, taken or too long is made unique as [`Hierarchy::new`] does.
pub fn add(
    character: &mut Character,
    name: &str,
    parent: Option<NodeIndex>,
    position: Vec3,
) -> Result<NodeIndex, Error> {
    check_point("a joint's position", position)?;
    let mut draft = Draft::of(character, parent)?;
    let above = parent.map_or(DAffine3::IDENTITY, |parent| draft.joints[parent.get()].frame);
    let frame = DAffine3 { translation: position.as_dvec3(), ..above };
    let joint = draft.add(name.to_owned(), parent.map(NodeIndex::get), frame);
    draft.apply(character, joint)
}

/// Moves a joint's rest position to a point in model space. No index changes.
pub fn move_to(
    character: &mut Character,
    node: NodeIndex,
    position: Vec3,
    children: Children,
) -> Result<NodeIndex, Error> {
    check_point("a joint's position", position)?;
    let mut draft = Draft::of(character, [node])?;
    let shift = position.as_dvec3() - draft.joints[node.get()].frame.translation;
    let moving = if children == Children::Follow { subtree(character.hierarchy(), node) } else { vec![node] };
    for node in moving {
        draft.joints[node.get()].frame.translation += shift;
    }
    draft.apply(character, node.get())
}

/// Renames a joint. No index changes. Fails if the name is empty, taken, or longer than
/// [`Node::MAX_NAME_BYTES`].
pub fn rename(character: &mut Character, node: NodeIndex, name: &str) -> Result<NodeIndex, Error> {
    let mut draft = Draft::of(character, [node])?;
    if !(1..=Node::MAX_NAME_BYTES).contains(&name.len()) {
        return Err(Error::invalid("a joint's name", "from 1 to 119 bytes long", name));
    }
    if character.hierarchy().nodes().iter().any(|other| other.name() == name && other.index() != node) {
        return Err(Error::invalid("a joint's name", "one that no other joint has", name));
    }
    name.clone_into(&mut draft.joints[node.get()].name);
    draft.apply(character, node.get())
}

/// Reparents a joint, or with `None` makes it a root. It keeps its model-space rest transform, and its
/// own keys play on top of the new parent's. Fails if the parent is the joint or one of its descendants.
pub fn reparent(character: &mut Character, node: NodeIndex, parent: Option<NodeIndex>) -> Result<NodeIndex, Error> {
    let mut draft = Draft::of(character, parent.into_iter().chain([node]))?;
    draft.joints[node.get()].parent = parent.map(NodeIndex::get);
    draft.apply(character, node.get())
}

/// Deletes a joint, and returns the one that takes its weights: its parent, or for a root its first
/// child or else another root. Its children go to its parent, and keep their model-space positions in
/// every key pose. Fails for the only joint.
pub fn delete(character: &mut Character, node: NodeIndex) -> Result<NodeIndex, Error> {
    let mut draft = Draft::of(character, [node])?;
    let hierarchy = character.hierarchy();
    let (parent, children) = (hierarchy[node].parent(), hierarchy.children(node));
    let heir = parent.or(children.first().copied()).or(hierarchy.roots().find(|&root| root != node));
    let heir = heir.ok_or_else(|| Error::invalid("the number of joints left", "1 or more", 0))?;
    draft.joints[node.get()].deleted = true;
    for child in children {
        draft.joints[child.get()].parent = parent.map(NodeIndex::get);
    }
    draft.apply(character, heir.get())
}

/// A node and all below it, parents first.
pub(super) fn subtree(hierarchy: &Hierarchy, top: NodeIndex) -> Vec<NodeIndex> {
    let (mut nodes, mut next) = (vec![top], 0);
    while let Some(&node) = nodes.get(next) {
        nodes.extend(hierarchy.children(node));
        next += 1;
    }
    nodes
}
