//! Writes a character as a document, or in another format.

use std::path::{Path, PathBuf};

use anyhow::Context;
use sinew_engine::Character;
use sinew_engine::formats::{self, Format, ReadOptions, WriteOptions};

use super::{FileAction, PathRequest};
use crate::document::scene::Source;
use crate::document::{AssetKey, Severity, Workbench};
use crate::paths::has_extension;

/// A document's extension.
pub(super) const DOCUMENT: &str = "sinew";

impl Workbench {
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

    pub(super) fn save_as(&mut self, key: AssetKey, path: PathBuf) -> anyhow::Result<()> {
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

    pub(super) fn export(&mut self, path: &Path) -> anyhow::Result<()> {
        let mut options = WriteOptions::default();
        // A BVH holds one clip, and the one on show is the one meant.
        if has_extension(path, "bvh") {
            options.clip = self.scene.animated().map(|(.., controller)| controller.clip());
        }
        let warnings = formats::write(path, self.scene.character(), &options)?;
        self.notices.push(Severity::Done, format!("Exported {}", path.display()));
        self.notices.warn(path.display(), &warnings);
        Ok(())
    }
}
