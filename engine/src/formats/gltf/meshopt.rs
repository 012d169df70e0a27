//! `EXT_meshopt_compression` and `KHR_meshopt_compression`: buffer views that are decoded before use.

use serde::Deserialize;
use serde_json::Value;

use crate::formats::error::Fault;

/// Numbers are floats, since a file may write an integer as `1.0`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(not(feature = "meshopt"), expect(dead_code))]
pub(super) struct Compressed {
    buffer: f64,
    #[serde(default)]
    byte_offset: f64,
    byte_length: f64,
    byte_stride: f64,
    count: f64,
    mode: Mode,
    #[serde(default)]
    filter: Filter,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Mode {
    Attributes,
    Triangles,
    Indices,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Filter {
    #[default]
    None,
    Octahedral,
    Quaternion,
    Exponential,
    Color,
}

impl Compressed {
    /// From a buffer view's extensions. `None` if it is not compressed.
    pub fn of(extensions: &Value) -> Option<Result<Self, Fault>> {
        let found = extensions.get("KHR_meshopt_compression").or(extensions.get("EXT_meshopt_compression"))?;
        Some(
            Self::deserialize(found)
                .map_err(|error| Fault::new(format!("its meshopt extension is not valid: {error}"))),
        )
    }

    pub fn buffer(&self) -> usize {
        self.buffer as usize
    }

    /// The offset and the length of the compressed bytes.
    pub fn range(&self) -> (usize, usize) {
        (self.byte_offset as usize, self.byte_length as usize)
    }

    pub fn decoded_bytes(&self) -> usize {
        (self.count as usize).saturating_mul(self.byte_stride as usize)
    }

    #[cfg(feature = "meshopt")]
    pub fn decode(&self, source: &[u8]) -> Result<Vec<u8>, Fault> {
        let damaged = |error| Fault::new(format!("its meshopt data cannot be decoded: {error}"));
        let (count, stride) = (self.count as usize, self.byte_stride as usize);
        let decode_indices = match (self.mode, stride) {
            (Mode::Triangles, 2 | 4) => meshoptimizer::decode_index_buffer::<u32>,
            (Mode::Indices, 2 | 4) => meshoptimizer::decode_index_sequence::<u32>,
            (Mode::Attributes, 4..=256) => return self.decode_attributes(source).map_err(damaged),
            _ => return Err(Fault::new(format!("meshopt has no stride of {stride} bytes in this mode"))),
        };
        let mut indices = vec![0; count];
        decode_indices(&mut indices, count, source, source.len()).map_err(damaged)?;
        Ok(indices.into_iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect())
    }

    #[cfg(feature = "meshopt")]
    fn decode_attributes(&self, source: &[u8]) -> meshoptimizer::Result<Vec<u8>> {
        let (count, stride, mut bytes) =
            (self.count as usize, self.byte_stride as usize, vec![0; self.decoded_bytes()]);
        meshoptimizer::decode_vertex_buffer(&mut bytes, count, stride, source, source.len())?;
        match self.filter {
            Filter::None => {}
            Filter::Octahedral => meshoptimizer::decode_filter_oct(&mut bytes, count, stride)?,
            Filter::Quaternion => meshoptimizer::decode_filter_quat(&mut bytes, count, stride)?,
            Filter::Exponential => meshoptimizer::decode_filter_exp(&mut bytes, count, stride)?,
            Filter::Color => meshoptimizer::decode_filter_color(&mut bytes, count, stride)?,
        }
        Ok(bytes)
    }

    #[cfg(not(feature = "meshopt"))]
    pub fn decode(&self, _: &[u8]) -> Result<Vec<u8>, Fault> {
        Err(Fault::new("it is compressed with meshopt, which needs the feature `meshopt`"))
    }
}
