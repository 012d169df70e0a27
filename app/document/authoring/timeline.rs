//! Timeline edits to the active controller's clip. They act on the selected keys, or else on the one at the playhead.

use anyhow::Context;
use sinew_engine::edit::channels;
use sinew_engine::{Character, ClipIndex, ClipKind, Direction, Interpolation, Kernels, Key, PoseIndex};

use super::channel_keys::{Targets, map_curves};
use super::frames::{frame_rate, select_range, snap_time, step_key};
use super::key_list::{KeyList, SAME_KEY, duplicate_pose, own_key};
use super::retiming::Retiming;
use crate::document::graphs::names::{self, Named};
use crate::document::{KeyScope, Playback, Scene};

/// Seconds.
const NEW_CLIP_LENGTH: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub enum TimelineAction {
    /// Selects the keys at these times.
    Pick(Vec<f64>),
    /// Selects the frames between two times, in either order, and the keys on them.
    PickRange([f64; 2]),
    Scope(KeyScope),
    /// Moves the playhead to the next key.
    StepKey(Direction),
    /// Moves keys by some seconds, keeping their spacing. None goes before the start.
    Move(f64),
    /// The same, but the keys also stay where they were.
    Copy(f64),
    /// Scales the keys' times about the first, so that they span this many seconds.
    Stretch(f64),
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
        StepKey(direction) => return step_key(scene, direction),
        Pick(times) => {
            scene.selection.pick(times);
            scene.selection.range = None;
        }
        PickRange(ends) => select_range(scene, ends),
        Scope(scope) => {
            scene.selection.scope = scope;
            scene.selection.channel_keys.clear();
        }
        _ => return edit_clip(action, scene),
    }
    Ok(())
}

fn edit_clip(action: TimelineAction, scene: &mut Scene) -> anyhow::Result<()> {
    use TimelineAction::*;
    let (.., controller) = scene.animated().context("there is no clip to edit")?;
    let (clip, fps, kernels) = (controller.clip(), frame_rate(scene), scene.stage.kernels());
    let (targets, is_trim) = (Targets::of(scene, clip), matches!(action, TrimStart | TrimEnd));
    if targets.times.is_empty() && matches!(action, Move(_) | Copy(_) | Stretch(_) | Delete | Interpolate(_)) {
        return Ok(());
    }
    // A cut between frames would leave them unevenly spaced, and so change the clip's rate.
    let now = if is_trim { snap_time(scene, fps, controller.clip_time()) } else { controller.clip_time() };
    let now = now.min(scene.duration());
    let retiming = match action {
        Move(by) | Copy(by) => Some(Retiming::shift(&targets.times, by)?),
        Stretch(span) => Some(Retiming::stretch(&targets.times, span, fps)?),
        _ => None,
    };
    let uses_curves = match action {
        Length(_) | TrimStart | TrimEnd => channels::stored(scene.character(), clip).is_some(),
        // Curves are baked on frames, wherever their keys are.
        _ => !targets.are_whole_poses || retiming.is_some_and(Retiming::leaves_frames),
    };
    scene.edit(action.name(), |character| match &action {
        RenameClip(name) => {
            let old = character.clips[clip].name().to_owned();
            names::follow(character, Named::Clip, &old, name);
            Ok(character.clips.rename(clip, name)?)
        }
        DeleteClip => Ok(character.clips.remove(clip)?),
        _ if uses_curves => action.edit_curves(character, (clip, now), &targets, retiming),
        _ => action.edit_poses(kernels, character, (clip, now), &targets.times, retiming),
    })?;
    let selection = &mut scene.selection;
    if let Some(retiming) = retiming {
        selection.keys = if selection.channel_keys.is_empty() { targets.times } else { Vec::new() };
        let times = selection.keys.iter_mut().chain(selection.channel_keys.values_mut().flatten());
        times.for_each(|time| *time = retiming.time(*time));
        selection.range = None;
    } else if !matches!(action, Interpolate(_) | Length(_) | RenameClip(_)) {
        selection.pick(Vec::new());
    }
    scene.update(0.0)?;
    let playhead = if action == TrimStart { 0.0 } else { now };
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
            Self::Stretch(_) => "time scaling",
            Self::Delete => "key deletion",
            Self::Interpolate(..) => "interpolation",
            Self::Length(_) => "length",
            Self::TrimStart | Self::TrimEnd => "trim",
            Self::NewClip => "new clip",
            Self::Pick(_) | Self::PickRange(_) | Self::Scope(_) | Self::StepKey(_) => "selection",
            Self::RenameClip(_) => "clip name",
            Self::DeleteClip => "clip deletion",
        }
    }

    fn edit_poses(
        &self,
        kernels: Kernels,
        character: &mut Character,
        (clip, now): (ClipIndex, f64),
        times: &[f64],
        retiming: Option<Retiming>,
    ) -> anyhow::Result<()> {
        if matches!(self, Self::TrimStart | Self::TrimEnd) {
            own_key(kernels, character, clip, now)?;
        }
        let mut list = KeyList::of(&character.clips, clip);
        match (self, retiming) {
            (_, Some(retiming)) => {
                let keys = list.take(times);
                let moved = keys.iter().map(|&(time, key)| (retiming.time(time), key)).collect();
                if matches!(self, Self::Copy(..)) {
                    list.put(keys);
                }
                list.put(moved);
            }
            (Self::Delete, _) => drop(list.take(times)),
            (&Self::Interpolate(mode), _) => {
                let mut keys = list.take(times);
                keys.iter_mut().for_each(|(_, key)| key.interpolation = mode);
                list.put(keys);
            }
            (&Self::Length(seconds), _) => list.length = seconds,
            (Self::TrimStart, _) => {
                list.keys.retain(|(time, _)| *time > now - SAME_KEY);
                let start = list.keys.first().map_or(now, |(time, _)| *time);
                list.keys.iter_mut().for_each(|(time, _)| *time -= start);
                character.clips.annotations_mut(clip)?.crop(start, list.length.max(start))?;
                list.length -= start;
            }
            (Self::TrimEnd, _) => {
                list.keys.retain(|(time, _)| *time < now + SAME_KEY);
                character.clips.annotations_mut(clip)?.crop(0.0, now)?;
                list.length = now;
            }
            _ => {}
        }
        list.store(&mut character.clips, clip)
    }

    fn edit_curves(
        &self,
        character: &mut Character,
        (clip, now): (ClipIndex, f64),
        targets: &Targets,
        retiming: Option<Retiming>,
    ) -> anyhow::Result<()> {
        let length = character.clips[clip].duration();
        let [start, end] = if *self == Self::TrimStart { [now, length] } else { [0.0, now] };
        if matches!(self, Self::TrimStart | Self::TrimEnd) {
            character.clips.annotations_mut(clip)?.crop(start, end)?;
        }
        Ok(channels::edit(character, clip, |curves| match (self, retiming) {
            (_, Some(retiming)) => targets.change(curves, matches!(self, Self::Copy(_)), |key| Some(retiming.key(key))),
            (Self::Delete, _) => targets.change(curves, false, |_| None),
            (&Self::Interpolate(mode), _) => targets.change(curves, false, |mut key| {
                key.interpolation = mode;
                Some(key)
            }),
            (&Self::Length(seconds), _) => curves.set_length(seconds),
            (Self::TrimStart | Self::TrimEnd, _) => {
                map_curves(curves, |curve| curve.cropped(start, end))?;
                curves.set_length(end - start)
            }
            _ => Ok(()),
        })?)
    }
}

/// Adds a clip with one key, of the rest pose.
pub(in crate::document) fn add_blank_clip(character: &mut Character) -> anyhow::Result<ClipIndex> {
    let key = Key::new(duplicate_pose(character, PoseIndex::BASE)?, NEW_CLIP_LENGTH, Interpolation::Smoothstep);
    Ok(character.clips.add("motion", ClipKind::Authored, [key])?)
}
