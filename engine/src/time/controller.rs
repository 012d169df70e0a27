//! The playhead.

use super::ticks::{self, Ticks};
use crate::error::{check_finite, check_not_negative};
use crate::{Clip, ClipIndex, ClipPool, Direction, Entry, Error, KeySample, KeyframeIndex};

/// Plays the clips of a [`ClipPool`]. It knows nothing of poses but their indices.
///
/// Times lie in `0..duration`, except when paused at the end.
#[derive(Clone, Debug, PartialEq)]
pub struct ClipController {
    /// For people; nothing depends on it.
    pub name: String,
    /// Which way [`update`](Self::update) moves the playhead.
    pub direction: Direction,
    /// Whether [`update`](Self::update) leaves the playhead where it is.
    pub paused: bool,
    rate: f64,
    clip: ClipIndex,
    /// Exact, and so it can equal the clip's length at the instant of turning round.
    position: Ticks,
    // The rest is derived from `position` by `settle`.
    clip_time: Ticks,
    clip_parameter: f64,
    keyframe: KeyframeIndex,
    keyframe_time: Ticks,
    sample: KeySample,
}

impl ClipController {
    /// A controller at the start of `clip`, playing forward at rate 1.
    pub fn new(name: impl Into<String>, clips: &ClipPool, clip: ClipIndex) -> Result<Self, Error> {
        let mut controller = Self {
            name: name.into(),
            direction: Direction::Forward,
            paused: false,
            rate: 1.0,
            clip,
            position: 0,
            clip_time: 0,
            clip_parameter: 0.0,
            keyframe: KeyframeIndex(0),
            keyframe_time: 0,
            sample: clips.sample(clip, 0.0)?,
        };
        controller.settle(clips);
        Ok(controller)
    }

    /// The clip being played.
    pub fn clip(&self) -> ClipIndex {
        self.clip
    }

    /// Seconds since the clip's start.
    pub fn clip_time(&self) -> f64 {
        ticks::to_seconds(self.clip_time)
    }

    /// The clip time over the clip's duration; 0 for a clip of no length.
    pub fn clip_parameter(&self) -> f64 {
        self.clip_parameter
    }

    /// The keyframe under the playhead, as an index into the pool's keyframes.
    pub fn keyframe(&self) -> KeyframeIndex {
        self.keyframe
    }

    /// Seconds since the keyframe's start.
    pub fn keyframe_time(&self) -> f64 {
        ticks::to_seconds(self.keyframe_time)
    }

    /// The keyframe time over the keyframe's duration; 0 for an empty keyframe.
    pub fn keyframe_parameter(&self) -> f64 {
        f64::from(self.sample.parameter)
    }

    /// Clip seconds for each real second.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// Fails unless `rate` is finite and 0 or more; [`direction`](Self::direction) reverses.
    pub fn set_rate(&mut self, rate: f64) -> Result<(), Error> {
        check_not_negative("a rate", rate)?;
        self.rate = rate;
        Ok(())
    }

    /// The poses to blend where the playhead is. After changing the pool,
    /// an [`update`](Self::update) of 0 seconds brings this up to date.
    #[inline]
    pub fn sample(&self) -> KeySample {
        self.sample
    }

    /// Goes to where `clip` begins for the current direction.
    pub fn set_clip(&mut self, clips: &ClipPool, clip: ClipIndex) -> Result<(), Error> {
        let span = clips.get(clip)?.span;
        self.clip = clip;
        self.position = if self.direction == Direction::Forward { 0 } else { span };
        self.settle(clips);
        Ok(())
    }

    /// Goes to a time in seconds, which is clamped to the clip. No transition is taken.
    pub fn seek(&mut self, clips: &ClipPool, seconds: f64) -> Result<(), Error> {
        check_finite("a time", seconds)?;
        self.position = ticks::from_seconds(seconds).min(clips.get(self.clip)?.span);
        self.settle(clips);
        Ok(())
    }

    /// Moves the playhead by direction × rate × `dt` seconds, through as many keyframes and
    /// transitions as that takes. The cost does not grow with `dt`.
    ///
    /// Transitions that lead round in a circle without using any time pause the controller.
    /// Fails unless `dt` is finite and 0 or more.
    pub fn update(&mut self, clips: &ClipPool, dt: f64) -> Result<(), Error> {
        check_not_negative("a time step", dt)?;
        let clip = clips.get(self.clip)?;
        self.position = self.position.min(clip.span);
        if !self.paused
            && let Some(leftover) = self.run(clip, ticks::from_seconds(dt * self.rate))
        {
            self.follow_transitions(clips, leftover);
        }
        self.settle(clips);
        Ok(())
    }

    /// Moves within the clip. If that runs off an end, stays there and returns the ticks left over.
    #[inline]
    fn run(&mut self, clip: &Clip, step: Ticks) -> Option<Ticks> {
        // The end is outside the clip and the start is inside, hence the different comparisons.
        match self.direction {
            Direction::Forward if step < clip.span - self.position => self.position += step,
            Direction::Reverse if step <= self.position => self.position -= step,
            Direction::Forward => return Some(step - (clip.span - std::mem::replace(&mut self.position, clip.span))),
            Direction::Reverse => return Some(step - std::mem::take(&mut self.position)),
        }
        None
    }

    /// Which end of which clip was crossed decides all that follows, so crossings soon repeat.
    /// Brent's method finds the repeat without storing them, and whole laps are then skipped.
    fn follow_transitions(&mut self, clips: &ClipPool, mut leftover: Ticks) {
        let mut mark = None;
        for crossings in 1_usize.. {
            let end = (self.clip, self.direction);
            if let Some((_, leftover_then)) = mark.filter(|&(marked, _)| marked == end) {
                let lap: Ticks = leftover_then - leftover;
                if lap == 0 {
                    self.paused = true;
                    return;
                }
                // Something is always left, as a reverse crossing needs; zero stays zero.
                leftover = if leftover == 0 { 0 } else { (leftover - 1) % lap + 1 };
                mark = Some((end, leftover));
            } else if crossings.is_power_of_two() {
                mark = Some((end, leftover));
            }
            self.take_transition(clips);
            if self.paused {
                return;
            }
            match self.run(&clips[self.clip], leftover) {
                Some(still_left) => leftover = still_left,
                None => return,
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

    #[inline]
    fn settle(&mut self, clips: &ClipPool) {
        let clip = &clips[self.clip];
        self.clip_time = if self.paused { self.position } else { self.position.min(clip.span - 1).max(0) };
        self.clip_parameter = self.clip_time as f64 * clip.per_tick;
        let (keyframe, offset) = clips.locate(clip, self.clip_time);
        self.keyframe = keyframe.index;
        self.keyframe_time = offset;
        self.sample = KeySample::within(clip, clips.keyframes_of(self.clip), keyframe, offset);
    }
}
