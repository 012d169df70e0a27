//! Skinned models whose node moves independently of their bones.
//!
//! After skinning, Maya undoes the model's bind-time transform and applies its current one. A constant
//! inverse bind matrix per bone cannot express that, so copies of the bones are parented under the
//! model. In files from other programs a skin follows only its bones, as it does in ufbx.

use glam::Affine3A;
use ufbx::{ElementType, Node, Scene, SkinCluster};

use super::convert::{affine, id};
use super::deformers;
use crate::formats::reading::Reading;
use crate::formats::track;
use crate::model::pose::Trs;

pub(super) struct Moved<'a> {
    pub model: &'a Node,
    /// The inverse of the model's world transform at bind time.
    pub unbind: Trs,
}

/// The models that need copies of their bones.
pub(super) fn models<'a>(scene: &Scene, shown: &[&'a Node], reading: &mut Reading<'_>) -> Vec<Moved<'a>> {
    let is_mayas = scene.metadata.latest_application.name.contains("Maya");
    let (mut moved, mut left_out) = (Vec::new(), None);
    for model in apart_from_their_bones(scene, shown) {
        let unbind = deformers::clusters(model).next().map(|cluster| when_bound(cluster).inverse());
        match unbind.filter(|_| is_mayas).map(track::decompose) {
            Some((unbind, true)) => moved.push(Moved { model, unbind }),
            _ => left_out = left_out.or(Some(&*model.element.name)),
        }
    }
    if let Some(name) = moved.first().map(|first| &*first.model.element.name) {
        reading.warn(format!("models such as {name:?} move apart from their bones, so they carry copies of them"));
    }
    if let Some(name) = left_out {
        reading.warn(format!("skins follow only their bones: the movement of models such as {name:?} was left out"));
    }
    moved
}

/// The skinned models that move independently of their bones. An ancestor of both the model and bones
/// does not count: it is assumed to move the model through the bones.
fn apart_from_their_bones<'a>(scene: &Scene, shown: &[&'a Node]) -> Vec<&'a Node> {
    let links =
        scene.nodes.iter().filter_map(|node| Some((node, node.parent.as_ref().filter(|above| !above.is_root)?)));
    let links: Vec<(usize, usize)> = links.map(|(node, parent)| (id(node), id(parent))).collect();
    let mut carries_bones = vec![false; scene.nodes.len()];
    shown.iter().flat_map(|model| deformers::bones(model)).for_each(|bone| carries_bones[id(bone)] = true);
    links.iter().rev().for_each(|&(node, parent)| carries_bones[parent] |= carries_bones[node]);

    let mut moves_alone = vec![false; scene.nodes.len()];
    for prop in scene.anim_layers.iter().flat_map(|layer| &layer.anim_props).filter(|prop| moves_a_node(prop)) {
        let node = prop.element.typed_id as usize;
        moves_alone[node] = !carries_bones[node];
    }
    let mut rides_with_bones = carries_bones;
    for (node, parent) in links {
        moves_alone[node] |= moves_alone[parent];
        rides_with_bones[node] |= rides_with_bones[parent];
    }
    let is_apart = |model: &&Node| moves_alone[id(model)] || !(rides_with_bones[id(model)] || is_in_place(model));
    shown.iter().copied().filter(|model| deformers::clusters(model).next().is_some()).filter(is_apart).collect()
}

fn moves_a_node(prop: &ufbx::AnimProp) -> bool {
    let varies = |curve: &ufbx::AnimCurve| curve.max_value - curve.min_value > 1e-6 * curve.max_value.abs().max(1.0);
    let is_transform = prop.element.type_ == ElementType::Node && prop.prop_name.starts_with("Lcl ");
    is_transform && prop.anim_value.curves.iter().flatten().any(|curve| varies(curve))
}

/// Whether a model's rest transform equals its bind-time transform.
fn is_in_place(model: &Node) -> bool {
    let now = affine(&model.node_to_world);
    let was_bound_here = |cluster: &SkinCluster| {
        let size = now.matrix3.x_axis.length().max(affine(&cluster.bind_to_world).translation.length());
        when_bound(cluster).abs_diff_eq(now, 1e-3 * size)
    };
    // Blender's old exporter leaves the model at the origin, whatever its bind matrices say.
    now.abs_diff_eq(Affine3A::IDENTITY, 1e-6) || deformers::clusters(model).any(was_bound_here)
}

/// The model's world transform at bind time.
fn when_bound(cluster: &SkinCluster) -> Affine3A {
    affine(&cluster.bind_to_world) * affine(&cluster.mesh_node_to_bone)
}
