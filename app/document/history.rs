//! Undo and redo. A step is the whole character as it was, so no edit needs an inverse.

use std::collections::VecDeque;
use std::sync::Arc;

use sinew_engine::Character;

use super::scene::new_revision;
use super::{AssetKey, Scene};

/// Node poses that the steps may hold together, about 2 GB. Meshes and textures are shared.
const BUDGET: usize = 40_000_000;

#[derive(Debug)]
struct Step {
    name: &'static str,
    asset: AssetKey,
    character: Arc<Character>,
    revision: u64,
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

    pub(super) fn last_edited(&self) -> Option<AssetKey> {
        self.done.back().map(|step| step.asset)
    }

    /// Changes a character. If `change` fails, the whole step is taken back.
    pub(super) fn edit<T>(
        &mut self,
        scene: &mut Scene,
        key: AssetKey,
        name: &'static str,
        change: impl FnOnce(&mut Character) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let asset = &mut scene.assets[key];
        if !(self.in_gesture && self.done.back().is_some_and(|step| (step.asset, step.name) == (key, name))) {
            let (character, revision) = (Arc::clone(&asset.character), asset.revision);
            self.done.push_back(Step { name, asset: key, character, revision });
        }
        let result = change(Arc::make_mut(&mut asset.character));
        self.in_gesture = result.is_ok();
        if result.is_err() {
            Self::exchange(scene, &mut self.done, &mut VecDeque::new());
            return result;
        }
        asset.stage.refit(&asset.character);
        asset.revision = new_revision();
        self.undone.clear();
        let mut held: usize = self.done.iter().map(Step::size).sum();
        while held > BUDGET && self.done.len() > 1 {
            held -= self.done.pop_front().as_ref().map_or(0, Step::size);
        }
        result
    }

    /// Puts another character in one's place, as a step of its own.
    pub(super) fn replace(
        &mut self,
        scene: &mut Scene,
        key: AssetKey,
        name: &'static str,
        new: Character,
    ) -> anyhow::Result<()> {
        self.end_gesture();
        self.edit(scene, key, name, |character| {
            *character = new;
            Ok(())
        })
    }

    pub(super) fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    pub(super) fn undo(&mut self, scene: &mut Scene) {
        self.in_gesture = false;
        Self::exchange(scene, &mut self.done, &mut self.undone);
    }

    pub(super) fn redo(&mut self, scene: &mut Scene) {
        self.in_gesture = false;
        Self::exchange(scene, &mut self.undone, &mut self.done);
    }

    /// Drops the steps of characters that were closed or read again.
    pub(super) fn retain(&mut self, keep: impl Fn(AssetKey) -> bool) {
        self.done.retain(|step| keep(step.asset));
        self.undone.retain(|step| keep(step.asset));
    }

    fn exchange(scene: &mut Scene, from: &mut VecDeque<Step>, to: &mut VecDeque<Step>) {
        let Some(mut step) = from.pop_back() else { return };
        let asset = &mut scene.assets[step.asset];
        std::mem::swap(&mut asset.character, &mut step.character);
        std::mem::swap(&mut asset.revision, &mut step.revision);
        asset.stage.refit(&asset.character);
        to.push_back(step);
    }
}

impl Step {
    fn size(&self) -> usize {
        self.character.pool.spatial_pose_count()
    }
}
