//! Reads files in the background, and again when they change.

use std::path::PathBuf;

use sinew_engine::Character;
use sinew_engine::formats::{self, Progress, ReadOptions};

use super::Loss;
use crate::document::{Asset, AssetKey, Scene, Severity, Workbench, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    /// In place of the scene.
    Instead,
    /// At the end of the row.
    Beside,
}

type Opened = anyhow::Result<(Asset, Vec<String>)>;

impl Workbench {
    /// A file that cannot be read gets a notice. If none can, the scene stays as it is.
    /// A clip set is for the files that come with it, or else for the selected character.
    pub fn open(&mut self, paths: Vec<PathBuf>, opening: Opening, options: &ReadOptions) {
        let (mut clip_sets, paths): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| formats::is_clip_set(path));
        let mut options = options.clone();
        options.clips = clip_sets.pop().or(options.clips);
        if let (true, Some(clip_set)) = (paths.is_empty(), &options.clips) {
            let apply = |character: &mut Character| Ok(formats::apply_clip_set(character, clip_set)?);
            match self.edit_selected("clip set", apply) {
                Ok(warnings) => self.notices.warn(clip_set.display(), &warnings),
                Err(error) => self.notices.fail(error),
            }
            return;
        }
        self.read(paths, &options, move |bench, opened| {
            if opening == Opening::Instead && opened.iter().any(Result::is_ok) {
                bench.notices.clear();
            }
            let assets = opened.into_iter().filter_map(|opened| bench.report(opened)).collect();
            bench.stage_assets(assets, opening)
        });
    }

    pub(super) fn stage_assets(&mut self, assets: Vec<Asset>, opening: Opening) -> anyhow::Result<()> {
        let mut assets = assets.into_iter();
        if opening == Opening::Beside {
            assets.try_for_each(|asset| self.scene.add(asset))?;
            self.watch_sources();
            return self.reframe();
        }
        let Some(first) = assets.next() else { return Ok(()) };
        let was_alone = first.settings.is_some_and(|settings| settings.alone);
        let start = if assets.len() == 0 && !was_alone { Scene::of } else { Scene::solo };
        let mut scene = start(first, self.scene.kernels)?;
        assets.try_for_each(|asset| scene.add(asset))?;
        // A mesh with no skeleton has nothing to inspect yet.
        let is_bare = scene.character().pool.node_count() == 1 && scene.controlled().is_none();
        self.risk(Loss::Scene(Box::new(scene), if is_bare { Workspace::Rig } else { Workspace::Inspect }))
    }

    pub(in crate::document) fn reload_changed(&mut self) {
        let changed = self.files.watch.take_changed();
        let sources = self.scene.assets().filter_map(|(key, asset)| Some((key, asset.source.as_ref()?)));
        let stale = sources.filter(|(_, source)| source.files.iter().any(|file| changed.contains(file)));
        for (key, source) in stale.map(|(key, source)| (key, source.clone())).collect::<Vec<_>>() {
            self.read(vec![source.path], &source.options, move |bench, opened| {
                opened.into_iter().for_each(|opened| bench.replace(key, opened));
                Ok(())
            });
        }
    }

    fn replace(&mut self, key: AssetKey, opened: Opened) {
        let Some(new) = self.report(opened) else { return };
        let path = |asset: &Asset| asset.source.as_ref().map(|source| source.path.clone());
        // Another scene may have come meanwhile, and it uses the same keys.
        let Some(old) = self.scene.assets.get_mut(key).filter(|old| path(old) == path(&new)) else { return };
        let name = new.character.name.clone();
        if old.has_unsaved_edits() {
            self.notices.push(Severity::Warning, format!("{name} changed on disk; your unsaved edits were kept"));
            return;
        }
        *old = new;
        self.history.retain(|asset| asset != key);
        self.notices.push(Severity::Done, format!("Reloaded {name}"));
    }

    /// Watches the files of the open characters, and no others.
    pub(super) fn watch_sources(&self) {
        let sources = self.scene.assets().filter_map(|(_, asset)| asset.source.as_ref());
        self.files.watch.set(sources.flat_map(|source| &source.files).map(PathBuf::as_path).collect());
    }

    pub(in crate::document) fn read(
        &mut self,
        paths: Vec<PathBuf>,
        options: &ReadOptions,
        finish: impl FnOnce(&mut Self, Vec<Opened>) -> anyhow::Result<()> + Send + 'static,
    ) {
        let names: Vec<_> = paths.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy()).collect();
        let name = format!("Reading {}", names.join(", "));
        let each: Vec<Progress> = paths.iter().map(|_| Progress::default()).collect();
        let (watched, mut options) = (each.clone(), options.clone());
        let progress = move || Some(watched.iter().map(Progress::fraction).sum::<f32>() / watched.len() as f32);
        self.jobs.start(name, true, progress, move |_| {
            let open = |(path, progress): (&PathBuf, Progress)| {
                options.progress = progress;
                Asset::open(path, &options)
            };
            let opened = paths.iter().zip(each).map(open).collect();
            Box::new(move |bench| finish(bench, opened))
        });
    }

    /// Shows a file's error or its warnings.
    pub(in crate::document) fn report(&mut self, opened: Opened) -> Option<Asset> {
        let (asset, warnings) = opened.map_err(|error| self.notices.fail(error)).ok()?;
        self.notices.warn(&asset.character.name, &warnings);
        Some(asset)
    }
}
