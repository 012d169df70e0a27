//! `KHR_draco_mesh_compression`: a primitive whose triangles and attributes are one Draco stream.

use std::collections::HashMap;

use serde_json::Value;

use super::document::Document;
use crate::formats::error::Fault;

pub(super) const EXTENSION: &str = "KHR_draco_mesh_compression";

/// Draco may add vertices at seams, so its counts outrank the accessors'.
pub(super) struct Decoded {
    pub vertex_count: usize,
    pub corners: Vec<u32>,
    /// By semantic: the numbers for each vertex, and the values, not yet normalised.
    pub attributes: HashMap<String, (usize, Vec<f32>)>,
}

#[cfg(feature = "draco")]
pub(super) fn decode(document: &Document, extension: &Value) -> Result<Decoded, Fault> {
    use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};

    use super::untyped::index;
    use crate::model::limits;

    let view = index(&extension["bufferView"]).and_then(|view| u32::try_from(view).ok());
    let view = view.ok_or_else(|| Fault::new("its Draco extension has no bufferView"))?;
    let (bytes, left) = (document.view(gltf::json::Index::new(view))?.0, document.expansion_left());
    let most = |limit: usize| limit.min(left / size_of::<[u32; 3]>()) as u64;
    let allowed =
        DecodeLimits::default().with_max_points(most(limits::VERTICES)).with_max_faces(most(limits::TRIANGLES));
    let mut stream = DecoderBuffer::new(bytes).with_limits(allowed.with_max_decoded_bytes(left as u64));
    let mut mesh = Mesh::new();
    let decoded = MeshDecoder::new().decode(&mut stream, &mut mesh);
    decoded.map_err(|error| Fault::new(format!("its Draco data cannot be decoded: {error}")))?;

    document.expand(size_of_val(mesh.faces()))?;
    let (vertex_count, mut attributes) = (mesh.num_points(), HashMap::new());
    for (semantic, id) in extension["attributes"].as_object().into_iter().flatten() {
        let attribute = index(id).and_then(|id| mesh.attribute_by_unique_id(u32::try_from(id).ok()?));
        let attribute = attribute.ok_or_else(|| Fault::new(format!("its Draco data has no attribute {id}")))?;
        let width = usize::from(attribute.num_components());
        document.expand(vertex_count.saturating_mul(width.max(1) * size_of::<f32>()))?;
        attributes.insert(semantic.clone(), (width, attribute.read_f32s(vertex_count, width)));
    }
    Ok(Decoded { vertex_count, corners: mesh.faces().iter().flatten().map(|corner| corner.0).collect(), attributes })
}

#[cfg(not(feature = "draco"))]
pub(super) fn decode(_: &Document, _: &Value) -> Result<Decoded, Fault> {
    Err(Fault::new("it is compressed with Draco, which needs the feature `draco`"))
}
