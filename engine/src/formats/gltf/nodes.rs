//! The scene's nodes and their rest pose.

use glam::{Affine3A, Mat4, Quat, Vec3};
use gltf::json::{Node, Root};

use super::document::item;
use super::schema;
use crate::formats::error::Fault;
use crate::formats::reading::Reading;
use crate::formats::track;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::{EulerOrder, PosePool, Trs};

/// The rest pose, and our index for each of the file's nodes: `None` for nodes of other scenes.
pub(super) fn read(root: &Root, reading: &mut Reading<'_>) -> Result<(PosePool, Vec<Option<NodeIndex>>), Fault> {
    if root.nodes.is_empty() {
        return Err(Fault::new("has no nodes"));
    }
    let parents = parents(root)?;
    let name = |node: usize| root.nodes[node].name.clone().unwrap_or_default();
    let whole = Hierarchy::new((0..parents.len()).map(|node| (name(node), parents[node])))?;
    let kept = shown(root, &whole)?;
    let left_out = parents.len() - kept.len();
    let hierarchy = if left_out == 0 {
        whole
    } else {
        reading.warn(format!("{left_out} nodes that are not in the default scene were left out"));
        let place = |node: usize| kept.binary_search(&node).ok();
        Hierarchy::new(kept.iter().map(|&node| (name(node), parents[node].and_then(place))))?
    };

    let mut pool = PosePool::new(hierarchy, EulerOrder::default());
    let (mut nodes, mut sheared) = (vec![None; parents.len()], None);
    for (place, &source) in kept.iter().enumerate() {
        let node = pool.hierarchy().source_order()[place];
        let (rest, is_exact) = rest_pose(&root.nodes[source]);
        let set = pool.set_trs(PoseIndex::BASE, node, rest);
        set.map_err(|error| Fault::new(format!("node {source}: {error}")))?;
        sheared = sheared.or((!is_exact).then_some(node));
        nodes[source] = Some(node);
    }
    if let Some(node) = sheared {
        reading
            .warn(format!("shear was dropped from the matrices of nodes such as {:?}", pool.hierarchy()[node].name()));
    }
    let extensions = kept.iter().flat_map(|&node| &root.nodes[node].extensions).flat_map(|all| all.others.keys());
    if let Some(name) =
        extensions.filter(|&name| !schema::is_supported(name) && !root.extensions_used.contains(name)).min()
    {
        reading.warn(format!("extensions of nodes, such as {name:?}, were left out"));
    }
    Ok((pool, nodes))
}

fn parents(root: &Root) -> Result<Vec<Option<usize>>, Fault> {
    let mut parents = vec![None; root.nodes.len()];
    for (parent, node) in root.nodes.iter().enumerate() {
        for &child in node.children.iter().flatten() {
            item("node", &root.nodes, child)?;
            if let Some(other) = parents[child.value()].replace(parent).filter(|&other| other != parent) {
                return Err(Fault::new(format!("node {child} is a child of both node {other} and node {parent}")));
            }
        }
    }
    Ok(parents)
}

/// The nodes to import: the default scene's trees, and any trees that hold joints of its skins. With no scene, all.
fn shown(root: &Root, whole: &Hierarchy) -> Result<Vec<usize>, Fault> {
    let scene = root.scene.map(|scene| item("scene", &root.scenes, scene)).transpose()?.or(root.scenes.first());
    let Some(scene) = scene.filter(|scene| !scene.nodes.is_empty()) else {
        return Ok((0..root.nodes.len()).collect());
    };
    let tree_roots = tree_roots(whole);
    let trees: Vec<usize> = whole.source_order().iter().map(|node| tree_roots[node.get()]).collect();
    let mut members = vec![Vec::new(); trees.len()];
    trees.iter().enumerate().for_each(|(node, &tree)| members[tree].push(node));

    let (mut kept, mut pending, mut skin_seen) = (Vec::new(), scene.nodes.clone(), vec![false; root.skins.len()]);
    while let Some(wanted) = pending.pop() {
        for node in std::mem::take(&mut members[*item("node", &trees, wanted)?]) {
            kept.push(node);
            let Some(skin) = root.nodes[node].skin else { continue };
            let joints = &item("skin", &root.skins, skin)?.joints;
            if !std::mem::replace(&mut skin_seen[skin.value()], true) {
                pending.extend(joints);
            }
        }
    }
    kept.sort_unstable();
    Ok(kept)
}

/// A node's local rest transform, and whether it represents the node's matrix without loss (no shear).
fn rest_pose(node: &Node) -> (Trs, bool) {
    let matrix = node.matrix.map(|matrix| Mat4::from_cols_array(&matrix));
    // Some exporters write an identity matrix beside the real TRS values.
    if let Some(matrix) = matrix.filter(|&matrix| matrix != Mat4::IDENTITY).map(Affine3A::from_mat4) {
        return track::decompose(matrix);
    }
    let rest = Trs {
        translation: node.translation.map_or(Vec3::ZERO, Vec3::from),
        rotation: node.rotation.map_or(Quat::IDENTITY, |rotation| track::rotation(rotation.0.into())),
        scale: node.scale.map_or(Vec3::ONE, Vec3::from),
    };
    (rest, true)
}

/// The index of the root above each node.
pub(super) fn tree_roots(hierarchy: &Hierarchy) -> Vec<usize> {
    let mut tree_roots: Vec<usize> = Vec::with_capacity(hierarchy.node_count());
    for node in hierarchy.nodes() {
        tree_roots.push(node.parent().map_or(node.index().get(), |parent| tree_roots[parent.get()]));
    }
    tree_roots
}
