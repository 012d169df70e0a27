//! The frame round the data: the first bytes, and each section's tag, length and checksum.

use std::collections::BTreeMap;

use crate::formats::error::Fault;
use crate::model::error::Error;
use crate::model::wire::{Reader, Writer, check_version};

/// As in PNG, a transfer that strips the top bit or rewrites line ends spoils these.
pub(in crate::formats) const MAGIC: &[u8; 8] = b"\x89SINEW\r\n";
const VERSION: u32 = 1;
const END: &Tag = b"END ";

/// A section whose tag starts with a capital cannot be done without. Any other may be passed over.
type Tag = [u8; 4];

impl Writer {
    pub(super) fn begin() -> Self {
        Self([MAGIC.as_slice(), &VERSION.to_le_bytes()].concat())
    }

    pub(super) fn section(&mut self, tag: &Tag, fill: impl FnOnce(&mut Self)) {
        let start = self.0.len();
        self.0.extend(tag);
        self.u32(0);
        fill(self);
        let length = (self.0.len() - start - 8) as u32;
        self.0[start + 4..][..4].copy_from_slice(&length.to_le_bytes());
        self.u32(crc32fast::hash(&self.0[start..]));
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.section(END, |_| {});
        self.0
    }
}

/// The sections that have not been read yet. Each has passed its checksum.
pub(super) struct Sections<'a>(BTreeMap<Tag, &'a [u8]>);

impl<'a> Sections<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let cut_off = |_| Fault::new("the file is cut off");
        if !bytes.starts_with(MAGIC) && !MAGIC.starts_with(bytes) {
            return Err(Fault::new("does not start as a .sinew file does"));
        }
        let mut reader = Reader(bytes);
        let version = reader.take(MAGIC.len()).and_then(|_| reader.u32()).map_err(cut_off)?;
        check_version(version, VERSION)?;
        let mut sections = BTreeMap::new();
        loop {
            let start = reader.0;
            let tag: Tag = reader.array().map_err(cut_off)?;
            let body = reader.bytes().map_err(cut_off)?;
            if reader.u32().map_err(cut_off)? != crc32fast::hash(&start[..body.len() + 8]) {
                return Err(damaged(&tag, "its checksum is wrong"));
            }
            if tag == *END {
                return if reader.0.is_empty() { Ok(Self(sections)) } else { Err(damaged(&tag, "more follows it")) };
            }
            if sections.insert(tag, body).is_some() {
                return Err(damaged(&tag, "it comes twice"));
            }
        }
    }

    /// Has `take` read the whole of one section.
    pub fn read<T>(&mut self, tag: &Tag, take: impl FnOnce(&mut Reader<'a>) -> Result<T, Error>) -> Result<T, Fault> {
        let mut reader = Reader(self.0.remove(tag).ok_or_else(|| damaged(tag, "it is missing"))?);
        let value = take(&mut reader).map_err(|error| match error {
            Error::Limit { .. } | Error::OutOfMemory { .. } => Fault::new(error),
            _ => damaged(tag, &error.to_string()),
        })?;
        if reader.0.is_empty() { Ok(value) } else { Err(damaged(tag, "it holds more than it should")) }
    }

    /// A warning about the sections that nobody asked for, or a fault if one of them is needed.
    pub fn finish(self) -> Result<Option<String>, Fault> {
        if let Some(tag) = self.0.keys().find(|tag| tag[0].is_ascii_uppercase()) {
            return Err(Fault::new(format!("has a section {}, which needs a newer Sinew", tag.escape_ascii())));
        }
        let tags: Vec<String> = self.0.keys().take(10).map(|tag| tag.escape_ascii().to_string()).collect();
        let warning = format!("sections from a newer Sinew were left out, and saving drops them: {}", tags.join(", "));
        Ok((!tags.is_empty()).then_some(warning))
    }
}

fn damaged(tag: &Tag, cause: &str) -> Fault {
    Fault::new(format!("the section {} is damaged: {cause}", tag.trim_ascii().escape_ascii()))
}
