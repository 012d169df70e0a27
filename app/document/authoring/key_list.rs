//! A clip as the timeline edits it: keys at absolute times, and a length.

use sinew_engine::{
    Character, ClipIndex, ClipPool, Error, HierarchyPose, Kernels, Key, Keyframe, NodeIndex, PoseIndex,
};

use super::write_pose::{key_angles, write_pose};

/// Keys closer than this, in seconds, are at the same time.
pub const SAME_KEY: f64 = 1e-4;

/// The times of the keys that the timeline shows.
pub fn key_times(clips: &ClipPool, clip: ClipIndex) -> impl DoubleEndedIterator<Item = (f64, &Keyframe)> + Clone {
    let mut keys = clips.timed_keyframes(clip);
    // A clip must start with a keyframe, so one whose first key comes later starts with a helper key.
    if let [first, second, ..] = clips.keyframes_of(clip)
        && first.is_helper()
        && first.pose() == second.pose()
    {
        keys.next();
    }
    keys
}

/// Whether a time is one of `times`, which are in order.
pub fn is_among(times: &[f64], time: f64) -> bool {
    times
        .get(times.partition_point(|&listed| listed <= time - SAME_KEY))
        .is_some_and(|&listed| listed < time + SAME_KEY)
}

/// The keys' own durations are ignored, and worked out again from the times.
pub(super) struct KeyList {
    pub keys: Vec<(f64, Key)>,
    pub length: f64,
}

impl KeyList {
    pub fn of(clips: &ClipPool, clip: ClipIndex) -> Self {
        let keys = key_times(clips, clip).map(|(time, keyframe)| (time, keyframe.to_key())).collect();
        Self { keys, length: clips[clip].duration() }
    }

    /// The key at a time. Of two that make a jump there, the one that is shown.
    pub fn at(&self, time: f64) -> Option<usize> {
        self.keys.iter().rposition(|(other, _)| (other - time).abs() < SAME_KEY)
    }

    /// Removes and returns the keys at these times, which must be in order.
    pub fn take(&mut self, times: &[f64]) -> Vec<(f64, Key)> {
        self.keys.extract_if(.., |(time, _)| is_among(times, *time)).collect()
    }

    /// Inserts keys that are in order, replacing any at their times.
    pub fn put(&mut self, keys: Vec<(f64, Key)>) {
        self.take(&keys.iter().map(|(time, _)| *time).collect::<Vec<_>>());
        self.keys.extend(keys);
        self.keys.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    pub fn store(self, clips: &mut ClipPool, clip: ClipIndex) -> anyhow::Result<()> {
        let (Some(&(start, mut helper)), Some(&(end, _))) = (self.keys.first(), self.keys.last()) else {
            anyhow::bail!("a clip needs at least one key; delete the clip instead");
        };
        helper.helper = true;
        let keys = (start >= SAME_KEY).then_some((0.0, helper)).into_iter().chain(self.keys);
        let ends = keys.clone().skip(1).map(|(time, _)| time).chain([self.length.max(end)]);
        let timed = keys.zip(ends).map(|((start, mut key), end)| {
            key.duration = end - start;
            key
        });
        Ok(clips.set_keys(clip, timed)?)
    }
}

/// Adds a key pose with another's values as typed. A copy of the base pose is the identity.
pub(super) fn duplicate_pose(character: &mut Character, from: PoseIndex) -> Result<PoseIndex, Error> {
    let pool = &mut character.pool;
    let copy = pool.add_poses(1)?;
    for node in (0..pool.node_count() as u32).map(NodeIndex).filter(|_| from != PoseIndex::BASE) {
        pool.set(copy, node, pool.get(from, node))?;
    }
    Ok(copy)
}

/// Ensures that there is a key at `time` whose pose nothing else uses, without changing the motion there.
/// Returns that pose, and the one before it.
pub(super) fn own_key(
    kernels: Kernels,
    character: &mut Character,
    clip: ClipIndex,
    time: f64,
) -> anyhow::Result<[PoseIndex; 2]> {
    let mut list = KeyList::of(&character.clips, clip);
    let previous = list.keys.iter().rfind(|(other, _)| *other <= time - SAME_KEY).map(|(_, key)| key.pose);
    let (time, mut key) = match list.at(time) {
        Some(place) => {
            let (time, key) = list.keys[place];
            let users = character.clips.keyframes().as_slice().iter().filter(|other| other.pose() == key.pose);
            // The helper before a late first key is not another user.
            let allowed = if place == 0 && time >= SAME_KEY { 2 } else { 1 };
            if key.pose != PoseIndex::BASE && !key.helper && users.count() <= allowed {
                return Ok([key.pose, previous.unwrap_or(key.pose)]);
            }
            list.keys.remove(place);
            (time, Key::new(duplicate_pose(character, key.pose)?, 0.0, key.interpolation))
        }
        None => {
            let sample = character.clips.sample(clip, time)?;
            let mut between = HierarchyPose::new(character.pool.node_count());
            kernels.interpolate(&character.pool, sample, &mut between)?;
            let pose = duplicate_pose(character, sample.current_pose())?;
            write_pose(&mut character.pool, pose, between.view(), |pool, node| {
                let [from, to] = [sample.current_pose(), sample.next_pose()].map(|pose| key_angles(pool, pose, node));
                from.lerp(to, sample.parameter())
            })?;
            (time, Key::new(pose, 0.0, sample.interpolation()))
        }
    };
    key.helper = false;
    let place = list.keys.partition_point(|(other, _)| *other <= time);
    list.keys.insert(place, (time, key));
    list.store(&mut character.clips, clip)?;
    Ok([key.pose, previous.unwrap_or(key.pose)])
}
