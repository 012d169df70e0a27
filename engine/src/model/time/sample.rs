//! The sampler's input: which poses to interpolate, and how far.

use super::clip::{Clip, ClipKind};
use super::keyframe::{Interpolation, Keyframe};
use super::ticks::Ticks;
use crate::model::index::PoseIndex;

/// A point between key poses: the input of the interpolate phase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeySample {
    /// Before, from, to and after. Only Catmull-Rom reads the outer two.
    pub(crate) poses: [PoseIndex; 4],
    pub(crate) parameter: f32,
    /// The share of `to - before` and of `after - from` that makes the tangent at each end.
    pub(crate) tangents: [f32; 2],
    pub(crate) interpolation: Interpolation,
    pub(crate) kind: ClipKind,
}

impl KeySample {
    /// Exactly one pose. [`PoseIndex::BASE`] gives the identity, and so the rest pose.
    pub fn pose(pose: PoseIndex) -> Self {
        Self::between(pose, pose, 0.0, Interpolation::Step)
    }

    /// Part of the way from one pose to another, by the shortest arc.
    /// `parameter` is clamped to 0..=1, and NaN counts as 0.
    #[inline]
    pub fn between(from: PoseIndex, to: PoseIndex, parameter: f32, interpolation: Interpolation) -> Self {
        let parameter = if parameter > 0.0 { parameter.min(1.0) } else { 0.0 };
        Self { poses: [from, from, to, to], parameter, tangents: [0.5; 2], interpolation, kind: ClipKind::Sampled }
    }

    /// Part of the way from the second pose to the third, on the Catmull-Rom curve through
    /// four evenly spaced poses. `parameter` is treated as in [`between`](Self::between).
    pub fn catmull_rom(poses: [PoseIndex; 4], parameter: f32) -> Self {
        Self { poses, ..Self::between(poses[1], poses[2], parameter, Interpolation::CatmullRom) }
    }

    /// The pose being left.
    pub fn current_pose(&self) -> PoseIndex {
        self.poses[1]
    }

    /// The pose being approached.
    pub fn next_pose(&self) -> PoseIndex {
        self.poses[2]
    }

    /// How far from one to the other in time, from 0 to 1.
    pub fn parameter(&self) -> f32 {
        self.parameter
    }

    /// How the poses are blended.
    pub fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    /// The parameter after stepping or easing.
    #[inline]
    pub(crate) fn eased(&self) -> f32 {
        self.interpolation.ease(self.parameter)
    }

    /// The sample `offset` ticks into `keyframe`, which is one of the clip's `keyframes`.
    #[inline(always)]
    pub(crate) fn within(clip: &Clip, keyframes: &[Keyframe], keyframe: &Keyframe, offset: Ticks) -> Self {
        let (mut from, mut parameter) = (keyframe.pose, offset as f64 * keyframe.per_tick);
        if keyframe.steps > 1 {
            let steps = f64::from(keyframe.steps);
            // A quarter of a tick keeps rounding from putting a step's own start in the step before.
            let step = (((offset as f64 + 0.25) * (keyframe.per_tick * steps)) as u32).min(keyframe.steps - 1);
            from.0 += step;
            parameter = (parameter * steps - f64::from(step)).max(0.0);
            if step + 1 < keyframe.steps {
                return Self::between(from, PoseIndex(from.0 + 1), parameter as f32, keyframe.interpolation);
            }
        }
        let after = |keyframe: &Keyframe| {
            let next = keyframes.get(keyframe.index.get() + 1 - clip.first.get());
            next.or_else(|| (clip.loops() && keyframe.span > 0).then(|| &keyframes[0]))
        };
        let next = after(keyframe);
        let to = next.map_or(from, Keyframe::pose);
        let mut sample = Self {
            poses: [from, from, to, to],
            parameter: parameter as f32,
            tangents: [0.5; 2],
            interpolation: keyframe.interpolation,
            kind: clip.kind,
        };
        if let (Interpolation::CatmullRom, Some(next)) = (keyframe.interpolation, next) {
            // An empty keyframe is a discontinuity, so no tangent is taken across one.
            let share = |other: &Keyframe| (keyframe.span as f64 / (keyframe.span + other.span) as f64) as f32;
            let before = match keyframe.index.get() - clip.first.get() {
                0 => keyframes.last().filter(|_| clip.loops()),
                place => keyframes.get(place - 1),
            };
            if let Some(before) = before.filter(|before| before.span > 0) {
                (sample.poses[0], sample.tangents[0]) = (before.pose, share(before));
            }
            if let Some(beyond) = after(next).filter(|_| next.span > 0) {
                (sample.poses[3], sample.tangents[1]) = (beyond.pose, share(next));
            }
        }
        sample
    }
}
