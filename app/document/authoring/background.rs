//! Slow edits, which run on a copy of the character and then replace it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use anyhow::{Context, ensure};
use sinew_engine::Character;

use crate::document::assets::Assets;
use crate::document::notices::Notices;
use crate::document::{AssetKey, Finished, Jobs, Scene, Severity};

/// A character that was rigged or bound in the background.
pub struct Rigged {
    name: &'static str,
    asset: AssetKey,
    before: Arc<Character>,
    after: Character,
    summary: String,
}

impl Rigged {
    /// Replaces the character, unless it has been edited or closed since the job began.
    pub fn commit(self, assets: &mut Assets, notices: &mut Notices) -> anyhow::Result<()> {
        let Self { name, asset, before, after, summary } = self;
        let current = &assets.get(asset).context("the character was closed")?.character;
        ensure!(Arc::ptr_eq(current, &before), "the character was edited meanwhile; ask for the {name} again");
        assets.replace(asset, name, after)?;
        notices.push(Severity::Done, summary);
        Ok(())
    }
}

/// Runs a slow edit on a copy of the selected character. `change` returns a summary for the user.
pub(super) fn in_background(
    scene: &Scene,
    jobs: &mut Jobs,
    name: &'static str,
    change: impl FnOnce(&mut Character) -> anyhow::Result<String> + Send + 'static,
) {
    with_progress(scene, jobs, name, |character, _| change(character));
}

/// The same, with a callback that takes the fraction done and returns false once the job is cancelled.
pub fn with_progress(
    scene: &Scene,
    jobs: &mut Jobs,
    name: &'static str,
    change: impl FnOnce(&mut Character, &dyn Fn(f32) -> bool) -> anyhow::Result<String> + Send + 'static,
) {
    let (asset, done) = (scene.selected().asset, Arc::new(AtomicU32::new(0)));
    let (before, watched) = (Arc::clone(&scene.assets[asset].character), Arc::clone(&done));
    let work = move |cancelled: &AtomicBool| {
        let mut after = Character::clone(&before);
        let summary = change(&mut after, &|fraction| {
            done.store(fraction.to_bits(), Ordering::Relaxed);
            !cancelled.load(Ordering::Relaxed)
        })?;
        Ok(Finished::Rigged(Box::new(Rigged { name, asset, before, after, summary })))
    };
    let progress = move || Some(f32::from_bits(watched.load(Ordering::Relaxed))).filter(|&fraction| fraction > 0.0);
    jobs.start(format!("Working out the {name}"), false, progress, work);
}
