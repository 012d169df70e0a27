//! Averages of a piecewise linear function of time.

use std::ops::{Add, Mul, Sub};

use glam::{DVec3, DVec4};

/// What can be averaged: an angle, a position or a quaternion.
pub(crate) trait Linear:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl Linear for f64 {}
impl Linear for DVec3 {}
impl Linear for DVec4 {}

/// The integral of a piecewise linear function, from the first time to each.
fn integrals<T: Linear>(times: &[f64], values: &[T]) -> Vec<T> {
    let areas = (1..times.len()).map(|at| (values[at - 1] + values[at]) * ((times[at] - times[at - 1]) / 2.0));
    let sums = areas.scan(T::default(), |sum, area| {
        *sum = *sum + area;
        Some(*sum)
    });
    std::iter::once(T::default()).chain(sums).collect()
}

pub(super) fn mean(times: &[f64], values: &[f64]) -> f64 {
    let (last, length) = (times.len() - 1, times[times.len() - 1] - times[0]);
    if length > 0.0 { integrals(times, values)[last] / length } else { values[0] }
}

/// A box filter. Past each end the function is reflected through its end point, which keeps both
/// ends where they are, and a steady rate as it is.
pub(crate) fn box_filter<T: Linear>(times: &[f64], values: &[T], width: f64) -> Vec<T> {
    let (last, sums) = (times.len() - 1, integrals(times, values));
    let half = (width / 2.0).min(times[last] - times[0]);
    if half <= 1e-6 {
        return values.to_vec();
    }
    let inside = |time: f64| {
        let at = times.partition_point(|&other| other <= time).clamp(1, last) - 1;
        let (into, width) = (time - times[at], (times[at + 1] - times[at]).max(f64::MIN_POSITIVE));
        sums[at] + (values[at] + (values[at + 1] - values[at]) * (into / width / 2.0)) * into
    };
    let reflected = |end: usize, time: f64| inside(2.0 * times[end] - time) + values[end] * (2.0 * (time - times[end]));
    let integral = |time: f64| match time {
        _ if time < times[0] => reflected(0, time),
        _ if time > times[last] => reflected(last, time),
        _ => inside(time),
    };
    times.iter().map(|time| (integral(time + half) - integral(time - half)) * (0.5 / half)).collect()
}
