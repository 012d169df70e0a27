//! Time is counted in whole ticks, so that sums are exact and a loop never drifts.

pub(crate) type Ticks = i64;

/// Every usual frame rate, from 24 to 240 and the NTSC ones, divides this.
const PER_SECOND: f64 = 705_600_000.0;

/// Rounds to the nearest tick. Negative times give 0, and those past 400 years saturate.
#[inline]
pub(crate) fn from_seconds(seconds: f64) -> Ticks {
    ((seconds * PER_SECOND + 0.5) as Ticks).max(0)
}

#[inline]
pub(crate) fn to_seconds(ticks: Ticks) -> f64 {
    ticks as f64 / PER_SECOND
}

/// One over a span, in ticks; 0 for an empty one.
pub(super) fn inverse(span: Ticks) -> f64 {
    if span == 0 { 0.0 } else { 1.0 / span as f64 }
}

pub(super) fn per_second(per_tick: f64) -> f64 {
    per_tick * PER_SECOND
}
