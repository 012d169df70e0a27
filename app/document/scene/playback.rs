//! The controls of the chosen controller.

use sinew_engine::{Clip, ClipController, ClipIndex, ClipPool, Direction, Error, Interpolation, Transition};

use super::Scene;
use crate::document::Edit;
use crate::document::ring::{cycle, neighbour};

const SLOW_MOTION: [f64; 4] = [1.0, 0.5, 0.25, 0.1];
/// Times closer than this are the same frame.
const SAME_TIME: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Playback {
    PlayPause,
    FirstFrame,
    LastFrame,
    /// One frame on, or back.
    Step(Direction),
    /// Pauses at a time in seconds.
    Scrub(f64),
    NextClip(isize),
    Clip(ClipIndex),
    FlipDirection,
    /// The next slower rate, and from the slowest back to 1.
    SlowMotion,
    Rate(f64),
    EndAction(EndAction),
    NextEndAction,
    Interpolation(Interpolation),
    NextInterpolation,
}

/// The usual pairs of transitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndAction {
    Loop,
    PingPong,
    Stop,
}

impl EndAction {
    pub const ALL: [Self; 3] = [Self::Loop, Self::PingPong, Self::Stop];

    /// `None` if the clip has some other pair.
    pub fn of(clip: &Clip) -> Option<Self> {
        Self::ALL.into_iter().find(|action| action.transitions() == clip.transitions())
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Loop => "loop",
            Self::PingPong => "ping-pong",
            Self::Stop => "stop",
        }
    }

    fn transitions(self) -> [Transition; 2] {
        match self {
            Self::Loop => Transition::LOOP,
            Self::PingPong => Transition::PING_PONG,
            Self::Stop => [Transition::STOP; 2],
        }
    }
}

impl Playback {
    /// Works the chosen controller. What belongs to the clip instead comes back as an edit.
    pub(in crate::document) fn apply(self, scene: &mut Scene) -> Result<Option<Edit>, Error> {
        let Some((key, ..)) = scene.controlled() else { return Ok(None) };
        let state = &mut scene.states[key];
        let clips = &scene.assets[state.asset].character.clips;
        state.controller.as_mut().map_or(Ok(None), |controller| self.work(controller, clips))
    }

    fn work(self, controller: &mut ClipController, clips: &ClipPool) -> Result<Option<Edit>, Error> {
        let (clip, now) = (controller.clip(), controller.clip_time());
        let mut frames = clips.frames(clip).map(|(time, _)| time);
        let last = frames.clone().next_back().unwrap_or(0.0);
        let (before_first, past_last) = if clips[clip].loops() { (last, 0.0) } else { (0.0, last.max(now)) };
        let then = |playback: Self, controller| playback.work(controller, clips);
        match self {
            Self::PlayPause => {
                let end = if controller.direction == Direction::Forward { clips[clip].duration() } else { 0.0 };
                // Otherwise it would stop again at once.
                if controller.paused && now == end && clips[clip].transition(controller.direction) == Transition::STOP {
                    controller.set_clip(clips, clip)?;
                }
                controller.paused = !controller.paused;
            }
            Self::FirstFrame => return then(Self::Scrub(0.0), controller),
            Self::LastFrame => return then(Self::Scrub(last), controller),
            Self::Step(Direction::Forward) => {
                return then(Self::Scrub(frames.find(|&time| time > now + SAME_TIME).unwrap_or(past_last)), controller);
            }
            Self::Step(Direction::Reverse) => {
                let time = frames.rfind(|&time| time < now - SAME_TIME).unwrap_or(before_first);
                return then(Self::Scrub(time), controller);
            }
            Self::Scrub(seconds) => {
                controller.paused = true;
                controller.seek(clips, seconds)?;
            }
            Self::NextClip(step) => {
                controller.set_clip(clips, ClipIndex(cycle(clip.get(), step, clips.clips().len()) as u32))?;
            }
            Self::Clip(clip) => controller.set_clip(clips, clip)?,
            Self::FlipDirection => controller.direction = controller.direction.flipped(),
            Self::SlowMotion => {
                controller.set_rate(neighbour(&SLOW_MOTION, Some(controller.rate()), 1).unwrap_or(1.0))?
            }
            Self::Rate(rate) => controller.set_rate(rate)?,
            Self::EndAction(action) => return Ok(Some(Edit::Transitions(clip, action.transitions()))),
            Self::NextEndAction => {
                let next = neighbour(&EndAction::ALL, EndAction::of(&clips[clip]), 1).unwrap_or(EndAction::Loop);
                return then(Self::EndAction(next), controller);
            }
            Self::Interpolation(mode) => return Ok(Some(Edit::Interpolation(clip, mode))),
            Self::NextInterpolation => {
                let current = clips.keyframes()[controller.keyframe()].interpolation();
                return then(
                    Self::Interpolation(neighbour(Interpolation::ALL, Some(current), 1).unwrap_or_default()),
                    controller,
                );
            }
        }
        Ok(None)
    }
}
