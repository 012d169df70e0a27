//! The clip controller: a playhead that also exposes its keyframe and parameters.

use super::playhead::{Playhead, Step};
use crate::model::error::{Error, check_not_negative};
use crate::model::index::{ClipIndex, KeyframeIndex};
use crate::model::time::ticks::{self, Ticks};
use crate::model::time::{ClipPool, Direction, KeySample};

/// Plays the clips of a [`ClipPool`]. It refers to poses only by index.
///
/// Times lie in `0..duration`, except when paused at the end.
#[derive(Clone, Debug, PartialEq)]
pub struct ClipController {
    /// For display only.
    pub name: String,
    /// Which way [`update`](Self::update) moves the playhead.
    pub direction: Direction,
    /// Whether [`update`](Self::update) leaves the playhead where it is.
    pub paused: bool,
    rate: f64,
    clip: ClipIndex,
    position: Ticks,
    // The rest is derived from `position` by `settle`.
    clip_time: Ticks,
    clip_parameter: f64,
    keyframe: KeyframeIndex,
    keyframe_time: Ticks,
    keyframe_parameter: f32,
    sample: KeySample,
}

impl ClipController {
    /// A controller at the start of `clip`, playing forward at rate 1.
    pub fn new(name: impl Into<String>, clips: &ClipPool, clip: ClipIndex) -> Result<Self, Error> {
        Self::at(name.into(), clips, Playhead::at_start(clip), 1.0)
    }

    pub(crate) fn at(name: String, clips: &ClipPool, playhead: Playhead, rate: f64) -> Result<Self, Error> {
        let clip = playhead.clip;
        let mut controller = Self {
            name,
            direction: Direction::Forward,
            paused: false,
            rate,
            clip,
            position: 0,
            clip_time: 0,
            clip_parameter: 0.0,
            keyframe: KeyframeIndex(0),
            keyframe_time: 0,
            keyframe_parameter: 0.0,
            sample: clips.sample(clip, 0.0)?,
        };
        controller.settle(clips, playhead);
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
        f64::from(self.keyframe_parameter)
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
        let mut playhead = self.playhead();
        playhead.set_clip(clips, clip)?;
        self.settle(clips, playhead);
        Ok(())
    }

    /// Goes to a time in seconds, which is clamped to the clip. No transition is taken.
    pub fn seek(&mut self, clips: &ClipPool, seconds: f64) -> Result<(), Error> {
        let mut playhead = self.playhead();
        playhead.seek(clips, seconds)?;
        self.settle(clips, playhead);
        Ok(())
    }

    /// Moves the playhead by direction × rate × `dt` seconds, through as many keyframes and
    /// transitions as that takes. The cost does not grow with `dt`. Returns what was covered, for
    /// [`Events`](crate::Events) and [`RootMotion`](crate::RootMotion).
    ///
    /// A cycle of transitions that takes no time pauses the controller.
    /// Fails unless `dt` is finite and 0 or more.
    pub fn update(&mut self, clips: &ClipPool, dt: f64) -> Result<Step, Error> {
        check_not_negative("a time step", dt)?;
        let mut playhead = self.playhead();
        let step = playhead.advance(clips, dt * self.rate)?;
        self.settle(clips, playhead);
        Ok(step)
    }

    fn playhead(&self) -> Playhead {
        Playhead { position: self.position, clip: self.clip, direction: self.direction, paused: self.paused }
    }

    #[inline]
    fn settle(&mut self, clips: &ClipPool, playhead: Playhead) {
        Playhead { position: self.position, clip: self.clip, direction: self.direction, paused: self.paused } =
            playhead;
        let clip = &clips[self.clip];
        self.clip_time = playhead.time(clip);
        self.clip_parameter = self.clip_time as f64 * clip.per_tick;
        let (keyframe, offset) = clips.locate(clip, self.clip_time);
        self.keyframe = keyframe.index;
        self.keyframe_time = offset;
        self.keyframe_parameter = (offset as f64 * keyframe.per_tick) as f32;
        self.sample = KeySample::within(clip, clips.keyframes_of(self.clip), keyframe, offset);
    }
}
