//! Edits of one channel's keys. Each returns a new curve.

use super::channel::ChannelKey;
use super::channel_curve::{ChannelCurve, SAME_TIME, finite};
use super::keyframe::Interpolation;
use crate::model::error::Error;

impl ChannelCurve {
    /// Sets the value at a time. A new key blends as the key before it does, and has automatic tangents.
    pub fn with_value(&self, seconds: f64, value: f32) -> Result<Self, Error> {
        let key = match self.key_at(seconds) {
            Some(index) => ChannelKey { value, ..self.keys()[index] },
            None => {
                let before = self.keys().iter().rfind(|key| key.seconds < seconds).or(self.keys().first());
                ChannelKey::new(seconds, value, before.map_or(Interpolation::CatmullRom, |key| key.interpolation))
            }
        };
        Self::new(self.channel(), self.keys().iter().copied().chain([key]))
    }

    /// Adds a key at a time, unless there is one, without changing the curve's shape.
    pub fn split(&self, seconds: f64) -> Result<Self, Error> {
        if self.key_at(seconds).is_some() {
            return Ok(self.clone());
        }
        let (mut keys, next) = (self.keys().to_vec(), self.keys().partition_point(|key| key.seconds < seconds));
        // Automatic tangents would follow the new key.
        for span in next.saturating_sub(2)..(next + 1).min(keys.len().saturating_sub(1)) {
            if keys[span].interpolation == Interpolation::CatmullRom {
                self.fix_tangents(&mut keys, span);
            }
        }
        let mut key = ChannelKey::new(seconds, self.value_at(seconds), Interpolation::CatmullRom);
        key.tangents = [Some(0.0); 2];
        match (next.checked_sub(1).map(|index| keys[index]), keys.get(next).copied()) {
            (Some(from), Some(to)) => match from.interpolation {
                Interpolation::Step | Interpolation::Linear => {
                    key = ChannelKey::new(seconds, key.value, from.interpolation)
                }
                Interpolation::Nearest => {
                    (keys[next - 1].interpolation, key.interpolation) = (Interpolation::Step, Interpolation::Step);
                    keys.push(ChannelKey::new(from.seconds.midpoint(to.seconds), to.value, Interpolation::Step));
                }
                _ => {
                    self.fix_tangents(&mut keys, next - 1);
                    let ([leaving, arriving], span) = (self.span_slopes(next - 1), to.seconds - from.seconds);
                    let (t, rise) = ((seconds - from.seconds) / span, f64::from(to.value) - f64::from(from.value));
                    let slope = 6.0 * t * (1.0 - t) * rise / span
                        + leaving * (3.0 * t - 1.0) * (t - 1.0)
                        + arriving * t * (3.0 * t - 2.0);
                    key.tangents = [Some(finite(slope)); 2];
                }
            },
            (Some(_), None) => keys[next - 1].tangents[1] = Some(0.0),
            (None, Some(_)) => keys[0].tangents[0] = Some(0.0),
            (None, None) => {}
        }
        Self::new(self.channel(), keys.into_iter().chain([key]))
    }

    /// Sets a key's incoming slope, its outgoing slope, or both. Each span that this bends becomes a spline,
    /// and keeps the slope at its other end. A time with no key changes nothing.
    pub fn with_slopes(&self, seconds: f64, slopes: [Option<f32>; 2]) -> Result<Self, Error> {
        let (Some(index), mut keys) = (self.key_at(seconds), self.keys().to_vec()) else { return Ok(self.clone()) };
        for side in (0..2).filter(|&side| slopes[side].is_some() && self.slopes(index)[side].is_some()) {
            if keys[index + side - 1].interpolation != Interpolation::CatmullRom {
                self.fix_tangents(&mut keys, index + side - 1);
            }
            keys[index].tangents[side] = slopes[side];
        }
        Self::new(self.channel(), keys)
    }

    /// Changes the keys at `times`, which are in order, or removes those for which `change` gives `None`.
    /// A key that is moved onto another replaces it.
    pub fn with_changed(
        &self,
        times: &[f64],
        change: impl FnMut(ChannelKey) -> Option<ChannelKey>,
    ) -> Result<Self, Error> {
        let (picked, others): (Vec<_>, Vec<_>) = self.keys().iter().partition(|key| {
            let next = times.get(times.partition_point(|&time| time <= key.seconds - SAME_TIME));
            next.is_some_and(|&time| time < key.seconds + SAME_TIME)
        });
        Self::new(self.channel(), others.into_iter().chain(picked.into_iter().filter_map(change)))
    }

    /// The part between two times, moved to start at 0.
    pub fn cropped(&self, start: f64, end: f64) -> Result<Self, Error> {
        if self.keys().is_empty() {
            return Ok(self.clone());
        }
        let whole = self.split(start)?.split(end)?;
        let mut keys = whole.keys().to_vec();
        // The keys at the cuts lose a neighbour, which their automatic tangents follow.
        let ends = [whole.key_at(start), whole.key_at(end).and_then(|last| last.checked_sub(1))];
        for span in ends.into_iter().flatten().filter(|&span| span + 1 < whole.keys().len()) {
            if keys[span].interpolation == Interpolation::CatmullRom {
                whole.fix_tangents(&mut keys, span);
            }
        }
        keys.retain(|key| key.seconds > start - SAME_TIME && key.seconds < end + SAME_TIME);
        let moved = |key: ChannelKey| ChannelKey { seconds: (key.seconds - start).min(end - start).max(0.0), ..key };
        Self::new(self.channel(), keys.into_iter().map(moved))
    }

    /// Makes a span of `keys`, a copy of this curve's, a spline with explicit tangents and the same shape.
    fn fix_tangents(&self, keys: &mut [ChannelKey], span: usize) {
        let [leaving, arriving] = self.span_slopes(span).map(|slope| Some(finite(slope)));
        (keys[span].interpolation, keys[span].tangents[1]) = (Interpolation::CatmullRom, leaving);
        keys[span + 1].tangents[0] = arriving;
    }
}
