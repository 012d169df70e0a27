//! Animation events, and which of them a step crossed.

use super::playhead::{Leg, Step};
use crate::model::error::{Error, check_not_negative};
use crate::model::index::ClipIndex;
use crate::model::time::ticks::{self, Ticks};
use crate::model::time::{Clip, ClipPool, Direction, Entry, Transition};

/// A game's own table of events, for the clips of one [`ClipPool`] or of the [`Pack`](crate::Pack)
/// made from it. Events that are saved with a clip are in its [`Annotations`](crate::clip::Annotations).
///
/// ```
/// # use sinew_engine::*;
/// # let mut clips = ClipPool::default();
/// # let walk = clips.add_sampled("walk", [PoseIndex::BASE; 2], 1.0)?;
/// let mut events = Events::default();
/// events.add(walk, 0.4, "left foot")?;
///
/// let mut controller = ClipController::new("hero", &clips, walk)?;
/// let step = controller.update(&clips, 0.5)?;
/// let mut heard = Vec::new();
/// events.crossed(&clips, step, |name, _| heard.push(name))?;
/// assert_eq!(heard, ["left foot"]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Events {
    /// By clip, then by time.
    sorted: Vec<((ClipIndex, Ticks), String)>,
}

impl Events {
    /// Adds an event. A time past the clip's end counts as its end. Fails unless `seconds` is
    /// finite and 0 or more.
    pub fn add(&mut self, clip: ClipIndex, seconds: f64, name: impl Into<String>) -> Result<(), Error> {
        check_not_negative("an event's time", seconds)?;
        let when = (clip, ticks::from_seconds(seconds));
        self.sorted.insert(self.sorted.partition_point(|(other, _)| *other <= when), (when, name.into()));
        Ok(())
    }

    /// Calls `fire` with the name of each event that `step` crossed, either way, in the order
    /// crossed. Its second argument is 1, unless the step looped several times: whole laps are
    /// then reported together, as a count.
    ///
    /// A playhead that stops on an event is just before it, so going on forward fires it; one at
    /// the clip's end fires on arriving. Reversing on an event is one crossing.
    pub fn crossed<'a>(
        &'a self,
        clips: &ClipPool,
        step: Step,
        mut fire: impl FnMut(&'a str, u64),
    ) -> Result<(), Error> {
        step.retrace(clips, |leg| {
            let [first, end] =
                [0, 1].map(|next| self.sorted.partition_point(|((clip, _), _)| clip.0 < leg.clip.0 + next));
            let time = |((_, time), _): &((ClipIndex, Ticks), String)| *time;
            cross(&clips[leg.clip], leg, &self.sorted[first..end], time, |(_, name)| fire(name, leg.times));
        })
    }
}

impl Step {
    /// Calls `fire` for each of the clips' own [events](crate::clip::Annotations::events) that this
    /// step crossed, by the rules of [`Events::crossed`].
    pub fn events<'a>(self, clips: &'a ClipPool, mut fire: impl FnMut(&'a str, u64)) -> Result<(), Error> {
        self.retrace(clips, |leg| {
            let clip = &clips[leg.clip];
            cross(clip, leg, clip.annotations().events(), |event| event.time, |event| fire(event.name(), leg.times));
        })
    }
}

/// Visits the events, which are in time order, that one leg crossed.
fn cross<'a, T>(clip: &Clip, leg: Leg, events: &'a [T], time: impl Fn(&T) -> Ticks, visit: impl FnMut(&'a T)) {
    let (mut low, high) = (leg.from.min(leg.to), leg.from.max(leg.to));
    if low == high {
        return;
    }
    // Where the clip reverses, only the forward leg counts.
    let reverses = |end, back| leg.to < leg.from && clip.transition(end) == Transition::to(back);
    low += Ticks::from(low == 0 && reverses(Direction::Reverse, Entry::Start));
    let takes_end = high == clip.span && !reverses(Direction::Forward, Entry::End);
    let first_from = |start: Ticks| events.partition_point(|event| time(event) < start);
    let crossed = events[first_from(low)..if takes_end { events.len() } else { first_from(high) }].iter();
    if leg.from < leg.to { crossed.for_each(visit) } else { crossed.rev().for_each(visit) }
}
