//! The keys of one channel, and its value between them.

use std::sync::Arc;

use super::channel::{Channel, ChannelKey};
use super::keyframe::Interpolation;
use crate::model::error::{Error, check_finite, check_not_negative};
use crate::model::pose::SpatialPose;

/// Times closer than this, in seconds, are the same time.
pub(crate) const SAME_TIME: f64 = 1e-4;

/// One channel's keys. It holds its first value before them and its last after them; with none, it is the identity.
/// Clones share their keys.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "FCurve")]
pub struct ChannelCurve {
    channel: Channel,
    keys: Arc<[ChannelKey]>,
}

impl ChannelCurve {
    /// Takes keys in any order. Of those within 0.1 ms of each other, it keeps the last given.
    /// Fails on a negative time, or a number that is not finite.
    pub fn new(channel: Channel, keys: impl IntoIterator<Item = ChannelKey>) -> Result<Self, Error> {
        let mut keys: Vec<(usize, ChannelKey)> = keys.into_iter().enumerate().collect();
        for (_, key) in &mut keys {
            check_not_negative("a key's time", key.seconds)?;
            check_finite("a key's value", key.value.into())?;
            key.tangents.iter().flatten().try_for_each(|&slope| check_finite("a tangent", slope.into()))?;
            // Turns -0 into 0, so that the two sort as one time.
            key.seconds += 0.0;
        }
        keys.sort_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
        keys.dedup_by(|next, kept| {
            let is_same = next.1.seconds - kept.1.seconds < SAME_TIME;
            if is_same && next.0 > kept.0 {
                *kept = *next;
            }
            is_same
        });
        Ok(Self { channel, keys: keys.into_iter().map(|(_, key)| key).collect() })
    }

    pub(crate) fn empty(channel: Channel) -> Self {
        Self { channel, keys: Arc::default() }
    }

    /// The channel that it animates.
    pub fn channel(&self) -> Channel {
        self.channel
    }

    /// In time order.
    pub fn keys(&self) -> &[ChannelKey] {
        &self.keys
    }

    /// The position of the key at a time.
    pub fn key_at(&self, seconds: f64) -> Option<usize> {
        let index = self.keys.partition_point(|key| key.seconds <= seconds - SAME_TIME);
        self.keys.get(index).filter(|key| key.seconds < seconds + SAME_TIME).map(|_| index)
    }

    /// The value at a time in seconds. At a step, it is the value after the step.
    pub fn value_at(&self, seconds: f64) -> f32 {
        self.limit(seconds, SAME_TIME / 2.0)
    }

    /// As [`value_at`](Self::value_at), but at a step, the value before it.
    pub fn value_before(&self, seconds: f64) -> f32 {
        self.limit(seconds, -SAME_TIME / 2.0)
    }

    /// `bias` chooses the side of a step, so that rounding does not.
    fn limit(&self, seconds: f64, bias: f64) -> f32 {
        let next = self.keys.partition_point(|key| key.seconds <= seconds + bias);
        let Some(&[from, to]) = self.keys.get(next.wrapping_sub(1)..).and_then(<[_]>::first_chunk) else {
            let held = self.keys.get(next.saturating_sub(1));
            return held.map_or(self.channel.of(&SpatialPose::IDENTITY), |key| key.value);
        };
        match from.interpolation {
            Interpolation::Step => from.value,
            Interpolation::Nearest if seconds + bias < from.seconds.midpoint(to.seconds) => from.value,
            Interpolation::Nearest => to.value,
            _ if seconds - from.seconds <= bias.abs() => from.value,
            _ if to.seconds - seconds <= bias.abs() => to.value,
            _ => {
                let span = to.seconds - from.seconds;
                let [leaving, arriving] = self.span_slopes(next - 1).map(|slope| slope * span);
                let [ease, start, end] = hermite((seconds - from.seconds) / span);
                let rise = f64::from(to.value) - f64::from(from.value);
                finite(f64::from(from.value) + rise * ease + leaving * start + arriving * end)
            }
        }
    }

    /// The slope with which the curve arrives at a key, and with which it leaves. A side that holds or steps has none.
    ///
    /// # Panics
    /// If there is no such key.
    pub fn slopes(&self, key: usize) -> [Option<f32>; 2] {
        let side = |span: usize, end: usize| {
            let is_step = matches!(self.keys[span].interpolation, Interpolation::Step | Interpolation::Nearest);
            (!is_step && span + 1 < self.keys.len()).then(|| finite(self.span_slopes(span)[end]))
        };
        [key.checked_sub(1).and_then(|span| side(span, 1)), side(key, 0)]
    }

    /// The slopes at the two ends of the span that starts at a key. Every mode that blends is a cubic.
    pub(super) fn span_slopes(&self, span: usize) -> [f64; 2] {
        let slope = |key: usize, side: usize| self.keys[key].tangents[side].map_or_else(|| self.auto(key), f64::from);
        match self.keys[span].interpolation {
            Interpolation::CatmullRom => [slope(span, 1), slope(span + 1, 0)],
            Interpolation::Linear => [secant(&self.keys[span], &self.keys[span + 1]); 2],
            _ => [0.0; 2],
        }
    }

    fn auto(&self, key: usize) -> f64 {
        let Some([before, own, after]) = self.keys.get(key.wrapping_sub(1)..).and_then(<[_]>::first_chunk) else {
            return 0.0;
        };
        let (arriving, leaving) = (secant(before, own), secant(own, after));
        // Past three times either secant, a cubic overshoots its keys.
        let most = if arriving * leaving > 0.0 { 3.0 * arriving.abs().min(leaving.abs()) } else { 0.0 };
        secant(before, after).clamp(-most, most)
    }

    /// The time of each step.
    pub fn steps(&self) -> impl Iterator<Item = f64> {
        self.keys.array_windows().filter_map(|[from, to]| match from.interpolation {
            Interpolation::Step if from.value != to.value => Some(to.seconds),
            Interpolation::Nearest if from.value != to.value => Some(from.seconds.midpoint(to.seconds)),
            _ => None,
        })
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.keys, &other.keys) || self.keys == other.keys
    }
}

fn secant(from: &ChannelKey, to: &ChannelKey) -> f64 {
    (f64::from(to.value) - f64::from(from.value)) / (to.seconds - from.seconds)
}

/// The Hermite basis at `t`: the weights of the rise, the leaving tangent and the arriving tangent.
pub(crate) fn hermite(t: f64) -> [f64; 3] {
    [t * t * (3.0 - 2.0 * t), t * (t - 1.0) * (t - 1.0), t * t * (t - 1.0)]
}

pub(crate) fn finite(value: f64) -> f32 {
    (value as f32).clamp(f32::MIN, f32::MAX)
}
