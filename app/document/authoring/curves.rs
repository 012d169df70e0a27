//! Samples a clip for display: a node's channel curves, its motion path, and onion-skin poses.

use glam::Vec3;
use sinew_engine::clip::Animations;
use sinew_engine::edit::channels::{ChannelCurve, ChannelKey};
use sinew_engine::{ClipIndex, Error, HierarchyState, NodeIndex};

use super::SAME_KEY;
use super::frames::all_keys;
use crate::document::{Asset, Instance, Scene};

/// A path shows this many seconds either side of the playhead, in this many steps.
const PATH_SECONDS: f64 = 4.0;
const PATH_STEPS: u32 = 160;

/// Changes whenever the selected node's curves in a clip may have.
pub fn curves_version(scene: &Scene, clip: ClipIndex) -> (u64, ClipIndex, NodeIndex) {
    (scene.asset_of(scene.selected()).revision.0, clip, scene.node())
}

/// A line that follows a curve between two times, with a point about every `step` seconds. Steps are upright.
pub fn outline(curve: &ChannelCurve, [start, end]: [f64; 2], step: f64) -> Vec<(f64, f32)> {
    let (keys, count) = (curve.keys(), ((end - start) / step).ceil() as usize);
    let mut times: Vec<f64> = (0..=count).map(|index| (start + index as f64 * step).min(end)).collect();
    let visible =
        &keys[keys.partition_point(|key| key.seconds < start)..keys.partition_point(|key| key.seconds <= end)];
    if visible.len() > 4 * count {
        // Of the many keys at one point, the highest and the lowest are enough.
        for keys in visible.chunks(visible.len() / count.max(1)) {
            let by_value = |a: &&ChannelKey, b: &&ChannelKey| a.value.total_cmp(&b.value);
            times.extend(
                [keys.iter().min_by(by_value), keys.iter().max_by(by_value)].iter().flatten().map(|key| key.seconds),
            );
        }
    } else {
        times.extend(
            visible.iter().map(|key| key.seconds).chain(curve.steps().filter(|time| (start..=end).contains(time))),
        );
    }
    times.sort_by(f64::total_cmp);
    times.dedup_by(|next, kept| *next - *kept < SAME_KEY / 2.0);
    let sides = |time: f64| [(time, curve.value_before(time)), (time, curve.value_at(time))];
    let mut points: Vec<_> = times.into_iter().flat_map(sides).collect();
    points.dedup();
    points
}

/// A node's model-space positions for some seconds either side of an instance's playhead.
pub fn path(asset: &Asset, instance: &Instance, node: NodeIndex) -> Result<Vec<Vec3>, Error> {
    let Some(controller) = instance.controller() else { return Ok(Vec::new()) };
    let (now, duration) = (controller.clip_time(), asset.character.clips.get(controller.clip())?.duration());
    let (start, end) = ((now - PATH_SECONDS).max(0.0), (now + PATH_SECONDS).min(duration));
    let mut state = instance.pose.clone();
    let point = |step| {
        let time = start + (end - start) * f64::from(step) / f64::from(PATH_STEPS);
        pose_at(instance.animations(asset), controller.clip(), time, &mut state)?;
        Ok(state.object()[node.get()].translation())
    };
    (0..=PATH_STEPS).map(point).collect()
}

/// The poses at the keys before and after an instance's playhead, where there are such keys.
pub fn ghosts(asset: &Asset, instance: &Instance) -> [Option<HierarchyState>; 2] {
    let Some(controller) = instance.controller() else { return [None, None] };
    let (clip, now) = (controller.clip(), controller.clip_time());
    let mut times = all_keys(&asset.character, clip).into_iter();
    [times.clone().rfind(|&time| time < now - SAME_KEY), times.find(|&time| time > now + SAME_KEY)].map(|time| {
        let mut state = instance.pose.clone();
        pose_at(instance.animations(asset), clip, time?, &mut state).ok().map(|()| state)
    })
}

fn pose_at(animations: Animations<'_>, clip: ClipIndex, time: f64, state: &mut HierarchyState) -> Result<(), Error> {
    state.kernels().sample(animations, clip, time, state.sample_mut())?;
    state.update_from_sample(&animations)
}
