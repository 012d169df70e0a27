//! Float curves: a named number that changes over a clip.

use super::keyframe::Interpolation;
use crate::model::error::{Error, check_finite};

/// One key of a [`Curve`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurveKey {
    /// From the clip's start; finite. A key outside the clip still shapes the curve inside it.
    pub seconds: f64,
    /// Finite.
    pub value: f32,
    /// How the value moves toward the next key's.
    pub interpolation: Interpolation,
}

impl CurveKey {
    /// A key with that time, value and interpolation.
    pub fn new(seconds: f64, value: f32, interpolation: Interpolation) -> Self {
        Self { seconds, value, interpolation }
    }
}

/// A named number that changes over a clip, such as a foot contact or a morph weight.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "FloatTrack")]
pub struct Curve {
    name: String,
    keys: Vec<CurveKey>,
}

impl Curve {
    /// Takes keys in any order. Two at one time make a jump, from the first given to the second.
    /// Fails with no keys, or on a number that is not finite.
    pub fn new(name: impl Into<String>, keys: impl IntoIterator<Item = CurveKey>) -> Result<Self, Error> {
        let mut keys: Vec<CurveKey> = keys.into_iter().collect();
        if keys.is_empty() {
            return Err(Error::invalid("a curve's number of keys", "1 or more", 0));
        }
        for key in &mut keys {
            check_finite("a curve key's time", key.seconds)?;
            check_finite("a curve key's value", key.value.into())?;
            // Turns -0 into 0, so that the two sort as one time.
            key.seconds += 0.0;
        }
        keys.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(Self { name: name.into(), keys })
    }

    /// Unique in its clip.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// At least one, in time order.
    pub fn keys(&self) -> &[CurveKey] {
        &self.keys
    }

    /// The value at a time in seconds. Outside its keys, the curve holds the nearest one's value.
    pub fn value_at(&self, seconds: f64) -> f32 {
        let next = self.keys.partition_point(|key| key.seconds <= seconds);
        let Some(&[from, to]) = self.keys.get(next.wrapping_sub(1)..).and_then(<[_]>::first_chunk) else {
            return self.keys[next.saturating_sub(1)].value;
        };
        let (span, rise) = (to.seconds - from.seconds, f64::from(to.value) - f64::from(from.value));
        let t = (seconds - from.seconds) / span;
        let offset = if from.interpolation == Interpolation::CatmullRom {
            let [leaving, arriving] = [next - 1, next].map(|key| self.slope(key, span).unwrap_or(rise / 2.0));
            rise * t * t * (3.0 - 2.0 * t) + t * (t - 1.0) * (leaving * (t - 1.0) + arriving * t)
        } else {
            rise * f64::from(from.interpolation.ease(t as f32))
        };
        let value = (f64::from(from.value) + offset) as f32;
        if value.is_finite() { value } else { from.value }
    }

    /// The Catmull-Rom tangent at a key, per `span` seconds. `None` at an end or a jump.
    fn slope(&self, key: usize, span: f64) -> Option<f64> {
        let [before, own, after] = self.keys.get(key.checked_sub(1)?..)?.first_chunk()?;
        let rise = f64::from(after.value) - f64::from(before.value);
        (before.seconds < own.seconds && own.seconds < after.seconds)
            .then(|| rise * span / (after.seconds - before.seconds))
    }

    /// Drops the keys that do not shape the curve between two times.
    pub(super) fn keep_between(&mut self, start: f64, end: f64) {
        // A Catmull-Rom span reads two keys on each side.
        self.keys.truncate(self.keys.partition_point(|key| key.seconds <= end) + 2);
        self.keys.drain(..self.keys.partition_point(|key| key.seconds <= start).saturating_sub(2));
    }

    /// `map` must keep the order of times.
    pub(super) fn map_times(&mut self, map: impl Fn(f64) -> f64) {
        self.keys.iter_mut().for_each(|key| key.seconds = map(key.seconds).clamp(f64::MIN, f64::MAX) + 0.0);
    }
}
