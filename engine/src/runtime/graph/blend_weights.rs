//! A blend space's weights, and the rate that gives it a ground speed.

use glam::{DVec3, Vec2};

use super::compiled::Slot;
use super::program::{Operation, samples};
use crate::model::portable;

/// A smaller weight is not worth sampling.
const NEGLIGIBLE: f32 = 1e-4;
/// The most that a ground speed may multiply the rate by.
const FASTEST: f64 = 4.0;

/// Calls `emit` with the index and the weight of each point that has any. The weights sum to 1.
#[inline]
pub(super) fn weigh(points: &[Slot], at: Vec2, is_2d: bool, mut emit: impl FnMut(usize, f32)) {
    if is_2d {
        let bands =
            (0..points.len()).map(|point| (point, band(points, point, at))).filter(|&(_, band)| band > NEGLIGIBLE);
        let total: f32 = bands.clone().map(|(_, band)| band).sum();
        return if total > 0.0 { bands.for_each(|(point, band)| emit(point, band / total)) } else { emit(0, 1.0) };
    }
    let above = points.iter().take_while(|point| point.position.x <= at.x).count();
    let (low, high) = (above.saturating_sub(1), above.min(points.len() - 1));
    let share = if low < high {
        (at.x - points[low].position.x) / (points[high].position.x - points[low].position.x)
    } else {
        0.0
    };
    if share > NEGLIGIBLE && share < 1.0 - NEGLIGIBLE {
        emit(low, 1.0 - share);
        emit(high, share);
    } else {
        emit(if share < 0.5 { low } else { high }, 1.0);
    }
}

/// Gradient band interpolation: a point's influence falls to 0 at each other point, along the line to it.
fn band(points: &[Slot], point: usize, at: Vec2) -> f32 {
    let own = points[point].position;
    let toward = points.iter().map(|other| other.position - own).filter(|&way| way != Vec2::ZERO);
    toward.map(|way| 1.0 - (at - own).dot(way) / way.length_squared()).fold(1.0, f32::min)
}

/// What the rate of these clips must be multiplied by, for them to move at `wanted` units a second.
/// `total` is the sum of their weights, and `clock` the one that those in step share.
#[inline]
pub(super) fn rate_for_speed(slots: &[Slot], program: &[Operation], (clock, total): (usize, f32), wanted: f64) -> f32 {
    let (mut free, mut travel, mut seconds, mut in_step) = (DVec3::ZERO, DVec3::ZERO, 0.0, 0.0);
    for sample in samples(program) {
        let (slot, weight) = (&slots[sample.slot as usize], f64::from(sample.weight));
        if slot.clock == clock {
            (travel, seconds, in_step) =
                (travel + slot.stride.0 * weight, seconds + slot.stride.1 * weight, in_step + weight);
        } else {
            free += slot.stride.0 * (weight / slot.stride.1);
        }
    }
    let own = if seconds > 0.0 { free + travel * (in_step / seconds) } else { free }.length();
    if own > 0.0 { (wanted * f64::from(total) / own).min(FASTEST) as f32 } else { 1.0 }
}

/// Moves a position and its velocity toward `goal`, as a critically damped spring, exactly for any `dt`.
#[inline]
pub(super) fn damp([position, velocity]: &mut [Vec2; 2], goal: Vec2, seconds: f64, dt: f64) {
    let gap = *position - goal;
    if seconds <= 0.0 || (gap.length_squared() < 1e-8 && velocity.length_squared() < 1e-6) {
        (*position, *velocity) = (goal, Vec2::ZERO);
        return;
    }
    // It has covered nine tenths of a step by `seconds`.
    let rate = 4.0 / seconds;
    let (decay, slope) = (portable::exp(-rate * dt) as f32, *velocity + gap * rate as f32);
    *position = goal + (gap + slope * dt as f32) * decay;
    *velocity = (*velocity - slope * (rate * dt) as f32) * decay;
    if !(position.is_finite() && velocity.is_finite()) {
        (*position, *velocity) = (goal, Vec2::ZERO);
    }
}
