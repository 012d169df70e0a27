//! Each primitive of each node becomes a mesh.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use glam::{Affine3A, Mat4};
use gltf::json::accessor::Type;
use gltf::json::{self, Index};

use super::document::{Document, item};
use super::extras;
use super::material_json::Mapping;
use super::shape::{Place, Shape};
use crate::formats::error::Fault;
use crate::formats::reading::Reading;
use crate::formats::surface::MeshTotals;
use crate::model::character::{Bone, Geometry, Mesh, MorphWeight, Skin};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::model::pose::Matrix;

/// With no `mappings`, the meshes get no materials.
pub(super) fn read(
    document: &Document,
    nodes: &[Option<NodeIndex>],
    (mappings, morphs): (Option<&[Mapping]>, &HashMap<usize, Vec<MorphWeight>>),
    hierarchy: &Hierarchy,
    reading: &mut Reading<'_>,
) -> Result<Vec<Mesh>, Fault> {
    let root = &document.root;
    let (mut meshes, mut totals, mut remarks) = (Vec::new(), MeshTotals::default(), BTreeSet::new());
    let mut shapes = HashMap::new();
    for (number, (source, node)) in root.nodes.iter().zip(nodes).enumerate() {
        let (Some(index), &Some(node)) = (source.mesh, node) else { continue };
        let primitives = &item("mesh", &root.meshes, index)?.primitives;
        let morphs = morphs.get(&number).map_or(&[][..], Vec::as_slice);
        let in_mesh = |fault: Fault| Fault::new(format!("mesh {index}: {}", fault.cause()));
        let bones = source.skin.map(|skin| bones(document, skin, nodes)).transpose()?;
        document.spend(primitives.len().max(1).saturating_mul(64 + 16 * bones.as_ref().map_or(0, Vec::len)))?;
        for (place, primitive) in primitives.iter().enumerate() {
            let material = primitive.material.zip(mappings);
            let mapping = material.map(|(material, mappings)| item("material", mappings, material)).transpose()?;
            let shape = match shapes.entry((index.value(), place)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let at = Place { mesh: index.value(), primitive: place, targets: morphs.len() };
                    let shape =
                        Shape::read(document, (primitive, at), mapping.copied().unwrap_or_default(), &mut remarks);
                    new.insert(shape.map_err(in_mesh)?)
                }
            };
            let Some(shape) = shape else { continue };
            totals.add(&shape.geometry)?;
            let skin = match &bones {
                Some(bones) => shape.skin(document, primitive, bones).map_err(in_mesh)?,
                None => None,
            };
            let skin = skin.unwrap_or_else(|| Skin::rigid(node));
            let name = extras::name(document, index.value(), place).unwrap_or(hierarchy[node].name());
            document.spend(name.len() / 4 + morphs.iter().map(|morph| 16 + morph.curve.len() / 2).sum::<usize>())?;
            // Each instance's offsets are checked again, and are saved again.
            document.spend(shape.geometry.targets.iter().map(|target| target.vertices.len()).sum())?;
            let mesh = Mesh::new(name, shape.geometry.clone(), skin);
            let mut mesh = mesh.map_err(|error| in_mesh(error.into()))?;
            mesh.material = material.map(|(material, _)| material.value());
            mesh.morphs_mut().clone_from_slice(morphs);
            meshes.push(mesh);
        }
    }
    remarks.into_iter().for_each(|remark| reading.warn(remark));
    Ok(meshes)
}

/// A mesh with no vertices for each skin in use. Its inverse bind matrices still give the bind pose.
pub(super) fn read_bones(document: &Document, nodes: &[Option<NodeIndex>]) -> Result<Vec<Mesh>, Fault> {
    let shown = document.root.nodes.iter().zip(nodes).filter(|(_, node)| node.is_some());
    let skins: BTreeSet<_> = shown.filter_map(|(source, _)| source.skin).collect();
    let mesh = |skin| {
        let skin = Skin::weighted(bones(document, skin, nodes)?, [[]; 0])?;
        Ok(Mesh::new("", Geometry::default(), skin)?)
    };
    skins.into_iter().map(mesh).collect()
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
