//! Undo and redo, for the whole scene. A step is a snapshot of the stage and of the character that was edited, so no
//! edit needs an inverse. Snapshots share all that an edit left alone.

use std::collections::VecDeque;
use std::sync::Arc;

use sinew_engine::Character;
use slotmap::SlotMap;

use super::{Asset, AssetKey, Revision};
use crate::document::stage::{InstanceKey, Layout};
use crate::document::view::Look;

/// The bytes that the steps may hold together. Geometry, textures and unchanged poses are shared, and do not count.
const BUDGET: usize = 2_000_000_000;

/// The state of all that is not a character.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Staging {
    layout: Arc<Layout>,
    /// Of the light and the camera; `None` until one is edited.
    look: Option<Revision>,
}

#[derive(Debug)]
struct Step {
    name: &'static str,
    staging: Staging,
    character: Option<Snapshot>,
    look: Option<Look>,
    /// What it holds that the character after it does not share.
    bytes: usize,
}

#[derive(Debug)]
struct Snapshot {
    asset: AssetKey,
    character: Arc<Character>,
    revision: Revision,
}

impl Snapshot {
    fn swap_with(&mut self, asset: &mut Asset) {
        std::mem::swap(&mut asset.character, &mut self.character);
        std::mem::swap(&mut asset.revision, &mut self.revision);
        asset.fit.refit(&asset.character);
    }
}

impl Step {
    fn asset(&self) -> Option<AssetKey> {
        self.character.as_ref().map(|snapshot| snapshot.asset)
    }
}

#[derive(Debug, Default)]
pub struct History {
    done: VecDeque<Step>,
    undone: VecDeque<Step>,
    /// As it was after the last action.
    pub(super) staging: Staging,
    /// Whether the pointer has stayed down since the last edit.
    in_gesture: bool,
    /// Whether the action under way has already made or moved a step.
    has_step: bool,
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
        self.done.back()?.asset()
    }

    pub(in crate::document) fn layout(&self) -> &Layout {
        &self.staging.layout
    }

    /// Whether undo or redo can bring this instance back.
    pub(in crate::document) fn remembers(&self, key: InstanceKey) -> bool {
        self.done.iter().chain(&self.undone).any(|step| step.staging.layout.has(key))
    }

    pub(super) fn starting_at(layout: Layout) -> Self {
        Self { staging: Staging { layout: Arc::new(layout), look: None }, ..Self::default() }
    }

    pub(super) fn edit<T>(
        &mut self,
        key: AssetKey,
        asset: &mut Asset,
        name: &'static str,
        change: impl FnOnce(&mut Character) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let mut step = self.begin(name, Some(key), self.in_gesture);
        let before = step.character.get_or_insert_with(|| Snapshot {
            asset: key,
            character: Arc::clone(&asset.character),
            revision: asset.revision,
        });
        let result = change(Arc::make_mut(&mut asset.character));
        if result.is_err() {
            before.swap_with(asset);
            self.in_gesture = false;
            return result;
        }
        asset.fit.refit(&asset.character);
        asset.revision = Revision::next();
        let keyframes = size_of_val(before.character.clips.keyframes().as_slice());
        step.bytes = before.character.pool.unshared_bytes(&asset.character.pool) + keyframes;
        step.bytes += unshared_weight_bytes(&before.character, &asset.character);
        self.push(step);
        result
    }

    /// Ends an action. A change to the layout joins the action's step, or becomes one.
    pub(super) fn record(&mut self, layout: Layout) {
        if layout != *self.staging.layout {
            if !self.has_step {
                let step = self.begin(self.staging.layout.name_of_change(&layout), None, self.in_gesture);
                self.push(step);
            }
            self.staging.layout = Arc::new(layout);
        }
        self.has_step = false;
    }

    /// Camera moves in a row are one step, since the wheel zooms with no gesture to end.
    pub(super) fn record_look(&mut self, before: Look) {
        let mut step = self.begin(before.name(), None, self.in_gesture || matches!(before, Look::Camera(..)));
        step.look.get_or_insert(before);
        self.push(step);
        (self.staging.look, self.has_step) = (Some(Revision::next()), false);
    }

    /// The last step if it may be continued and is of the same edit, or else a new one.
    fn begin(&mut self, name: &'static str, asset: Option<AssetKey>, continues: bool) -> Step {
        let continued = self.done.pop_back_if(|step| continues && (step.asset(), step.name) == (asset, name));
        continued.unwrap_or_else(|| Step { name, staging: self.staging.clone(), character: None, look: None, bytes: 0 })
    }

    fn push(&mut self, step: Step) {
        self.done.push_back(step);
        self.undone.clear();
        (self.in_gesture, self.has_step) = (true, true);
        let mut held: usize = self.done.iter().map(|step| step.bytes).sum();
        while held > BUDGET && self.done.len() > 1 {
            held -= self.done.pop_front().map_or(0, |step| step.bytes);
        }
    }

    pub(super) fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    /// Undoes or redoes a step. Returns whether there was one.
    pub(super) fn step(&mut self, assets: &mut SlotMap<AssetKey, Asset>, is_undo: bool) -> bool {
        let (from, to) = if is_undo { (&mut self.done, &mut self.undone) } else { (&mut self.undone, &mut self.done) };
        let Some(mut step) = from.pop_back() else { return false };
        if let Some(snapshot) = &mut step.character {
            snapshot.swap_with(&mut assets[snapshot.asset]);
        }
        std::mem::swap(&mut step.staging, &mut self.staging);
        to.push_back(step);
        self.has_step = true;
        true
    }

    /// The light or camera of the step that has just been undone, or redone.
    pub(super) fn moved_look(&mut self, is_undo: bool) -> Option<&mut Look> {
        if is_undo { &mut self.undone } else { &mut self.done }.back_mut()?.look.as_mut()
    }

    /// Drops one character's steps.
    pub(super) fn forget(&mut self, asset: AssetKey) {
        self.done.retain(|step| step.asset() != Some(asset));
        self.undone.retain(|step| step.asset() != Some(asset));
    }
}

/// The skin weights of `old` that `new` has replaced, taking four influences for each vertex.
fn unshared_weight_bytes(old: &Character, new: &Character) -> usize {
    let replaced = old.meshes.iter().zip(&new.meshes).filter(|(old, new)| !Arc::ptr_eq(old.skin(), new.skin()));
    replaced.map(|(old, _)| old.geometry().positions.len() * size_of::<[sinew_engine::Influence; 4]>()).sum()
}
