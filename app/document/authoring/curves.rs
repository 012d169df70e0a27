//! A clip seen over time: a node's channels, its path, and the keys either side of the playhead.

use glam::Vec3;
use sinew_engine::{
    Character, ClipController, ClipIndex, Error, HierarchyPose, HierarchyState, Kernels, KeySample, NodeIndex,
    SpatialPose,
};

use super::posing::key_angles;
use super::{SAME_KEY, key_times};

/// A path shows this many seconds either side of the playhead, in this many steps.
const PATH_SECONDS: f64 = 4.0;
const PATH_STEPS: u32 = 160;

/// One node's change from the base pose at each time, with angles that pass through its keys' own.
pub fn curves(
    character: &Character,
    clip: ClipIndex,
    node: NodeIndex,
    times: impl Iterator<Item = f64>,
) -> Result<Vec<SpatialPose>, Error> {
    let (pool, order) = (&character.pool, character.pool.order(node));
    let mut pose = HierarchyPose::new(pool.node_count());
    let value = |time| {
        let sample = character.clips.sample(clip, time)?;
        Kernels::default().interpolate(pool, sample, &mut pose)?;
        let [from, to] = [sample.current_pose(), sample.next_pose()].map(|key| key_angles(pool, key, node));
        let trs = pose.view().trs(node);
        Ok(SpatialPose {
            orientation: order.to_angles_near(trs.rotation, from.lerp(to, sample.parameter())),
            ..SpatialPose::from_trs(trs, order)
        })
    };
    times.map(value).collect()
}

/// Where a node goes in object space, round about the playhead.
pub fn path(character: &Character, controller: &ClipController, node: NodeIndex) -> Result<Vec<Vec3>, Error> {
    let (clip, now) = (controller.clip(), controller.clip_time());
    let (start, end) = ((now - PATH_SECONDS).max(0.0), (now + PATH_SECONDS).min(character.clips.get(clip)?.duration()));
    let mut state = HierarchyState::new(character.pool.hierarchy());
    let point = |step| {
        let time = start + (end - start) * f64::from(step) / f64::from(PATH_STEPS);
        state.update(&character.pool, character.clips.sample(clip, time)?)?;
        Ok(state.object()[node.get()].translation())
    };
    (0..=PATH_STEPS).map(point).collect()
}

/// The key before the playhead and the key after it, where there are such.
pub fn neighbours(character: &Character, controller: &ClipController) -> [Option<HierarchyState>; 2] {
    let (mut keys, now) = (key_times(&character.clips, controller.clip()), controller.clip_time());
    let found = [keys.clone().rfind(|(time, _)| *time < now - SAME_KEY), keys.find(|(time, _)| *time > now + SAME_KEY)];
    found.map(|key| character.state_at(KeySample::pose(key?.1.pose())).ok())
}
