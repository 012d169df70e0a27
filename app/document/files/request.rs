//! Asking the user for a path, and what is then done with it.

use std::path::{Path, PathBuf};

use sinew_engine::formats::ReadOptions;

use super::Opening;
use super::save::DOCUMENT;
use crate::document::{AssetKey, Workbench};
use crate::paths::has_extension;

/// Why a path is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathRequest {
    Open(Opening),
    SaveAs(AssetKey),
    /// The selected character, in the format of this extension.
    Export(&'static str),
    /// A picture or video of the scene, with this extension.
    Film(&'static str),
    WindowPicture,
    /// One to play on the selected character.
    Motion,
    /// One to bind the selected character's meshes to.
    Skeleton,
    SaveMatch,
    LoadMatch,
    LibraryFolder,
}

impl PathRequest {
    /// Of the file to be written; `None` if files are to be read.
    pub fn extension(self) -> Option<&'static str> {
        match self {
            Self::Open(_) | Self::Motion | Self::Skeleton | Self::LoadMatch | Self::LibraryFolder => None,
            Self::WindowPicture => Some("png"),
            Self::SaveMatch => Some("txt"),
            Self::SaveAs(_) => Some(DOCUMENT),
            Self::Export(extension) | Self::Film(extension) => Some(extension),
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Open(Opening::Instead) => "Open",
            Self::Open(Opening::Beside) => "Open beside",
            Self::SaveAs(_) => "Save as",
            Self::Export(_) | Self::Film(_) | Self::WindowPicture => "Export",
            Self::Motion => "Play a motion on this character",
            Self::Skeleton => "Bind to a skeleton",
            Self::SaveMatch => "Save the joint match",
            Self::LoadMatch => "Load a joint match",
            Self::LibraryFolder => "Choose the library's folder",
        }
    }
}

impl Workbench {
    /// Where a file dialog should start.
    pub fn suggested_path(&self, request: PathRequest) -> PathBuf {
        if request == PathRequest::LibraryFolder {
            return self.library.folder.clone();
        }
        let key = if let PathRequest::SaveAs(key) = request { key } else { self.scene.selected().asset };
        let Some(asset) = self.scene.assets.get(key) else { return PathBuf::new() };
        let folder = asset.source.as_ref().and_then(|source| source.path.parent()).unwrap_or(Path::new(""));
        let stem = asset.character.name.replace(|c: char| !(c.is_alphanumeric() || " -_".contains(c)), "_");
        folder.join(request.extension().map(|extension| format!("{stem}.{extension}")).unwrap_or_default())
    }

    pub(super) fn use_paths(&mut self, request: PathRequest, paths: Vec<PathBuf>) -> anyhow::Result<()> {
        let mut path = paths[0].clone();
        if let Some(wanted) = request.extension()
            && !has_extension(&path, wanted)
        {
            // The dialog asked about replacing the name as typed, not this one.
            path.add_extension(wanted);
            anyhow::ensure!(!path.exists(), "{} exists already; choose it by its whole name", path.display());
        }
        match request {
            PathRequest::Open(opening) => self.open(paths, opening, &ReadOptions::default()),
            PathRequest::SaveAs(key) => self.save_as(key, path)?,
            PathRequest::Export(_) => self.export(&path)?,
            PathRequest::Film(_) => self.files.film = Some(path),
            PathRequest::WindowPicture => self.files.window_picture = Some(path),
            PathRequest::Motion => self.play_file(path, None),
            PathRequest::Skeleton => self.use_skeleton(path),
            PathRequest::SaveMatch => self.save_match(&path)?,
            PathRequest::LoadMatch => self.load_match(&path)?,
            PathRequest::LibraryFolder => {
                self.library.move_to(path)?;
                self.library.scan();
            }
        }
        Ok(())
    }
}
