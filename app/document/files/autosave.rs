//! Keeps a copy of unsaved work, for the next start to offer if this one never ends properly.
//!
//! Each running workbench has a folder and holds a lock on a file in it. The system drops the lock
//! when the process dies, so a folder that can be locked has been abandoned.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use anyhow::Context;
use sinew_engine::Character;
use sinew_engine::formats::{self, ReadOptions};

use super::Opening;
use crate::document::{Asset, Severity, Workbench};

/// Seconds from an edit to its copy.
const DELAY: f64 = 2.0;
/// Seconds from a failure to the next try.
const RETRY: f64 = 15.0;
const LOCK: &str = "lock";

/// A folder, and the lock that makes it ours.
struct Claim {
    folder: PathBuf,
    lock: File,
}

impl Claim {
    fn take(folder: PathBuf) -> Option<Self> {
        let lock = File::options().write(true).open(folder.join(LOCK)).ok()?;
        lock.try_lock().ok().map(|()| Self { folder, lock })
    }

    fn create(parent: &Path) -> std::io::Result<Self> {
        fs::create_dir_all(parent)?;
        let folder = tempfile::Builder::new().prefix("unsaved-").tempdir_in(parent)?;
        let lock = File::create(folder.path().join(LOCK))?;
        lock.lock()?;
        Ok(Self { folder: folder.keep(), lock })
    }

    fn documents(&self) -> Vec<PathBuf> {
        let paths = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|file| file.path());
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "sinew")).collect()
    }

    /// What cannot be removed will be offered again, which does no harm.
    fn remove(self) {
        drop(self.lock);
        let _ = fs::remove_dir_all(self.folder);
    }
}

/// Names a character's content. Revisions are never reused, in any character.
type Revision = u64;

pub struct Autosave {
    parent: PathBuf,
    own: Option<Claim>,
    written: Vec<Revision>,
    /// Returns what it wrote.
    writer: Option<JoinHandle<anyhow::Result<Vec<Revision>>>>,
    /// Whether the user has been told of a failure that still lasts.
    has_warned: bool,
    pub(in crate::document) due_in: Option<f64>,
    /// Left by a workbench that died, and waiting for the user's word.
    abandoned: Vec<Claim>,
}

impl Autosave {
    pub(in crate::document) fn new(data: &Path) -> Self {
        let parent = data.join("autosave");
        let claims =
            fs::read_dir(&parent).into_iter().flatten().flatten().filter_map(|folder| Claim::take(folder.path()));
        let (empty, abandoned): (Vec<_>, _) = claims.partition(|claim| claim.documents().is_empty());
        empty.into_iter().for_each(Claim::remove);
        Self { parent, own: None, written: Vec::new(), writer: None, has_warned: false, due_in: None, abandoned }
    }

    /// Whether there is work to offer.
    pub fn has_offer(&self) -> bool {
        !self.abandoned.is_empty()
    }

    fn tick(&mut self, unsaved: Vec<(Revision, Arc<Character>)>, dt: f64) -> anyhow::Result<()> {
        if self.writer.as_ref().is_some_and(|writer| !writer.is_finished()) {
            // Something is still due, so that an idle window wakes to hear how it went.
            self.due_in = Some(DELAY);
            return Ok(());
        }
        self.wait()?;
        let is_current = unsaved.iter().map(|(revision, _)| revision).eq(&self.written);
        self.has_warned &= !is_current;
        self.due_in = (!is_current).then(|| self.due_in.map_or(DELAY, |left| left - dt));
        if let Some(..=0.0) = self.due_in {
            self.due_in = Some(DELAY);
            self.write(unsaved)?;
        }
        Ok(())
    }

    fn wait(&mut self) -> anyhow::Result<()> {
        if let Some(writer) = self.writer.take() {
            self.written = writer.join().ok().context("its thread stopped on a fault")??;
        }
        Ok(())
    }

    /// Starts making the folder hold these characters and no others.
    fn write(&mut self, unsaved: Vec<(Revision, Arc<Character>)>) -> anyhow::Result<()> {
        // This write does all that the last one may have failed to.
        let _ = self.wait();
        self.own.take_if(|own| !own.folder.is_dir());
        let own = match &mut self.own {
            Some(own) => own,
            none => none.insert(Claim::create(&self.parent).with_context(|| self.parent.display().to_string())?),
        };
        let (folder, old) = (own.folder.clone(), own.documents());
        self.writer = Some(std::thread::spawn(move || {
            let paths: Vec<_> = unsaved.iter().map(|(revision, _)| folder.join(format!("{revision}.sinew"))).collect();
            for (path, (_, character)) in paths.iter().zip(&unsaved).filter(|(path, _)| !old.contains(path)) {
                formats::write(path, character, &Default::default())?;
            }
            // Only now, so that there is always a copy.
            old.iter().filter(|path| !paths.contains(path)).try_for_each(fs::remove_file)?;
            Ok(unsaved.into_iter().map(|(revision, _)| revision).collect())
        }));
        Ok(())
    }
}

impl Workbench {
    fn unsaved(&self) -> Vec<(Revision, Arc<Character>)> {
        let unsaved = self.scene.assets().filter(|(_, asset)| asset.has_unsaved_edits());
        unsaved.map(|(_, asset)| (asset.revision, Arc::clone(&asset.character))).collect()
    }

    pub(in crate::document) fn tick_autosave(&mut self, dt: f64) {
        let unsaved = self.unsaved();
        let Err(error) = self.autosave.tick(unsaved, dt) else { return };
        self.autosave.due_in = Some(RETRY);
        if !std::mem::replace(&mut self.autosave.has_warned, true) {
            self.notices.push(Severity::Warning, format!("Unsaved edits are not being backed up: {error:#}"));
        }
    }

    /// For when the window has closed. If the user chose to quit, their copies go; otherwise they are brought up to date.
    pub fn close(mut self) -> anyhow::Result<()> {
        self.jobs.stop();
        let unsaved = self.unsaved();
        if !self.files.quit && !unsaved.is_empty() {
            self.autosave.write(unsaved)?;
            return self.autosave.wait();
        }
        // The copies are about to be removed, so a failure to write them no longer matters.
        let _ = self.autosave.wait();
        self.autosave.own.take().into_iter().for_each(Claim::remove);
        Ok(())
    }

    /// Answers the offer: `Some(true)` recovers, `Some(false)` deletes, and `None` leaves it for next time.
    pub(super) fn answer_offer(&mut self, recover: Option<bool>) -> anyhow::Result<()> {
        let mut claims = std::mem::take(&mut self.autosave.abandoned);
        match recover {
            Some(true) => {
                self.recover(claims.iter().flat_map(Claim::documents).collect())?;
                claims.retain(|claim| claim.documents().is_empty());
            }
            Some(false) => {}
            None => claims.clear(),
        }
        claims.into_iter().for_each(Claim::remove);
        Ok(())
    }

    /// A copy goes only when this workbench has made its own. One that cannot be read stays.
    fn recover(&mut self, copies: Vec<PathBuf>) -> anyhow::Result<()> {
        let open = |path: PathBuf| {
            let asset = self.report(Asset::open(&path, &ReadOptions::default()))?;
            Some((Asset { source: None, saved_revision: None, ..asset }, path))
        };
        let (assets, copies): (Vec<_>, Vec<_>) = copies.into_iter().filter_map(open).unzip();
        let is_untouched = self.scene.assets().all(|(_, asset)| asset.source.is_none() && !asset.has_unsaved_edits());
        self.stage_assets(assets, if is_untouched { Opening::Instead } else { Opening::Beside })?;
        let unsaved = self.unsaved();
        self.autosave.write(unsaved)?;
        self.autosave.wait()?;
        Ok(copies.iter().try_for_each(fs::remove_file)?)
    }
}
