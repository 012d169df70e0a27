//! Reads files in the background, and reloads them when they change.

use std::path::PathBuf;

use sinew_engine::formats::{self, Progress, ReadOptions};
use sinew_engine::{Error, Kernels};

use super::{Closing, Watch, save};
use crate::document::assets::Assets;
use crate::document::notices::Notices;
use crate::document::{Asset, AssetKey, Finished, Jobs, Scene, Severity, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    /// Replaces the scene.
    Instead,
    /// Adds to the end of the row.
    Beside,
}

impl Opening {
    /// Recovered work replaces the scene only if that is an unedited built-in one.
    pub(in crate::document) fn for_recovery(assets: &Assets) -> Self {
        let is_untouched = !assets.has_unsaved_edits() && assets.iter().all(|(_, asset)| asset.source.is_none());
        if is_untouched { Self::Instead } else { Self::Beside }
    }
}

/// A file's character and warnings.
pub type ReadResult = anyhow::Result<(Asset, Vec<String>)>;

/// A clip set among `paths` applies to the other files, or to the selected character if it is alone.
pub fn start(
    paths: Vec<PathBuf>,
    opening: Opening,
    options: &ReadOptions,
    scene: &mut Scene,
    jobs: &mut Jobs,
    notices: &mut Notices,
) {
    let (mut clip_sets, paths): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| formats::is_clip_set(path));
    let mut options = options.clone();
    options.clips = clip_sets.pop().or(options.clips);
    if let (true, Some(clip_set)) = (paths.is_empty(), &options.clips) {
        match scene.edit("clip set", |character| Ok(formats::apply_clip_set(character, clip_set)?)) {
            Ok(warnings) => notices.warn(clip_set.display(), &warnings),
            Err(error) => notices.fail(error),
        }
        return;
    }
    read(paths, options, scene.stage.kernels(), jobs, move |files| Finished::Opened(files, opening));
}

/// Starts a job that reads `paths`. `label` says what the results are for.
pub fn read(
    paths: Vec<PathBuf>,
    mut options: ReadOptions,
    kernels: Kernels,
    jobs: &mut Jobs,
    label: impl FnOnce(Vec<ReadResult>) -> Finished + Send + 'static,
) {
    let names: Vec<_> = paths.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy()).collect();
    let name = format!("Reading {}", names.join(", "));
    let each: Vec<Progress> = paths.iter().map(|_| Progress::default()).collect();
    let watched = each.clone();
    let progress = move || Some(watched.iter().map(Progress::fraction).sum::<f32>() / watched.len() as f32);
    jobs.start(name, true, progress, move |_| {
        let open = |(path, progress): (&PathBuf, Progress)| {
            options.progress = progress;
            Asset::open(path, &options, kernels)
        };
        Ok(label(paths.iter().zip(each).map(open).collect()))
    });
}

/// Shows a file's error or its warnings.
pub fn report(file: ReadResult, notices: &mut Notices) -> Option<Asset> {
    let (asset, warnings) = file.map_err(|error| notices.fail(error)).ok()?;
    notices.warn(&asset.character.name, &warnings);
    Some(asset)
}

/// Reports on each file, and returns those that were read. Replacing the scene clears its notices first.
pub fn report_all(files: Vec<ReadResult>, opening: Opening, notices: &mut Notices) -> Vec<Asset> {
    if opening == Opening::Instead && files.iter().any(Result::is_ok) {
        notices.clear();
    }
    files.into_iter().filter_map(|file| report(file, notices)).collect()
}

/// The scene that replaces the current one; `None` with no assets.
pub(in crate::document) fn new_scene(assets: Vec<Asset>, kernels: Kernels) -> Result<Option<Closing>, Error> {
    let mut assets = assets.into_iter();
    let Some(mut first) = assets.next() else { return Ok(None) };
    let is_alone = assets.len() == 0;
    // One file's camera would crop the others.
    first.settings = first.settings.filter(|_| is_alone);
    let document = save::document_path(&first).filter(|_| is_alone);
    let mut scene = Scene::solo(first, kernels)?;
    assets.try_for_each(|asset| scene.add(asset))?;
    scene.document = document;
    // A mesh with no skeleton has nothing to inspect yet.
    let is_bare =
        scene.assets.iter().all(|(_, asset)| asset.character.pool.node_count() == 1) && scene.controlled().is_none();
    Ok(Some(Closing::Scene(Box::new(scene), if is_bare { Workspace::Rig } else { Workspace::Inspect })))
}

pub(in crate::document) fn reload_changed(watch: &Watch, assets: &Assets, jobs: &mut Jobs, kernels: Kernels) {
    let changed = watch.take_changed();
    let sources = assets.iter().filter_map(|(key, asset)| Some((key, asset.source.as_ref()?)));
    for (key, source) in sources.filter(|(_, source)| source.files.iter().any(|file| changed.contains(file))) {
        let label = move |files| Finished::Reloaded(key, files);
        read(vec![source.path.clone()], source.options.clone(), kernels, jobs, label);
    }
}

/// Returns the scene to show instead, if the file is the scene's document.
pub fn finish_reload(
    key: AssetKey,
    mut files: Vec<ReadResult>,
    scene: &mut Scene,
    notices: &mut Notices,
) -> Result<Option<Scene>, Error> {
    let Some(new) = files.pop().and_then(|file| report(file, notices)) else { return Ok(None) };
    let path = |asset: &Asset| asset.source.as_ref().map(|source| source.path.clone());
    // The scene may have been replaced meanwhile, and a new scene reuses the keys.
    let Some(old) = scene.assets.get(key).filter(|old| path(old) == path(&new)) else { return Ok(None) };
    let (name, is_document) = (new.character.name.clone(), path(old) == scene.document);
    if old.has_unsaved_edits() || (is_document && scene.has_unsaved_edits()) {
        notices.push(Severity::Warning, format!("{name} changed on disk; your unsaved edits were kept"));
        return Ok(None);
    }
    notices.push(Severity::Done, format!("Reloaded {name}"));
    if is_document {
        let document = save::document_path(&new);
        return Ok(Some(Scene { document, ..Scene::solo(new, scene.stage.kernels())? }));
    }
    scene.assets.reload(key, new);
    Ok(None)
}
