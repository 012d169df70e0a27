//! The model-space rest pose, and helpers that keep a mesh's shape when the rest pose changes.

use std::sync::Arc;

use glam::{Affine3A, DAffine3, Mat3A, Vec3};

use crate::model::character::{Bone, Character, Geometry, Influence, Mesh, Skin};
use crate::model::error::Error;
use crate::model::hierarchy::Node;
use crate::model::index::NodeIndex;
use crate::model::pose::PosePool;

/// Each node's model-space matrix in the rest pose. In `f64`, so that repeated edits do not drift.
pub(crate) fn rest_frames(pool: &PosePool) -> Vec<DAffine3> {
    let mut frames: Vec<DAffine3> = Vec::with_capacity(pool.node_count());
    for node in pool.hierarchy().nodes() {
        frames.push(parent_frame(&frames, node) * pool.base().trs(node.index()).to_affine().as_daffine3());
    }
    frames
}

pub(crate) fn parent_frame(frames: &[DAffine3], node: &Node) -> DAffine3 {
    node.parent().map_or(DAffine3::IDENTITY, |parent| frames[parent.get()])
}

/// Inverts a node's model-space matrix. Fails if the node has zero scale.
pub(crate) fn invert(frame: DAffine3, name: &str) -> Result<DAffine3, Error> {
    let inverse = Some(frame.inverse()).filter(|inverse| inverse.as_affine3a().is_finite());
    inverse.ok_or_else(|| Error::invalid("a joint that carries others", "of a scale other than 0 at rest", name))
}

/// The meshes skinned to the rest pose, in model space. Their skins are placeholders for the caller to replace.
pub(crate) fn rest_meshes(character: &Character) -> Result<Vec<Mesh>, Error> {
    character.validate()?;
    let frames = rest_frames(&character.pool);
    let at_rest = |mesh: &Mesh| {
        let skin = mesh.skin();
        let place = |bone: &Bone| (frames[bone.node.get()] * bone.inverse_bind.to_affine().as_daffine3()).as_affine3a();
        let palette: Vec<Affine3A> = skin.bones().iter().map(place).collect();
        let blend = |vertex| {
            skin.influences(vertex).iter().fold(Affine3A::ZERO, |sum, &Influence { bone, weight }| Affine3A {
                matrix3: sum.matrix3 + palette[bone as usize].matrix3 * weight,
                translation: sum.translation + palette[bone as usize].translation * weight,
            })
        };
        rebuilt(mesh, transformed(mesh.geometry(), blend), Skin::rigid(NodeIndex(0)))
    };
    character.meshes.iter().map(at_rest).collect()
}

/// The geometry with each vertex transformed. If no vertex moves beyond rounding, the same `Arc`.
pub(crate) fn transformed(geometry: &Arc<Geometry>, transform: impl Fn(usize) -> Affine3A) -> Arc<Geometry> {
    let place = |(vertex, &position)| transform(vertex).transform_point3(position);
    let positions: Vec<Vec3> = geometry.positions.iter().enumerate().map(place).collect();
    let rounding = 1e-6 * positions.iter().fold(0.0, |most, position| position.abs().max_element().max(most));
    if positions.iter().zip(&geometry.positions).all(|(new, old)| new.abs_diff_eq(*old, rounding)) {
        return Arc::clone(geometry);
    }
    let turn = |(vertex, &normal): (usize, &Vec3)| {
        let matrix: Mat3A = transform(vertex).matrix3.inverse().transpose();
        (matrix * normal).normalize_or(normal)
    };
    let normals = geometry.normals.iter().enumerate().map(turn).collect();
    let mut moved = Geometry { positions, normals, ..Geometry::clone(geometry) };
    for target in &mut moved.targets {
        for (at, matrix) in target.vertices.iter().map(|&vertex| transform(vertex as usize).matrix3).enumerate() {
            // A normal's or a tangent's offset keeps its length relative to the unit vector that it is added to.
            let unit_scale = matrix * matrix.determinant().abs().cbrt().recip();
            let moves = [matrix, unit_scale.inverse().transpose(), unit_scale];
            for (offsets, matrix) in
                [&mut target.positions, &mut target.normals, &mut target.tangents].into_iter().zip(moves)
            {
                offsets.get_mut(at).into_iter().for_each(|offset| *offset = finite_or_zero(matrix * *offset));
            }
        }
    }
    for tangents in moved.attributes.iter_mut().filter(|attribute| attribute.name == "TANGENT" && attribute.width == 4)
    {
        for (vertex, tangent) in tangents.values.chunks_exact_mut(4).take(geometry.positions.len()).enumerate() {
            transform(vertex)
                .transform_vector3(Vec3::from_slice(tangent))
                .normalize_or(Vec3::X)
                .write_to_slice(tangent);
        }
    }
    Arc::new(moved)
}

fn finite_or_zero(vector: Vec3) -> Vec3 {
    if vector.is_finite() { vector } else { Vec3::ZERO }
}

/// A mesh with `mesh`'s name, material and morph weights, and this geometry and skin.
pub(crate) fn rebuilt(mesh: &Mesh, geometry: Arc<Geometry>, skin: impl Into<Arc<Skin>>) -> Result<Mesh, Error> {
    let mut rebuilt = Mesh::new(mesh.name.clone(), geometry, skin)?;
    rebuilt.material = mesh.material;
    rebuilt.morphs_mut().iter_mut().zip(mesh.morphs()).for_each(|(new, old)| new.clone_from(old));
    Ok(rebuilt)
}

/// Every triangle's corners.
pub(crate) fn triangles(meshes: &[Mesh]) -> impl Iterator<Item = [Vec3; 3]> {
    meshes.iter().map(Mesh::geometry).flat_map(|geometry| {
        geometry.triangles.iter().map(|triangle| triangle.map(|corner| geometry.positions[corner as usize]))
    })
}
