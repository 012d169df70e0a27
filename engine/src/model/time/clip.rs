//! A clip: a run of keyframes with a transition at each end.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::annotations::Annotations;
use super::channel_curves::ChannelCurves;
use super::ticks::{self, Ticks};
use super::transition::{Direction, Entry, Transition};
use crate::model::index::{ClipIndex, KeyframeIndex};

/// Where a clip's poses came from, which decides what their angles mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClipKind {
    /// Keyed by a person. A node whose angles differ by more than 180° between two keys
    /// turns the long way, as typed; any other takes the shortest arc.
    Authored,
    /// Captured or baked. Every node takes the shortest arc, however far its angles jump.
    Sampled,
}

/// A named run of keyframes. Each blends toward the next; the last blends toward the first if
/// the clip [`loops`](Self::loops), and otherwise holds.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "Animation")]
pub struct Clip {
    pub(super) name: String,
    pub(super) index: ClipIndex,
    pub(super) kind: ClipKind,
    pub(crate) first: KeyframeIndex,
    pub(super) last: KeyframeIndex,
    pub(crate) span: Ticks,
    pub(crate) per_tick: f64,
    /// Reverse, then forward.
    pub(super) transitions: [Transition; 2],
    pub(super) annotations: Arc<Annotations>,
    /// They may be stale: read them through `ClipPool::channel_curves`.
    pub(super) channel_curves: Option<Arc<ChannelCurves>>,
}

impl Clip {
    /// Unique in its pool.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// This clip's position in its pool.
    pub fn index(&self) -> ClipIndex {
        self.index
    }

    /// Whether it was keyed or captured.
    pub fn kind(&self) -> ClipKind {
        self.kind
    }

    /// Seconds: the sum of its keyframes' durations.
    pub fn duration(&self) -> f64 {
        ticks::to_seconds(self.span)
    }

    /// One over the duration; 0 for a clip of no length.
    pub fn duration_inverse(&self) -> f64 {
        ticks::per_second(self.per_tick)
    }

    /// The keyframe that it starts with.
    pub fn first_keyframe(&self) -> KeyframeIndex {
        self.first
    }

    /// The keyframe that it ends with.
    pub fn last_keyframe(&self) -> KeyframeIndex {
        self.last
    }

    /// The number of keyframes, at least 1.
    pub fn keyframe_count(&self) -> usize {
        self.last.get() - self.first.get() + 1
    }

    /// Its float curves, events, sync markers and root-motion mode.
    pub fn annotations(&self) -> &Annotations {
        &self.annotations
    }

    /// What happens past the start, then what happens past the end.
    pub fn transitions(&self) -> [Transition; 2] {
        self.transitions
    }

    /// What happens to a playhead that runs off the clip in `direction`.
    #[inline]
    pub fn transition(&self, direction: Direction) -> Transition {
        self.transitions[usize::from(direction == Direction::Forward)]
    }

    /// Whether playing past the end goes straight on from this clip's start.
    #[inline]
    pub fn loops(&self) -> bool {
        self.transition(Direction::Forward) == Transition::to(Entry::Start)
    }

    #[inline]
    pub(super) fn range(&self) -> RangeInclusive<usize> {
        self.first.get()..=self.last.get()
    }
}
