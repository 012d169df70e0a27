//! One primitive's vertices, triangles and weights.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::Vec3;
use gltf::json::accessor::Type;
use gltf::json::mesh::{Mode, MorphTarget, Primitive, Semantic};
use gltf::json::validation::Checked::{Invalid, Valid};
use gltf::json::{Accessor, Index};

use super::document::Document;
use super::materials::Mapping;
use crate::formats::error::Fault;
use crate::formats::surface;
use crate::model::character::{Bone, Geometry, Influence, Skin};
use crate::model::error::{check_index, check_size};

/// A primitive's geometry, shared by every node that instances it.
pub(super) struct Shape {
    pub geometry: Arc<Geometry>,
    vertices: Vertices,
}

/// Which elements of a primitive's accessors it keeps.
struct Vertices {
    available: usize,
    kept: Vec<u32>,
}

impl Vertices {
    fn attribute<const N: usize>(
        &self,
        document: &Document,
        primitive: &Primitive,
        semantic: Semantic,
        shapes: &[Type],
    ) -> Result<Option<Vec<[f32; N]>>, Fault> {
        let purpose = semantic.to_string();
        let Some(&index) = primitive.attributes.get(&Valid(semantic)) else { return Ok(None) };
        self.gather(document, index, &purpose, shapes).map(Some)
    }

    fn gather<const N: usize>(
        &self,
        document: &Document,
        index: Index<Accessor>,
        purpose: &str,
        shapes: &[Type],
    ) -> Result<Vec<[f32; N]>, Fault> {
        let accessor = document.accessor(index, purpose, shapes)?;
        let fits = check_size("its count", self.available, accessor.count);
        fits.map_err(|error| Fault::new(format!("accessor {index} ({purpose}): {error}")))?;
        accessor.gather(self.kept.iter().map(|&vertex| vertex as usize))
    }
}

impl Shape {
    /// Reads a primitive, with its morph targets baked in at `weights`. `None` if it has no triangles.
    pub fn read(
        document: &Document,
        primitive: &Primitive,
        mapping: Mapping,
        weights: &[f32],
        remarks: &mut BTreeSet<&'static str>,
    ) -> Result<Option<Self>, Fault> {
        let Some(&positions) = primitive.attributes.get(&Valid(Semantic::Positions)) else { return Ok(None) };
        let available = document.accessor(positions, "POSITION", &[Type::Vec3])?.count;
        let corners = match primitive.indices {
            Some(indices) => document.accessor(indices, "indices", &[Type::Scalar])?.indices()?,
            None => document.spend(available).map(|()| (0..=u32::MAX).take(available).collect())?,
        };
        let Some(mut triangles) = triangles(primitive, &corners)? else {
            remarks.insert("points and lines were left out");
            return Ok(None);
        };
        corners.iter().try_for_each(|&corner| check_index("vertex", corner as usize, available))?;
        if primitive.mode == Valid(Mode::Triangles) && !corners.len().is_multiple_of(3) {
            remarks.insert("corners that make no whole triangle were left out");
        }
        let targets = primitive.targets.as_deref().unwrap_or_default();
        let held: Vec<_> = targets.iter().zip(weights).filter(|&(_, &weight)| weight != 0.0).collect();
        if !held.is_empty() {
            remarks.insert("morph targets were applied at their default weights, and then left out");
        } else if !targets.is_empty() {
            remarks.insert("morph targets were left out");
        }
        // Primitives often share one long list of vertices, and each uses a part of it.
        let vertices = Vertices { available, kept: keep_used(&mut triangles) };
        let vectors = |semantic, shifts: fn(&MorphTarget) -> Option<Index<Accessor>>| -> Result<Vec<Vec3>, Fault> {
            let found = vertices.attribute(document, primitive, semantic, &[Type::Vec3])?;
            let mut found: Vec<Vec3> = found.into_iter().flatten().map(Vec3::from_array).collect();
            for (index, &weight) in held.iter().filter_map(|&(target, weight)| Some((shifts(target)?, weight))) {
                let shifts = vertices.gather(document, index, "a morph target", &[Type::Vec3])?;
                found.iter_mut().zip(shifts).for_each(|(vector, shift)| *vector += Vec3::from_array(shift) * weight);
            }
            Ok(found)
        };
        let uvs = vertices.attribute(document, primitive, Semantic::TexCoords(mapping.set), &[Type::Vec2])?;
        let colors = vertices.attribute(document, primitive, Semantic::Colors(0), &[Type::Vec4, Type::Vec3])?;
        let mut geometry = Geometry {
            positions: vectors(Semantic::Positions, |target| target.positions)?,
            normals: vectors(Semantic::Normals, |target| target.normals)?,
            uvs: uvs.into_iter().flatten().map(|uv: [f32; 2]| mapping.transform.transform_point2(uv.into())).collect(),
            colors: colors.unwrap_or_default(),
            triangles,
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

/// `None` for points and lines.
fn triangles(primitive: &Primitive, corners: &[u32]) -> Result<Option<Vec<[u32; 3]>>, Fault> {
    let steps = 0..corners.len().saturating_sub(2);
    Ok(Some(match primitive.mode {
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
