//! Saves motions to the library, and retargets them to the selected character.

mod library;
mod retargeting;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use sinew_engine::formats::{self, ReadOptions};
use sinew_engine::{Character, NodeIndex};

use super::assets::Revision;
use super::files::open::{self, ReadResult};
use super::notices::Notices;
use super::{Finished, Jobs, Scene, Severity, builtin};
pub use library::Entry;
pub(super) use library::Library;
pub use retargeting::{Retargeting, mark_contacts};

const NO_MATCH: &str = "no motion has been matched to this character";

#[derive(Clone, Debug, PartialEq)]
pub enum MotionAction {
    /// Saves the selected instance's clip under this name.
    Save(String),
    Rename(Entry, String),
    Delete(Entry),
    Play(Entry),
    /// By its index in [`builtin::MOTION_NAMES`].
    PlayBuiltIn(usize),
    /// Sets which joint of the motion, if any, drives a joint of the character.
    Pair(NodeIndex, Option<NodeIndex>),
    /// For the motions that are played from now on.
    LockFeet(bool),
}

/// A motion file that was read in the background.
pub struct MotionRead {
    files: Vec<ReadResult>,
    /// Overrides the file's own name.
    name: Option<String>,
    /// The character that it was requested for.
    target: Revision,
}

pub struct Motions {
    pub library: Library,
    /// Whether a capture's planted feet are locked after it is retargeted.
    pub lock_feet: bool,
    last: Option<Retargeting>,
    /// How many motions have been matched.
    played: u64,
}

impl Motions {
    pub(super) fn new(data: &Path, notices: &mut Notices) -> Self {
        Self { library: Library::new(data, notices), lock_feet: true, last: None, played: 0 }
    }

    /// The last retargeting, if it was for the selected character's current skeleton.
    pub fn retargeting(&self, scene: &Scene) -> Option<&Retargeting> {
        self.last.as_ref().filter(|last| last.is_for(scene))
    }

    pub(super) fn forget_match(&mut self) {
        self.last = None;
    }

    pub(super) fn apply(
        &mut self,
        action: MotionAction,
        scene: &mut Scene,
        jobs: &mut Jobs,
        notices: &mut Notices,
    ) -> anyhow::Result<()> {
        match action {
            MotionAction::Save(name) => {
                let controller = scene.selected().controller().context("select a state that has a clip")?;
                self.library.save(&name, scene.character(), controller.clip())?;
                notices.push(Severity::Done, format!("Saved {name:?} to the library"));
            }
            MotionAction::Rename(entry, name) => self.library.rename(&entry, &name)?,
            MotionAction::Delete(entry) => {
                let kept = self.library.delete(&entry)?;
                notices.push(Severity::Done, format!("Moved {:?} to {}", entry.name, kept.display()));
            }
            MotionAction::Play(entry) => Self::read(entry.path, Some(entry.name), scene, jobs),
            MotionAction::PlayBuiltIn(index) => {
                let motion = builtin::motion(index)?;
                self.play(motion.name.clone(), Arc::new(motion), scene, notices)?;
            }
            MotionAction::Pair(target, source) => {
                let (lock_feet, last) = (self.lock_feet, self.retargeting_mut(scene)?);
                last.map.set(target, source)?;
                last.play(scene, notices, lock_feet)?;
            }
            MotionAction::LockFeet(is_on) => self.lock_feet = is_on,
        }
        self.library.scan();
        Ok(())
    }

    /// Starts reading a motion file for the selected character.
    pub(super) fn read(path: PathBuf, name: Option<String>, scene: &Scene, jobs: &mut Jobs) {
        let target = scene.asset_of(scene.selected()).revision;
        let label = move |files| Finished::MotionRead(MotionRead { files, name, target });
        let mut options = ReadOptions::default();
        options.motion_only = true;
        open::read(vec![path], options, scene.stage.kernels(), jobs, label);
    }

    /// Plays the motion. Returns false if the file could not be read.
    pub(super) fn finish_read(
        &mut self,
        mut read: MotionRead,
        scene: &mut Scene,
        notices: &mut Notices,
    ) -> anyhow::Result<bool> {
        let Some(asset) = read.files.pop().and_then(|file| open::report(file, notices)) else { return Ok(false) };
        let is_same = scene.asset_of(scene.selected()).revision == read.target;
        ensure!(is_same, "the character changed while the motion was being read; ask for it again");
        self.play(read.name.unwrap_or_else(|| asset.character.name.clone()), asset.character, scene, notices)?;
        Ok(true)
    }

    pub(super) fn save_match(&self, path: &Path, scene: &Scene, notices: &mut Notices) -> anyhow::Result<()> {
        let map = &self.retargeting(scene).context(NO_MATCH)?.map;
        formats::write_atomically(path, |out| write!(out, "{map}"))?;
        notices.push(Severity::Done, format!("Saved {}", path.display()));
        Ok(())
    }

    pub(super) fn load_match(&mut self, path: &Path, scene: &mut Scene, notices: &mut Notices) -> anyhow::Result<()> {
        let (lock_feet, last) = (self.lock_feet, self.retargeting_mut(scene)?);
        last.map = formats::read_joint_map(path, &last.source, scene.character())?;
        last.play(scene, notices, lock_feet)
    }

    fn play(
        &mut self,
        name: String,
        source: Arc<Character>,
        scene: &mut Scene,
        notices: &mut Notices,
    ) -> anyhow::Result<()> {
        self.played += 1;
        self.last.insert(Retargeting::new(name, source, scene, self.played)?).play(scene, notices, self.lock_feet)
    }

    fn retargeting_mut(&mut self, scene: &Scene) -> anyhow::Result<&mut Retargeting> {
        self.last.as_mut().filter(|last| last.is_for(scene)).context(NO_MATCH)
    }
}
