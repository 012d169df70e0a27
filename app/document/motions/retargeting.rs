//! A motion retargeted to a character, kept so that its joint map can be corrected.

use std::sync::Arc;

use anyhow::{Context, ensure};
use sinew_engine::edit::{self, Contacts, Operation};
use sinew_engine::retarget::{self, JointMap, ReferencePose, Review};
use sinew_engine::{Character, ClipIndex, ClipKind, Error, NodeIndex};

use crate::document::assets::Revision;
use crate::document::notices::Notices;
use crate::document::{AssetKey, Scene};

/// Ends the notice that lists a review's doubts.
const WHERE_TO_PAIR: &str = "Joints are paired under Joint match, in the Animate tab.";

pub struct Retargeting {
    pub name: String,
    pub map: JointMap,
    /// Of the clip that was last made.
    pub review: Review,
    /// The motion's, then the character's.
    pub poses: [ReferencePose; 2],
    /// Tells it from earlier retargetings.
    pub serial: u64,
    pub(super) source: Arc<Character>,
    asset: AssetKey,
    /// The character's revision just after the clip was added, if one was.
    added_at: Option<Revision>,
}

impl Retargeting {
    /// Guesses the joint map to the selected character.
    pub(super) fn new(name: String, source: Arc<Character>, scene: &Scene, serial: u64) -> anyhow::Result<Self> {
        let map = JointMap::guess(&source, scene.character());
        let poses = [ReferencePose::of(&source)?, ReferencePose::of(scene.character())?];
        let (review, asset) = (Review::default(), scene.selected().asset);
        Ok(Self { name, map, review, poses, serial, source, asset, added_at: None })
    }

    /// Each doubt as a sentence.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        self.review.doubts.iter().map(ToString::to_string).map(|mut text| {
            text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
            text + "."
        })
    }

    pub(super) fn is_for(&self, scene: &Scene) -> bool {
        self.asset == scene.selected().asset && *self.map.target() == **scene.character().hierarchy()
    }

    /// Retargets the motion and plays it. The last call's clip is replaced, unless there have been edits since.
    pub(super) fn play(&mut self, scene: &mut Scene, notices: &mut Notices, lock_feet: bool) -> anyhow::Result<()> {
        let Self { name, map, review, source, asset, added_at, .. } = self;
        let clip = source.clips.default_clip().with_context(|| format!("{name:?} has no motion"))?;
        ensure!(map.pairs().next().is_some(), "no joint of {name:?} matches one here; pair them under Joint match");
        let assets = &mut scene.assets;
        if added_at.take() == Some(assets[*asset].revision) && assets.history().last_edited() == Some(*asset) {
            assets.undo();
        }

        let mut changed = Character::clone(&assets[*asset].character);
        let mut marked = Character::clone(source);
        // A keyed motion keeps its keys, which locking would replace with frames.
        let locks = lock_feet && source.clips[clip].kind() == ClipKind::Sampled;
        if locks {
            mark_contacts(&mut marked, clip)?;
        }
        let mut added = retarget::add_clip(&mut changed, &marked, clip, map)?;
        *review = retarget::review(&changed, added, source, clip, map)?;
        if locks && Contacts::of(&marked.clips[clip]).is_some() {
            match edit::apply(&mut changed, added, &[Operation::LockFeet], |_| true) {
                Err(error @ Error::Unsuitable { .. }) => notices.warn(&*name, &[error.to_string()]),
                result => result?,
            }
        }
        // Playing the same motion twice must not add a duplicate clip.
        match (0..added.0).map(ClipIndex).find(|&old| same_motion(&changed, old, added)) {
            Some(old) => added = old,
            None => {
                if changed.clips.find(name).is_err() {
                    changed.clips.rename(added, name)?;
                }
                assets.replace(*asset, "motion", changed)?;
                *added_at = Some(assets[*asset].revision);
            }
        }
        if let Some(outdated) = notices.all().iter().position(|notice| notice.text.ends_with(WHERE_TO_PAIR)) {
            notices.dismiss(outdated);
        }
        if !self.review.doubts.is_empty() {
            notices.warn(&self.name, &self.doubts().chain([WHERE_TO_PAIR.to_owned()]).collect::<Vec<_>>());
        }
        scene.show_clip(added, false)
    }
}

/// Stores a motion's contacts before it is retargeted, since its feet slide less than any copy's will.
/// One that has contacts keeps them, and one with no legs is left alone.
pub fn mark_contacts(source: &mut Character, clip: ClipIndex) -> Result<(), Error> {
    if Contacts::of(source.clips.get(clip)?).is_some() {
        return Ok(());
    }
    match Contacts::find(source, clip) {
        Err(Error::Unsuitable { .. }) => Ok(()),
        found => found?.store(source, clip),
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
