//! Timeline edits to the active controller's clip. They act on the selected keys, or else on the one at the playhead.

use anyhow::{Context, ensure};
use sinew_engine::{Character, ClipIndex, ClipKind, Interpolation, Kernels, Key, PoseIndex};

use super::key_list::{KeyList, SAME_KEY, duplicate_pose, own_key};
use crate::document::{Playback, Scene};

/// Seconds.
const NEW_CLIP_LENGTH: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub enum TimelineAction {
    /// Selects the keys at these times.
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

pub fn apply(action: TimelineAction, scene: &mut Scene) -> anyhow::Result<()> {
    use TimelineAction::*;
    match action {
        NewClip => return new_clip(scene, action.name()),
        Pick(mut times) => {
            times.sort_by(f64::total_cmp);
            scene.selection.keys = times;
            return Ok(());
        }
        _ => {}
    }
    let (.., controller) = scene.animated().context("there is no clip to edit")?;
    let (clip, now, times) = (controller.clip(), controller.clip_time(), scene.active_keys());
    if times.is_empty() && matches!(action, Move(_) | Copy(_) | Delete | Interpolate(_)) {
        return Ok(());
    }
    let (playhead, kernels) = (if action == TrimStart { 0.0 } else { now }, scene.stage.kernels());
    let (moves, keeps_selection) =
        (matches!(action, Move(_) | Copy(_)), matches!(action, Interpolate(_) | Length(_) | RenameClip(_)));
    let after = scene.edit(action.name(), |character| action.edit(kernels, character, clip, now, times))?;
    if !keeps_selection {
        scene.selection.keys = if moves { after } else { Vec::new() };
    }
    scene.update(0.0)?;
    if scene.animated().is_some() { scene.control(Playback::Scrub(playhead)) } else { Ok(()) }
}

/// Adds a blank clip, as an undo step named `step`, and shows it on the selected character.
pub(super) fn new_clip(scene: &mut Scene, step: &'static str) -> anyhow::Result<()> {
    let clip = scene.edit(step, add_blank_clip)?;
    scene.show_clip(clip, true)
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
    fn edit(
        self,
        kernels: Kernels,
        character: &mut Character,
        clip: ClipIndex,
        now: f64,
        mut times: Vec<f64>,
    ) -> anyhow::Result<Vec<f64>> {
        match &self {
            Self::RenameClip(name) => return Ok(character.clips.rename(clip, name).map(|()| times)?),
            Self::DeleteClip => return Ok(character.clips.remove(clip).map(|()| Vec::new())?),
            Self::TrimStart | Self::TrimEnd => drop(own_key(kernels, character, clip, now)?),
            _ => {}
        }
        let mut list = KeyList::of(&character.clips, clip);
        match self {
            Self::Move(by) | Self::Copy(by) => {
                ensure!(by.is_finite(), "keys must move by a finite time");
                let keys = list.take(&times);
                let by = by.max(-keys.first().map_or(0.0, |(time, _)| *time));
                let moved = keys.iter().map(|&(time, key)| (time + by, key)).collect();
                if matches!(self, Self::Copy(..)) {
                    list.put(keys);
                }
                list.put(moved);
                times.iter_mut().for_each(|time| *time += by);
            }
            Self::Delete => drop(list.take(&times)),
            Self::Interpolate(mode) => {
                let mut keys = list.take(&times);
                keys.iter_mut().for_each(|(_, key)| key.interpolation = mode);
                list.put(keys);
            }
            Self::Length(seconds) => list.length = seconds,
            Self::TrimStart => {
                list.keys.retain(|(time, _)| *time > now - SAME_KEY);
                let start = list.keys.first().map_or(now, |(time, _)| *time);
                list.keys.iter_mut().for_each(|(time, _)| *time -= start);
                character.clips.annotations_mut(clip)?.crop(start, list.length.max(start))?;
                list.length -= start;
            }
            Self::TrimEnd => {
                list.keys.retain(|(time, _)| *time < now + SAME_KEY);
                character.clips.annotations_mut(clip)?.crop(0.0, now)?;
                list.length = now;
            }
            Self::Pick(_) | Self::NewClip | Self::RenameClip(_) | Self::DeleteClip => {}
        }
        list.store(&mut character.clips, clip).map(|()| times)
    }
}

/// Adds a clip with one key, of the rest pose.
pub(in crate::document) fn add_blank_clip(character: &mut Character) -> anyhow::Result<ClipIndex> {
    let key = Key::new(duplicate_pose(character, PoseIndex::BASE)?, NEW_CLIP_LENGTH, Interpolation::Smoothstep);
    Ok(character.clips.add("motion", ClipKind::Authored, [key])?)
}
