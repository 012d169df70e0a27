//! Undo and redo. A step is a snapshot of the whole character, so no edit needs an inverse. Snapshots
//! share all that an edit left alone.

use std::collections::VecDeque;
use std::sync::Arc;

use sinew_engine::Character;
use slotmap::SlotMap;

use super::{Asset, AssetKey, Revision};

/// The bytes that the steps may hold together. Meshes, textures and unchanged poses are shared, and do not count.
const BUDGET: usize = 2_000_000_000;

#[derive(Debug)]
struct Step {
    name: &'static str,
    asset: AssetKey,
    character: Arc<Character>,
    revision: Revision,
    /// What it holds that the character after it does not share.
    bytes: usize,
}

impl Step {
    fn swap_with(&mut self, asset: &mut Asset) {
        std::mem::swap(&mut asset.character, &mut self.character);
        std::mem::swap(&mut asset.revision, &mut self.revision);
        asset.fit.refit(&asset.character);
    }
}

#[derive(Debug, Default)]
pub struct History {
    done: VecDeque<Step>,
    undone: VecDeque<Step>,
    /// Whether the pointer has stayed down since the last edit.
    in_gesture: bool,
}

impl History {
    pub fn next_undo(&self) -> Option<&'static str> {
        self.done.back().map(|step| step.name)
    }

    pub fn next_redo(&self) -> Option<&'static str> {
        self.undone.back().map(|step| step.name)
    }

    /// The memory that only the undo steps hold.
    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.done.iter().map(|step| step.bytes).sum()
    }

    pub(in crate::document) fn last_edited(&self) -> Option<AssetKey> {
        self.done.back().map(|step| step.asset)
    }

    pub(super) fn edit<T>(
        &mut self,
        key: AssetKey,
        asset: &mut Asset,
        name: &'static str,
        change: impl FnOnce(&mut Character) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let continued = self.done.pop_back_if(|step| self.in_gesture && (step.asset, step.name) == (key, name));
        let mut step = continued.unwrap_or_else(|| Step {
            name,
            asset: key,
            character: Arc::clone(&asset.character),
            revision: asset.revision,
            bytes: 0,
        });
        let result = change(Arc::make_mut(&mut asset.character));
        self.in_gesture = result.is_ok();
        if result.is_err() {
            step.swap_with(asset);
            return result;
        }
        asset.fit.refit(&asset.character);
        asset.revision = Revision::next();
        let keyframes = size_of_val(step.character.clips.keyframes().as_slice());
        step.bytes = step.character.pool.unshared_bytes(&asset.character.pool) + keyframes;
        self.done.push_back(step);
        self.undone.clear();
        let mut held: usize = self.done.iter().map(|step| step.bytes).sum();
        while held > BUDGET && self.done.len() > 1 {
            held -= self.done.pop_front().map_or(0, |step| step.bytes);
        }
        result
    }

    pub(super) fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    pub(super) fn undo(&mut self, assets: &mut SlotMap<AssetKey, Asset>) {
        move_step(assets, &mut self.done, &mut self.undone);
    }

    pub(super) fn redo(&mut self, assets: &mut SlotMap<AssetKey, Asset>) {
        move_step(assets, &mut self.undone, &mut self.done);
    }

    /// Drops one character's steps.
    pub(super) fn forget(&mut self, asset: AssetKey) {
        self.done.retain(|step| step.asset != asset);
        self.undone.retain(|step| step.asset != asset);
    }
}

fn move_step(assets: &mut SlotMap<AssetKey, Asset>, from: &mut VecDeque<Step>, to: &mut VecDeque<Step>) {
    if let Some(mut step) = from.pop_back() {
        step.swap_with(&mut assets[step.asset]);
        to.push_back(step);
    }
}
