//! Saves motions to the library, and plays them on the selected character.

mod library;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use sinew_engine::formats::{self, ReadOptions};
use sinew_engine::retarget::{self, JointMap};
use sinew_engine::{Character, ClipIndex, NodeIndex};

use super::authoring::rename_clip;
use super::{AssetKey, Severity, Workbench, builtin};
pub use library::Entry;
pub(super) use library::Library;

#[derive(Clone, Debug, PartialEq)]
pub enum MotionAction {
    /// The selected state's clip, under this name.
    Save(String),
    Rename(Entry, String),
    Delete(Entry),
    Play(Entry),
    /// By its place in [`builtin::MOTION_NAMES`].
    PlayBuiltIn(usize),
    /// Has a joint of the motion, or none, drive one of the character.
    Pair(NodeIndex, Option<NodeIndex>),
}

/// The motion that was last put on a character, kept so that its match can be corrected.
pub struct Borrowed {
    pub name: String,
    pub map: JointMap,
    source: Arc<Character>,
    asset: AssetKey,
    /// The character's revision just after the clip was added, if one was.
    added_at: Option<u64>,
}

impl Workbench {
    /// The last motion's match, if that was for the selected character as it is now.
    pub fn borrowed(&self) -> Option<&Borrowed> {
        let is_current = |borrowed: &&Borrowed| *borrowed.map.target() == **self.scene.character().hierarchy();
        self.borrowed.as_ref().filter(|borrowed| borrowed.asset == self.scene.selected().asset).filter(is_current)
    }

    pub(super) fn motion(&mut self, action: MotionAction) -> anyhow::Result<()> {
        match action {
            MotionAction::Save(name) => {
                let controller = self.scene.selected().controller.as_ref().context("select a state that has a clip")?;
                self.library.save(&name, self.scene.character(), controller.clip())?;
                self.notices.push(Severity::Done, format!("Saved {name:?} to the library"));
            }
            MotionAction::Rename(entry, name) => self.library.rename(&entry, &name)?,
            MotionAction::Delete(entry) => {
                let kept = self.library.delete(&entry)?;
                self.notices.push(Severity::Done, format!("Moved {:?} to {}", entry.name, kept.display()));
            }
            MotionAction::Play(entry) => self.play_file(entry.path, Some(entry.name)),
            MotionAction::PlayBuiltIn(place) => {
                let motion = builtin::motion(place)?;
                self.borrow(motion.name.clone(), Arc::new(motion))?;
            }
            MotionAction::Pair(target, source) => {
                self.rematch(|borrowed, _| Ok(borrowed.map.set(target, source)?))?
            }
        }
        self.library.scan();
        Ok(())
    }

    pub(super) fn play_file(&mut self, path: PathBuf, name: Option<String>) {
        let wanted = self.scene.asset_of(self.scene.selected()).revision;
        self.read(vec![path], &ReadOptions::default(), move |bench, mut opened| {
            let Some(asset) = opened.pop().and_then(|opened| bench.report(opened)) else { return Ok(()) };
            let is_same = bench.scene.asset_of(bench.scene.selected()).revision == wanted;
            ensure!(is_same, "the character changed while the motion was being read; ask for it again");
            bench.borrow(name.unwrap_or_else(|| asset.character.name.clone()), asset.character)
        });
    }

    pub(super) fn save_match(&mut self, path: &Path) -> anyhow::Result<()> {
        let map = &self.borrowed().context("no motion has been matched to this character")?.map;
        formats::write_atomically(path, |out| write!(out, "{map}"))?;
        self.notices.push(Severity::Done, format!("Saved {}", path.display()));
        Ok(())
    }

    pub(super) fn load_match(&mut self, path: &Path) -> anyhow::Result<()> {
        self.rematch(|borrowed, target| {
            borrowed.map = formats::read_joint_map(path, &borrowed.source, target)?;
            Ok(())
        })
    }

    fn borrow(&mut self, name: String, source: Arc<Character>) -> anyhow::Result<()> {
        let (map, asset) = (JointMap::guess(&source, self.scene.character()), self.scene.selected().asset);
        self.borrowed = Some(Borrowed { name, map, source, asset, added_at: None });
        self.rematch(|_, _| Ok(()))
    }

    /// Changes the match and plays the motion through it, in place of what the last match gave.
    fn rematch(&mut self, change: impl FnOnce(&mut Borrowed, &Character) -> anyhow::Result<()>) -> anyhow::Result<()> {
        ensure!(self.borrowed().is_some(), "no motion has been matched to this character");
        let Some(borrowed) = &mut self.borrowed else { return Ok(()) };
        change(borrowed, self.scene.character())?;
        let Borrowed { name, map, source, asset, added_at } = borrowed;
        let clip = source.clips.default_clip().with_context(|| format!("{name:?} has no motion"))?;
        ensure!(map.pairs().next().is_some(), "no joint of {name:?} matches one here; pair them under Joint match");
        if added_at.take() == Some(self.scene.assets[*asset].revision) && self.history.last_edited() == Some(*asset) {
            self.history.undo(&mut self.scene);
        }

        let mut changed = self.scene.character().clone();
        let mut added = retarget::add_clip(&mut changed, source, clip, map)?;
        // A motion that is clicked twice should not pile up.
        match (0..added.0).map(ClipIndex).find(|&old| same_motion(&changed, old, added)) {
            Some(old) => added = old,
            None => {
                if changed.clips.find(name).is_err() {
                    rename_clip(&mut changed.clips, added, name)?;
                }
                self.history.replace(&mut self.scene, *asset, "motion", changed)?;
                *added_at = Some(self.scene.assets[*asset].revision);
            }
        }
        self.show_clip(added, false)?;
        self.reframe()
    }
}

fn same_motion(character: &Character, a: ClipIndex, b: ClipIndex) -> bool {
    let (pool, [a, b]) = (&character.pool, [a, b].map(|clip| character.clips.keyframes_of(clip)));
    let nodes = (0..pool.node_count() as u32).map(NodeIndex);
    a.len() == b.len()
        && a.iter().zip(b).all(|(a, b)| {
            (a.duration(), a.interpolation()) == (b.duration(), b.interpolation())
                && nodes.clone().all(|node| pool.get(a.pose(), node) == pool.get(b.pose(), node))
        })
}
