//! A primitive's morph targets, stored sparsely however the file stores them.

use glam::Vec3;
use gltf::json::accessor::Type;
use gltf::json::mesh::Primitive;
use gltf::json::{Accessor, Index};

use super::document::Document;
use super::extras;
use super::vertices::Vertices;
use crate::formats::error::Fault;
use crate::formats::morphs;
use crate::model::character::MorphTarget;

/// Every primitive of a mesh gets `count` targets, since they share their weights. One that it lacks is empty.
pub(super) fn read(
    document: &Document,
    (mesh, count): (usize, usize),
    primitive: &Primitive,
    vertices: &Vertices,
) -> Result<Vec<MorphTarget>, Fault> {
    let offsets = |index: Option<_>| index.map_or(Ok(Vec::new()), |index| offsets(document, index, vertices));
    let target = |place: usize| {
        let name = extras::target_name(document, mesh, place);
        document.spend(32 + name.len() / 4)?;
        let Some(target) = primitive.targets.as_ref().and_then(|targets| targets.get(place)) else {
            return Ok(MorphTarget::new(name, []));
        };
        Ok(morphs::target(name, [offsets(target.positions)?, offsets(target.normals)?, offsets(target.tangents)?]))
    };
    (0..count).map(target).collect()
}

/// Each offset with its vertex's position among the kept ones. A sparse accessor costs only its own elements.
fn offsets(document: &Document, index: Index<Accessor>, vertices: &Vertices) -> Result<Vec<(u32, Vec3)>, Fault> {
    let accessor = vertices.open(document, index, "a morph target", &[Type::Vec3])?;
    let places: Vec<u32> = match accessor.sparse_indices() {
        Some(sparse) => {
            sparse.iter().filter_map(|vertex| Some(vertices.kept.binary_search(vertex).ok()? as u32)).collect()
        }
        None => (0..vertices.kept.len() as u32).collect(),
    };
    let values = accessor.gather(places.iter().map(|&place| vertices.kept[place as usize] as usize))?;
    Ok(places.into_iter().zip(values.into_iter().map(Vec3::from_array)).collect())
}
