//! Turns a skin deformer into a [`Skin`].

use ufbx::{Node, SkinDeformer};

use super::convert::affine;
use super::skeleton::Nodes;
use crate::model::character::{Bone, Influence, Skin};
use crate::model::error::Error;

/// A vertex with no weights is bound rigidly to `own`, the model's node.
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
