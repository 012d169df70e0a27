//! Reads a primitive's attributes for the vertices that it uses, from accessors or from Draco data.

use gltf::json::accessor::Type;
use gltf::json::mesh::{Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};

use super::accessor::Accessor;
use super::document::Document;
use super::draco::Decoded;
use crate::formats::error::Fault;
use crate::model::error::check_size;

pub(super) struct Vertices {
    /// The number of elements in each attribute.
    pub available: usize,
    /// Which of them the primitive uses, in rising order.
    pub kept: Vec<u32>,
    pub draco: Option<Decoded>,
}

impl Vertices {
    /// `None` if the primitive does not have it. Missing components are 1.
    pub fn attribute<const N: usize>(
        &self,
        document: &Document,
        primitive: &Primitive,
        semantic: Semantic,
        shapes: &[Type],
    ) -> Result<Option<Vec<[f32; N]>>, Fault> {
        let purpose = semantic.to_string();
        let Some(&index) = primitive.attributes.get(&Valid(semantic)) else { return Ok(None) };
        let Some((width, values)) = self.draco.as_ref().and_then(|draco| draco.attributes.get(&purpose)) else {
            let kept = self.kept.iter().map(|&vertex| vertex as usize);
            return self.open(document, index, &purpose, shapes)?.gather(kept).map(Some);
        };
        document.spend(self.kept.len().saturating_mul(N))?;
        let (low, unit) = document.accessor(index, &purpose, shapes)?.range();
        let element = |&vertex: &u32| {
            let own = &values[vertex as usize * width..][..*width];
            std::array::from_fn(|place| own.get(place).map_or(1.0, |&value| (f64::from(value).max(low) / unit) as f32))
        };
        Ok(Some(self.kept.iter().map(element).collect()))
    }

    /// Opens an accessor that must have an element for each vertex.
    pub fn open<'a>(
        &self,
        document: &'a Document,
        index: Index<json::Accessor>,
        purpose: &str,
        shapes: &[Type],
    ) -> Result<Accessor<'a>, Fault> {
        let accessor = document.accessor(index, purpose, shapes)?;
        let fits = check_size("its count", self.available, accessor.count);
        fits.map_err(|error| Fault::new(format!("accessor {index} ({purpose}): {error}")))?;
        Ok(accessor)
    }
}
