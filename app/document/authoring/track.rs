//! A clip as a person edits it: keys at times, and a length.

use sinew_engine::{Character, ClipIndex, ClipPool, Error, Key, PoseIndex};

/// Keys closer than this, in seconds, are at the same time.
pub const SAME_KEY: f64 = 1e-4;

/// The times of the keys that the timeline shows.
pub fn key_times(
    clips: &ClipPool,
    clip: ClipIndex,
) -> impl DoubleEndedIterator<Item = (f64, &sinew_engine::Keyframe)> + Clone {
    let mut keys = clips.timed_keyframes(clip);
    // A clip must start with a keyframe, so one whose first key comes later starts with a stand-in.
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
pub(super) struct Track {
    pub keys: Vec<(f64, Key)>,
    pub length: f64,
}

impl Track {
    pub fn of(clips: &ClipPool, clip: ClipIndex) -> Self {
        let keys = key_times(clips, clip).map(|(time, keyframe)| (time, keyframe.to_key())).collect();
        Self { keys, length: clips[clip].duration() }
    }

    /// The key at a time. Of two that make a jump there, the one that is shown.
    pub fn at(&self, time: f64) -> Option<usize> {
        self.keys.iter().rposition(|(other, _)| (other - time).abs() < SAME_KEY)
    }

    /// Takes out the keys at these times, which must be in order.
    pub fn take(&mut self, times: &[f64]) -> Vec<(f64, Key)> {
        self.keys.extract_if(.., |(time, _)| is_among(times, *time)).collect()
    }

    /// Puts in keys that are in order, in place of any at their times.
    pub fn put(&mut self, keys: Vec<(f64, Key)>) {
        self.take(&keys.iter().map(|(time, _)| *time).collect::<Vec<_>>());
        self.keys.extend(keys);
        self.keys.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    pub fn store(self, clips: &mut ClipPool, clip: ClipIndex) -> anyhow::Result<()> {
        let (Some(&(start, mut stand_in)), Some(&(end, _))) = (self.keys.first(), self.keys.last()) else {
            anyhow::bail!("a clip needs at least one key; delete the clip instead");
        };
        stand_in.helper = true;
        let keys = (start >= SAME_KEY).then_some((0.0, stand_in)).into_iter().chain(self.keys);
        let ends = keys.clone().skip(1).map(|(time, _)| time).chain([self.length.max(end)]);
        let timed = keys.zip(ends).map(|((start, mut key), end)| {
            key.duration = end - start;
            key
        });
        Ok(super::pools::set_keys(clips, clip, timed.collect())?)
    }
}

/// Adds a key pose with another's values as typed. A copy of the base pose is the identity.
pub(super) fn duplicate_pose(character: &mut Character, from: PoseIndex) -> Result<PoseIndex, Error> {
    let pool = &mut character.pool;
    let copy = pool.add_poses(1)?;
    for node in (0..pool.node_count() as u32).map(sinew_engine::NodeIndex).filter(|_| from != PoseIndex::BASE) {
        pool.set(copy, node, pool.get(from, node))?;
    }
    Ok(copy)
}

/// Makes sure of a key at `time` with a pose that nothing else uses, without changing the motion there.
/// Returns that pose, and the one before it.
pub(super) fn own_key(character: &mut Character, clip: ClipIndex, time: f64) -> anyhow::Result<[PoseIndex; 2]> {
    let mut track = Track::of(&character.clips, clip);
    let previous = track.keys.iter().rfind(|(other, _)| *other <= time - SAME_KEY).map(|(_, key)| key.pose);
    let (time, mut key) = match track.at(time) {
        Some(place) => {
            let (time, key) = track.keys[place];
            let users = character.clips.keyframes().as_slice().iter().filter(|other| other.pose() == key.pose);
            // The stand-in of a late first key is not another user.
            let allowed = if place == 0 && time >= SAME_KEY { 2 } else { 1 };
            if key.pose != PoseIndex::BASE && !key.helper && users.count() <= allowed {
                return Ok([key.pose, previous.unwrap_or(key.pose)]);
            }
            track.keys.remove(place);
            (time, Key::new(duplicate_pose(character, key.pose)?, 0.0, key.interpolation))
        }
        None => {
            let sample = character.clips.sample(clip, time)?;
            let (pose, between) = (duplicate_pose(character, sample.current_pose())?, character.state_at(sample)?);
            super::posing::write_pose(&mut character.pool, pose, between.sample(), |pool, node| {
                let [from, to] =
                    [sample.current_pose(), sample.next_pose()].map(|pose| super::posing::key_angles(pool, pose, node));
                from.lerp(to, sample.parameter())
            })?;
            (time, Key::new(pose, 0.0, sample.interpolation()))
        }
    };
    key.helper = false;
    let place = track.keys.partition_point(|(other, _)| *other <= time);
    track.keys.insert(place, (time, key));
    track.store(&mut character.clips, clip)?;
    Ok([key.pose, previous.unwrap_or(key.pose)])
}
