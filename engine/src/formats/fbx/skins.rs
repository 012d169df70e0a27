//! Skin deformers.

use ufbx::{Node, SkinCluster, SkinDeformer};

use super::affine;
use super::skeleton::Nodes;
use crate::{Bone, Error, Influence, Skin};

/// The one that is kept.
pub(super) fn deformer(mesh: &ufbx::Mesh) -> Option<&SkinDeformer> {
    mesh.skin_deformers.iter().find(|deformer| !deformer.weights.is_empty()).map(AsRef::as_ref)
}

/// None, if the model is not skinned.
pub(super) fn clusters(model: &Node) -> impl Iterator<Item = &SkinCluster> {
    model.mesh.as_deref().and_then(deformer).into_iter().flat_map(|deformer| &deformer.clusters)
}

pub(super) fn bones(model: &Node) -> impl Iterator<Item = &Node> {
    clusters(model).filter_map(|cluster| cluster.bone_node.as_deref())
}

pub(super) fn asks_for_dual_quaternions(deformer: &SkinDeformer) -> bool {
    deformer.vertices.iter().any(|vertex| vertex.dq_weight > 0.0)
}

/// A vertex that no cluster holds rides on the model's `own` node.
pub(super) fn read(
    deformer: &SkinDeformer,
    vertices: &[u32],
    model: &Node,
    own: Bone,
    nodes: &Nodes,
) -> Result<Skin, Error> {
    let (mut bones, mut places) = (Vec::new(), Vec::new());
    for cluster in &deformer.clusters {
        let node = cluster.bone_node.as_ref().and_then(|bone| nodes.bone(bone, model));
        places.push(node.map(|_| bones.len() as u32));
        bones.extend(node.map(|node| Bone { node, inverse_bind: affine(&cluster.geometry_to_bone).into() }));
    }
    let held = |vertex: u32| {
        let range = deformer.vertices.get(vertex as usize).map(|v| (v.weight_begin as usize, v.num_weights as usize));
        let weights = range.and_then(|(begin, count)| deformer.weights.get(begin..begin + count)).unwrap_or_default();
        let shares = weights.iter().filter_map(|share| {
            Some(Influence { bone: (*places.get(share.cluster_index as usize)?)?, weight: share.weight as f32 })
        });
        shares.filter(|share| share.weight > 0.0)
    };
    let fallback = Influence { bone: bones.len() as u32, weight: 1.0 };
    let is_loose = |vertex: u32| held(vertex).next().is_none();
    bones.extend(vertices.iter().any(|&vertex| is_loose(vertex)).then_some(own));
    Skin::weighted(bones, vertices.iter().map(|&vertex| held(vertex).chain(is_loose(vertex).then_some(fallback))))
}
