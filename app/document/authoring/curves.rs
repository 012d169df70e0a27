//! Samples a clip for display: a node's channel curves, its motion path, and onion-skin poses.

use glam::Vec3;
use sinew_engine::clip::Animations;
use sinew_engine::{Character, ClipIndex, Error, HierarchyPose, HierarchyState, Kernels, NodeIndex, SpatialPose};

use super::{SAME_KEY, key_angles, key_times};
use crate::document::{Asset, Instance};

/// A path shows this many seconds either side of the playhead, in this many steps.
const PATH_SECONDS: f64 = 4.0;
const PATH_STEPS: u32 = 160;

/// One node's change from the base pose at each time, with angles that pass through its keys' own.
pub fn curves(
    kernels: Kernels,
    character: &Character,
    clip: ClipIndex,
    node: NodeIndex,
    times: impl Iterator<Item = f64>,
) -> Result<Vec<SpatialPose>, Error> {
    let (pool, order) = (&character.pool, character.pool.order(node));
    let mut pose = HierarchyPose::new(pool.node_count());
    let value = |time| {
        let sample = character.clips.sample(clip, time)?;
        kernels.interpolate(pool, sample, &mut pose)?;
        let [from, to] = [sample.current_pose(), sample.next_pose()].map(|key| key_angles(pool, key, node));
        let trs = pose.view().trs(node);
        Ok(SpatialPose {
            orientation: order.to_angles_near(trs.rotation, from.lerp(to, sample.parameter())),
            ..SpatialPose::from_trs(trs, order)
        })
    };
    times.map(value).collect()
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
    let mut times = key_times(&asset.character.clips, clip).map(|(time, _)| time);
    [times.clone().rfind(|&time| time < now - SAME_KEY), times.find(|&time| time > now + SAME_KEY)].map(|time| {
        let mut state = instance.pose.clone();
        pose_at(instance.animations(asset), clip, time?, &mut state).ok().map(|()| state)
    })
}

fn pose_at(animations: Animations<'_>, clip: ClipIndex, time: f64, state: &mut HierarchyState) -> Result<(), Error> {
    state.kernels().sample(animations, clip, time, state.sample_mut())?;
    state.update_from_sample(&animations)
}
