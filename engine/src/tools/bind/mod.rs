//! Automatic skin weights for an unskinned mesh.
//!
//! A bone is the line from a joint to one of its children in the rest pose, and that joint is what
//! moves it. So a leaf moves no vertices: give a hand a joint at the fingertips.

mod bones;
mod fallback_weights;
mod frames;
mod heat;
mod joint_weights;
mod visibility;

pub use frames::{BoneFrame, BoneVertex, bone_frames, bone_vertices};

use std::collections::HashMap;

use glam::{Affine3A, DAffine3, Quat, Vec3};

use crate::model::character::{Bone, Character, Influence, Mesh, Skin};
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::space::Known;
use crate::tools::geometry::Bounds;
use crate::tools::rest::{invert, rebuilt, rest_frames, rest_meshes, transformed};
use bones::Bones;
use joint_weights::{JointWeights, joints_of};

/// The method that computes skin weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Weights {
    /// Each vertex follows the nearest bone alone.
    Nearest,
    /// Bone heat: weights diffuse over the surface from the visible bones, so that a limb does not drag
    /// geometry that is merely near it. A vertex has at most four influences.
    #[default]
    Smooth,
}

/// Statistics from binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The number of vertices in all the meshes.
    pub vertices: usize,
    /// How many joints move at least one vertex.
    pub joints_used: usize,
    /// How many joints are outside the meshes' bounding box. If most are, the skeleton does not fit the meshes.
    pub joints_outside: usize,
}

/// Computes new skin weights for all of a character's meshes, as one surface, with the rest pose as the
/// bind pose. Vertices keep their order, and are in model space afterwards.
///
/// Fails, changing nothing, if there are no vertices or every joint has zero scale.
pub fn bind(character: &mut Character, weights: Weights) -> Result<Binding, Error> {
    let meshes = rest_meshes(character)?;
    skin(character, &meshes, weights)
}

/// Replaces `character`'s meshes, materials and textures with those of `source`, and binds them.
///
/// The two are taken to share one space, except that the meshes are converted where both state a unit,
/// or both an up axis. Fails as [`bind`] does.
pub fn bind_meshes(character: &mut Character, source: &Character, weights: Weights) -> Result<Binding, Error> {
    let (from, to) = (source.space, character.space);
    let scale = from.unit.stated().zip(to.unit.stated()).map_or(1.0, |(from, to)| from.metres() / to.metres());
    let turned = from.up.stated().zip(to.up.stated()).is_some_and(|(from, to)| from != to);
    let turn = if turned { to.upright().inverse() * from.upright() } else { Quat::IDENTITY };
    let convert = Affine3A::from_scale_rotation_translation(Vec3::splat(scale as f32), turn, Vec3::ZERO);
    let converted = |mesh: &Mesh| rebuilt(mesh, transformed(mesh.geometry(), |_| convert), Skin::rigid(NodeIndex(0)));
    let meshes = rest_meshes(source)?.iter().map(converted).collect::<Result<Vec<_>, _>>()?;

    let binding = skin(character, &meshes, weights)?;
    character.materials.clone_from(&source.materials);
    character.textures.clone_from(&source.textures);
    if let (Known::Guessed(_), Known::Stated(_)) = (to.unit, from.unit) {
        character.space.unit = from.unit;
    }
    if let (Known::Guessed(_), Known::Stated(_)) = (to.up, from.up) {
        (character.space.up, character.space.forward) = (from.up, from.forward);
    }
    Ok(binding)
}

/// Skins `meshes`, which are in model space, and replaces the character's meshes with them.
fn skin(character: &mut Character, meshes: &[Mesh], weights: Weights) -> Result<Binding, Error> {
    let points = || meshes.iter().flat_map(|mesh| mesh.geometry().positions.iter().copied());
    let (vertices, bounds) = (points().count(), Bounds::of(points()));
    if vertices == 0 {
        return Err(Error::invalid("the number of vertices to bind", "1 or more", 0));
    }
    let frames = rest_frames(&character.pool);
    let bones = Bones::of(character.hierarchy(), &frames)?;
    let joints = frames.iter().map(|frame| frame.translation.as_vec3());
    let extent = Bounds::of(joints.clone().chain([bounds.low, bounds.high])).size();
    if !extent.length_squared().is_finite() {
        return Err(Error::invalid("the size of what is bound", "under 1e19", extent.to_array()));
    }
    let shares = match weights {
        Weights::Nearest => points().map(|point| bones.rigid(point)).collect(),
        Weights::Smooth => heat::weights(meshes, bounds, bones)?,
    };

    let (mut skinned, mut rest) = (Vec::with_capacity(meshes.len()), shares.as_slice());
    for mesh in meshes {
        let own;
        (own, rest) = rest.split_at(mesh.geometry().positions.len());
        skinned.push(if own.is_empty() { mesh.clone() } else { weighted(character, &frames, mesh, own)? });
    }
    character.meshes = skinned;
    let joints_outside = joints.filter(|joint| bounds.distance_squared(*joint) > 1e-4 * bounds.size().length_squared());
    Ok(Binding { vertices, joints_used: joints_of(&shares).len(), joints_outside: joints_outside.count() })
}

fn weighted(character: &Character, frames: &[DAffine3], mesh: &Mesh, shares: &[JointWeights]) -> Result<Mesh, Error> {
    let joints = joints_of(shares);
    let slots: HashMap<NodeIndex, u32> = joints.iter().copied().zip(0..).collect();
    let bone = |&node: &NodeIndex| {
        let inverse = invert(frames[node.get()], character.hierarchy()[node].name())?;
        Ok(Bone { node, inverse_bind: inverse.as_affine3a().into() })
    };
    let bones = joints.iter().map(bone).collect::<Result<_, Error>>()?;
    let influence = |&(node, weight): &(NodeIndex, f32)| Influence { bone: slots[&node], weight };
    let skin = Skin::weighted(bones, shares.iter().map(|vertex| vertex.iter().map(influence)))?;
    rebuilt(mesh, mesh.geometry().clone(), skin)
}
