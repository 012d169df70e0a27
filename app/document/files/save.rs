//! Writes the scene as a document, or exports a character.

use std::path::{Path, PathBuf};

use sinew_engine::clip::RootMode;
use sinew_engine::edit::{self, Operation};
use sinew_engine::formats::{self, Format, ReadOptions, WriteOptions};
use sinew_engine::{Character, ClipIndex, ClipKind};

use super::{Watch, keeping_original};
use crate::document::assets::SourceFile;
use crate::document::notices::Notices;
use crate::document::{Asset, Scene, Severity, View};
use crate::paths::has_extension;

/// A document's extension.
pub(super) const DOCUMENT: &str = "sinew";

/// Where Save may write without asking: only over a document that was read whole, since anything else would lose data.
pub(super) fn document_path(asset: &Asset) -> Option<PathBuf> {
    let source = asset.source.as_ref().filter(|source| source.is_whole)?;
    (source.format == Format::Sinew && source.path.extension() == Some(DOCUMENT.as_ref())).then(|| source.path.clone())
}

/// The name of the scene's document, or else of its main character.
pub(super) fn name(scene: &Scene) -> String {
    let stem = scene.document.as_deref().and_then(Path::file_stem);
    stem.map_or_else(|| scene.assets[scene.main_asset()].character.name.clone(), |stem| stem.to_string_lossy().into())
}

pub(in crate::document) fn document(
    scene: &mut Scene,
    view: &View,
    path: PathBuf,
    watch: &Watch,
    notices: &mut Notices,
) -> anyhow::Result<()> {
    formats::write(&path, &scene.to_document(view)?, &WriteOptions::default())?;
    watch.add(&path);
    notices.push(Severity::Done, format!("Saved {}", path.display()));
    scene.document = Some(path.clone());
    let (files, options) = (vec![path.clone()], ReadOptions::default());
    scene
        .assets
        .mark_saved(scene.main_asset(), SourceFile { files, path, format: Format::Sinew, options, is_whole: true });
    Ok(())
}

/// Writes the selected character in the format that the extension names.
pub fn export(scene: &Scene, path: &Path, notices: &mut Notices) -> anyhow::Result<()> {
    let mut options = WriteOptions::default();
    // A BVH holds one clip, so it gets the one that is playing.
    if has_extension(path, "bvh") {
        options.clip = scene.animated().map(|(.., controller)| controller.clip());
    }
    let character = as_shown(scene, options.clip)?;
    let write = || Ok(formats::write(path, &character, &options)?);
    notices.exported(path, &keeping_original(path, &source_files(scene), write)?);
    Ok(())
}

/// The selected character with, if the viewport shows it in place, the travel taken out of `only` or of every clip.
fn as_shown(scene: &Scene, only: Option<ClipIndex>) -> anyhow::Result<Character> {
    let mut character = scene.character().clone();
    let Some(root) = scene.stage.preview.in_place.then(|| scene.asset_of(scene.selected()).root_motion()).flatten()
    else {
        return Ok(character);
    };
    for clip in scene.character().clips.clips().iter().filter(|clip| only.is_none_or(|only| only == clip.index())) {
        // A clip that was made in place keeps its own keys.
        let (chosen, is_sampled) = (clip.annotations().root_mode, clip.kind() == ClipKind::Sampled);
        if root.mode(clip.index())? != RootMode::InPlace || (chosen.is_some() && is_sampled) {
            edit::apply(&mut character, clip.index(), &[Operation::InPlace], |_| true)?;
            character.clips.annotations_mut(clip.index())?.root_mode = chosen;
        }
    }
    Ok(character)
}

/// The scene's document, and every file that an open character was read from.
pub(super) fn source_files(scene: &Scene) -> Vec<PathBuf> {
    let sources = scene.assets.iter().filter_map(|(_, asset)| asset.source.as_ref());
    sources.flat_map(|source| &source.files).chain(&scene.document).cloned().collect()
}
