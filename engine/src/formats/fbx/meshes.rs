//! The faces of each material of each node become a mesh.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use glam::{Affine3A, Vec2, Vec3};
use ufbx::Scene;

use super::convert::{affine, vector};
use super::shapes;
use super::skeleton::Nodes;
use super::{deformers, materials, skins};
use crate::formats::error::Fault;
use crate::formats::polygon::{Corner, Polygons};
use crate::formats::reading::Reading;
use crate::formats::surface::{self, MeshTotals};
use crate::model::character::{Bone, Mesh, Skin};
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::limits;

/// Each mesh comes with the positions of its morph weights among `weights`.
pub(super) fn read(
    scene: &Scene,
    shown: &[&ufbx::Node],
    (nodes, weights): (&Nodes, &mut shapes::Weights),
    hierarchy: &Hierarchy,
    reading: &mut Reading<'_>,
) -> Result<Vec<(Mesh, Range<usize>)>, Fault> {
    let (mut meshes, mut totals, mut remarks) = (Vec::new(), MeshTotals::default(), BTreeSet::new());
    for source in shown {
        let (Some(mesh), Some(node)) = (&source.mesh, nodes.get(source)) else { continue };
        let name = hierarchy[node].name();
        let in_mesh = |error: Error| Fault::new(format!("the mesh {name:?}: {error}"));
        let deformer = deformers::deformer(mesh);
        let own = Bone { node, inverse_bind: affine(&source.geometry_to_node).into() };
        // Inverse bind matrices already include the geometric transform. A rigid mesh has it baked into its vertices.
        let placement = if deformer.is_some() { Affine3A::IDENTITY } else { own.inverse_bind.to_affine() };
        let positions: Vec<Vec3> = mesh.vertices.iter().map(|&at| placement.transform_point3(vector(at))).collect();

        let first_weight = weights.all.len();
        limits::check("morph targets", first_weight + shapes::count(mesh), limits::MORPH_TARGETS)?;
        weights.add(name, mesh);
        for (slot, faces) in faces_by_material(mesh) {
            let material = source.materials.get(slot).or(mesh.materials.get(slot)).map(AsRef::as_ref);
            let polygons = polygons(mesh, &faces, material, placement, &positions).map_err(in_mesh)?;
            if polygons.is_empty() {
                continue;
            }
            let (mut geometry, vertices) = polygons.finish(&positions);
            geometry.targets = shapes::targets(mesh, &vertices, placement);
            totals.add(&geometry)?;
            let skin =
                deformer.map_or(Ok(Skin::rigid(node)), |deformer| skins::read(deformer, &vertices, source, own, nodes));
            let mut part = skin.and_then(|skin| Mesh::new(name, geometry, skin)).map_err(in_mesh)?;
            part.material = material.map(|material| material.element.typed_id as usize);
            meshes.push((part, first_weight..weights.all.len()));
        }
        remarks.extend((mesh.skin_deformers.len() > 1).then_some("of several skins on one mesh, only one was kept"));
        let is_dual = deformer.is_some_and(deformers::asks_for_dual_quaternions);
        remarks.extend(is_dual.then_some("a skin asks for dual quaternions, but that choice is not kept with it"));
        remarks.extend((!mesh.cache_deformers.is_empty()).then_some("vertex caches were left out"));
    }
    remarks.extend((!scene.nurbs_surfaces.is_empty()).then_some("NURBS surfaces were left out"));
    remarks.into_iter().for_each(|remark| reading.warn(remark));
    Ok(meshes)
}

fn faces_by_material(mesh: &ufbx::Mesh) -> BTreeMap<usize, Vec<ufbx::Face>> {
    let mut faces = BTreeMap::<_, Vec<_>>::new();
    for (index, &face) in mesh.faces.iter().enumerate() {
        faces.entry(mesh.face_material.get(index).map_or(0, |&slot| slot as usize)).or_default().push(face);
    }
    faces
}

fn polygons(
    mesh: &ufbx::Mesh,
    faces: &[ufbx::Face],
    material: Option<&ufbx::Material>,
    placement: Affine3A,
    positions: &[Vec3],
) -> Result<Polygons, Error> {
    let texture = material.and_then(materials::base_texture);
    let named_set = texture.and_then(|texture| mesh.uv_sets.iter().find(|set| *set.name == *texture.uv_set));
    let uvs = named_set.map_or(&mesh.vertex_uv, |set| &set.vertex_uv);
    let moved = texture.filter(|texture| texture.has_uv_transform);
    let to_texture = moved.map_or(Affine3A::IDENTITY, |texture| affine(&texture.uv_to_texture));
    let for_normals = placement.matrix3.inverse().transpose();
    // Baking a reflection into the vertices flips the winding, so the corners are reversed.
    let is_mirrored = placement.matrix3.determinant() < 0.0;
    let (normals, colors) = (&mesh.vertex_normal, &mesh.vertex_color);
    let corner = |index: usize| Corner {
        position: mesh.vertex_indices.get(index).copied().unwrap_or(u32::MAX),
        normal: attribute(&normals.values, &normals.indices, index).map(|normal| for_normals * vector(normal)),
        uv: attribute(&uvs.values, &uvs.indices, index).map(|uv| {
            let uv = to_texture.transform_point3(Vec3::new(uv.x as f32, uv.y as f32, 0.0));
            // FBX's v origin is at the bottom of the image.
            Vec2::new(uv.x, 1.0 - uv.y)
        }),
        // On a textured mesh, vertex colours are usually a shader mask, so they are dropped.
        color: attribute(&colors.values, &colors.indices, index).filter(|_| texture.is_none()).map(|color| {
            let [red, green, blue] = [color.x, color.y, color.z].map(|part| surface::linear_from_srgb(part as f32));
            [red, green, blue, color.w as f32]
        }),
    };
    let (mut polygons, mut corners) = (Polygons::default(), Vec::new());
    for face in faces {
        corners.clear();
        corners.extend((face.index_begin as usize..).take(face.num_indices as usize).map(corner));
        if is_mirrored {
            corners.reverse();
        }
        polygons.add(&corners, positions)?;
    }
    Ok(polygons)
}

fn attribute<T: Copy>(values: &[T], indices: &[u32], corner: usize) -> Option<T> {
    values.get(*indices.get(corner)? as usize).copied()
}
