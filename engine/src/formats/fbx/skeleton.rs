//! The nodes and their rest pose. ufbx has folded pivots, offsets and pre- and post-rotations into
//! each local transform.

use std::collections::{BTreeMap, BTreeSet};

use ufbx::{Node, Scene};

use super::convert::{id, quaternion, vector};
use super::deformers;
use super::moved::Moved;
use crate::formats::error::Fault;
use crate::formats::track;
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::limits;
use crate::model::pose::{EulerOrder, PosePool, Trs};

/// Maps ufbx's nodes to ours. The implicit root that ufbx adds to every scene is not mapped.
pub(super) struct Nodes {
    /// Keyed by node id and, for a bone copy, the id of the model that it was made for.
    places: BTreeMap<(usize, Option<usize>), usize>,
    by_place: Vec<NodeIndex>,
}

impl Nodes {
    pub fn get(&self, node: &Node) -> Option<NodeIndex> {
        self.places.get(&(id(node), None)).map(|&place| self.by_place[place])
    }

    /// The node for a bone of a model's skin: the model's copy, if it has one.
    pub fn bone(&self, bone: &Node, model: &Node) -> Option<NodeIndex> {
        self.places.get(&(id(bone), Some(id(model)))).map(|&place| self.by_place[place]).or_else(|| self.get(bone))
    }

    /// A node and its copies.
    pub fn all(&self, node: &Node) -> impl Iterator<Item = NodeIndex> {
        self.places.range((id(node), None)..(id(node) + 1, None)).map(|(_, &place)| self.by_place[place])
    }
}

/// Nodes in the order in which they are added, which is parents first.
#[derive(Default)]
struct Draft {
    joints: Vec<(String, Option<usize>)>,
    rests: Vec<Trs>,
    places: BTreeMap<(usize, Option<usize>), usize>,
}

pub(super) fn read(scene: &Scene, moved: &[Moved<'_>]) -> Result<(PosePool, Nodes), Fault> {
    let mut draft = Draft::default();
    for node in scene.nodes.iter().filter(|node| !node.is_root) {
        draft.add_node(node, None, None)?;
    }
    if draft.joints.is_empty() {
        return Err(Fault::new("has no nodes: it is cut off, or holds no scene"));
    }
    for &Moved { model, unbind } in moved {
        let above = draft.places.get(&(id(model), None)).copied();
        let top = draft.add(format!("{}_bind", name(model)), above, unbind)?;
        for node in bones_and_ancestors(model) {
            draft.add_node(&scene.nodes[node], Some(model), Some(top))?;
        }
    }

    let hierarchy = Hierarchy::new(draft.joints)?;
    let by_place = hierarchy.source_order().to_vec();
    let mut pool = PosePool::new(hierarchy, EulerOrder::default());
    for (&node, rest) in by_place.iter().zip(draft.rests) {
        let set = pool.set_trs(PoseIndex::BASE, node, rest);
        set.map_err(|error| Fault::new(format!("the node {:?}: {error}", pool.hierarchy()[node].name())))?;
    }
    Ok((pool, Nodes { places: draft.places, by_place }))
}

impl Draft {
    fn add(&mut self, name: String, parent: Option<usize>, rest: Trs) -> Result<usize, Error> {
        limits::check("nodes", self.joints.len() + 1, limits::NODES)?;
        self.joints.push((name, parent));
        self.rests.push(rest);
        Ok(self.joints.len() - 1)
    }

    /// Adds a node, or its copy for `model`. A root of the file is parented under `top`.
    fn add_node(&mut self, node: &Node, model: Option<&Node>, top: Option<usize>) -> Result<(), Error> {
        let ufbx::Transform { translation, rotation, scale } = node.local_transform;
        let rotation = track::rotation(quaternion(rotation));
        let rest = Trs { translation: vector(translation), rotation, scale: vector(scale) };
        let parent = node.parent.as_ref().and_then(|parent| self.places.get(&(id(parent), model.map(id))).copied());
        let full = model.map_or_else(|| name(node), |model| format!("{}_{}", name(model), name(node)));
        let place = self.add(full, parent.or(top), rest)?;
        self.places.insert((id(node), model.map(id)), place);
        Ok(())
    }
}

fn name(node: &Node) -> String {
    // A longer name is truncated later anyway, and may be copied many times before that.
    let cut = |name: &str| name[..name.floor_char_boundary(1000)].to_owned();
    match &node.parent {
        Some(parent) if node.is_scale_helper => cut(&parent.element.name) + "_scale",
        _ => cut(&node.element.name),
    }
}

fn bones_and_ancestors(model: &Node) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    for bone in deformers::bones(model) {
        let mut next = Some(bone);
        while let Some(node) = next.filter(|node| !node.is_root && found.insert(id(node))) {
            next = node.parent.as_deref();
        }
    }
    found
}
