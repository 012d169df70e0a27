//! One primitive's vertices, triangles, morph targets and skin weights.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::Vec3;
use gltf::json::accessor::Type;
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::{self, Invalid, Valid};

use super::document::Document;
use super::material_json::Mapping;
use super::vertices::Vertices;
use super::{draco, morphs};
use crate::formats::error::Fault;
use crate::formats::surface;
use crate::model::character::{Attribute, Bone, Geometry, Influence, Skin};
use crate::model::error::check_index;

/// A primitive's geometry, shared by every node that instances it.
pub(super) struct Shape {
    pub geometry: Arc<Geometry>,
    vertices: Vertices,
}

/// Which primitive of which mesh, and the number of that mesh's morph targets.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub mesh: usize,
    pub primitive: usize,
    pub targets: usize,
}

impl Shape {
    /// `None` if the primitive has no triangles.
    pub fn read(
        document: &Document,
        (primitive, place): (&Primitive, Place),
        mapping: Mapping,
        remarks: &mut BTreeSet<&'static str>,
    ) -> Result<Option<Self>, Fault> {
        let Some(&positions) = primitive.attributes.get(&Valid(Semantic::Positions)) else { return Ok(None) };
        let positions = document.accessor(positions, "POSITION", &[Type::Vec3])?;
        let untyped = document.untyped.meshes.get(place.mesh).and_then(|mesh| mesh.primitives.get(place.primitive));
        // A file may also hold the primitive uncompressed, for readers without Draco.
        let compressed = untyped.and_then(|[_, extensions]| extensions.get(draco::EXTENSION));
        let compressed = compressed.filter(|_| positions.sparse_indices().is_some());
        let mut draco = compressed.map(|extension| draco::decode(document, extension)).transpose()?;
        let available = draco.as_ref().map_or(positions.count, |draco| draco.vertex_count);
        let corners = match (&mut draco, primitive.indices) {
            (Some(draco), _) => std::mem::take(&mut draco.corners),
            (None, Some(indices)) => document.accessor(indices, "indices", &[Type::Scalar])?.indices()?,
            (None, None) => document.spend(available).map(|()| (0..=u32::MAX).take(available).collect())?,
        };
        let mode = if draco.is_some() { Valid(Mode::Triangles) } else { primitive.mode };
        let Some(mut triangles) = triangles(mode, &corners)? else {
            remarks.insert("points and lines were left out");
            return Ok(None);
        };
        corners.iter().try_for_each(|&corner| check_index("vertex", corner as usize, available))?;
        if mode == Valid(Mode::Triangles) && !corners.len().is_multiple_of(3) {
            remarks.insert("corners that make no whole triangle were left out");
        }
        if primitive.attributes.contains_key(&Invalid) {
            remarks.insert("custom vertex attributes were left out");
        }
        // Primitives often share one long list of vertices, and each uses a part of it.
        let vertices = Vertices { available, kept: keep_used(&mut triangles), draco };
        let vectors = |semantic| -> Result<Vec<Vec3>, Fault> {
            let found = vertices.attribute(document, primitive, semantic, &[Type::Vec3])?;
            Ok(found.into_iter().flatten().map(Vec3::from_array).collect())
        };
        let uvs = vertices.attribute(document, primitive, Semantic::TexCoords(mapping.set), &[Type::Vec2])?;
        let colors = vertices.attribute(document, primitive, Semantic::Colors(0), &[Type::Vec4, Type::Vec3])?;
        let mut geometry = Geometry {
            positions: vectors(Semantic::Positions)?,
            normals: vectors(Semantic::Normals)?,
            uvs: uvs.into_iter().flatten().map(|uv: [f32; 2]| mapping.transform.transform_point2(uv.into())).collect(),
            colors: colors.unwrap_or_default(),
            triangles,
            targets: morphs::read(document, (place.mesh, place.targets), primitive, &vertices)?,
            attributes: kept_attributes(document, primitive, mapping, &vertices, remarks),
        };
        surface::sanitize(&mut geometry);
        Ok((!geometry.triangles.is_empty()).then(|| Self { geometry: geometry.into(), vertices }))
    }

    /// `None` if the primitive has no joints.
    pub fn skin(&self, document: &Document, primitive: &Primitive, bones: &[Bone]) -> Result<Option<Skin>, Fault> {
        let attribute = |semantic| self.vertices.attribute::<4>(document, primitive, semantic, &[Type::Vec4]);
        let mut sets = Vec::new();
        for set in 0.. {
            match (attribute(Semantic::Joints(set))?, attribute(Semantic::Weights(set))?) {
                (Some(joints), Some(weights)) => sets.push((joints, weights)),
                (None, None) => break,
                _ => return Err(Fault::new(format!("it has only one of JOINTS_{set} and WEIGHTS_{set}"))),
            }
        }
        if sets.is_empty() {
            return Ok(None);
        }
        let influences = |vertex: usize| {
            let shares = sets.iter().flat_map(move |(joints, weights)| joints[vertex].into_iter().zip(weights[vertex]));
            shares.map(|(joint, weight)| Influence { bone: joint as u32, weight })
        };
        Ok(Some(Skin::weighted(bones.to_vec(), (0..self.vertices.kept.len()).map(influences))?))
    }
}

/// What the rest of a material needs: tangents, more colours, and the UV sets before any transform.
/// Nothing here is drawn, so one that cannot be read is left out.
fn kept_attributes(
    document: &Document,
    primitive: &Primitive,
    mapping: Mapping,
    vertices: &Vertices,
    remarks: &mut BTreeSet<&'static str>,
) -> Vec<Attribute> {
    let attribute = |semantic: &Checked<Semantic>| {
        let (semantic, shapes, width): (_, &[Type], _) = match semantic {
            Valid(Semantic::TexCoords(0)) if mapping == Mapping::default() => return None,
            Valid(semantic @ Semantic::TexCoords(_)) => (semantic, &[Type::Vec2], 2),
            Valid(semantic @ Semantic::Tangents) => (semantic, &[Type::Vec4], 4),
            Valid(semantic @ Semantic::Colors(1..)) => (semantic, &[Type::Vec4, Type::Vec3], 4),
            _ => return None,
        };
        let Ok(Some(values)) = vertices.attribute::<4>(document, primitive, semantic.clone(), shapes) else {
            remarks.insert("tangents, or further UV or colour sets, could not be read and were left out");
            return None;
        };
        let finite = |value: f32| if value.is_finite() { value } else { 0.0 };
        let values = values.into_iter().flat_map(|value| value.map(finite).into_iter().take(width)).collect();
        Some(Attribute { name: semantic.to_string(), width, values })
    };
    primitive.attributes.keys().filter_map(attribute).collect()
}

/// `None` for points and lines.
fn triangles(mode: Checked<Mode>, corners: &[u32]) -> Result<Option<Vec<[u32; 3]>>, Fault> {
    let steps = 0..corners.len().saturating_sub(2);
    Ok(Some(match mode {
        Valid(Mode::Triangles) => corners.as_chunks().0.to_vec(),
        Valid(Mode::TriangleStrip) => {
            steps.map(|i| [i, i + 1 + i % 2, i + 2 - i % 2].map(|corner| corners[corner])).collect()
        }
        Valid(Mode::TriangleFan) => steps.map(|i| [corners[i + 1], corners[i + 2], corners[0]]).collect(),
        Valid(_) => return Ok(None),
        Invalid => return Err(Fault::new("its mode is not one of glTF's")),
    }))
}

/// Compacts the vertices: returns the sorted indices in use, and remaps the triangles to that list.
fn keep_used(triangles: &mut [[u32; 3]]) -> Vec<u32> {
    let mut used = triangles.as_flattened().to_vec();
    used.sort_unstable();
    used.dedup();
    if used.last().is_some_and(|&last| last as usize >= used.len()) {
        for corner in triangles.as_flattened_mut() {
            *corner = used.partition_point(|vertex| vertex < corner) as u32;
        }
    }
    used
}
