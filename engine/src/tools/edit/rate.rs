//! A clip's own frame rate.

use crate::model::index::ClipIndex;
use crate::model::time::{ClipKind, ClipPool};

/// The grids that keys are tried against, in order.
const COMMON: [f64; 6] = [30.0, 24.0, 25.0, 60.0, 50.0, 120.0];
/// Samples that are further apart than this rate gives are keys, and not frames.
const SLOWEST: f64 = 5.0;

/// Frames a second: the rate of evenly spaced samples, or else the common rate whose frames the
/// keys lie on, or else 30. A rate that only rounding keeps from a whole number is that number.
///
/// # Panics
/// If `clip` is not in the pool.
pub fn frame_rate(clips: &ClipPool, clip: ClipIndex) -> f64 {
    let times = clips.frames(clip).map(|(seconds, _)| seconds);
    let fits = |rate: &f64| times.clone().all(|time| (time * rate - (time * rate).round()).abs() < 0.02);
    even_rate(clips, clip).map(nominal).or_else(|| COMMON.into_iter().find(fits)).unwrap_or(COMMON[0])
}

/// The exact rate of a sampled clip whose frames are evenly spaced.
pub(super) fn even_rate(clips: &ClipPool, clip: ClipIndex) -> Option<f64> {
    let times = clips.frames(clip).map(|(seconds, _)| seconds);
    let rate = times.clone().count().checked_sub(1)? as f64 / clips[clip].duration();
    let is_even = (0..).zip(times).all(|(frame, time)| (time * rate - f64::from(frame)).abs() < 0.05);
    (clips[clip].kind() == ClipKind::Sampled && rate.is_finite() && rate >= SLOWEST && is_even).then_some(rate)
}

/// BVH's 0.0083333 s means 120 fps, but 29.97 is a rate of its own.
pub(super) fn nominal(rate: f64) -> f64 {
    if (rate / rate.round() - 1.0).abs() < 5e-4 { rate.round() } else { rate }
}
