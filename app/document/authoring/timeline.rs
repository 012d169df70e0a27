//! Editing the chosen controller's clip. Keys are the picked ones, or with none, the one at the playhead.

use anyhow::{Context, ensure};
use sinew_engine::{Character, ClipIndex, ClipKind, Interpolation, Key, PoseIndex};

use super::pools;
use super::track::{SAME_KEY, Track, duplicate_pose, is_among, key_times, own_key};
use crate::document::{Driver, Playback, Select, State, Workbench};

/// Seconds.
const NEW_CLIP_LENGTH: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub enum TimelineAction {
    /// Picks the keys at these times.
    Pick(Vec<f64>),
    /// Moves keys by some seconds, keeping their spacing. None goes before the start.
    Move(f64),
    /// The same, but the keys also stay where they were.
    Copy(f64),
    Delete,
    Interpolate(Interpolation),
    /// It cannot be set short of the last key.
    Length(f64),
    /// Cuts off what comes before the playhead.
    TrimStart,
    /// Cuts off what comes after it.
    TrimEnd,
    NewClip,
    RenameClip(String),
    DeleteClip,
}

impl Workbench {
    pub(in crate::document) fn timeline(&mut self, action: TimelineAction) -> anyhow::Result<()> {
        match action {
            TimelineAction::NewClip => return self.new_clip(action.name()),
            TimelineAction::Pick(mut times) => {
                times.sort_by(f64::total_cmp);
                self.picked_keys = times;
                return Ok(());
            }
            _ => {}
        }
        let (_, state, controller) = self.scene.animated().context("there is no clip to edit")?;
        let (asset, clip, now, times) = (state.asset, controller.clip(), controller.clip_time(), self.keys_in_hand());
        let (name, playhead) = (action.name(), if action == TimelineAction::TrimStart { 0.0 } else { now });
        let is_for_keys = matches!(
            action,
            TimelineAction::Move(_) | TimelineAction::Copy(_) | TimelineAction::Delete | TimelineAction::Interpolate(_)
        );
        if is_for_keys && times.is_empty() {
            return Ok(());
        }
        let (moves, stays) = match action {
            TimelineAction::Move(_) | TimelineAction::Copy(_) => (true, false),
            TimelineAction::Interpolate(_) | TimelineAction::Length(_) | TimelineAction::RenameClip(_) => (false, true),
            _ => (false, false),
        };
        let after =
            self.history.edit(&mut self.scene, asset, name, |character| action.apply(character, clip, now, times))?;
        if !stays {
            self.picked_keys = if moves { after } else { Vec::new() };
        }
        self.scene.update(0.0)?;
        if self.scene.animated().is_some() {
            Playback::Scrub(playhead).apply(&mut self.scene)?;
        }
        Ok(())
    }

    /// The times of the keys that the timeline's commands act on, in order.
    pub fn keys_in_hand(&self) -> Vec<f64> {
        let Some((_, state, controller)) = self.scene.animated() else { return Vec::new() };
        let times = key_times(&self.scene.asset_of(state).character.clips, controller.clip()).map(|(time, _)| time);
        let among = |wanted: &[f64]| times.clone().filter(|&time| is_among(wanted, time)).collect::<Vec<_>>();
        Some(among(&self.picked_keys))
            .filter(|picked| !picked.is_empty())
            .unwrap_or_else(|| among(&[controller.clip_time()]))
    }

    /// Adds a blank clip, and shows it on the selected character.
    pub(super) fn new_clip(&mut self, step: &'static str) -> anyhow::Result<()> {
        let clip = self.edit_selected(step, add_blank_clip)?;
        self.show_clip(clip, true)
    }

    /// Has the selected character play a clip, on a state with a controller, which is made if need be.
    pub(in crate::document) fn show_clip(&mut self, clip: ClipIndex, paused: bool) -> anyhow::Result<()> {
        let (asset, scene) = (self.scene.selected().asset, &mut self.scene);
        let own = |&(_, state): &(_, &State)| state.asset == asset && state.driver == Driver::Controller;
        let selected = std::iter::once((scene.selected_key(), scene.selected()));
        let found = selected.chain(scene.states()).find(own).map(|(key, _)| key);
        match found {
            Some(key) => scene.select(Select::State(key)),
            None => drop(scene.add_state(asset, Driver::Controller)),
        }
        scene.update(0.0)?;
        Playback::Clip(clip).apply(scene)?;
        Playback::FirstFrame.apply(scene)?;
        scene.selected_mut().controller.iter_mut().for_each(|controller| controller.paused = paused);
        Ok(())
    }
}

impl TimelineAction {
    fn name(&self) -> &'static str {
        match self {
            Self::Move(..) => "key move",
            Self::Copy(..) => "key copy",
            Self::Delete => "key deletion",
            Self::Interpolate(..) => "interpolation",
            Self::Length(_) => "length",
            Self::TrimStart | Self::TrimEnd => "trim",
            Self::NewClip | Self::Pick(_) => "new clip",
            Self::RenameClip(_) => "clip name",
            Self::DeleteClip => "clip deletion",
        }
    }

    /// Returns where the keys that were at `times` are now.
    fn apply(
        self,
        character: &mut Character,
        clip: ClipIndex,
        now: f64,
        mut times: Vec<f64>,
    ) -> anyhow::Result<Vec<f64>> {
        match &self {
            Self::RenameClip(name) => return pools::rename_clip(&mut character.clips, clip, name).map(|()| times),
            Self::DeleteClip => return Ok(pools::remove_clip(&mut character.clips, clip).map(|()| Vec::new())?),
            Self::TrimStart | Self::TrimEnd => drop(own_key(character, clip, now)?),
            _ => {}
        }
        let mut track = Track::of(&character.clips, clip);
        match self {
            Self::Move(by) | Self::Copy(by) => {
                ensure!(by.is_finite(), "keys must move by a finite time");
                let keys = track.take(&times);
                let by = by.max(-keys.first().map_or(0.0, |(time, _)| *time));
                let moved = keys.iter().map(|&(time, key)| (time + by, key)).collect();
                if matches!(self, Self::Copy(..)) {
                    track.put(keys);
                }
                track.put(moved);
                times.iter_mut().for_each(|time| *time += by);
            }
            Self::Delete => drop(track.take(&times)),
            Self::Interpolate(mode) => {
                let mut keys = track.take(&times);
                keys.iter_mut().for_each(|(_, key)| key.interpolation = mode);
                track.put(keys);
            }
            Self::Length(seconds) => track.length = seconds,
            Self::TrimStart => {
                track.keys.retain(|(time, _)| *time > now - SAME_KEY);
                let start = track.keys.first().map_or(now, |(time, _)| *time);
                track.keys.iter_mut().for_each(|(time, _)| *time -= start);
                track.length -= start;
            }
            Self::TrimEnd => {
                track.keys.retain(|(time, _)| *time < now + SAME_KEY);
                track.length = now;
            }
            Self::Pick(_) | Self::NewClip | Self::RenameClip(_) | Self::DeleteClip => {}
        }
        track.store(&mut character.clips, clip).map(|()| times)
    }
}

/// Adds a clip with one key, of the rest pose.
pub(in crate::document) fn add_blank_clip(character: &mut Character) -> anyhow::Result<ClipIndex> {
    let key = Key::new(duplicate_pose(character, PoseIndex::BASE)?, NEW_CLIP_LENGTH, Interpolation::Smoothstep);
    Ok(character.clips.add("motion", ClipKind::Authored, [key])?)
}
