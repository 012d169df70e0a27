//! Keeps a mesh's shape and weights while the skeleton under it changes.

use std::sync::Arc;

use glam::DAffine3;

use crate::model::character::{Bone, Influence, Mesh, Skin};
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::tools::rest::{rebuilt, transformed};

/// Remaps a mesh's skin to new nodes, adjusting its inverse bind matrices, or its vertices if it is rigid. `heir`
/// gives each node's replacement, and the matrix from the old node's space to the new one's if they differ.
pub(super) fn remap_skin(
    mesh: &Mesh,
    heir: impl Fn(NodeIndex) -> Result<(NodeIndex, Option<DAffine3>), Error>,
) -> Result<Mesh, Error> {
    let (geometry, skin) = (mesh.geometry(), mesh.skin());
    if let Some(node) = skin.rigid_node() {
        let (node, change) = heir(node)?;
        let geometry =
            change.map_or_else(|| Arc::clone(geometry), |change| transformed(geometry, |_| change.as_affine3a()));
        return rebuilt(mesh, geometry, Skin::rigid(node));
    }
    // Bones that end up on the same node are merged, unless their inverse bind matrices differ.
    let (mut bones, mut slots) = (Vec::<Bone>::new(), Vec::new());
    let mut slot_of_node = std::collections::HashMap::new();
    for bone in skin.bones() {
        let (node, change) = heir(bone.node)?;
        let old = bone.inverse_bind.to_affine();
        let new = change.map_or(old, |change| (change * old.as_daffine3()).as_affine3a());
        let rounding = 1e-5 * new.to_cols_array().iter().fold(0.0, |most, value| value.abs().max(most));
        let mut slot = *slot_of_node.entry(node).or_insert(bones.len());
        if bones.get(slot).is_none_or(|first| !first.inverse_bind.to_affine().abs_diff_eq(new, rounding)) {
            slot = bones.len();
            bones.push(Bone { node, inverse_bind: new.into() });
        }
        slots.push(slot as u32);
    }
    if bones == skin.bones() {
        return Ok(mesh.clone());
    }
    let slots = &slots;
    let vertices = (0..geometry.positions.len()).map(|vertex| {
        skin.influences(vertex).iter().map(|share| Influence { bone: slots[share.bone as usize], ..*share })
    });
    rebuilt(mesh, Arc::clone(geometry), Skin::weighted(bones, vertices)?)
}
