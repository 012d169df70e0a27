//! One playing clip of an animator.

use std::sync::atomic::{AtomicU32, Ordering};

use smallvec::SmallVec;

use crate::model::error::{Error, check_not_negative};
use crate::model::index::ClipIndex;
use crate::model::time::{ClipPool, Direction, KeySample, ticks};
use crate::runtime::pipeline::Blend;
use crate::runtime::playback::{ClipController, Playhead, Step};

/// One track is stored inline, so that a crowd that plays single clips reads no other memory.
pub(super) type Tracks = SmallVec<[Track; 1]>;

/// Identifies a track of an [`Animator`](crate::Animator), while others are added and removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TrackId(u32);

impl TrackId {
    /// One counter for all animators keeps each small. No result depends on an id's value.
    pub(super) fn next() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A clip player: a playhead that moves as a [`ClipController`]'s does, with a weight and a blend mode.
#[derive(Clone, Debug)]
#[doc(alias = "ClipPlayer")]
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

    /// Its blend mode.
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

    /// Goes to a time in seconds, which is clamped to the clip. Seeking fires no events and gives no root motion.
    pub fn seek(&mut self, clips: &ClipPool, seconds: f64) -> Result<(), Error> {
        self.playhead.seek(clips, seconds)?;
        self.step = self.playhead.standstill();
        Ok(())
    }

    /// Switches to another clip, at its start or, if playing in reverse, at its end.
    pub fn set_clip(&mut self, clips: &ClipPool, clip: ClipIndex) -> Result<(), Error> {
        self.playhead.set_clip(clips, clip)?;
        self.step = self.playhead.standstill();
        Ok(())
    }

    /// A controller at the same place, rate and direction, which shows the keyframe and the
    /// parameters there. Changing it does not change the track.
    pub fn to_controller(&self, name: impl Into<String>, clips: &ClipPool) -> Result<ClipController, Error> {
        ClipController::at(name.into(), clips, self.playhead, f64::from(self.rate))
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

    /// Whether it was paused, or has stopped at an end. Its fade continues regardless.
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

    /// A copy that is `seconds` further on. It takes no transition, or a loop's jump back would count as speed.
    pub(super) fn extrapolated(&self, seconds: f64) -> Self {
        let (mut later, ahead) = (self.clone(), ticks::from_seconds(seconds * f64::from(self.rate)));
        later.fade.advance(seconds as f32);
        later.playhead.position = match self.playhead.direction {
            _ if self.playhead.paused => self.playhead.position,
            Direction::Forward => self.playhead.position.saturating_add(ahead),
            Direction::Reverse => self.playhead.position - ahead,
        };
        later
    }
}

pub(super) fn mixed_weight(tracks: &[Track], weight: fn(&Track) -> f32) -> f32 {
    tracks.iter().filter(|track| track.is_mixed()).map(weight).sum::<f32>().min(f32::MAX)
}

/// Each mixed track that has any weight, with its share of the mix.
pub(super) fn mixed_shares(tracks: &[Track]) -> impl Iterator<Item = (&Track, f64)> {
    let total = f64::from(mixed_weight(tracks, Track::faded_weight));
    let weighted = tracks.iter().filter(|track| track.is_mixed() && track.faded_weight() > 0.0);
    weighted.map(move |track| (track, f64::from(track.faded_weight()) / total))
}
