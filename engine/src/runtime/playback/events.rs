//! Named moments of clips, and which of them a step crossed.

use super::playhead::Step;
use crate::model::error::{Error, check_not_negative};
use crate::model::index::ClipIndex;
use crate::model::time::ticks::{self, Ticks};
use crate::model::time::{ClipPool, Direction, Entry, Transition};

/// The named moments of the clips of one [`ClipPool`], or of the [`Pack`](crate::Pack) made from it.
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
    /// Names a moment. A time past the clip's end counts as its end. Fails unless `seconds` is
    /// finite and 0 or more.
    pub fn add(&mut self, clip: ClipIndex, seconds: f64, name: impl Into<String>) -> Result<(), Error> {
        check_not_negative("an event's time", seconds)?;
        let when = (clip, ticks::from_seconds(seconds));
        self.sorted.insert(self.sorted.partition_point(|(other, _)| *other <= when), (when, name.into()));
        Ok(())
    }

    /// Calls `fire` with the name of each event that `step` crossed, either way, in the order
    /// crossed. Its second argument is 1, unless the step went round and round: whole laps are
    /// then reported together, as a count.
    ///
    /// A playhead that stops on an event is just before it, so going on forward fires it; one at
    /// the clip's end fires on arriving. Turning round on an event is one crossing.
    pub fn crossed<'a>(
        &'a self,
        clips: &ClipPool,
        step: Step,
        mut fire: impl FnMut(&'a str, u64),
    ) -> Result<(), Error> {
        step.retrace(clips, |leg| {
            let clip = &clips[leg.clip];
            let first_from = |time: Ticks| self.sorted.partition_point(|(when, _)| *when < (leg.clip, time));
            let past_all = || self.sorted.partition_point(|((clip, _), _)| *clip <= leg.clip);
            let (mut low, high) = (leg.from.min(leg.to), leg.from.max(leg.to));
            if low == high {
                return;
            }
            // Where the clip turns round, only the forward leg counts.
            let turns = |end, back| leg.to < leg.from && clip.transition(end) == Transition::to(back);
            low += Ticks::from(low == 0 && turns(Direction::Reverse, Entry::Start));
            let takes_end = high == clip.span && !turns(Direction::Forward, Entry::End);
            let crossed = self.sorted[first_from(low)..if takes_end { past_all() } else { first_from(high) }].iter();
            if leg.from < leg.to {
                crossed.for_each(|(_, name)| fire(name, leg.times));
            } else {
                crossed.rev().for_each(|(_, name)| fire(name, leg.times));
            }
        })
    }
}
