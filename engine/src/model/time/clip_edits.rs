//! Renaming, removing, copying and rekeying clips.
//!
//! Each starts from the whole old [`Clip`], so a member that is added to it is never dropped.

use super::clip::{Clip, ClipKind};
use super::clip_pool::ClipPool;
use super::keyframe::Key;
use super::transition::Transition;
use crate::model::error::Error;
use crate::model::index::{ClipIndex, KeyframeIndex, PoseIndex};

impl ClipPool {
    /// Fails if the name is blank, or is another clip's.
    pub fn rename(&mut self, clip: ClipIndex, name: &str) -> Result<(), Error> {
        self.get(clip)?;
        if name.trim().is_empty() {
            return Err(Error::invalid("a clip's name", "more than spaces", name));
        }
        if self.by_name.get(name).is_some_and(|&owner| owner != clip) {
            return Err(Error::invalid("a clip's name", "one that no other clip has", name));
        }
        let old = std::mem::replace(&mut self.clips[clip.get()].name, name.to_owned());
        self.by_name.remove(&old);
        self.by_name.insert(name.to_owned(), clip);
        Ok(())
    }

    /// Removes a clip, with the keyframes that no other clip uses. Its poses stay in their pool.
    /// Each later clip's index drops by one, and a transition into the clip becomes a stop.
    pub fn remove(&mut self, clip: ClipIndex) -> Result<(), Error> {
        self.get(clip)?;
        let removed = self.clips.remove(clip.get());
        self.by_name.remove(&removed.name);
        let renumbered = |other: ClipIndex| ClipIndex(other.0 - u32::from(other > clip));
        self.by_name.values_mut().for_each(|index| *index = renumbered(*index));
        for other in &mut self.clips {
            other.index = renumbered(other.index);
            other.transitions = other.transitions.map(|transition| match transition.clip {
                Some(target) if target == clip => Transition::STOP,
                target => Transition { clip: target.map(renumbered), ..transition },
            });
        }
        self.drop_unused_keyframes();
        Ok(())
    }

    /// Adds a copy of a clip, with keyframes of its own over the same poses.
    /// A name that is empty or taken gets a number.
    #[doc(alias = "duplicate")]
    pub fn copy(&mut self, clip: ClipIndex, name: &str) -> Result<ClipIndex, Error> {
        let original = self.get(clip)?.clone();
        let keys: Vec<_> = self.keyframes_of(clip).iter().map(|keyframe| (keyframe.to_key(), keyframe.steps)).collect();
        let (first, last) = self.push_keys(keys)?;
        Ok(self.push_clip(Clip { name: name.to_owned(), first, last, ..original }))
    }

    /// Replaces a clip's keys. All else about it stays, and its annotations keep their times. A clip
    /// that shared its keyframes keeps the old ones. Any [`KeyframeIndex`] may change.
    /// Its [per-channel curves](crate::edit::channels) are dropped.
    pub fn set_keys(&mut self, clip: ClipIndex, keys: impl IntoIterator<Item = Key>) -> Result<(), Error> {
        let old = self.get(clip)?.range();
        let (first, last) = self.push_keys(keys.into_iter().map(|key| (key, 1)))?;
        (self.clips[clip.get()].first, self.clips[clip.get()].last) = (first, last);
        self.clips[clip.get()].channel_curves = None;
        // Unless that would split another clip, the new keyframes move to where the old ones began.
        let start = KeyframeIndex::at(*old.start());
        if !self.clips.iter().any(|other| other.first < start && start <= other.last) {
            let count = last.0 - first.0 + 1;
            self.keyframes.keyframes[start.get()..].rotate_right(count as usize);
            self.renumber_keyframes(|index| match index {
                _ if index >= first.0 => index - first.0 + start.0,
                _ if index >= start.0 => index + count,
                _ => index,
            });
        }
        self.drop_unused_keyframes();
        Ok(())
    }

    pub(crate) fn set_kind(&mut self, clip: ClipIndex, kind: ClipKind) {
        self.clips[clip.get()].kind = kind;
    }

    /// `new_indices` has an entry for every pose that a keyframe uses.
    pub(crate) fn renumber_poses(&mut self, new_indices: &[PoseIndex]) {
        self.keyframes.keyframes.iter_mut().for_each(|keyframe| keyframe.pose = new_indices[keyframe.pose.get()]);
    }

    /// Adds another pool's clip, with new keys. A transition into a third clip becomes a stop.
    pub(crate) fn import(
        &mut self,
        original: &Clip,
        kind: ClipKind,
        keys: impl IntoIterator<Item = Key>,
    ) -> Result<ClipIndex, Error> {
        let (first, last) = self.push_keys(keys.into_iter().map(|key| (key, 1)))?;
        let transitions = original.transitions.map(|end| if end.clip.is_some() { Transition::STOP } else { end });
        Ok(self.push_clip(Clip { kind, first, last, transitions, ..original.clone() }))
    }

    /// The same clips with other keys. `rekey` gives each clip's kind and its keys, each with the
    /// number of packed poses that it passes through.
    pub(crate) fn rekeyed<K: IntoIterator<Item = (Key, u32)>>(
        &self,
        mut rekey: impl FnMut(&Clip) -> Result<(ClipKind, K), Error>,
    ) -> Result<Self, Error> {
        let mut pool = Self::default();
        for clip in &self.clips {
            let (kind, keys) = rekey(clip)?;
            let (first, last) = pool.push_keys(keys)?;
            pool.push_clip(Clip { kind, first, last, ..clip.clone() });
        }
        Ok(pool)
    }

    fn drop_unused_keyframes(&mut self) {
        // How many more clips cover each keyframe than the one before it.
        let mut changes = vec![0_i32; self.keyframes.keyframes.len() + 1];
        for clip in &self.clips {
            changes[clip.first.get()] += 1;
            changes[clip.last.get() + 1] -= 1;
        }
        let (mut new_indices, mut users, mut kept) = (Vec::with_capacity(changes.len()), 0, 0);
        self.keyframes.keyframes.retain(|_| {
            users += changes[new_indices.len()];
            new_indices.push(kept);
            kept += u32::from(users > 0);
            users > 0
        });
        self.renumber_keyframes(|index| new_indices[index as usize]);
        self.refresh(KeyframeIndex(0));
    }

    fn renumber_keyframes(&mut self, new_index: impl Fn(u32) -> u32) {
        for clip in &mut self.clips {
            (clip.first.0, clip.last.0) = (new_index(clip.first.0), new_index(clip.last.0));
        }
    }
}
