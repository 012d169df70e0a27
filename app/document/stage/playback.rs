//! The transport commands.

use sinew_engine::{Clip, ClipIndex, ClipPool, Direction, Error, Interpolation, Track, Transition};

use super::Instance;
use crate::document::Edit;
use crate::document::ring::{cycle, neighbour};

const SLOW_MOTION: [f32; 4] = [1.0, 0.5, 0.25, 0.1];
/// Times closer than this are the same frame.
const SAME_TIME: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Playback {
    PlayPause,
    FirstFrame,
    LastFrame,
    /// One frame forward or back.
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
    /// Controls an instance's track. A command that changes the clip instead comes back as an edit.
    pub(in crate::document) fn apply(self, instance: &mut Instance, clips: &ClipPool) -> Result<Option<Edit>, Error> {
        let Some(player) = &mut instance.player else { return Ok(None) };
        let controller = player.controller().clone();
        let clip = controller.clip();
        let next_end = || neighbour(&EndAction::ALL, EndAction::of(&clips[clip]), 1).unwrap_or(EndAction::Loop);
        let mode = || clips.keyframes()[controller.keyframe()].interpolation();
        Ok(Some(match self {
            Self::EndAction(action) => Edit::Transitions(clip, action.transitions()),
            Self::NextEndAction => Edit::Transitions(clip, next_end().transitions()),
            Self::Interpolation(mode) => Edit::Interpolation(clip, mode),
            Self::NextInterpolation => {
                Edit::Interpolation(clip, neighbour(Interpolation::ALL, Some(mode()), 1).unwrap_or_default())
            }
            _ => {
                return player.change(clips, |track| self.control(track, controller.clip_time(), clips)).map(|()| None);
            }
        }))
    }

    fn control(self, track: &mut Track, now: f64, clips: &ClipPool) -> Result<(), Error> {
        let clip = &clips[track.clip()];
        let mut frames = clips.frames(clip.index()).map(|(time, _)| time);
        let last = frames.clone().next_back().unwrap_or(0.0);
        let (before_first, past_last) = if clip.loops() { (last, 0.0) } else { (0.0, last.max(now)) };
        let mut scrub = |seconds| {
            track.set_paused(true);
            track.seek(clips, seconds)
        };
        match self {
            Self::FirstFrame => scrub(0.0)?,
            Self::LastFrame => scrub(last)?,
            Self::Step(Direction::Forward) => scrub(frames.find(|&time| time > now + SAME_TIME).unwrap_or(past_last))?,
            Self::Step(Direction::Reverse) => {
                scrub(frames.rfind(|&time| time < now - SAME_TIME).unwrap_or(before_first))?
            }
            Self::Scrub(seconds) => scrub(seconds)?,
            Self::PlayPause => {
                let end = if track.direction() == Direction::Forward { clip.duration() } else { 0.0 };
                // Otherwise it would stop again at once.
                if track.is_paused() && now == end && clip.transition(track.direction()) == Transition::STOP {
                    track.set_clip(clips, clip.index())?;
                }
                track.set_paused(!track.is_paused());
            }
            Self::NextClip(step) => {
                track.set_clip(clips, ClipIndex(cycle(clip.index().get(), step, clips.clips().len()) as u32))?;
            }
            Self::Clip(clip) => track.set_clip(clips, clip)?,
            Self::FlipDirection => track.set_direction(track.direction().flipped()),
            Self::SlowMotion => track.set_rate(neighbour(&SLOW_MOTION, Some(track.rate()), 1).unwrap_or(1.0))?,
            Self::Rate(rate) => track.set_rate(rate as f32)?,
            Self::EndAction(_) | Self::NextEndAction | Self::Interpolation(_) | Self::NextInterpolation => {}
        }
        Ok(())
    }
}
