//! Ties a clip's per-channel curves to the poses that they were baked to.

use std::sync::Arc;

use super::channel_curves::ChannelCurves;
use super::clip_pool::ClipPool;
use crate::model::index::ClipIndex;
use crate::model::pose::{PosePool, mix};

impl ClipPool {
    /// A clip's curves, unless its keyframes or their poses have changed since they were baked.
    pub(crate) fn channel_curves(&self, clip: ClipIndex, pool: &PosePool) -> Option<&ChannelCurves> {
        let curves = self.get(clip).ok()?.channel_curves.as_deref()?;
        (curves.fingerprint == self.fingerprint(clip, pool)).then_some(curves)
    }

    /// Records that the clip, as it is now, was baked from these curves.
    pub(crate) fn set_channel_curves(&mut self, clip: ClipIndex, pool: &PosePool, mut curves: ChannelCurves) {
        (curves.length, curves.fingerprint) = (self[clip].duration(), self.fingerprint(clip, pool));
        self.clips[clip.get()].channel_curves = Some(Arc::new(curves));
    }

    pub(crate) fn drop_channel_curves(&mut self) {
        self.clips.iter_mut().for_each(|clip| clip.channel_curves = None);
    }

    /// Depends on the poses' values and not on their indices, so it survives renumbering.
    fn fingerprint(&self, clip: ClipIndex, pool: &PosePool) -> u64 {
        self.keyframes_of(clip).iter().fold(pool.node_count() as u64, |hash, keyframe| {
            let timing = mix(keyframe.span as u64, (keyframe.interpolation as u64) << 1 | u64::from(keyframe.helper));
            mix(mix(hash, timing), pool.fingerprint(keyframe.pose))
        })
    }
}
