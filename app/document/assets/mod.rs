//! What is saved: the open characters and their undo history.

mod asset;
mod fit;
mod history;

use sinew_engine::Character;
use slotmap::SlotMap;

pub use asset::{Asset, AssetKey, Revision, SourceFile};
use history::History;

/// A character changes only through [`edit`](Self::edit), so every change can be undone.
#[derive(Debug, Default)]
pub struct Assets {
    open: SlotMap<AssetKey, Asset>,
    history: History,
}

impl Assets {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (AssetKey, &Asset)> {
        self.open.iter()
    }

    pub fn get(&self, key: AssetKey) -> Option<&Asset> {
        self.open.get(key)
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn has_meshes(&self) -> bool {
        self.open.values().any(|asset| !asset.character.meshes.is_empty())
    }

    /// The same characters, shared, with no history.
    pub(super) fn snapshot(&self) -> Self {
        Self { open: self.open.clone(), history: History::default() }
    }

    pub(super) fn insert(&mut self, asset: Asset) -> AssetKey {
        self.open.insert(asset)
    }

    /// Closes a character, and drops its undo steps.
    pub(super) fn remove(&mut self, key: AssetKey) {
        self.open.remove(key);
        self.history.forget(key);
    }

    /// Replaces a character with its file's new contents, and drops its undo steps.
    pub(super) fn reload(&mut self, key: AssetKey, asset: Asset) {
        self.open[key] = asset;
        self.history.forget(key);
    }

    pub(super) fn mark_saved(&mut self, key: AssetKey, source: SourceFile) {
        let asset = &mut self.open[key];
        (asset.saved_revision, asset.source) = (Some(asset.revision), Some(source));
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

    pub(super) fn undo(&mut self) {
        self.history.undo(&mut self.open);
        self.end_gesture();
    }

    pub(super) fn redo(&mut self) {
        self.history.redo(&mut self.open);
        self.end_gesture();
    }
}

impl std::ops::Index<AssetKey> for Assets {
    type Output = Asset;

    fn index(&self, key: AssetKey) -> &Asset {
        &self.open[key]
    }
}
