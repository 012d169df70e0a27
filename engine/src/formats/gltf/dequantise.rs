//! `KHR_mesh_quantization` hides a skinned mesh's scale and offset in its inverse bind matrices. Blender takes
//! those for the bind pose, so they are moved into the vertices.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::document::Document;
use crate::model::character::{Bone, Character, Skin};
use crate::model::error::Error;
use crate::tools::rest::{rebuilt, rest_frames, transformed};

const EXTENSION: &str = "KHR_mesh_quantization";

/// No vertex moves, in any pose.
pub(super) fn bake(document: &Document, character: &mut Character) -> Result<(), Error> {
    let mut extensions = document.root.extensions_used.iter().chain(&document.root.extensions_required);
    if !extensions.any(|name| name == EXTENSION) {
        return Ok(());
    }
    // Instances still share their geometry. The originals are kept so that no address is reused.
    let (frames, originals, mut baked) = (rest_frames(&character.pool), character.meshes.clone(), HashMap::new());
    for (mesh, old) in character.meshes.iter_mut().zip(&originals) {
        let (geometry, skin) = (old.geometry(), old.skin());
        let Some(change) = dequantisation(skin, &frames) else { continue };
        let rebound = |bone: &Bone| {
            let inverse_bind = bone.inverse_bind.to_affine().as_daffine3() * change.inverse();
            Bone { inverse_bind: inverse_bind.as_affine3a().into(), ..*bone }
        };
        let weights = (0..geometry.positions.len()).map(|vertex| skin.influences(vertex).iter().copied());
        let skin = Skin::weighted(skin.bones().iter().map(rebound).collect(), weights)?;
        let key = (Arc::as_ptr(geometry), change.to_cols_array().map(f64::to_bits));
        let geometry = baked.entry(key).or_insert_with(|| transformed(geometry, |_| change.as_affine3a()));
        *mesh = rebuilt(old, Arc::clone(geometry), skin)?;
    }
    Ok(())
}

/// The scale and offset that give the skin's highest joint its rest position and size in the bind pose.
fn dequantisation(skin: &Skin, frames: &[DAffine3]) -> Option<DAffine3> {
    let top = skin.bones().iter().min_by_key(|bone| bone.node).filter(|_| skin.rigid_node().is_none())?;
    let (frame, inverse_bind) = (frames[top.node.get()], top.inverse_bind.to_affine().as_daffine3());
    // Any rotation is the difference between the rest and bind poses, and stays in the matrices.
    let DMat3 { x_axis, y_axis, z_axis } = (frame * inverse_bind).matrix3;
    let scale = DVec3::from([x_axis, y_axis, z_axis].map(DVec3::length));
    let offset = frame.translation - scale * inverse_bind.inverse().translation;
    let change = DAffine3::from_mat3_translation(DMat3::from_diagonal(scale), offset);
    let is_usable = change.as_affine3a().is_finite() && change.inverse().as_affine3a().is_finite();
    (is_usable && !scale.abs_diff_eq(DVec3::ONE, 1e-4)).then_some(change)
}
