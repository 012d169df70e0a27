//! The open characters, the scene's undo history, and what has been saved.

mod asset;
mod fit;
mod helpers;
mod history;
mod stored;

use sinew_engine::Character;
use slotmap::SlotMap;

pub use asset::{Asset, AssetKey, Revision, SourceFile};
use history::{History, Staging};
pub(super) use stored::{ActorRecord, AttachmentRecord, ReadScene, Shows, StageRecord};

use super::stage::Layout;
use super::view::Look;

/// Identifies all that an edit can change in a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct SceneRevision(Vec<Revision>, Staging);

/// A character changes only through [`edit`](Self::edit), so every change can be undone.
#[derive(Debug, Default)]
pub struct Assets {
    open: SlotMap<AssetKey, Asset>,
    history: History,
    /// As it was opened, or last saved.
    saved: Staging,
}

impl Assets {
    pub fn iter(&self) -> impl Iterator<Item = (AssetKey, &Asset)> {
        self.open.iter().filter(|(_, asset)| !asset.is_closed)
    }

    pub fn get(&self, key: AssetKey) -> Option<&Asset> {
        self.open.get(key).filter(|asset| !asset.is_closed)
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn has_meshes(&self) -> bool {
        self.iter().any(|(_, asset)| !asset.character.meshes.is_empty())
    }

    /// The same characters, shared, with no history.
    pub(super) fn snapshot(&self) -> Self {
        Self { open: self.open.clone(), ..Self::default() }
    }

    pub(super) fn insert(&mut self, asset: Asset) -> AssetKey {
        self.open.insert(asset)
    }

    /// Closes the characters that are not in use, and opens again those that are.
    pub(super) fn open_only(&mut self, is_used: impl Fn(AssetKey) -> bool) {
        self.open.iter_mut().for_each(|(key, asset)| asset.is_closed = !is_used(key));
    }

    /// Drops the characters that undo cannot bring back.
    pub(super) fn keep_only(&mut self, is_wanted: impl Fn(AssetKey) -> bool) {
        self.open.retain(|key, _| is_wanted(key));
    }

    /// Replaces a character with its file's new contents, and drops its undo steps.
    pub(super) fn reload(&mut self, key: AssetKey, asset: Asset) {
        self.open[key] = asset;
        self.open[key].scene = None;
        self.history.forget(key);
    }

    pub(super) fn has_unsaved_edits(&self) -> bool {
        self.saved != self.history.staging || self.iter().any(|(_, asset)| asset.has_unsaved_edits())
    }

    pub(super) fn revision(&self) -> SceneRevision {
        SceneRevision(self.iter().map(|(_, asset)| asset.revision).collect(), self.history.staging.clone())
    }

    /// The document is now the source of every character in it, and is watched through the main one.
    pub(super) fn mark_saved(&mut self, main: AssetKey, source: SourceFile) {
        for (key, asset) in self.open.iter_mut().filter(|(_, asset)| !asset.is_closed) {
            (asset.saved_revision, asset.source) = (Some(asset.revision), (key == main).then(|| source.clone()));
        }
        self.saved = self.history.staging.clone();
    }

    pub(super) fn start_history(&mut self, layout: Layout) {
        self.history = History::starting_at(layout);
        self.saved = self.history.staging.clone();
    }

    pub(super) fn record(&mut self, layout: Layout) {
        self.history.record(layout);
    }

    /// Makes an undo step of a change to the light or the camera.
    pub(super) fn record_look(&mut self, before: Look) {
        self.history.record_look(before);
    }

    pub(super) fn moved_look(&mut self, is_undo: bool) -> Option<&mut Look> {
        self.history.moved_look(is_undo)
    }

    /// Changes a character. Edits with the same name merge into one undo step until the gesture ends.
    /// If `change` fails, the whole step is rolled back.
    pub(super) fn edit<T>(
        &mut self,
        key: AssetKey,
        name: &'static str,
        change: impl FnOnce(&mut Character) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        self.history.edit(key, &mut self.open[key], name, change)
    }

    /// Replaces a character, as an undo step of its own.
    pub(super) fn replace(&mut self, key: AssetKey, name: &'static str, new: Character) -> anyhow::Result<()> {
        self.end_gesture();
        self.edit(key, name, |character| {
            *character = new;
            Ok(())
        })
    }

    pub(super) fn end_gesture(&mut self) {
        self.history.end_gesture();
        self.open.values_mut().for_each(Asset::drop_stale_root_motion);
    }

    /// Returns whether there was a step. The stage is left to `Scene::step_history`.
    pub(super) fn undo(&mut self) -> bool {
        let has_moved = self.history.step(&mut self.open, true);
        self.end_gesture();
        has_moved
    }

    pub(super) fn redo(&mut self) -> bool {
        let has_moved = self.history.step(&mut self.open, false);
        self.end_gesture();
        has_moved
    }
}

impl std::ops::Index<AssetKey> for Assets {
    type Output = Asset;

    fn index(&self, key: AssetKey) -> &Asset {
        &self.open[key]
    }
}
