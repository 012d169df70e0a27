//! Autosave: keeps a copy of unsaved work, which the next start offers after a crash.
//!
//! Each running workbench has a folder and holds a lock on a file in it. The system drops the lock
//! when the process dies, so a folder that can be locked has been abandoned.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use anyhow::Context;
use sinew_engine::Kernels;
use sinew_engine::formats::{self, ReadOptions};

use super::open;
use crate::document::assets::SceneRevision;
use crate::document::notices::Notices;
use crate::document::{Asset, Scene, Severity, View};

/// Seconds from an edit to its copy.
const DELAY: f64 = 2.0;
/// Seconds from a failure to the next try.
const RETRY: f64 = 15.0;
const LOCK: &str = "lock";
const COPY: &str = "scene.sinew";

/// A folder, locked by this process.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecoveryChoice {
    Recover,
    Delete,
    /// Keeps the copies, and offers them again at the next start.
    Later,
}

/// Abandoned work that has been read. Its copies stay until this process has made its own.
pub struct Recovery {
    pub assets: Vec<Asset>,
    copies: Vec<PathBuf>,
    claims: Vec<Claim>,
}

pub struct Autosave {
    parent: PathBuf,
    own: Option<Claim>,
    /// `None` while there is no copy.
    written: Option<SceneRevision>,
    /// Returns what it wrote.
    writer: Option<JoinHandle<anyhow::Result<Option<SceneRevision>>>>,
    /// Whether the user has been told of a failure that still lasts.
    has_warned: bool,
    due_in: Option<f64>,
    /// Left by a process that crashed, until the user decides.
    abandoned: Vec<Claim>,
}

impl Autosave {
    pub(in crate::document) fn new(data: &Path) -> Self {
        let parent = data.join("autosave");
        let claims =
            fs::read_dir(&parent).into_iter().flatten().flatten().filter_map(|folder| Claim::take(folder.path()));
        let (empty, abandoned): (Vec<_>, _) = claims.partition(|claim| claim.documents().is_empty());
        empty.into_iter().for_each(Claim::remove);
        Self { parent, own: None, written: None, writer: None, has_warned: false, due_in: None, abandoned }
    }

    /// Whether there is work to offer.
    pub fn has_offer(&self) -> bool {
        !self.abandoned.is_empty()
    }

    /// Seconds until the next write.
    pub(in crate::document) fn due_in(&self) -> Option<f64> {
        self.due_in
    }

    pub(in crate::document) fn tick(&mut self, scene: &Scene, view: &View, notices: &mut Notices, dt: f64) {
        let Err(error) = self.write_if_due(scene, view, dt) else { return };
        self.due_in = Some(RETRY);
        if !std::mem::replace(&mut self.has_warned, true) {
            notices.push(Severity::Warning, format!("Unsaved edits are not being backed up: {error:#}"));
        }
    }

    /// Call when the window has closed. If the user chose to quit, the copies are removed; otherwise they are updated.
    pub(in crate::document) fn close(&mut self, scene: &Scene, view: &View, has_quit: bool) -> anyhow::Result<()> {
        if !has_quit && scene.has_unsaved_edits() {
            self.write(scene, view)?;
            return self.wait();
        }
        // The copies are about to be removed, so a failure to write them no longer matters.
        let _ = self.wait();
        self.own.take().into_iter().for_each(Claim::remove);
        Ok(())
    }

    pub(in crate::document) fn delete_offer(&mut self) {
        self.abandoned.drain(..).for_each(Claim::remove);
    }

    pub(in crate::document) fn postpone_offer(&mut self) {
        self.abandoned.clear();
    }

    /// Reads the abandoned copies. One that cannot be read is reported, and stays on disk.
    pub(in crate::document) fn recover(&mut self, kernels: Kernels, notices: &mut Notices) -> Recovery {
        let claims = std::mem::take(&mut self.abandoned);
        let read = |path: PathBuf| {
            let asset = open::report(Asset::open(&path, &ReadOptions::default(), kernels), notices)?;
            Some((asset.unsaved(), path))
        };
        let (assets, copies) = claims.iter().flat_map(Claim::documents).filter_map(read).unzip();
        Recovery { assets, copies, claims }
    }

    /// Call once the recovered characters are in `scene`.
    pub(in crate::document) fn finish_recovery(
        &mut self,
        recovery: Recovery,
        scene: &Scene,
        view: &View,
    ) -> anyhow::Result<()> {
        self.write(scene, view)?;
        self.wait()?;
        recovery.copies.iter().try_for_each(fs::remove_file)?;
        recovery.claims.into_iter().filter(|claim| claim.documents().is_empty()).for_each(Claim::remove);
        Ok(())
    }

    fn write_if_due(&mut self, scene: &Scene, view: &View, dt: f64) -> anyhow::Result<()> {
        if self.writer.as_ref().is_some_and(|writer| !writer.is_finished()) {
            // Stay due, so that an idle window wakes to collect the result.
            self.due_in = Some(DELAY);
            return Ok(());
        }
        self.wait()?;
        let is_current = unsaved(scene) == self.written;
        self.has_warned &= !is_current;
        self.due_in = (!is_current).then(|| self.due_in.map_or(DELAY, |left| left - dt));
        if let Some(..=0.0) = self.due_in {
            self.due_in = Some(DELAY);
            self.write(scene, view)?;
        }
        Ok(())
    }

    fn wait(&mut self) -> anyhow::Result<()> {
        if let Some(writer) = self.writer.take() {
            self.written = writer.join().ok().context("its thread stopped on a fault")??;
        }
        Ok(())
    }

    /// Starts writing the copy, or removing it if the scene has no unsaved edits.
    fn write(&mut self, scene: &Scene, view: &View) -> anyhow::Result<()> {
        // This write supersedes the last one, even if that failed.
        let _ = self.wait();
        self.own.take_if(|own| !own.folder.is_dir());
        let own = match &mut self.own {
            Some(own) => own,
            none => none.insert(Claim::create(&self.parent).with_context(|| self.parent.display().to_string())?),
        };
        let (path, revision) = (own.folder.join(COPY), unsaved(scene));
        let document = revision.is_some().then(|| scene.to_document(view)).transpose()?;
        self.writer = Some(std::thread::spawn(move || {
            match document {
                // The file is replaced atomically, so there is always a copy.
                Some(document) => _ = formats::write(&path, &document, &Default::default())?,
                None if path.exists() => fs::remove_file(&path)?,
                None => {}
            }
            Ok(revision)
        }));
        Ok(())
    }
}

fn unsaved(scene: &Scene) -> Option<SceneRevision> {
    scene.has_unsaved_edits().then(|| scene.assets.revision())
}
