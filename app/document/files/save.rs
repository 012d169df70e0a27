//! Writes a character as a document, or exports it in another format.

use std::path::{Path, PathBuf};

use anyhow::Context;
use sinew_engine::Character;
use sinew_engine::formats::{self, Format, ReadOptions, WriteOptions};

use super::{Watch, keeping_original};
use crate::document::assets::{Assets, SourceFile};
use crate::document::notices::Notices;
use crate::document::view::Settings;
use crate::document::{Asset, AssetKey, Scene, Severity};
use crate::paths::has_extension;

/// A document's extension.
pub(super) const DOCUMENT: &str = "sinew";

/// Where Save writes without asking. Only a document is overwritten, since other formats are lossy.
pub fn document_path(asset: &Asset) -> Option<PathBuf> {
    let source = asset.source.as_ref()?;
    (source.format == Format::Sinew && source.path.extension() == Some(DOCUMENT.as_ref())).then(|| source.path.clone())
}

pub(in crate::document) fn document(
    assets: &mut Assets,
    key: AssetKey,
    settings: &Settings,
    path: PathBuf,
    watch: &Watch,
    notices: &mut Notices,
) -> anyhow::Result<()> {
    let mut document = Character::clone(&assets.get(key).context("that character has been closed")?.character);
    settings.put_into(&mut document)?;
    formats::write(&path, &document, &WriteOptions::default())?;
    watch.add(&path);
    notices.push(Severity::Done, format!("Saved {}", path.display()));
    let files = vec![path.clone()];
    assets.mark_saved(key, SourceFile { files, path, format: Format::Sinew, options: ReadOptions::default() });
    Ok(())
}

/// Writes the selected character in the format that the extension names.
pub fn export(scene: &Scene, path: &Path, notices: &mut Notices) -> anyhow::Result<()> {
    let mut options = WriteOptions::default();
    // A BVH holds one clip, so it gets the one that is playing.
    if has_extension(path, "bvh") {
        options.clip = scene.animated().map(|(.., controller)| controller.clip());
    }
    let write = || Ok(formats::write(path, scene.character(), &options)?);
    notices.exported(path, &keeping_original(path, &source_files(&scene.assets), write)?);
    Ok(())
}

/// Every file that an open character was read from.
pub(super) fn source_files(assets: &Assets) -> Vec<PathBuf> {
    let sources = assets.iter().filter_map(|(_, asset)| asset.source.as_ref());
    sources.flat_map(|source| &source.files).cloned().collect()
}
