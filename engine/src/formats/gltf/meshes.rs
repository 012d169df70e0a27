//! Each primitive of each node becomes a mesh.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::{Affine3A, Mat4, Vec3};
use gltf::json::accessor::Type;
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::{Invalid, Valid};
use gltf::json::{self, Index};

use super::document::{Document, item};
use super::materials::Mapping;
use crate::error::{check_index, check_size};
use crate::formats::error::Fault;
use crate::formats::read::Reading;
use crate::formats::surface::{self, Tally};
use crate::{Bone, Geometry, Hierarchy, Influence, Matrix, Mesh, NodeIndex, Skin};

pub(super) fn read(
    document: &Document,
    nodes: &[Option<NodeIndex>],
    mappings: &[Mapping],
    hierarchy: &Hierarchy,
    reading: &mut Reading<'_>,
) -> Result<Vec<Mesh>, Fault> {
    let root = &document.root;
    let (mut meshes, mut tally, mut remarks) = (Vec::new(), Tally::default(), BTreeSet::new());
    let mut shapes = HashMap::new();
    for (source, node) in root.nodes.iter().zip(nodes) {
        let (Some(index), &Some(node)) = (source.mesh, node) else { continue };
        let primitives = &item("mesh", &root.meshes, index)?.primitives;
        let in_mesh = |fault: Fault| Fault::new(format!("mesh {index}: {}", fault.cause()));
        let bones = source.skin.map(|skin| bones(document, skin, nodes)).transpose()?;
        document.spend(primitives.len().saturating_mul(64 + 16 * bones.as_ref().map_or(0, Vec::len)))?;
        for (place, primitive) in primitives.iter().enumerate() {
            let mapping = primitive.material.map(|material| item("material", mappings, material)).transpose()?;
            let shape = match shapes.entry((index.value(), place)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let mapping = mapping.copied().unwrap_or_default();
                    new.insert(Shape::read(document, primitive, mapping, &mut remarks).map_err(in_mesh)?)
                }
            };
            let Some(shape) = shape else { continue };
            tally.add(&shape.geometry)?;
            let skin = match &bones {
                Some(bones) => shape.skin(document, primitive, bones).map_err(in_mesh)?,
                None => None,
            };
            let skin = skin.unwrap_or_else(|| Skin::rigid(node));
            let mesh = Mesh::new(hierarchy[node].name(), shape.geometry.clone(), skin);
            let mut mesh = mesh.map_err(|error| in_mesh(error.into()))?;
            mesh.material = primitive.material.map(|material| material.value());
            meshes.push(mesh);
        }
    }
    remarks.into_iter().for_each(|remark| reading.warn(remark));
    Ok(meshes)
}

fn bones(document: &Document, index: Index<json::Skin>, nodes: &[Option<NodeIndex>]) -> Result<Vec<Bone>, Fault> {
    let skin = item("skin", &document.root.skins, index)?;
    let count = skin.joints.len();
    let mut binds = vec![Matrix::IDENTITY; count];
    if let Some(matrices) = skin.inverse_bind_matrices {
        let matrices = document.accessor(matrices, "inverse bind matrices", &[Type::Mat4])?;
        if matrices.count < count {
            let found = matrices.count;
            return Err(Fault::new(format!("skin {index} has {count} joints, but {found} inverse bind matrices")));
        }
        let affine = |columns: &[f32; 16]| Matrix::from(Affine3A::from_mat4(Mat4::from_cols_array(columns)));
        binds = matrices.gather(0..count)?.iter().map(affine).collect();
    }
    let bone = |(&joint, inverse_bind)| {
        let node = item("node", nodes, joint)?.ok_or_else(|| Fault::new(format!("joint {joint} is in no scene")))?;
        Ok(Bone { node, inverse_bind })
    };
    skin.joints.iter().zip(binds).map(bone).collect()
}

/// A primitive's geometry, which every node that shows it shares.
struct Shape {
    geometry: Arc<Geometry>,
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
        let accessor = document.accessor(index, &purpose, shapes)?;
        let fits = check_size("its count", self.available, accessor.count);
        fits.map_err(|error| Fault::new(format!("accessor {index} ({purpose}): {error}")))?;
        accessor.gather(self.kept.iter().map(|&vertex| vertex as usize)).map(Some)
    }
}

impl Shape {
    /// `None` if it has no surface.
    fn read(
        document: &Document,
        primitive: &Primitive,
        mapping: Mapping,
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
        if primitive.targets.as_ref().is_some_and(|targets| !targets.is_empty()) {
            remarks.insert("morph targets were left out");
        }
        // Primitives often share one long list of vertices, and each uses a part of it.
        let vertices = Vertices { available, kept: keep_used(&mut triangles) };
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
        };
        surface::mend(&mut geometry);
        Ok((!geometry.triangles.is_empty()).then(|| Self { geometry: geometry.into(), vertices }))
    }

    /// `None` if the primitive has no joints.
    fn skin(&self, document: &Document, primitive: &Primitive, bones: &[Bone]) -> Result<Option<Skin>, Fault> {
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

/// The vertices that the triangles use, in order. The triangles then index that list.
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
