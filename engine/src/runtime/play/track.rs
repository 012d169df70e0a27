//! One playing clip of an animator.

use std::sync::atomic::{AtomicU32, Ordering};

use crate::model::error::{Error, check_not_negative};
use crate::model::index::ClipIndex;
use crate::model::time::{ClipPool, Direction, KeySample, ticks};
use crate::runtime::pipeline::{Blend, Weighted};
use crate::runtime::playback::{Playhead, Step};

/// Names a track of an [`Animator`](crate::Animator), while others come and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TrackId(u32);

impl TrackId {
    /// Counting for all animators spares each a counter of its own.
    pub(super) fn next() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A [`Layer`](crate::Layer) that plays: a playhead that moves as a
/// [`ClipController`](crate::ClipController)'s does, with a weight and a way to blend.
#[derive(Clone, Debug)]
pub struct Track {
    pub(super) id: TrackId,
    pub(super) playhead: Playhead,
    step: Step,
    pub(super) rate: f32,
    pub(super) weight: f32,
    pub(super) fade: Fade,
    pub(super) blend: Blend,
}

/// A factor on a track's weight, moving at a steady speed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fade {
    pub now: f32,
    /// 0 for a track that is leaving.
    pub target: f32,
    pub seconds_left: f32,
}

impl Fade {
    pub fn new(from: f32, target: f32, seconds: f64) -> Self {
        let seconds_left = (seconds as f32).min(f32::MAX);
        Self { now: if seconds_left > 0.0 { from } else { target }, target, seconds_left }
    }

    #[inline(always)]
    pub fn advance(&mut self, dt: f32) {
        // The margin lets steps that add up to the fade's length end it, however they round.
        if dt * 1.001 >= self.seconds_left {
            (self.now, self.seconds_left) = (self.target, 0.0);
        } else {
            self.now += (self.target - self.now) * (dt / self.seconds_left);
            self.seconds_left -= dt;
        }
    }
}

impl Track {
    /// At the start of `clip`, playing forward at rate 1, [mixed](Blend::Mix) with weight 1.
    /// A clip that is not in the pool is refused when the track is first used.
    pub fn new(clip: ClipIndex) -> Self {
        let (playhead, fade) = (Playhead::at_start(clip), Fade::new(1.0, 1.0, 0.0));
        Self {
            id: TrackId::next(),
            playhead,
            step: playhead.standstill(),
            rate: 1.0,
            weight: 1.0,
            fade,
            blend: Blend::Mix,
        }
    }

    /// The same track, blended another way.
    pub fn with_blend(self, blend: Blend) -> Self {
        Self { blend, ..self }
    }

    /// A clone has the same one.
    pub fn id(&self) -> TrackId {
        self.id
    }

    /// How it meets the other tracks.
    pub fn blend(&self) -> &Blend {
        &self.blend
    }

    /// The clip being played. A [`Transition`](crate::Transition) may change it.
    pub fn clip(&self) -> ClipIndex {
        self.playhead.clip
    }

    /// Seconds since the clip's start.
    pub fn time(&self) -> f64 {
        ticks::to_seconds(self.playhead.position)
    }

    /// Goes to a time in seconds, which is clamped to the clip. That is no [`step`](Self::step).
    pub fn seek(&mut self, clips: &ClipPool, seconds: f64) -> Result<(), Error> {
        self.playhead.seek(clips, seconds)?;
        self.step = self.playhead.standstill();
        Ok(())
    }

    /// What the last update covered, for [`Events`](crate::Events) and [`RootMotion`](crate::RootMotion).
    pub fn step(&self) -> Step {
        self.step
    }

    /// Clip seconds for each real second.
    pub fn rate(&self) -> f32 {
        self.rate
    }

    /// Fails unless `rate` is finite and 0 or more; [`set_direction`](Self::set_direction) reverses.
    pub fn set_rate(&mut self, rate: f32) -> Result<(), Error> {
        check_not_negative("a rate", f64::from(rate))?;
        self.rate = rate;
        Ok(())
    }

    /// Which way it plays. A transition may change it.
    pub fn direction(&self) -> Direction {
        self.playhead.direction
    }

    /// Sets which way it plays.
    pub fn set_direction(&mut self, direction: Direction) {
        self.playhead.direction = direction;
    }

    /// Whether it was paused, or has stopped at an end. Its fade goes on regardless.
    pub fn is_paused(&self) -> bool {
        self.playhead.paused
    }

    /// Pauses or resumes.
    pub fn set_paused(&mut self, paused: bool) {
        self.playhead.paused = paused;
    }

    /// The weight as set.
    pub fn weight(&self) -> f32 {
        self.weight
    }

    /// Fails unless `weight` is finite and 0 or more. A track with none is not sampled.
    pub fn set_weight(&mut self, weight: f32) -> Result<(), Error> {
        check_not_negative("a track's weight", f64::from(weight))?;
        self.weight = weight;
        Ok(())
    }

    /// The weight that is blended: as set, times how far the track has faded in.
    #[inline]
    pub fn faded_weight(&self) -> f32 {
        (self.weight * self.fade.now).min(f32::MAX)
    }

    /// Whether it is fading out, to be removed.
    #[inline]
    pub fn is_leaving(&self) -> bool {
        self.fade.target == 0.0
    }

    #[inline]
    pub(super) fn is_mixed(&self) -> bool {
        matches!(self.blend, Blend::Mix)
    }

    #[inline]
    pub(super) fn has_left(&self) -> bool {
        self.is_leaving() && self.fade.seconds_left == 0.0
    }

    #[inline(never)]
    pub(super) fn sample(&self, clips: &ClipPool) -> Result<KeySample, Error> {
        self.playhead.sample(clips)
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, clips: &ClipPool, dt: f64) -> Result<(), Error> {
        self.step = self.playhead.advance(clips, dt * f64::from(self.rate))?;
        self.fade.advance(dt as f32);
        Ok(())
    }
}

impl Weighted for Track {
    #[inline]
    fn weighting(&self) -> (f32, &Blend) {
        (self.faded_weight(), &self.blend)
    }
}
