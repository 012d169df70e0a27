//! Opening, saving and closing, without losing unsaved edits.

mod autosave;
pub(super) mod open;
mod original;
mod request;
pub(super) mod save;
mod unsaved_prompt;
mod watch;
mod whole_scene;

use std::path::PathBuf;

use super::assets::Assets;
use super::{BuiltIn, Scene, Waker};
pub(super) use autosave::Autosave;
pub use autosave::RecoveryChoice;
pub use open::Opening;
pub use original::keeping_original;
pub use request::PathRequest;
pub(super) use unsaved_prompt::Closing;
pub use unsaved_prompt::UnsavedChoice;
use unsaved_prompt::UnsavedPrompt;
use watch::Watch;

#[derive(Clone, Debug, PartialEq)]
pub enum FileAction {
    /// Asks the user for a path.
    Ask(PathRequest),
    /// The answer; empty if they cancelled.
    Picked(Vec<PathBuf>),
    Open(Vec<PathBuf>, Opening),
    BuiltIn(BuiltIn),
    Save,
    Quit,
    Decide(UnsavedChoice),
    Recover(RecoveryChoice),
}

pub struct Files {
    /// The path that the user is being asked for.
    pub request: Option<PathRequest>,
    pub unsaved: Option<UnsavedPrompt>,
    /// A requested picture or video of the scene. The exporter takes it, since the document cannot draw.
    pub render: Option<PathBuf>,
    /// Likewise, a requested screenshot of the window.
    pub window_picture: Option<PathBuf>,
    /// Set when the window may close.
    pub quit: bool,
    pub(super) watch: Watch,
}

impl Files {
    pub(super) fn new(waker: Waker) -> Self {
        Self { request: None, unsaved: None, render: None, window_picture: None, quit: false, watch: Watch::new(waker) }
    }

    /// Ignored while another request is open.
    pub(super) fn ask(&mut self, request: PathRequest) {
        self.request.get_or_insert(request);
    }

    pub(super) fn begin_close(&mut self, closing: Closing, scene: &Scene) {
        self.unsaved = Some(UnsavedPrompt { name: save::name(scene), closing, is_discarded: false });
    }

    /// The pending close, once it would lose no edits that the user has not discarded.
    pub(super) fn take_confirmed_close(&mut self, scene: &Scene) -> Option<Closing> {
        self.unsaved.take_if(|prompt| prompt.is_discarded || !scene.has_unsaved_edits()).map(|prompt| prompt.closing)
    }

    /// Watches the files of the open characters, and no others.
    pub(super) fn watch_sources(&self, assets: &Assets) {
        let sources = assets.iter().filter_map(|(_, asset)| asset.source.as_ref());
        self.watch.set(sources.flat_map(|source| &source.files).map(PathBuf::as_path).collect());
    }
}
