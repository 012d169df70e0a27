//! An open character.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use sinew_engine::formats::{self, Format, ReadOptions};
use sinew_engine::{Character, Error};

use super::stage::Stage;
use crate::document::builtin;
use crate::document::view::Settings;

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
    pub(in crate::document) revision: u64,
    pub(in crate::document) saved_revision: Option<u64>,
    /// Those that its document carried.
    pub settings: Option<Settings>,
}

impl Asset {
    pub fn new(character: Character) -> Result<Self, Error> {
        Self::noting(character, &mut Vec::new())
    }

    /// Reads a file, and returns its warnings too.
    pub fn open(path: &Path, options: &ReadOptions) -> anyhow::Result<(Self, Vec<String>)> {
        let mut loaded = formats::read(path, options)?;
        let source =
            Source { path: path.to_owned(), format: loaded.format, options: options.clone(), files: loaded.sources };
        let asset = Self::noting(builtin::embodied(loaded.character, loaded.format)?, &mut loaded.warnings)?;
        Ok((Self { source: Some(source), ..asset }, loaded.warnings))
    }

    fn noting(mut character: Character, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let settings = Settings::take_from(&mut character).unwrap_or_else(|error| {
            warnings.push(format!("the note of its picture settings was not used: {error}"));
            None
        });
        let (stage, revision) = (Stage::new(&character)?, new_revision());
        Ok(Self {
            character: Arc::new(character),
            stage,
            source: None,
            revision,
            saved_revision: Some(revision),
            settings,
        })
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.saved_revision != Some(self.revision)
    }
}

/// A number that no content of any character has had.
pub(in crate::document) fn new_revision() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
