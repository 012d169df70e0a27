//! One clock for the scene: the other actors keep time with the active controller.

use serde::{Deserialize, Serialize};
use sinew_engine::{ClipPool, Direction, Error};

use super::player::Player;
use super::{Instance, InstanceKey, Stage};
use crate::document::assets::Assets;

/// A controller as it is saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Playhead {
    pub clip: String,
    seconds: f64,
    rate: f32,
    reverse: bool,
    paused: bool,
}

impl Playhead {
    /// Fails if there is no such clip, or a number is out of range.
    pub(in crate::document) fn check(&self, clips: &ClipPool) -> Result<(), Error> {
        self.player(clips).map(drop)
    }

    fn player(&self, clips: &ClipPool) -> Result<Player, Error> {
        let mut player = Player::new(clips, clips.find(&self.clip)?)?;
        player.change(clips, |track| {
            track.set_direction(if self.reverse { Direction::Reverse } else { Direction::Forward });
            track.set_paused(self.paused);
            track.set_rate(self.rate)?;
            track.seek(clips, self.seconds)
        })?;
        Ok(player)
    }
}

impl Instance {
    pub(in crate::document) fn playhead(&self, clips: &ClipPool) -> Option<Playhead> {
        let controller = self.controller()?;
        Some(Playhead {
            clip: clips.get(controller.clip()).ok()?.name().to_owned(),
            seconds: controller.clip_time(),
            rate: controller.rate() as f32,
            reverse: controller.direction == Direction::Reverse,
            paused: controller.paused,
        })
    }

    /// One that does not fit the clips is passed over.
    pub(in crate::document) fn set_playhead(&mut self, playhead: &Playhead, clips: &ClipPool) {
        self.player = playhead.player(clips).ok();
    }

    /// Plays its clip from the start for `seconds`, even if it is paused. On one clock, that is at full speed and forward.
    pub(super) fn replay(&mut self, clips: &ClipPool, seconds: f64, one_clock: bool) -> Result<(), Error> {
        let Some(player) = &mut self.player else { return Ok(()) };
        player.change(clips, |track| {
            if one_clock {
                track.set_direction(Direction::Forward);
                track.set_rate(1.0)?;
            }
            track.set_paused(false);
            track.set_clip(clips, track.clip())
        })?;
        player.update(clips, seconds)
    }
}

impl Stage {
    /// Gives the others the lead's rate, and pauses them with it. Directions differ, since a ping-pong clip turns round.
    pub(in crate::document) fn keep_pace(&mut self, assets: &Assets, lead: InstanceKey) -> Result<(), Error> {
        let Some(pace) = self[lead].controller().filter(|_| self.one_clock) else { return Ok(()) };
        let (rate, paused) = (pace.rate() as f32, pace.paused);
        for &key in self.row.iter().filter(|&&key| key != lead) {
            let instance = &mut self.instances[key];
            let (Some(player), clips) = (&mut instance.player, &assets[instance.asset].character.clips) else {
                continue;
            };
            if player.find_clip(clips) {
                player.change(clips, |track| {
                    track.set_paused(paused);
                    track.set_rate(rate)
                })?;
            }
        }
        Ok(())
    }

    /// Turns the others round, when the user has turned the lead round.
    pub(in crate::document) fn flip_others(&mut self, assets: &Assets, lead: InstanceKey) -> Result<(), Error> {
        for &key in self.row.iter().filter(|&&key| self.one_clock && key != lead) {
            let instance = &mut self.instances[key];
            super::Playback::FlipDirection.apply(instance, &assets[instance.asset].character.clips)?;
        }
        Ok(())
    }

    /// Shows the others as a video does at the lead's time.
    pub(in crate::document) fn keep_time(&mut self, assets: &Assets, lead: InstanceKey) -> Result<(), Error> {
        let Some(time) = self[lead].controller().filter(|_| self.one_clock) else { return Ok(()) };
        let (seconds, direction) = (time.clip_time(), time.direction);
        for &key in self.row.iter().filter(|&&key| key != lead) {
            let instance = &mut self.instances[key];
            let clips = &assets[instance.asset].character.clips;
            if instance.player.as_mut().is_some_and(|player| player.find_clip(clips)) {
                instance.replay(clips, seconds, true)?;
            }
        }
        if direction == Direction::Reverse {
            self.flip_others(assets, lead)?;
        }
        self.keep_pace(assets, lead)
    }
}
