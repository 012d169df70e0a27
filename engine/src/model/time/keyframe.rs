//! Keyframes: spans of time that each point at a pose.

use super::ticks::{self, Ticks};
use crate::model::index::{KeyframeIndex, PoseIndex};

/// How a keyframe moves from its pose toward the next one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// Holds its own pose.
    Step,
    /// Holds its own pose for the first half, and the next one for the second.
    Nearest,
    /// Moves at a steady speed; a rotation is within 3 microradians of slerp.
    #[default]
    Linear,
    /// Takes the linear path, easing in and out.
    Smoothstep,
    /// Follows a curve through the neighbouring poses, with no sudden change of speed.
    CatmullRom,
}

impl Interpolation {
    /// Every mode.
    pub const ALL: &[Self] = &[Self::Step, Self::Nearest, Self::Linear, Self::Smoothstep, Self::CatmullRom];

    /// The parameter after stepping or easing.
    #[inline]
    pub(crate) fn ease(self, t: f32) -> f32 {
        match self {
            Self::Linear | Self::CatmullRom => t,
            Self::Step => 0.0,
            Self::Nearest => f32::from(t >= 0.5),
            Self::Smoothstep => t * t * (3.0 - 2.0 * t),
        }
    }
}

impl std::fmt::Display for Interpolation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Step => "step",
            Self::Nearest => "nearest",
            Self::Linear => "linear",
            Self::Smoothstep => "smoothstep",
            Self::CatmullRom => "Catmull-Rom",
        })
    }
}

/// A keyframe that is not in a pool yet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Key {
    /// The pose at the start of the span.
    pub pose: PoseIndex,
    /// Seconds, 0 or more. An empty span between two poses is a sudden jump.
    pub duration: f64,
    /// How the span moves toward the next pose.
    pub interpolation: Interpolation,
    /// Set where a reader added the key to follow a curve or to keep a step sharp.
    /// Such a key plays like any other, but does not count as one of the clip's frames.
    pub helper: bool,
}

impl Key {
    /// A key that is one of its clip's frames.
    pub fn new(pose: PoseIndex, duration: f64, interpolation: Interpolation) -> Self {
        Self { pose, duration, interpolation, helper: false }
    }
}

/// A span of time, whose data is only the index of a pose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keyframe {
    /// The summed durations of all earlier keyframes in the pool, so that a seek need not add them.
    pub(super) start: Ticks,
    pub(crate) span: Ticks,
    pub(crate) per_tick: f64,
    pub(crate) index: KeyframeIndex,
    pub(super) pose: PoseIndex,
    /// The evenly spaced poses, from `pose` on, that it passes through. More than 1 only in a pack.
    pub(crate) steps: u32,
    pub(super) interpolation: Interpolation,
    pub(super) helper: bool,
}

impl Keyframe {
    /// This keyframe's position in its pool.
    pub fn index(&self) -> KeyframeIndex {
        self.index
    }

    /// Seconds.
    pub fn duration(&self) -> f64 {
        ticks::to_seconds(self.span)
    }

    /// One over the duration; 0 for an empty span.
    pub fn duration_inverse(&self) -> f64 {
        ticks::per_second(self.per_tick)
    }

    /// How the span moves toward the next pose.
    pub fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    /// The pose at the start of the span.
    pub fn pose(&self) -> PoseIndex {
        self.pose
    }

    /// See [`Key::helper`].
    pub fn is_helper(&self) -> bool {
        self.helper
    }

    /// The key that would make this keyframe again.
    pub fn to_key(&self) -> Key {
        Key { pose: self.pose, duration: self.duration(), interpolation: self.interpolation, helper: self.helper }
    }

    /// The duration with nothing rounded, for [`ClipPool::of_ticks`](crate::ClipPool::of_ticks).
    #[cfg(feature = "formats")]
    pub(crate) fn ticks(&self) -> u64 {
        self.span as u64
    }

    #[inline]
    pub(super) fn end(&self) -> Ticks {
        self.start + self.span
    }
}

/// All the keyframes of a [`ClipPool`](crate::ClipPool), which is what changes them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct KeyframePool {
    pub(super) keyframes: Vec<Keyframe>,
}

impl KeyframePool {
    /// Every keyframe, by index.
    pub fn as_slice(&self) -> &[Keyframe] {
        &self.keyframes
    }

    /// The summed durations of every keyframe.
    pub(super) fn end(&self) -> Ticks {
        self.keyframes.last().map_or(0, Keyframe::end)
    }

    /// Brings the derived members up to date, from the first keyframe that changed.
    pub(super) fn refresh(&mut self, from: usize) {
        let mut start = from.checked_sub(1).map_or(0, |before| self.keyframes[before].end());
        for (index, keyframe) in self.keyframes.iter_mut().enumerate().skip(from) {
            keyframe.index = KeyframeIndex::at(index);
            keyframe.start = start;
            keyframe.per_tick = ticks::inverse(keyframe.span);
            start += keyframe.span;
        }
    }
}

impl std::ops::Index<KeyframeIndex> for KeyframePool {
    type Output = Keyframe;

    fn index(&self, keyframe: KeyframeIndex) -> &Keyframe {
        &self.keyframes[keyframe.get()]
    }
}
