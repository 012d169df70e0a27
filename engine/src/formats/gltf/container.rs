//! The GLB container: splits a file into its JSON and its binary chunk.

use std::borrow::Cow;

use crate::formats::error::Fault;
use crate::formats::text;

pub(in crate::formats) const MAGIC: &[u8; 4] = b"glTF";

const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

/// Skips chunks of unknown type, which the gltf crate would not do.
pub(super) fn split(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<&[u8]>), Fault> {
    if !bytes.starts_with(MAGIC) {
        return Ok((text::decode(bytes), None));
    }
    let (Some(version), Some(length), Some(_)) = (word(bytes, 4), word(bytes, 8), word(bytes, HEADER_BYTES)) else {
        return Err(Fault::new("the file is cut off in its GLB header"));
    };
    if version != 2 {
        return Err(Fault::new(format!("is GLB version {version}; only version 2 can be read")));
    }
    let cut_off = || Fault::new(format!("the file is cut off: it has {} of its {length} bytes", bytes.len()));
    let file = bytes.get(..length).ok_or_else(cut_off)?;
    let json = chunk(file, HEADER_BYTES, "JSON")?.ok_or_else(|| Fault::new("its first GLB chunk is not JSON"))?;
    Ok((text::decode(json), chunk(file, HEADER_BYTES + CHUNK_HEADER_BYTES + json.len(), "BIN\0")?))
}

/// The content of the chunk at `start`, if there is one of this kind.
fn chunk<'a>(file: &'a [u8], start: usize, kind: &str) -> Result<Option<&'a [u8]>, Fault> {
    let rest = file.get(start + 4..).and_then(|rest| rest.strip_prefix(kind.as_bytes()));
    let (Some(length), Some(rest)) = (word(file, start), rest) else { return Ok(None) };
    let (kind, found) = (kind.trim_end_matches('\0'), rest.len());
    let cut_off = || Fault::new(format!("its {kind} chunk is cut off: it has {found} of its {length} bytes"));
    rest.get(..length).map(Some).ok_or_else(cut_off)
}

fn word(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}
