//! What a clip holds besides its poses: float curves, events, sync markers and its root-motion mode.

use super::curve::Curve;
use super::ticks::{self, Ticks};
use crate::model::error::{Error, check_not_negative};

/// What becomes of a clip's movement over the ground when [root motion](crate::RootMotion) is taken out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RootMode {
    /// Both its travel and its turn move the character.
    KeepTurn,
    /// Its travel moves the character, and its turn is baked into the pose. A loop goes straight.
    BakeTurn,
    /// The character does not move. Any travel is dropped, and the body's sway stays in the pose.
    InPlace,
}

/// A named time in a clip: an event or a sync marker.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "Notify")]
pub struct Marker {
    pub(crate) name: String,
    pub(crate) time: Ticks,
}

impl Marker {
    /// Several markers may share one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// From the clip's start. A time past its end counts as its end.
    pub fn seconds(&self) -> f64 {
        ticks::to_seconds(self.time)
    }
}

/// A clip's float curves, events, sync markers and root-motion mode. They stay with the clip when
/// it is edited, copied, retargeted, saved or packed.
///
/// ```
/// # use sinew_engine::*;
/// use sinew_engine::clip::{Curve, CurveKey, RootMode};
/// # let mut clips = ClipPool::default();
/// # let walk = clips.add_sampled("walk", [PoseIndex::BASE; 2], 1.0)?;
/// let notes = clips.annotations_mut(walk)?;
/// notes.root_mode = Some(RootMode::BakeTurn);
/// notes.add_event(0.4, "left_foot")?;
/// let keys = [(0.0, 1.0), (1.0, 0.0)].map(|(time, value)| CurveKey::new(time, value, Interpolation::Linear));
/// notes.set_curve(Curve::new("breath", keys)?);
///
/// assert_eq!(clips[walk].annotations().curve("breath").unwrap().value_at(0.25), 0.75);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    /// `None` has the mode [chosen from the motion](crate::RootMotion::mode).
    pub root_mode: Option<RootMode>,
    pub(crate) curves: Vec<Curve>,
    pub(crate) events: Vec<Marker>,
    pub(crate) sync_markers: Vec<Marker>,
}

impl Annotations {
    /// Whether there is nothing here.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The float curves, sorted by name.
    pub fn curves(&self) -> &[Curve] {
        &self.curves
    }

    /// The curve with exactly this name.
    pub fn curve(&self, name: &str) -> Option<&Curve> {
        self.find_curve(name).ok().map(|place| &self.curves[place])
    }

    /// Adds a curve, in place of any with its name.
    pub fn set_curve(&mut self, curve: Curve) {
        match self.find_curve(curve.name()) {
            Ok(place) => self.curves[place] = curve,
            Err(place) => self.curves.insert(place, curve),
        }
    }

    /// Removes a curve and returns it, if there is one with this name.
    pub fn remove_curve(&mut self, name: &str) -> Option<Curve> {
        self.find_curve(name).ok().map(|place| self.curves.remove(place))
    }

    /// The events, in time order. [`Step::events`](crate::Step::events) fires them.
    pub fn events(&self) -> &[Marker] {
        &self.events
    }

    /// Adds an event after any others at its time. Fails unless `seconds` is finite and 0 or more.
    pub fn add_event(&mut self, seconds: f64, name: impl Into<String>) -> Result<(), Error> {
        check_not_negative("an event's time", seconds)?;
        insert(&mut self.events, seconds, name.into());
        Ok(())
    }

    /// Removes each event for which `keep` is false.
    pub fn retain_events(&mut self, keep: impl FnMut(&Marker) -> bool) {
        self.events.retain(keep);
    }

    /// The sync markers, in time order: the points of a cycle, such as foot strikes, that
    /// correspond from one clip to another.
    pub fn sync_markers(&self) -> &[Marker] {
        &self.sync_markers
    }

    /// Adds a sync marker after any others at its time. Fails unless `seconds` is finite and 0 or more.
    pub fn add_sync_marker(&mut self, seconds: f64, name: impl Into<String>) -> Result<(), Error> {
        check_not_negative("a sync marker's time", seconds)?;
        insert(&mut self.sync_markers, seconds, name.into());
        Ok(())
    }

    /// Removes each sync marker for which `keep` is false.
    pub fn retain_sync_markers(&mut self, keep: impl FnMut(&Marker) -> bool) {
        self.sync_markers.retain(keep);
    }

    /// Follows a trim of the clip: keeps what lies from `start` to `end` seconds, ends included, and
    /// counts time from `start`. Fails unless both are finite, 0 or more, and in order.
    pub fn crop(&mut self, start: f64, end: f64) -> Result<(), Error> {
        check_not_negative("the start of a range", start)?;
        check_not_negative("the length of a range", end - start)?;
        let range = ticks::from_seconds(start)..=ticks::from_seconds(end);
        for markers in [&mut self.events, &mut self.sync_markers] {
            markers.retain(|marker| range.contains(&marker.time));
            markers.iter_mut().for_each(|marker| marker.time -= range.start());
        }
        for curve in &mut self.curves {
            curve.keep_between(start, end);
            curve.map_times(|seconds| seconds - start);
        }
        Ok(())
    }

    /// Follows a change of the clip's length.
    pub(crate) fn retime(&mut self, factor: f64) {
        for marker in self.events.iter_mut().chain(&mut self.sync_markers) {
            marker.time = (marker.time as f64 * factor).round() as Ticks;
        }
        self.curves.iter_mut().for_each(|curve| curve.map_times(|seconds| seconds * factor));
    }

    fn find_curve(&self, name: &str) -> Result<usize, usize> {
        self.curves.binary_search_by(|curve| curve.name().cmp(name))
    }
}

fn insert(markers: &mut Vec<Marker>, seconds: f64, name: String) {
    let time = ticks::from_seconds(seconds);
    markers.insert(markers.partition_point(|marker| marker.time <= time), Marker { name, time });
}
