//! Replaces a clip's keys, and drops the poses that only it used.

use crate::model::error::Error;
use crate::model::index::{ClipIndex, PoseIndex};
use crate::model::pose::PosePool;
use crate::model::time::{ClipPool, Key};

/// Later poses' indices drop. A pose that no clip used before is kept, since it may be a user's key pose.
pub(super) fn replace(pool: &mut PosePool, clips: &mut ClipPool, clip: ClipIndex, keys: Vec<Key>) -> Result<(), Error> {
    let mut is_kept = vec![true; pool.pose_count()];
    clips.keyframes_of(clip).iter().for_each(|keyframe| is_kept[keyframe.pose().get()] = false);
    clips.set_keys(clip, keys)?;
    is_kept[PoseIndex::BASE.get()] = true;
    clips.keyframes().as_slice().iter().for_each(|keyframe| is_kept[keyframe.pose().get()] = true);
    if is_kept.contains(&false) {
        let mut next = 0;
        let numbered = is_kept.iter().map(|&is_kept| (PoseIndex(next), next += u32::from(is_kept)).0);
        clips.renumber_poses(&numbered.collect::<Vec<_>>());
        pool.retain_poses(&is_kept)?;
    }
    Ok(())
}
