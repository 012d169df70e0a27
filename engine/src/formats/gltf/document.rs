//! A file's JSON with its buffers loaded, and checked access to both.

use std::borrow::Cow;
use std::cell::Cell;
use std::sync::Arc;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use gltf::json::validation::USize64;
use gltf::json::{Index, Root, buffer};

use super::extras::Extras;
use super::{container, schema};
use crate::formats::error::Fault;
use crate::formats::linked::Linked;
use crate::formats::reading::Reading;
use crate::model::error::Error;

/// The decoding budget, in numbers: a fixed amount, plus an amount per byte of input. An accessor can
/// be used many times, or have no buffer view, so bounds checks alone do not limit the work.
const FREE_NUMBERS: usize = 8_000_000;
const NUMBERS_PER_BYTE: usize = 16;

pub(super) struct Document {
    pub root: Root,
    pub extras: Extras,
    /// A buffer with no data is an error only if it is used, because an extension may replace it.
    buffers: Vec<Option<Arc<[u8]>>>,
    allowance: Cell<usize>,
}

impl Document {
    pub fn open(bytes: &[u8], linked: &mut Linked, reading: &mut Reading<'_>) -> Result<Self, Fault> {
        let (text, chunk) = container::split(bytes)?;
        let (mut root, extras) = schema::parse(&text)?;
        let mut buffers = Vec::new();
        for (index, buffer) in root.buffers.iter_mut().enumerate() {
            let opened = reading.sources.len();
            let data = match buffer.uri.take() {
                Some(uri) => {
                    let named =
                        |fault: Fault| Fault::new(format!("buffer {index}: {}", fault.about(&label(&uri)).cause()));
                    Some(fetch(&uri, linked, reading).map_err(named)?)
                }
                None => chunk.filter(|_| index == 0).map(Arc::from),
            };
            let (found, promised) = (data.as_ref().map_or(0, |data| data.len()), size(buffer.byte_length));
            if data.is_some() && found < promised {
                return Err(Fault::new(format!("buffer {index} is cut off: it has {found} of its {promised} bytes")));
            }
            reading.bytes += if reading.sources.len() > opened { found } else { 0 };
            buffers.push(data);
        }
        let allowance = Cell::new(reading.bytes.saturating_mul(NUMBERS_PER_BYTE).saturating_add(FREE_NUMBERS));
        Ok(Self { root, extras, buffers, allowance })
    }

    /// A buffer view's bytes, and its stride if it has one.
    pub fn view(&self, index: Index<buffer::View>) -> Result<(&[u8], Option<usize>), Fault> {
        let view = item("buffer view", &self.root.buffer_views, index)?;
        let buffer = item("buffer", &self.buffers, view.buffer)?.as_ref();
        let buffer = buffer.ok_or_else(|| Fault::new(format!("buffer {} has no URI and no GLB chunk", view.buffer)))?;
        let bytes = buffer.get(view.byte_offset.map_or(0, size)..).and_then(|rest| rest.get(..size(view.byte_length)));
        let past_the_end = || Fault::new(format!("buffer view {index} runs past the end of buffer {}", view.buffer));
        Ok((bytes.ok_or_else(past_the_end)?, view.byte_stride.map(|stride| stride.0).filter(|&stride| stride > 0)))
    }

    /// Charges `numbers` to the decoding budget. Call it before allocating.
    pub fn spend(&self, numbers: usize) -> Result<(), Fault> {
        let left = self.allowance.get().checked_sub(numbers);
        let too_many = || Fault::new("its accessors promise far more numbers than the file has bytes for");
        self.allowance.set(left.ok_or_else(too_many)?);
        Ok(())
    }
}

/// Checked indexing. The error names the kind of item and the index.
pub(super) fn item<'a, T, I>(what: &'static str, list: &'a [T], index: Index<I>) -> Result<&'a T, Error> {
    list.get(index.value()).ok_or(Error::OutOfRange { what, index: index.value(), count: list.len() })
}

/// Saturates, so that a size too large for `usize` fails the next bounds check.
pub(super) fn size(value: USize64) -> usize {
    usize::try_from(value.0).unwrap_or(usize::MAX)
}

/// The bytes of a data URI, or of the file at a relative one.
pub(super) fn fetch(uri: &str, linked: &mut Linked, reading: &mut Reading<'_>) -> Result<Arc<[u8]>, Fault> {
    let Some(data) = data_of(uri) else {
        let path = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        // A colon that was escaped is part of a name, and does not end a scheme.
        let is_escaped = !uri.contains(':') && path.split(['/', '\\']).next().is_some_and(|first| first.contains(':'));
        return linked.open(&if is_escaped { format!("./{path}").into() } else { path }, reading);
    };
    let (kind, content) = data.split_once(',').ok_or_else(|| Fault::new("has no comma"))?;
    let content: Cow<'_, [u8]> = percent_encoding::percent_decode_str(content).into();
    if !kind.to_ascii_lowercase().ends_with(";base64") {
        return Ok(content.into());
    }
    let lenient = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, lenient).decode(content);
    decoded.map(Arc::from).map_err(|error| Fault::new(format!("is not base64: {error}")))
}

/// A URI shortened for messages.
pub(super) fn label(uri: &str) -> String {
    if data_of(uri).is_some() { "data:...".to_owned() } else { uri[..uri.floor_char_boundary(200)].to_owned() }
}

fn data_of(uri: &str) -> Option<&str> {
    uri.split_at_checked(5).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("data:")).map(|(_, data)| data)
}
