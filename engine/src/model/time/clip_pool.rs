//! The clips of one character, and the keyframes under them.

use std::collections::HashMap;
use std::sync::Arc;

use super::annotations::Annotations;
use super::clip::{Clip, ClipKind};
use super::keyframe::{Interpolation, Key, Keyframe, KeyframePool};
use super::sample::KeySample;
use super::ticks::{self, Ticks};
use super::transition::Transition;
use crate::model::error::{Error, check_finite, check_index, check_not_negative};
use crate::model::index::{ClipIndex, KeyframeIndex, PoseIndex};
use crate::model::limits;

/// Clips over one [`KeyframePool`]. It owns the keyframes, so that a clip's duration is always
/// the sum of theirs.
///
/// ```
/// # use sinew_engine::{ClipKind, ClipPool, Interpolation, Key, PoseIndex};
/// let mut clips = ClipPool::default();
/// let keys = [1, 2, 3].map(|pose| Key::new(PoseIndex(pose), 0.5, Interpolation::Linear));
/// let wave = clips.add("wave", ClipKind::Authored, keys)?;
/// assert_eq!(clips[wave].duration(), 1.5);
/// clips.distribute_duration(wave, 6.0)?;
/// assert_eq!(clips.keyframes_of(wave)[0].duration(), 2.0);
/// # Ok::<(), sinew_engine::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ClipPool {
    pub(super) clips: Vec<Clip>,
    pub(super) keyframes: KeyframePool,
    pub(super) by_name: HashMap<String, ClipIndex>,
}

impl ClipPool {
    /// Every clip, by index.
    pub fn clips(&self) -> &[Clip] {
        &self.clips
    }

    /// The keyframes of all the clips.
    pub fn keyframes(&self) -> &KeyframePool {
        &self.keyframes
    }

    /// One clip, or an error that says how many there are.
    #[inline]
    pub fn get(&self, clip: ClipIndex) -> Result<&Clip, Error> {
        check_index("clip", clip.get(), self.clips.len())?;
        Ok(&self.clips[clip.get()])
    }

    /// The clip with exactly this name. The error lists the nearest names.
    pub fn find(&self, name: &str) -> Result<ClipIndex, Error> {
        let found = self.by_name.get(name).copied();
        found.ok_or_else(|| Error::unknown_name("clip", name, self.clips.iter().map(Clip::name)))
    }

    /// The first clip that has a length, or else the first clip.
    pub fn default_clip(&self) -> Option<ClipIndex> {
        self.clips.iter().find(|clip| clip.span > 0).or(self.clips.first()).map(Clip::index)
    }

    /// One clip's keyframes.
    ///
    /// # Panics
    /// If `clip` is not in the pool.
    #[inline]
    pub fn keyframes_of(&self, clip: ClipIndex) -> &[Keyframe] {
        &self.keyframes.keyframes[self[clip].range()]
    }

    /// One clip's keyframes, each with the seconds from the clip's start to its own.
    ///
    /// # Panics
    /// If `clip` is not in the pool.
    pub fn timed_keyframes(&self, clip: ClipIndex) -> impl DoubleEndedIterator<Item = (f64, &Keyframe)> + Clone {
        let keyframes = self.keyframes_of(clip);
        let origin = keyframes[0].start;
        keyframes.iter().map(move |keyframe| (ticks::to_seconds(keyframe.start - origin), keyframe))
    }

    /// As [`timed_keyframes`](Self::timed_keyframes), without the [helpers](Key::helper):
    /// the samples that the clip's source had.
    ///
    /// # Panics
    /// If `clip` is not in the pool.
    pub fn frames(&self, clip: ClipIndex) -> impl DoubleEndedIterator<Item = (f64, &Keyframe)> + Clone {
        self.timed_keyframes(clip).filter(|(_, keyframe)| !keyframe.helper)
    }

    /// Adds a clip that loops, with its own run of keyframes; its duration is their sum.
    /// A name that is empty or taken gets a number.
    pub fn add(&mut self, name: &str, kind: ClipKind, keys: impl IntoIterator<Item = Key>) -> Result<ClipIndex, Error> {
        let (first, last) = self.push_keys(keys.into_iter().map(|key| (key, 1)))?;
        self.add_over(name, kind, first, last)
    }

    /// Adds a [sampled](ClipKind::Sampled) clip over evenly spaced poses. N poses take N − 1
    /// steps, so the clip ends on its last pose and never blends it into the first.
    pub fn add_sampled(
        &mut self,
        name: &str,
        poses: impl IntoIterator<Item = PoseIndex>,
        seconds_per_step: f64,
    ) -> Result<ClipIndex, Error> {
        let mut poses = poses.into_iter().peekable();
        let keys = std::iter::from_fn(|| {
            let pose = poses.next()?;
            let duration = if poses.peek().is_some() { seconds_per_step } else { 0.0 };
            Some(Key::new(pose, duration, Interpolation::Linear))
        });
        self.add(name, ClipKind::Sampled, keys)
    }

    /// Adds a clip that loops over keyframes which are already in the pool. Clips that share
    /// keyframes share their durations.
    pub fn add_over(
        &mut self,
        name: &str,
        kind: ClipKind,
        first: KeyframeIndex,
        last: KeyframeIndex,
    ) -> Result<ClipIndex, Error> {
        check_index("keyframe", last.get(), self.keyframes.keyframes.len())?;
        if first > last {
            return Err(Error::invalid("a clip's first keyframe", "no later than its last", first.0));
        }
        let (index, transitions, annotations) = (ClipIndex::default(), Transition::LOOP, Arc::default());
        let (name, channel_curves) = (name.to_owned(), None);
        Ok(self.push_clip(Clip {
            name,
            index,
            kind,
            first,
            last,
            span: 0,
            per_tick: 0.0,
            transitions,
            annotations,
            channel_curves,
        }))
    }

    /// A clip's float curves, events, sync markers and root-motion mode, to change.
    pub fn annotations_mut(&mut self, clip: ClipIndex) -> Result<&mut Annotations, Error> {
        self.get(clip)?;
        Ok(Arc::make_mut(&mut self.clips[clip.get()].annotations))
    }

    /// Sets what happens past a clip's start and past its end, in that order.
    pub fn set_transitions(&mut self, clip: ClipIndex, mut transitions: [Transition; 2]) -> Result<(), Error> {
        self.get(clip)?;
        for transition in &mut transitions {
            // One spelling for each behaviour, so that transitions can be compared.
            match (transition.entry, transition.clip) {
                (None, _) => *transition = Transition::STOP,
                (_, Some(target)) if self.get(target)?.index == clip => transition.clip = None,
                _ => {}
            }
        }
        self.clips[clip.get()].transitions = transitions;
        Ok(())
    }

    /// Changes one keyframe. Every clip over it sums its duration again.
    pub fn set_keyframe(&mut self, keyframe: KeyframeIndex, key: Key) -> Result<(), Error> {
        check_index("keyframe", keyframe.get(), self.keyframes.keyframes.len())?;
        let others = self.keyframes.end() - self.keyframes[keyframe].span;
        self.keyframes.keyframes[keyframe.get()] = keyframe_from(key, checked_span(key.duration, others)?);
        self.refresh(keyframe);
        Ok(())
    }

    /// Gives every keyframe of a clip the same mode.
    pub fn set_interpolation(&mut self, clip: ClipIndex, interpolation: Interpolation) -> Result<(), Error> {
        let range = self.get(clip)?.range();
        for keyframe in &mut self.keyframes.keyframes[range] {
            keyframe.interpolation = interpolation;
        }
        Ok(())
    }

    /// Makes a clip last `seconds`, shared evenly by its keyframes. The last keyframe of a
    /// [sampled](ClipKind::Sampled) clip gets none, unless it is the only one. Its curves, events
    /// and sync markers are stretched with it.
    pub fn distribute_duration(&mut self, clip: ClipIndex, seconds: f64) -> Result<(), Error> {
        let clip = self.get(clip)?;
        let total = i128::from(checked_span(seconds, self.keyframes.end() - clip.span)?);
        let steps = (clip.keyframe_count() - usize::from(clip.kind == ClipKind::Sampled)).max(1) as i128;
        let boundary = |step: i128| (total * step.min(steps) / steps) as Ticks;
        let (index, first, range, old_span) = (clip.index, clip.first, clip.range(), clip.span);
        for (step, keyframe) in (0..).zip(&mut self.keyframes.keyframes[range]) {
            keyframe.span = boundary(step + 1) - boundary(step);
        }
        self.refresh(first);
        if old_span > 0 {
            self.annotations_mut(index)?.retime(total as f64 / old_span as f64);
        }
        Ok(())
    }

    /// The poses to blend at a time in seconds, which is clamped to the clip.
    pub fn sample(&self, clip: ClipIndex, seconds: f64) -> Result<KeySample, Error> {
        check_finite("a time", seconds)?;
        let clip = self.get(clip)?;
        Ok(self.sample_at(clip, ticks::from_seconds(seconds).min(clip.span)))
    }

    #[inline(always)]
    pub(crate) fn sample_at(&self, clip: &Clip, position: Ticks) -> KeySample {
        let (keyframe, offset) = self.locate(clip, position);
        KeySample::within(clip, &self.keyframes.keyframes[clip.range()], keyframe, offset)
    }

    /// Keyframes with no clips over them yet. Each lasts its number of ticks, whatever its key says.
    #[cfg(feature = "formats")]
    pub(crate) fn of_ticks(keys: Vec<(Key, u64)>) -> Result<Self, Error> {
        limits::check("keyframes", keys.len(), limits::KEYFRAMES)?;
        let total = keys.iter().fold(0, |total: Ticks, &(_, span)| total.saturating_add_unsigned(span));
        checked_span(0.0, total)?;
        let mut pool = Self::default();
        pool.keyframes.keyframes.extend(keys.into_iter().map(|(key, span)| keyframe_from(key, span as Ticks)));
        pool.keyframes.refresh(0);
        Ok(pool)
    }

    /// The last keyframe that starts at or before `position`, and the ticks since it started.
    #[inline(always)]
    pub(crate) fn locate(&self, clip: &Clip, position: Ticks) -> (&Keyframe, Ticks) {
        let keyframes = &self.keyframes.keyframes[clip.range()];
        let time = keyframes[0].start + position;
        // Evenly spaced samples are found without a search, and so is the long run of a packed clip.
        let guess = match keyframes.get(1) {
            Some(second) if second.steps > 1 => 1,
            _ => (position as f64 * clip.per_tick * f64::from(clip.last.0 - clip.first.0)) as u32,
        };
        let keyframe = match keyframes.get(guess as usize) {
            Some(keyframe) if (keyframe.start..keyframe.end()).contains(&time) => keyframe,
            _ => &keyframes[keyframes.partition_point(|keyframe| keyframe.start <= time) - 1],
        };
        (keyframe, time - keyframe.start)
    }

    /// Appends keys, each with the number of packed poses that it passes through, and returns the
    /// first and the last new keyframe. On failure nothing has changed.
    pub(super) fn push_keys(
        &mut self,
        keys: impl IntoIterator<Item = (Key, u32)>,
    ) -> Result<(KeyframeIndex, KeyframeIndex), Error> {
        let (mut total, keyframes) = (self.keyframes.end(), &mut self.keyframes.keyframes);
        let first = keyframes.len();
        let pushed = keys.into_iter().try_for_each(|(key, steps)| {
            limits::check("keyframes", keyframes.len() + 1, limits::KEYFRAMES)?;
            let span = checked_span(key.duration, total)?;
            total += span;
            keyframes.push(Keyframe { steps, ..keyframe_from(key, span) });
            Ok(())
        });
        pushed.inspect_err(|_: &Error| keyframes.truncate(first))?;
        let last = keyframes.len().checked_sub(1).filter(|&last| last >= first);
        let last = last.ok_or_else(|| Error::invalid("a clip's number of keys", "1 or more", 0))?;
        self.keyframes.refresh(first);
        Ok((KeyframeIndex::at(first), KeyframeIndex::at(last)))
    }

    /// Appends a clip, setting its index and its duration, and making its name unique.
    pub(super) fn push_clip(&mut self, mut clip: Clip) -> ClipIndex {
        let index = ClipIndex::at(self.clips.len());
        (clip.index, clip.name) = (index, self.free_name(&clip.name));
        sum_duration(&mut clip, &self.keyframes);
        self.by_name.insert(clip.name.clone(), index);
        self.clips.push(clip);
        index
    }

    pub(super) fn refresh(&mut self, from: KeyframeIndex) {
        self.keyframes.refresh(from.get());
        for clip in &mut self.clips {
            sum_duration(clip, &self.keyframes);
        }
    }

    fn free_name(&self, wanted: &str) -> String {
        let stem = if wanted.is_empty() { "clip" } else { wanted };
        let mut name = wanted.to_owned();
        let mut number = self.clips.len();
        while name.is_empty() || self.by_name.contains_key(&name) {
            name = format!("{stem}_{number}");
            number += 1;
        }
        name
    }
}

impl std::ops::Index<ClipIndex> for ClipPool {
    type Output = Clip;

    #[inline]
    fn index(&self, clip: ClipIndex) -> &Clip {
        &self.clips[clip.get()]
    }
}

fn sum_duration(clip: &mut Clip, keyframes: &KeyframePool) {
    clip.span = keyframes[clip.last].end() - keyframes[clip.first].start;
    clip.per_tick = ticks::inverse(clip.span);
}

/// A duration in ticks, if it fits in a pool that already lasts `others`.
fn checked_span(seconds: f64, others: Ticks) -> Result<Ticks, Error> {
    check_not_negative("a duration", seconds)?;
    limits::check("seconds of keyframes", (ticks::to_seconds(others) + seconds) as usize, limits::SECONDS)?;
    Ok(ticks::from_seconds(seconds))
}

/// The derived members are left for [`KeyframePool::refresh`].
fn keyframe_from(Key { pose, interpolation, helper, .. }: Key, span: Ticks) -> Keyframe {
    Keyframe { start: 0, span, per_tick: 0.0, index: KeyframeIndex(0), pose, steps: 1, interpolation, helper }
}
