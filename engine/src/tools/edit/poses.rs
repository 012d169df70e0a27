//! Removes a key pose, and renumbers the keys that use the others.

use crate::model::character::Character;
use crate::model::error::{Error, check_index};
use crate::model::index::{ClipIndex, PoseIndex};
use crate::model::time::{Key, Keyframe};

/// Removes a key pose and the keys that use it. Each later pose's index drops by one.
///
/// The other keys keep their times, and each clip its length. A clip that is left with no keys is
/// [removed](crate::ClipPool::remove). Fails, changing nothing, for the base pose.
pub fn remove_pose(character: &mut Character, pose: PoseIndex) -> Result<(), Error> {
    check_index("pose", pose.get(), character.pool.pose_count())?;
    if pose == PoseIndex::BASE {
        return Err(Error::invalid("a pose to remove", "a key pose", format_args!("the base pose")));
    }
    let mut emptied: Vec<ClipIndex> = Vec::new();
    let mut clips = character.clips.rekeyed(|clip| {
        let mut keys = keys_without(character.clips.keyframes_of(clip.index()), pose);
        if keys.is_empty() {
            emptied.push(clip.index());
            keys.push(Key::new(PoseIndex::BASE, 0.0, Default::default()));
        }
        Ok((clip.kind(), keys.into_iter().map(|key| (key, 1))))
    })?;
    emptied.into_iter().rev().try_for_each(|clip| clips.remove(clip))?;
    let is_kept = (0..character.pool.pose_count()).map(|other| other != pose.get());
    character.pool.retain_poses(&is_kept.collect::<Vec<_>>())?;
    character.clips = clips;
    Ok(())
}

fn keys_without(keyframes: &[Keyframe], pose: PoseIndex) -> Vec<Key> {
    let (mut keys, mut lead_in) = (Vec::<Key>::new(), 0.0);
    for key in keyframes.iter().map(Keyframe::to_key) {
        if key.pose == pose {
            *keys.last_mut().map_or(&mut lead_in, |last| &mut last.duration) += key.duration;
        } else {
            keys.push(Key { pose: PoseIndex(key.pose.0 - u32::from(key.pose > pose)), ..key });
        }
    }
    // A clip starts with a key, so a helper holds the first pose that is left until its time.
    if let Some(&first) = keys.first().filter(|_| lead_in > 0.0) {
        keys.insert(0, Key { duration: lead_in, helper: true, ..first });
    }
    keys
}
