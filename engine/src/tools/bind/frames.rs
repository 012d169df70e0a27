//! A coordinate frame for each bone, and vertex positions in those frames.

use glam::{Mat3, Vec3};

use super::bones::nearest_on_segment;
use crate::model::character::{Character, Mesh};
use crate::model::error::{Error, check_size};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::Matrix;
use crate::model::time::KeySample;
use crate::tools::rest::rest_meshes;

/// A bone's coordinate frame in model space: orthonormal and right-handed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoneFrame {
    /// The joint that moves the bone.
    pub joint: NodeIndex,
    /// The child at its far end.
    pub tip: NodeIndex,
    /// The bone's middle.
    pub origin: Vec3,
    /// From joint to tip.
    pub length: f32,
    /// v × w.
    pub u: Vec3,
    /// The incoming (parent) bone's w, made perpendicular to this bone's; for a root, that w is +Y. If
    /// the two are parallel, the incoming bone's v is used instead, which for a root is +Z.
    pub v: Vec3,
    /// Along the bone. A zero-length bone takes the incoming bone's.
    pub w: Vec3,
}

impl BoneFrame {
    /// Converts a model-space point to (u, v, w).
    pub fn to_local(&self, point: Vec3) -> Vec3 {
        Mat3::from_cols(self.u, self.v, self.w).transpose() * (point - self.origin)
    }

    /// Converts (u, v, w) to a model-space point.
    pub fn to_object(&self, local: Vec3) -> Vec3 {
        self.origin + Mat3::from_cols(self.u, self.v, self.w) * local
    }
}

/// A vertex's rest position in its bone's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoneVertex {
    /// An index into [`bone_frames`].
    pub bone: usize,
    /// As (u, v, w).
    pub local: Vec3,
}

/// One frame per non-root node, in node order, for the bone that ends there. `object` is any model-space pose.
pub fn bone_frames(hierarchy: &Hierarchy, object: &[Matrix]) -> Result<Vec<BoneFrame>, Error> {
    check_size("the number of object matrices", hierarchy.node_count(), object.len())?;
    let (roots, mut frames) = (hierarchy.roots().count(), Vec::<BoneFrame>::new());
    for (tip, joint) in hierarchy.nodes().iter().filter_map(|node| Some((node.index(), node.parent()?))) {
        let incoming = joint.get().checked_sub(roots).map(|bone| frames[bone]);
        let (incoming_v, incoming_w) = incoming.map_or((Vec3::Z, Vec3::Y), |frame| (frame.v, frame.w));
        let (from, to) = (object[joint.get()].translation(), object[tip.get()].translation());
        let w = (to - from).normalize_or(incoming_w);
        let toward = if incoming_w.cross(w).length() > 1e-4 { incoming_w } else { incoming_v };
        let u = toward.cross(w).normalize().reject_from_normalized(w).normalize();
        frames.push(BoneFrame {
            joint,
            tip,
            origin: from.midpoint(to),
            length: from.distance(to),
            u,
            v: w.cross(u),
            w,
        });
    }
    Ok(frames)
}

/// Each mesh's rest-pose vertices in their bones' frames. A vertex's bone is the nearest of those that start
/// at its highest-weighted joint, or if that is a leaf, the bone that ends there. `None` for a childless root.
pub fn bone_vertices(character: &Character) -> Result<Vec<Vec<Option<BoneVertex>>>, Error> {
    let (hierarchy, at_rest) = (character.hierarchy(), rest_meshes(character)?);
    let state = character.state_at(KeySample::pose(PoseIndex::BASE))?;
    let (frames, roots) = (bone_frames(hierarchy, state.object())?, hierarchy.roots().count());
    let place = |node: NodeIndex| state.object()[node.get()].translation();
    let of_mesh = |(mesh, at_rest): (&Mesh, &Mesh)| {
        let of_vertex = |(vertex, &point): (usize, &Vec3)| {
            let joint = mesh.skin().bones()[mesh.skin().influences(vertex)[0].bone as usize].node;
            let distance = |&tip: &NodeIndex| nearest_on_segment([place(joint), place(tip)], point).distance(point);
            let tip = hierarchy.children(joint).iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let bone = tip.unwrap_or(joint).get().checked_sub(roots)?;
            Some(BoneVertex { bone, local: frames[bone].to_local(point) })
        };
        at_rest.geometry().positions.iter().enumerate().map(of_vertex).collect()
    };
    Ok(character.meshes.iter().zip(&at_rest).map(of_mesh).collect())
}
