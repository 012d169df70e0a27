//! When each foot is planted, and how a clip stores that.

use std::ops::Range;

use crate::model::error::{Error, check_finite};
use crate::model::time::{Annotations, Clip, Curve, CurveKey, Interpolation};

/// A gap or a stance that is shorter than this, in seconds, is left by an edit and not by a step.
const SLIVER: f64 = 0.012;

/// When each foot is planted.
///
/// A clip stores it as two stepped [curves](Self::CURVES) that are 1 in a stance, with an
/// [event](Self::EVENTS) and a sync marker at each foot strike.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contacts {
    /// The left foot's stances and the right's, in seconds.
    pub stances: [Vec<Range<f64>>; 2],
}

impl Contacts {
    /// The names of the left foot's curve and the right's.
    pub const CURVES: [&str; 2] = ["left_foot_contact", "right_foot_contact"];
    /// The names of their events and sync markers.
    pub const EVENTS: [&str; 2] = ["left_foot", "right_foot"];

    /// Those that a clip stores, in time order; `None` if it has neither curve.
    pub fn of(clip: &Clip) -> Option<Self> {
        Self::read(clip.annotations(), clip.duration())
    }

    pub(crate) fn read(annotations: &Annotations, duration: f64) -> Option<Self> {
        let curves = Self::CURVES.map(|name| annotations.curve(name));
        let stances = |curve: Option<&Curve>| {
            let Some(curve) = curve else { return Vec::new() };
            let inside = curve.keys().iter().map(|key| key.seconds).filter(|&time| time > 0.0 && time < duration);
            let times: Vec<f64> = [0.0].into_iter().chain(inside).chain([duration]).collect();
            let spans = times.array_windows().filter(|&&[start, _]| curve.value_at(start) >= 0.5);
            merged(spans.map(|&[start, end]| start..end).collect(), duration)
        };
        curves.iter().any(Option::is_some).then(|| Self { stances: curves.map(stances) })
    }

    /// A stance that is under way at the start has no strike, unless the clip is a loop and ends with that foot lifted.
    pub(crate) fn write(&self, annotations: &mut Annotations, duration: f64, is_loop: bool) -> Result<(), Error> {
        let mut times = self.stances.iter().flatten().flat_map(|stance| [stance.start, stance.end]);
        times.try_for_each(|time| check_finite("a contact's time", time))?;
        annotations.retain_events(|event| !Self::EVENTS.contains(&event.name()));
        annotations.retain_sync_markers(|marker| !Self::EVENTS.contains(&marker.name()));
        for (side, stances) in self.stances.iter().enumerate() {
            let stances = merged(stances.clone(), duration);
            let wraps = stances.last().is_some_and(|last| last.end >= duration);
            let key = |seconds, value| CurveKey::new(seconds, value, Interpolation::Step);
            let mut keys = Vec::from_iter(stances.first().is_none_or(|first| first.start > 0.0).then(|| key(0.0, 0.0)));
            for stance in stances {
                keys.push(key(stance.start, 1.0));
                keys.extend((stance.end < duration).then(|| key(stance.end, 0.0)));
                if stance.start > 0.0 || (is_loop && !wraps) {
                    annotations.add_event(stance.start, Self::EVENTS[side])?;
                    annotations.add_sync_marker(stance.start, Self::EVENTS[side])?;
                }
            }
            annotations.set_curve(Curve::new(Self::CURVES[side], keys)?);
        }
        Ok(())
    }
}

/// In order, within the clip, and apart from each other.
fn merged(mut stances: Vec<Range<f64>>, duration: f64) -> Vec<Range<f64>> {
    let snap = |time: f64| match time {
        _ if time < SLIVER / 2.0 => 0.0,
        _ if time > duration - SLIVER / 2.0 => duration,
        _ => time,
    };
    stances.iter_mut().for_each(|stance| *stance = snap(stance.start)..snap(stance.end));
    stances.retain(|stance| stance.start < stance.end || duration == 0.0);
    stances.sort_by(|a, b| a.start.total_cmp(&b.start));
    stances.dedup_by(|next, kept| {
        let touches = next.start < kept.end + SLIVER;
        kept.end = if touches { kept.end.max(next.end) } else { kept.end };
        touches
    });
    stances
}
