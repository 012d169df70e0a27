//! A file's JSON with its buffers loaded, and checked access to both.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use gltf::json::validation::USize64;
use gltf::json::{Index, Root, buffer};

use super::meshopt::Compressed;
use super::untyped::Untyped;
use super::{container, schema};
use crate::formats::error::Fault;
use crate::formats::linked::Linked;
use crate::formats::reading::Reading;
use crate::model::error::Error;
use crate::model::limits;

/// The decoding budget, in numbers: a fixed amount, plus an amount per byte of input. An accessor can
/// be used many times, or have no buffer view, so bounds checks alone do not limit the work.
const FREE_NUMBERS: usize = 8_000_000;
const NUMBERS_PER_BYTE: usize = 16;
/// The same for the bytes that compressed data may expand to.
const FREE_BYTES: usize = 64 << 20;
const BYTES_PER_BYTE: usize = 200;

pub(super) struct Document {
    pub root: Root,
    pub untyped: Untyped,
    /// A buffer with no data is an error only if it is used, because an extension may replace it.
    buffers: Vec<Option<Arc<[u8]>>>,
    /// Each compressed buffer view is decoded when it is first used.
    decoded_views: Vec<OnceCell<Vec<u8>>>,
    allowance: Cell<usize>,
    expansion: Cell<usize>,
}

impl Document {
    pub fn open(bytes: &[u8], linked: &mut Linked, reading: &mut Reading<'_>) -> Result<Self, Fault> {
        let (text, chunk) = container::split(bytes)?;
        let (mut root, untyped) = schema::parse(&text)?;
        if !untyped.unread.is_empty() {
            let listed = untyped.unread.iter().take(12).map(|name| &name[..name.floor_char_boundary(60)]);
            reading.warn(format!("these were left out: {}", listed.collect::<Vec<_>>().join(", ")));
        }
        let mut buffers = Vec::new();
        for (index, buffer) in root.buffers.iter_mut().enumerate() {
            let opened = reading.sources.len();
            let data = match buffer.uri.take() {
                // It is for readers that cannot decompress, and need not be there.
                _ if cfg!(feature = "meshopt") && is_fallback(buffer) => None,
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
        let expansion = reading.bytes.saturating_mul(BYTES_PER_BYTE).saturating_add(FREE_BYTES).min(limits::FILE_BYTES);
        let decoded_views = vec![OnceCell::new(); root.buffer_views.len()];
        Ok(Self { root, untyped, buffers, decoded_views, allowance, expansion: Cell::new(expansion) })
    }

    /// A buffer view's bytes, and its stride if it has one.
    pub fn view(&self, index: Index<buffer::View>) -> Result<(&[u8], Option<usize>), Fault> {
        let view = item("buffer view", &self.root.buffer_views, index)?;
        let stride = view.byte_stride.map(|stride| stride.0).filter(|&stride| stride > 0);
        let is_plain = item("buffer", &self.buffers, view.buffer)?.is_some();
        let in_view = |fault: Fault| Fault::new(format!("buffer view {index}: {}", fault.cause()));
        let extensions = self.untyped.view_extensions.get(index.value()).filter(|_| !is_plain);
        let Some(compressed) = extensions.and_then(Compressed::of).transpose().map_err(in_view)? else {
            let range = (view.byte_offset.map_or(0, size), size(view.byte_length));
            return Ok((self.range(index, view.buffer.value(), range)?, stride));
        };
        let slot = &self.decoded_views[index.value()];
        if slot.get().is_none() {
            let source = self.range(index, compressed.buffer(), compressed.range())?;
            self.expand(compressed.decoded_bytes()).map_err(in_view)?;
            _ = slot.set(compressed.decode(source).map_err(in_view)?);
        }
        Ok((slot.get().map_or(&[], Vec::as_slice), stride))
    }

    fn range(
        &self,
        view: Index<buffer::View>,
        buffer: usize,
        (offset, length): (usize, usize),
    ) -> Result<&[u8], Fault> {
        let bytes = self.buffers.get(buffer).and_then(Option::as_ref);
        let bytes = bytes.ok_or_else(|| Fault::new(format!("buffer {buffer} has no URI and no GLB chunk")))?;
        let past_the_end = || Fault::new(format!("buffer view {view} runs past the end of buffer {buffer}"));
        bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(past_the_end)
    }

    /// The bytes that compressed data may still expand to.
    #[cfg(feature = "draco")]
    pub fn expansion_left(&self) -> usize {
        self.expansion.get()
    }

    /// Charges decompressed bytes to their budget. They then count as input, for the decoding budget.
    pub fn expand(&self, bytes: usize) -> Result<(), Fault> {
        let too_many =
            || Fault::new(format!("it would expand to {bytes} bytes, far more than a file of this size can hold"));
        self.expansion.set(self.expansion.get().checked_sub(bytes).ok_or_else(too_many)?);
        self.allowance.set(self.allowance.get().saturating_add(bytes.saturating_mul(2)));
        Ok(())
    }

    /// Charges `numbers` to the decoding budget. Call it before allocating.
    pub fn spend(&self, numbers: usize) -> Result<(), Fault> {
        let left = self.allowance.get().checked_sub(numbers);
        let too_many = || Fault::new("its accessors promise far more numbers than the file has bytes for");
        self.allowance.set(left.ok_or_else(too_many)?);
        Ok(())
    }
}

fn is_fallback(buffer: &gltf::json::Buffer) -> bool {
    let mut extensions = buffer.extensions.iter().flat_map(|extensions| &extensions.others);
    extensions.any(|(name, value)| name.ends_with("_meshopt_compression") && value["fallback"] == true)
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
