//! An open character.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use sinew_engine::clip::Animations;
use sinew_engine::formats::{self, Format, ReadOptions};
use sinew_engine::{Character, Error, Kernels, RootMotion};

use super::ReadScene;
use super::fit::Fit;
use crate::document::builtin;
use crate::document::view::Settings;

slotmap::new_key_type! {
    pub struct AssetKey;
}

/// Identifies a character's contents. It is never reused, even by another character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Revision(pub u64);

impl Revision {
    pub(super) fn next() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The file that a character came from, and how to read it again.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub format: Format,
    pub options: ReadOptions,
    /// Every file that was read, including linked ones.
    pub files: Vec<PathBuf>,
    /// Whether it was read with no warning, so that nothing in it was left out.
    pub is_whole: bool,
}

#[derive(Clone, Debug)]
pub struct Asset {
    /// Shared with the undo history and with background jobs.
    pub character: Arc<Character>,
    pub fit: Fit,
    pub source: Option<SourceFile>,
    /// An edit takes a new revision, and undo restores the old one.
    pub(in crate::document) revision: Revision,
    pub(super) saved_revision: Option<Revision>,
    /// The view settings stored in its file.
    pub settings: Option<Settings>,
    /// The rest of its file's scene, until that is put on a stage.
    pub(in crate::document) scene: Option<ReadScene>,
    /// Its last actor has been removed, and it is kept for undo.
    pub(super) is_closed: bool,
    /// Measured on first use, with the revision that it was measured at.
    root_motion: OnceLock<(Revision, Option<Arc<RootMotion>>)>,
}

impl Asset {
    pub fn new(character: Character, kernels: Kernels) -> Result<Self, Error> {
        Self::with_warnings(character, kernels, &mut Vec::new())
    }

    /// Reads a file, and returns its warnings too.
    pub fn open(path: &Path, options: &ReadOptions, kernels: Kernels) -> anyhow::Result<(Self, Vec<String>)> {
        let mut loaded = formats::read(path, options)?;
        let (format, files) = (loaded.format, loaded.sources);
        let source = SourceFile { path: path.to_owned(), format, options: options.clone(), files, is_whole: true };
        let character = builtin::with_default_body(loaded.character, format)?;
        let asset = Self::with_warnings(character, kernels, &mut loaded.warnings)?;
        let source = SourceFile { is_whole: loaded.warnings.is_empty(), ..source };
        Ok((Self { source: Some(source), ..asset }, loaded.warnings))
    }

    pub fn with_warnings(
        mut character: Character,
        kernels: Kernels,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let settings = Settings::take_from(&mut character).unwrap_or_else(|error| {
            warnings.push(format!("the note of its picture settings was not used: {error}"));
            None
        });
        let scene = ReadScene::take_from(&mut character, kernels, warnings)?;
        let (fit, revision) = (Fit::new(&character, kernels)?, Revision::next());
        let (character, saved_revision, root_motion) = (Arc::new(character), Some(revision), OnceLock::new());
        Ok(Self {
            character,
            fit,
            source: None,
            revision,
            saved_revision,
            settings,
            scene,
            is_closed: false,
            root_motion,
        })
    }

    /// The same character with no file of its own, as when it is recovered from an autosave.
    pub(in crate::document) fn unsaved(self) -> Self {
        Self { source: None, saved_revision: None, ..self }
    }

    /// It is not measured again during a gesture, or it would cancel a drag of the hips.
    /// `None` while an edit has left it with the wrong number of nodes or clips.
    pub fn root_motion(&self) -> Option<&RootMotion> {
        let animations = self.character.animations();
        let measure = || (self.revision, RootMotion::of(animations, None).ok().map(Arc::new));
        self.root_motion.get_or_init(measure).1.as_deref().filter(|root| animations.with_root_motion(root).is_ok())
    }

    /// What the runtime plays, with or without root motion taken out.
    pub fn animations(&self, in_place: bool) -> Animations<'_> {
        let (plain, root) = (self.character.animations(), in_place.then(|| self.root_motion()).flatten());
        root.and_then(|root| plain.with_root_motion(root).ok()).unwrap_or(plain)
    }

    pub(super) fn drop_stale_root_motion(&mut self) {
        if self.root_motion.get().is_some_and(|(revision, _)| *revision != self.revision) {
            self.root_motion.take();
        }
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.saved_revision != Some(self.revision)
    }
}
