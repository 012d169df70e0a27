//! Tells the formats apart.

use std::path::Path;

use super::text;

/// Enough of a file to get past any comments at its start.
const HEAD_BYTES: usize = 16_384;

/// A kind of file that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Biovision Hierarchy.
    Bvh,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Bvh];

    /// Its usual extensions, in lower case and without the dot.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Bvh => &["bvh"],
        }
    }

    /// The content decides. Where it says nothing, the extension picks the reader that can best
    /// say what is wrong.
    pub(super) fn of(path: &Path, bytes: &[u8]) -> Option<Self> {
        Self::by_content(bytes).or_else(|| Self::by_extension(path))
    }

    fn by_content(bytes: &[u8]) -> Option<Self> {
        let head = text::decode(&bytes[..bytes.len().min(HEAD_BYTES)]);
        let mut lines =
            head.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        let first = lines.next()?.to_ascii_lowercase();
        first.starts_with("hierarchy").then_some(Self::Bvh)
    }

    fn by_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        Self::ALL.iter().copied().find(|format| format.extensions().contains(&extension.as_str()))
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Bvh => "BVH",
        })
    }
}
