//! Requests for a path from the user.

use std::path::{Path, PathBuf};

use super::Opening;
use super::save::{DOCUMENT, source_files};
use crate::document::Scene;
use crate::paths::{has_extension, is_same_file};

/// Most file systems allow a name of 255 bytes.
const MAX_STEM_BYTES: usize = 200;

/// Why a path is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathRequest {
    Open(Opening),
    /// The whole scene.
    SaveAs,
    /// The selected character, in the format of this extension.
    Export(&'static str),
    /// A picture or video of the scene, with this extension.
    Render(&'static str),
    WindowPicture,
    /// A motion to play on the selected character.
    Motion,
    /// Motions to make a controller from.
    ControllerMotions,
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
            Self::Open(_)
            | Self::Motion
            | Self::ControllerMotions
            | Self::Skeleton
            | Self::LoadMatch
            | Self::LibraryFolder => None,
            Self::WindowPicture => Some("png"),
            Self::SaveMatch => Some("txt"),
            Self::SaveAs => Some(DOCUMENT),
            Self::Export(extension) | Self::Render(extension) => Some(extension),
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Open(Opening::Instead) => "Open",
            Self::Open(Opening::Beside) => "Open beside",
            Self::SaveAs => "Save as",
            Self::Export(_) | Self::Render(_) | Self::WindowPicture => "Export",
            Self::Motion => "Play a motion on this character",
            Self::ControllerMotions => "Motions for the controller",
            Self::Skeleton => "Bind to a skeleton",
            Self::SaveMatch => "Save the joint match",
            Self::LoadMatch => "Load a joint match",
            Self::LibraryFolder => "Choose the library's folder",
        }
    }

    /// Where a file dialog should start. Only the scene's own document is proposed over a file that is open.
    pub fn suggestion(self, scene: &Scene, library: &Path) -> PathBuf {
        if self == Self::LibraryFolder {
            return library.to_owned();
        }
        if let (Self::SaveAs, Some(document)) = (self, &scene.document) {
            return document.clone();
        }
        let asset = &scene.assets[if self == Self::SaveAs { scene.main_asset() } else { scene.selected().asset }];
        let file = asset.source.as_ref().map(|source| &source.path).or(scene.document.as_ref());
        let folder = file.and_then(|file| file.parent()).unwrap_or(Path::new(""));
        let Some(extension) = self.extension() else { return folder.join("") };
        let stem = asset.character.name.replace(|c: char| !(c.is_alphanumeric() || " -_".contains(c)), "_");
        let stem = &stem[..stem.floor_char_boundary(MAX_STEM_BYTES)];
        let sources = source_files(scene);
        let kind = if self == Self::SaveAs { "scene" } else { "export" };
        let suffixes =
            [String::new(), format!("-{kind}")].into_iter().chain((2..).map(|count| format!("-{kind}-{count}")));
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
