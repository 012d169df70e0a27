//! The container: a magic number, a version, and sections that each have a tag, a length and a checksum.

use std::collections::BTreeMap;

use super::bytes::{Reader, Writer};
use crate::model::error::Error;

const END: &Tag = b"END ";

/// A reader must understand a section whose tag starts with a capital. It may skip any other.
type Tag = [u8; 4];

impl Writer {
    pub fn begin(magic: &[u8; 8], version: u32) -> Self {
        Self([magic.as_slice(), &version.to_le_bytes()].concat())
    }

    pub fn section(&mut self, tag: &Tag, fill: impl FnOnce(&mut Self)) {
        let start = self.0.len();
        self.0.extend(tag);
        self.u32(0);
        fill(self);
        let length = (self.0.len() - start - 8) as u32;
        self.0[start + 4..][..4].copy_from_slice(&length.to_le_bytes());
        self.u32(crc32fast::hash(&self.0[start..]));
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.section(END, |_| {});
        self.0
    }
}

/// The sections that have not been read yet. Each has passed its checksum.
pub(crate) struct Sections<'a>(BTreeMap<Tag, &'a [u8]>);

impl<'a> Sections<'a> {
    /// `reader` is just past the version.
    pub fn open(mut reader: Reader<'a>) -> Result<Self, Error> {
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

    /// Calls `take`, which must read the whole section.
    pub fn read<T>(&mut self, tag: &Tag, take: impl FnOnce(&mut Reader<'a>) -> Result<T, Error>) -> Result<T, Error> {
        let mut reader = Reader(self.0.remove(tag).ok_or_else(|| damaged(tag, "it is missing"))?);
        let value = take(&mut reader).map_err(|error| match error {
            Error::Limit { .. } | Error::OutOfMemory { .. } => error,
            _ => damaged(tag, &error.to_string()),
        })?;
        if reader.0.is_empty() { Ok(value) } else { Err(damaged(tag, "it holds more than it should")) }
    }

    /// As [`read`](Self::read), for a section that may be absent.
    pub fn read_optional<T>(
        &mut self,
        tag: &Tag,
        take: impl FnOnce(&mut Reader<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.0.contains_key(tag).then(|| self.read(tag, take)).transpose()
    }

    /// A warning about the sections that were not read, or an error if one of them is required.
    pub fn finish(self) -> Result<Option<String>, Error> {
        if let Some(tag) = self.0.keys().find(|tag| tag[0].is_ascii_uppercase()) {
            return Err(Error::unreadable(format!("has a section {}, which needs a newer Sinew", tag.escape_ascii())));
        }
        let tags: Vec<String> = self.0.keys().take(10).map(|tag| tag.escape_ascii().to_string()).collect();
        let warning = format!("sections from a newer Sinew were left out, and saving drops them: {}", tags.join(", "));
        Ok((!tags.is_empty()).then_some(warning))
    }
}

fn damaged(tag: &Tag, cause: &str) -> Error {
    Error::unreadable(format!("the section {} is damaged: {cause}", tag.trim_ascii().escape_ascii()))
}

/// Skips the magic number and reads the version. Versions count from 1.
pub(crate) fn take_version(reader: &mut Reader<'_>, newest: u32) -> Result<u32, Error> {
    let found = reader.take(8).and_then(|_| reader.u32()).map_err(cut_off)?;
    if (1..=newest).contains(&found) {
        return Ok(found);
    }
    let advice = if found > newest { "it needs a newer Sinew" } else { "it is damaged" };
    Err(Error::unreadable(format!("it is of version {found}, and the newest known is {newest}: {advice}")))
}

fn cut_off(_: Error) -> Error {
    Error::unreadable("the file is cut off")
}
