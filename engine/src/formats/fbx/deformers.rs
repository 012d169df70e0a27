//! Finds a model's skin deformer, with its clusters and bones.

use ufbx::{Node, SkinCluster, SkinDeformer};

/// The first skin deformer that has weights. Any others are ignored.
pub(super) fn deformer(mesh: &ufbx::Mesh) -> Option<&SkinDeformer> {
    mesh.skin_deformers.iter().find(|deformer| !deformer.weights.is_empty()).map(AsRef::as_ref)
}

/// Empty if the model is not skinned.
pub(super) fn clusters(model: &Node) -> impl Iterator<Item = &SkinCluster> {
    model.mesh.as_deref().and_then(deformer).into_iter().flat_map(|deformer| &deformer.clusters)
}

pub(super) fn bones(model: &Node) -> impl Iterator<Item = &Node> {
    clusters(model).filter_map(|cluster| cluster.bone_node.as_deref())
}

pub(super) fn asks_for_dual_quaternions(deformer: &SkinDeformer) -> bool {
    deformer.vertices.iter().any(|vertex| vertex.dq_weight > 0.0)
}
