//! The File menu: what it can ask for, and saving.

use std::path::{Path, PathBuf};

use anyhow::Context;
use sinew_engine::Character;
use sinew_engine::formats::{self, Format, ReadOptions, WriteOptions};

use super::asset::Source;
use super::loss::{Held, Loss};
use super::watch::Watch;
use super::{AssetKey, BuiltIn, Opening, Severity, Verdict, Waker, Workbench};

const DOCUMENT: &str = "sinew";

#[derive(Clone, Debug, PartialEq)]
pub enum FileAction {
    /// Has the user pick a path.
    Ask(PathRequest),
    /// The answer to that; empty if they declined.
    Picked(Vec<PathBuf>),
    Open(Vec<PathBuf>, Opening),
    BuiltIn(BuiltIn),
    Save,
    Quit,
    /// The answer to the question about unsaved edits.
    Decide(Verdict),
    /// The answer to the offer of an autosave: recover it, delete it, or leave it for next time.
    Recover(Option<bool>),
}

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

pub struct Files {
    /// The path that the user is being asked for.
    pub request: Option<PathRequest>,
    pub held: Option<Held>,
    /// Pictures that have been asked for, which whoever can draw takes away: of the scene, and of the window.
    pub film: Option<PathBuf>,
    pub window_picture: Option<PathBuf>,
    /// Set when the window may close.
    pub quit: bool,
    pub(super) watch: Watch,
}

impl Files {
    pub(super) fn new(waker: Waker) -> Self {
        Self { request: None, held: None, film: None, window_picture: None, quit: false, watch: Watch::new(waker) }
    }
}

impl Workbench {
    pub(super) fn file_action(&mut self, action: FileAction) -> anyhow::Result<()> {
        match action {
            FileAction::Ask(request) => self.files.request = self.files.request.or(Some(request)),
            FileAction::Picked(paths) => {
                if let Some(request) = self.files.request.take().filter(|_| !paths.is_empty()) {
                    self.use_paths(request, paths)?;
                }
            }
            FileAction::Open(paths, opening) => self.open(paths, opening, &ReadOptions::default()),
            FileAction::BuiltIn(built_in) => {
                self.risk(Loss::Scene(Box::new(built_in.scene(self.scene.kernels)?), built_in.workspace()))?
            }
            FileAction::Save => self.save(self.scene.selected().asset)?,
            FileAction::Quit => self.risk(Loss::Everything)?,
            FileAction::Decide(verdict) => self.decide(verdict)?,
            FileAction::Recover(answer) => self.answer_offer(answer)?,
        }
        Ok(())
    }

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

    fn use_paths(&mut self, request: PathRequest, paths: Vec<PathBuf>) -> anyhow::Result<()> {
        let mut path = paths[0].clone();
        if let Some(wanted) = request.extension()
            && !path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted))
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

    /// Only a document is saved in place, since any other format would lose something.
    pub(super) fn save(&mut self, key: AssetKey) -> anyhow::Result<()> {
        let source = self.scene.assets.get(key).and_then(|asset| asset.source.as_ref());
        match source
            .filter(|source| source.format == Format::Sinew && source.path.extension() == Some(DOCUMENT.as_ref()))
        {
            Some(source) => self.save_as(key, source.path.clone()),
            None => self.file_action(FileAction::Ask(PathRequest::SaveAs(key))),
        }
    }

    fn save_as(&mut self, key: AssetKey, path: PathBuf) -> anyhow::Result<()> {
        let settings = self.view.settings(&self.scene)?;
        let asset = self.scene.assets.get_mut(key).context("that character has been closed")?;
        let mut document = Character::clone(&asset.character);
        settings.put_into(&mut document)?;
        formats::write(&path, &document, &WriteOptions::default())?;
        self.files.watch.add(&path);
        self.notices.push(Severity::Done, format!("Saved {}", path.display()));
        asset.saved_revision = Some(asset.revision);
        asset.source =
            Some(Source { files: vec![path.clone()], path, format: Format::Sinew, options: ReadOptions::default() });
        self.resume()
    }

    fn export(&mut self, path: &Path) -> anyhow::Result<()> {
        let mut options = WriteOptions::default();
        // A BVH holds one clip, and the one on show is the one meant.
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("bvh")) {
            options.clip = self.scene.animated().map(|(.., controller)| controller.clip());
        }
        let warnings = formats::write(path, self.scene.character(), &options)?;
        self.notices.push(Severity::Done, format!("Exported {}", path.display()));
        self.notices.warn(path.display(), &warnings);
        Ok(())
    }
}
