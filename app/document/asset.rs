//! An open character.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use sinew_engine::formats::{self, Format, ReadOptions};
use sinew_engine::{Character, Error};

use super::builtin;
use super::film::Settings;
use super::stage::Stage;

slotmap::new_key_type! {
    pub struct AssetKey;
}

/// Where a character came from, and so how to read it again.
#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub format: Format,
    pub options: ReadOptions,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub struct Asset {
    /// Shared with the undo history and with work in the background.
    pub character: Arc<Character>,
    pub stage: Stage,
    pub source: Option<Source>,
    /// Names this content: an edit takes a new number, and undoing brings the old one back.
    pub(super) revision: u64,
    pub(super) saved_revision: Option<u64>,
    /// Those that its document carried.
    pub settings: Option<Settings>,
}

impl Asset {
    pub fn new(mut character: Character) -> Result<Self, Error> {
        let stage = Stage::new(&character)?;
        let (settings, revision) = (Settings::take_from(&mut character), new_revision());
        Ok(Self {
            character: Arc::new(character),
            stage,
            source: None,
            revision,
            saved_revision: Some(revision),
            settings,
        })
    }

    /// Reads a file, and returns its warnings too.
    pub fn open(path: &Path, options: &ReadOptions) -> anyhow::Result<(Self, Vec<String>)> {
        let loaded = formats::read(path, options)?;
        let source =
            Source { path: path.to_owned(), format: loaded.format, options: options.clone(), files: loaded.sources };
        let character = builtin::embodied(loaded.character, loaded.format)?;
        Ok((Self { source: Some(source), ..Self::new(character)? }, loaded.warnings))
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.saved_revision != Some(self.revision)
    }
}

/// A number that no content of any character has had.
pub(super) fn new_revision() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
