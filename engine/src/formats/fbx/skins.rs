//! Skin deformers. A skin follows its bones, and not the model that shows it.

use glam::Affine3A;
use ufbx::SkinDeformer;

use super::{Nodes, affine, takes};
use crate::formats::read::Reading;
use crate::formats::resample::Take;
use crate::{Bone, Character, Error, Influence, NodeIndex, Skin};

/// The one that is kept.
pub(super) fn deformer(mesh: &ufbx::Mesh) -> Option<&SkinDeformer> {
    mesh.skin_deformers.iter().find(|deformer| !deformer.weights.is_empty()).map(AsRef::as_ref)
}

/// A vertex that no cluster holds rides on the mesh's `own` node.
pub(super) fn read(deformer: &SkinDeformer, vertices: &[u32], own: Bone, nodes: &Nodes) -> Result<Skin, Error> {
    let (mut bones, mut places) = (Vec::new(), Vec::new());
    for cluster in &deformer.clusters {
        let node = cluster.bone_node.as_ref().and_then(|bone| nodes.get(bone.element.typed_id));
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

/// Maya moves a skinned mesh with its model as well as its bones, which no one matrix for each bone
/// can do. A node that carries bones too is taken to move the mesh through them.
pub(super) fn warn_of_moved_models(
    shown: &[&ufbx::Node],
    nodes: &Nodes,
    takes: &[Take],
    character: &Character,
    reading: &mut Reading<'_>,
) {
    let hierarchy = character.hierarchy();
    let skinned = shown.iter().filter_map(|&model| {
        Some((model, nodes.get(model.element.typed_id)?, &deformer(model.mesh.as_ref()?)?.clusters))
    });
    let mut carries_bones = vec![false; hierarchy.node_count()];
    let bones = skinned.clone().flat_map(|(.., clusters)| clusters).filter_map(|cluster| cluster.bone_node.as_ref());
    bones.filter_map(|bone| nodes.get(bone.element.typed_id)).for_each(|bone| carries_bones[bone.get()] = true);
    let links = hierarchy.nodes().iter().filter_map(|node| Some((node.index().get(), node.parent()?.get())));
    links.clone().rev().for_each(|(node, parent)| carries_bones[parent] |= carries_bones[node]);

    let mut moves_alone = vec![false; hierarchy.node_count()];
    for track in takes.iter().flat_map(|take| &take.tracks).filter(|track| !carries_bones[track.node.get()]) {
        moves_alone[track.node.get()] |= takes::moves(track);
    }
    let mut rides_with_bones = carries_bones;
    for (node, parent) in links {
        moves_alone[node] |= moves_alone[parent];
        rides_with_bones[node] |= rides_with_bones[parent];
    }

    let has_moved = |&(model, node, clusters): &(&ufbx::Node, NodeIndex, &ufbx::RefList<ufbx::SkinCluster>)| {
        let now = affine(&model.node_to_world);
        let was_bound_here = |cluster: &ufbx::Ref<ufbx::SkinCluster>| {
            let (link, inner) = (affine(&cluster.bind_to_world), affine(&cluster.mesh_node_to_bone));
            let size = now.matrix3.x_axis.length().max(link.translation.length());
            (link * inner).abs_diff_eq(now, 1e-3 * size)
        };
        // Blender's old exporter leaves the model at the origin, whatever it says of the binding.
        let is_in_place = now.abs_diff_eq(Affine3A::IDENTITY, 1e-6) || clusters.iter().any(was_bound_here);
        moves_alone[node.get()] || !(rides_with_bones[node.get()] || is_in_place)
    };
    if let Some((_, node, _)) = skinned.clone().find(has_moved) {
        let name = hierarchy[node].name();
        reading.warn(format!("skins follow only their bones: the movement of models such as {name:?} was left out"));
    }
}
