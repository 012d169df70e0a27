//! The active clip's frames, and the keys that the timeline shows.

use sinew_engine::edit::{self, channels};
use sinew_engine::{Character, ClipIndex, Direction};

use super::key_list::{SAME_KEY, is_among, key_times};
use crate::document::{KeyScope, Playback, Scene};

/// The rate of a scene with no clip.
const DEFAULT_RATE: f64 = 30.0;

/// The frames a second of the active controller's clip.
pub fn frame_rate(scene: &Scene) -> f64 {
    scene.controlled().map_or(DEFAULT_RATE, |(_, instance, controller)| {
        let (character, clip) = (&scene.asset_of(instance).character, controller.clip());
        channels::stored(character, clip)
            .map_or_else(|| edit::frame_rate(&character.clips, clip), |all| all.frame_rate())
    })
}

/// The nearest frame at `fps`, or the active clip's nearest key if that is nearer.
pub fn snap_time(scene: &Scene, fps: f64, seconds: f64) -> f64 {
    let keys = scene.controlled().into_iter().flat_map(|(_, instance, controller)| {
        key_times(&scene.asset_of(instance).character.clips, controller.clip()).map(|(time, _)| time)
    });
    let key = keys.min_by(|a, b| (a - seconds).abs().total_cmp(&(b - seconds).abs()));
    key.filter(|key| (key - seconds).abs() <= 0.5 / fps).unwrap_or((seconds * fps).round() / fps)
}

/// The times at which any joint of a clip has a key, in order.
pub(super) fn all_keys(character: &Character, clip: ClipIndex) -> Vec<f64> {
    match channels::stored(character, clip) {
        Some(curves) => curves.key_times().to_vec(),
        None => key_times(&character.clips, clip).map(|(time, _)| time).collect(),
    }
}

/// The times of the keys in the key row: those of the joints in the selection's scope.
pub fn row_keys(scene: &Scene) -> Vec<f64> {
    let Some((.., controller)) = scene.animated() else { return Vec::new() };
    match channels::stored(scene.character(), controller.clip()).filter(|_| scene.selection.scope != KeyScope::All) {
        Some(curves) => {
            let in_scope = nodes_in_scope(scene);
            curves.key_times_of(|node| in_scope[node.get()])
        }
        None => all_keys(scene.character(), controller.clip()),
    }
}

/// The times of the keys that timeline commands act on: the picked keys, or else the one at the playhead.
pub fn active_keys(scene: &Scene) -> Vec<f64> {
    let Some((.., controller)) = scene.animated() else { return Vec::new() };
    let mut picked: Vec<f64> = scene.selection.channel_keys.values().flatten().copied().collect();
    if !picked.is_empty() {
        picked.sort_by(f64::total_cmp);
        picked.dedup_by(|next, kept| *next - *kept < SAME_KEY);
        return picked;
    }
    let times = row_keys(scene);
    let among = |wanted: &[f64]| times.iter().copied().filter(|&time| is_among(wanted, time)).collect::<Vec<_>>();
    let selected = among(&scene.selection.keys);
    if selected.is_empty() { among(&[controller.clip_time()]) } else { selected }
}

/// For each node, whether the key row shows and edits its keys.
pub(super) fn nodes_in_scope(scene: &Scene) -> Vec<bool> {
    let (scope, mut in_scope) = (scene.selection.scope, Vec::<bool>::new());
    for node in scene.character().hierarchy().nodes() {
        let is_below = scope == KeyScope::Branch && node.parent().is_some_and(|parent| in_scope[parent.get()]);
        in_scope.push(scope == KeyScope::All || node.index() == scene.node() || is_below);
    }
    in_scope
}

/// Moves the playhead by one frame. Past an end, it wraps round if the clip loops.
pub(in crate::document) fn step_frame(scene: &mut Scene, direction: Direction) -> anyhow::Result<()> {
    let Some((_, instance, controller)) = scene.controlled() else { return Ok(()) };
    let (clip, fps) = (&scene.asset_of(instance).character.clips[controller.clip()], frame_rate(scene));
    let (now, last) = (controller.clip_time() * fps, (clip.duration() * fps).round());
    // A tenth of a frame allows for a rate that was rounded.
    let frame = if direction == Direction::Forward { (now + 0.1).floor() + 1.0 } else { (now - 0.1).ceil() - 1.0 };
    let frame = if clip.loops() { frame.rem_euclid(last + 1.0) } else { frame.clamp(0.0, last) };
    scene.control(Playback::Scrub(snap_time(scene, fps, frame / fps)))
}

/// Moves the playhead to the next key of the key row, if there is one.
pub(super) fn step_key(scene: &mut Scene, direction: Direction) -> anyhow::Result<()> {
    let now = scene.animated().map_or(0.0, |(.., controller)| controller.clip_time());
    let mut times = row_keys(scene).into_iter();
    let next = match direction {
        Direction::Forward => times.find(|&time| time > now + SAME_KEY),
        Direction::Reverse => times.rfind(|&time| time < now - SAME_KEY),
    };
    next.map_or(Ok(()), |time| scene.control(Playback::Scrub(time)))
}

/// Selects the frames between two times, and the keys on them. Less than one frame selects nothing.
pub(super) fn select_range(scene: &mut Scene, ends: [f64; 2]) {
    let fps = frame_rate(scene);
    let [a, b] = ends.map(|time| snap_time(scene, fps, time.max(0.0)).min(scene.duration()));
    let (start, end) = (a.min(b), a.max(b));
    let is_inside = |time: &f64| (start - SAME_KEY..end + SAME_KEY).contains(time);
    let keys = row_keys(scene).into_iter().filter(is_inside).collect();
    scene.selection.pick(keys);
    scene.selection.range = (end > start).then_some([start, end]);
}
