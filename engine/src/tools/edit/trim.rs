//! The edits that keep a clip's own keys: trimming, and retiming keys that are not frames.

use std::ops::RangeInclusive;

use glam::Vec3;

use super::dense::write_pose;
use super::keys;
use crate::model::character::Character;
use crate::model::error::{Error, check_not_negative};
use crate::model::index::{ClipIndex, PoseIndex};
use crate::model::time::{Key, Keyframe};

/// Seconds within which two times are one.
pub(super) const SAME_TIME: f64 = 1e-5;

/// A range's ends, if they are in order and it starts within `duration`. The end is clamped.
pub(super) fn checked_range(range: &RangeInclusive<f64>, duration: f64) -> Result<[f64; 2], Error> {
    let (start, end) = (*range.start(), *range.end());
    check_not_negative("the start of a range", start)?;
    check_not_negative("the length of a range", end - start)?;
    if start > duration + SAME_TIME {
        return Err(Error::invalid("the start of a range", "within the clip", start));
    }
    Ok([start.min(duration), end.min(duration)])
}

/// An end that falls between two keys gets a key of its own.
pub(super) fn keep(character: &mut Character, clip: ClipIndex, range: &RangeInclusive<f64>) -> Result<(), Error> {
    let [start, end] = checked_range(range, character.clips[clip].duration())?;
    let all: Vec<(f64, Key)> = character.clips.timed_keyframes(clip).map(|(time, key)| (time, key.to_key())).collect();
    let mut kept: Vec<_> =
        all.iter().copied().filter(|(time, _)| (start - SAME_TIME..=end + SAME_TIME).contains(time)).collect();
    for (time, is_start) in [(start, true), (end, false)] {
        let nearest = if is_start { kept.first() } else { kept.last() };
        if nearest.is_none_or(|(own, _)| (own - time).abs() > SAME_TIME) {
            let (_, before) = all[all.partition_point(|&(own, _)| own <= time).max(1) - 1];
            let key = Key { pose: add_pose_at(character, clip, time, before.pose)?, helper: false, ..before };
            kept.insert(if is_start { 0 } else { kept.len() }, (time, key));
        }
    }
    let ends = kept.iter().skip(1).map(|&(time, _)| Some(time)).chain([None]);
    let timed = |(&(time, key), next): (&(f64, Key), Option<f64>)| Key {
        duration: next.map_or(0.0, |next| next - time),
        ..key
    };
    keys::replace(&mut character.pool, &mut character.clips, clip, kept.iter().zip(ends).map(timed).collect())?;
    character.clips.annotations_mut(clip)?.crop(start, end)
}

fn add_pose_at(character: &mut Character, clip: ClipIndex, time: f64, near: PoseIndex) -> Result<PoseIndex, Error> {
    let pose = character.state_at(character.clips.sample(clip, time)?)?.sample().into();
    let pool = &mut character.pool;
    let mut angles: Vec<Vec3> = (0..pool.node_count()).map(|node| pool.key_angles(near, node)).collect();
    let index = pool.add_poses(1)?;
    write_pose(pool, index, &pose, &mut angles).map(|()| index)
}

pub(super) fn stretch(character: &mut Character, clip: ClipIndex, factor: f64) -> Result<(), Error> {
    let keys = character.clips.keyframes_of(clip).iter().map(Keyframe::to_key);
    let keys: Vec<Key> = keys.map(|key| Key { duration: key.duration * factor, ..key }).collect();
    character.clips.set_keys(clip, keys)?;
    character.clips.annotations_mut(clip)?.retime(factor);
    Ok(())
}
