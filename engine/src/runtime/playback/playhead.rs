//! The playhead: a position in a pool of clips, and how it advances through their transitions.

use crate::model::error::{Error, check_finite};
use crate::model::index::ClipIndex;
use crate::model::time::ticks::{self, Ticks};
use crate::model::time::{Clip, ClipPool, Direction, Entry, KeySample};

/// All the state of playback. Everything that a controller shows is derived from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Playhead {
    /// Exact, so it can equal the clip's length at the instant of reversing.
    pub position: Ticks,
    pub clip: ClipIndex,
    pub direction: Direction,
    pub paused: bool,
}

/// One update of a playhead. [`Events`](crate::Events) and [`RootMotion`](crate::RootMotion)
/// replay it on request, so playback without them does no work for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    start: Playhead,
    ticks: Ticks,
}

/// The part of a step that lies in one clip.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub clip: ClipIndex,
    pub from: Ticks,
    pub to: Ticks,
    /// Above 1, the leg is part of a lap that repeats. A step has at most one such lap.
    pub times: u64,
}

impl Step {
    /// Visits the legs in order.
    pub(crate) fn retrace(mut self, clips: &ClipPool, visit: impl FnMut(Leg)) -> Result<(), Error> {
        self.start.travel(clips, self.ticks, visit)
    }
}

impl Playhead {
    pub fn at_start(clip: ClipIndex) -> Self {
        Self { position: 0, clip, direction: Direction::Forward, paused: false }
    }

    /// A step of no length.
    pub fn standstill(self) -> Step {
        Step { start: Self { paused: true, ..self }, ticks: 0 }
    }

    pub fn seek(&mut self, clips: &ClipPool, seconds: f64) -> Result<(), Error> {
        check_finite("a time", seconds)?;
        self.position = ticks::from_seconds(seconds).min(clips.get(self.clip)?.span);
        Ok(())
    }

    pub fn set_clip(&mut self, clips: &ClipPool, clip: ClipIndex) -> Result<(), Error> {
        let span = clips.get(clip)?.span;
        (self.clip, self.position) = (clip, if self.direction == Direction::Forward { 0 } else { span });
        Ok(())
    }

    #[inline(always)]
    pub fn advance(&mut self, clips: &ClipPool, seconds: f64) -> Result<Step, Error> {
        let step = Step { start: *self, ticks: ticks::from_seconds(seconds) };
        self.travel(clips, step.ticks, |_| {})?;
        Ok(step)
    }

    /// The position as it is shown: short of the clip's end, unless paused there.
    #[inline]
    pub fn time(&self, clip: &Clip) -> Ticks {
        self.position.min(clip.span - Ticks::from(!self.paused)).max(0)
    }

    #[inline(always)]
    pub fn sample(&self, clips: &ClipPool) -> Result<KeySample, Error> {
        let clip = clips.get(self.clip)?;
        Ok(clips.sample_at(clip, self.time(clip)))
    }

    #[inline(always)]
    fn travel(&mut self, clips: &ClipPool, ticks: Ticks, mut visit: impl FnMut(Leg)) -> Result<(), Error> {
        let clip = clips.get(self.clip)?;
        self.position = self.position.min(clip.span);
        if !self.paused
            && let Some(leftover) = self.run(clip, ticks, &mut visit)
        {
            self.follow_transitions(clips, leftover, &mut visit);
        }
        Ok(())
    }

    /// Moves within the clip. If that runs off an end, stays there and returns the ticks left over.
    #[inline(always)]
    fn run(&mut self, clip: &Clip, ticks: Ticks, visit: &mut impl FnMut(Leg)) -> Option<Ticks> {
        let from = self.position;
        // The end is outside the clip and the start is inside, hence the different comparisons.
        let (to, leftover) = match self.direction {
            Direction::Forward if ticks < clip.span - from => (from + ticks, None),
            Direction::Reverse if ticks <= from => (from - ticks, None),
            Direction::Forward => (clip.span, Some(ticks - (clip.span - from))),
            Direction::Reverse => (0, Some(ticks - from)),
        };
        self.position = to;
        visit(Leg { clip: self.clip, from, to, times: 1 });
        leftover
    }

    /// The end that was crossed determines every later crossing, so they soon form a cycle.
    /// Brent's method finds the cycle without storing them, and whole laps are then skipped.
    #[inline(never)]
    fn follow_transitions(&mut self, clips: &ClipPool, mut leftover: Ticks, visit: &mut impl FnMut(Leg)) {
        let mut mark = None;
        for crossings in 1_usize.. {
            let end = (self.clip, self.direction);
            if let Some((_, leftover_then)) = mark.filter(|&(marked, _)| marked == end) {
                let lap: Ticks = leftover_then - leftover;
                if lap == 0 {
                    // Pause at the same place in the cycle, wherever it was detected.
                    let place = |end: &Self| (end.clip, end.direction == Direction::Reverse);
                    let mut first = *self;
                    self.run_lap(clips, |_, end| first = std::cmp::min_by_key(first, end, place));
                    *self = Self { paused: true, ..first };
                    return;
                }
                // A reverse crossing needs at least one tick left over; zero stays zero.
                let laps = (leftover - 1).max(0) / lap;
                if laps > 0 {
                    let times = laps as u64;
                    self.run_lap(clips, |from, end| visit(Leg { clip: end.clip, from, to: end.position, times }));
                    leftover -= laps * lap;
                }
                mark = Some((end, leftover));
            } else if crossings.is_power_of_two() {
                mark = Some((end, leftover));
            }
            self.take_transition(clips);
            if self.paused {
                return;
            }
            match self.run(&clips[self.clip], leftover, visit) {
                Some(still_left) => leftover = still_left,
                None => return,
            }
        }
    }

    /// One lap, from an end that is known to lead back to itself. `visit` gets where each clip was
    /// entered, and the end at which it was left.
    fn run_lap(&mut self, clips: &ClipPool, mut visit: impl FnMut(Ticks, Self)) {
        let start = *self;
        loop {
            self.take_transition(clips);
            let entered = self.position;
            self.position = if self.direction == Direction::Forward { clips[self.clip].span } else { 0 };
            visit(entered, *self);
            if *self == start {
                return;
            }
        }
    }

    fn take_transition(&mut self, clips: &ClipPool) {
        let transition = clips[self.clip].transition(self.direction);
        let Some(entry) = transition.entry else {
            self.paused = true;
            return;
        };
        self.clip = transition.clip.unwrap_or(self.clip);
        self.direction = entry.direction();
        self.paused = transition.pause;
        let clip = &clips[self.clip];
        self.position = match entry {
            Entry::Start => 0,
            Entry::AfterFirst => clips.keyframes()[clip.first].span,
            Entry::End => clip.span,
            Entry::BeforeLast if clip.span == 0 => 0,
            Entry::BeforeLast => clip.span - clips.locate(clip, clip.span - 1).0.span,
        };
    }
}
