//! Requests for a path from the user.

use std::path::{Path, PathBuf};

use super::Opening;
use super::save::{DOCUMENT, source_files};
use crate::document::{AssetKey, Scene};
use crate::paths::{has_extension, is_same_file};

/// Most file systems allow a name of 255 bytes.
const MAX_STEM_BYTES: usize = 200;

/// Why a path is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathRequest {
    Open(Opening),
    SaveAs(AssetKey),
    /// The selected character, in the format of this extension.
    Export(&'static str),
    /// A picture or video of the scene, with this extension.
    Render(&'static str),
    WindowPicture,
    /// A motion to play on the selected character.
    Motion,
    /// A skeleton to bind the selected character's meshes to.
    Skeleton,
    SaveMatch,
    LoadMatch,
    LibraryFolder,
}

impl PathRequest {
    /// The extension of the file to be written; `None` if files are to be read.
    pub fn extension(self) -> Option<&'static str> {
        match self {
            Self::Open(_) | Self::Motion | Self::Skeleton | Self::LoadMatch | Self::LibraryFolder => None,
            Self::WindowPicture => Some("png"),
            Self::SaveMatch => Some("txt"),
            Self::SaveAs(_) => Some(DOCUMENT),
            Self::Export(extension) | Self::Render(extension) => Some(extension),
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Open(Opening::Instead) => "Open",
            Self::Open(Opening::Beside) => "Open beside",
            Self::SaveAs(_) => "Save as",
            Self::Export(_) | Self::Render(_) | Self::WindowPicture => "Export",
            Self::Motion => "Play a motion on this character",
            Self::Skeleton => "Bind to a skeleton",
            Self::SaveMatch => "Save the joint match",
            Self::LoadMatch => "Load a joint match",
            Self::LibraryFolder => "Choose the library's folder",
        }
    }

    /// Where a file dialog should start. An export is never proposed over a file that an open character was read from.
    pub fn suggestion(self, scene: &Scene, library: &Path) -> PathBuf {
        if self == Self::LibraryFolder {
            return library.to_owned();
        }
        let key = if let Self::SaveAs(key) = self { key } else { scene.selected().asset };
        let Some(asset) = scene.assets.get(key) else { return PathBuf::new() };
        let folder = asset.source.as_ref().and_then(|source| source.path.parent()).unwrap_or(Path::new(""));
        let Some(extension) = self.extension() else { return folder.join("") };
        let stem = asset.character.name.replace(|c: char| !(c.is_alphanumeric() || " -_".contains(c)), "_");
        let stem = &stem[..stem.floor_char_boundary(MAX_STEM_BYTES)];
        let sources = if let Self::SaveAs(_) = self { Vec::new() } else { source_files(&scene.assets) };
        let suffixes =
            [String::new(), "-export".into()].into_iter().chain((2..).map(|count| format!("-export-{count}")));
        let mut paths = suffixes.map(|suffix| folder.join(format!("{stem}{suffix}.{extension}")));
        paths.find(|path| !sources.iter().any(|source| is_same_file(source, path))).unwrap_or_default()
    }

    /// Adds the extension, if the user left it out.
    pub(in crate::document) fn complete(self, mut path: PathBuf) -> anyhow::Result<PathBuf> {
        if let Some(wanted) = self.extension().filter(|wanted| !has_extension(&path, wanted)) {
            // The dialog asked about replacing the name as typed, not this one.
            path.add_extension(wanted);
            anyhow::ensure!(!path.exists(), "{} exists already; choose it by its whole name", path.display());
        }
        Ok(path)
    }
}
