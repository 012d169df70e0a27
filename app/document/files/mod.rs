//! Opening, saving and closing, with nothing lost.

mod autosave;
mod loss;
mod open;
mod request;
mod save;
mod watch;

use std::path::PathBuf;

use sinew_engine::formats::ReadOptions;

use super::{BuiltIn, Waker, Workbench};
pub(super) use autosave::Autosave;
use loss::Held;
pub(super) use loss::Loss;
pub use loss::Verdict;
pub use open::Opening;
pub use request::PathRequest;
use watch::Watch;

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

pub struct Files {
    /// The path that the user is being asked for.
    pub request: Option<PathRequest>,
    pub held: Option<Held>,
    /// Pictures that have been asked for, which whoever can draw takes away: of the scene, and of the window.
    pub film: Option<PathBuf>,
    pub window_picture: Option<PathBuf>,
    /// Set when the window may close.
    pub quit: bool,
    watch: Watch,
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
                self.notices.clear();
                self.risk(Loss::Scene(Box::new(built_in.scene(self.scene.kernels)?), built_in.workspace()))?
            }
            FileAction::Save => self.save(self.scene.selected().asset)?,
            FileAction::Quit => self.risk(Loss::Everything)?,
            FileAction::Decide(verdict) => self.decide(verdict)?,
            FileAction::Recover(answer) => self.answer_offer(answer)?,
        }
        Ok(())
    }
}
