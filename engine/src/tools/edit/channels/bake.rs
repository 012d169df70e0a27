//! Bakes curves to a pose for each frame. Only the nodes and frames that an edit changed are written.

use std::collections::BTreeMap;

use glam::Vec3;

use crate::model::character::Character;
use crate::model::error::{Error, check_index};
use crate::model::index::{ClipIndex, NodeIndex, PoseIndex};
use crate::model::pose::{EulerOrder, SpatialPose};
use crate::model::time::{ChannelCurve, ChannelCurves, ClipPool, Interpolation, Key, SAME_TIME, ticks};
use crate::tools::edit::keys;

/// A time at which a pose is baked.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub seconds: f64,
    /// Set for the pose just before a step. The one after the step follows at the same time.
    pub before_step: bool,
    is_frame: bool,
}

impl Sample {
    pub fn values(self, curves: &[ChannelCurve; 9], order: EulerOrder) -> SpatialPose {
        let value = if self.before_step { ChannelCurve::value_before } else { ChannelCurve::value_at };
        pose_of(curves.each_ref().map(|curve| value(curve, self.seconds)), order)
    }
}

/// A node's change from the base pose at a time, from its curves in the order of [`Channel::ALL`](super::Channel::ALL).
pub fn values_at(curves: &[ChannelCurve; 9], order: EulerOrder, seconds: f64) -> SpatialPose {
    Sample { seconds, before_step: false, is_frame: false }.values(curves, order)
}

fn pose_of(values: [f32; 9], order: EulerOrder) -> SpatialPose {
    let [orientation, translation, scale] = [0, 3, 6].map(|first| Vec3::from_slice(&values[first..]));
    SpatialPose { orientation, order, scale, translation }
}

/// Every frame, the end, every key between frames, and both sides of every step.
pub(super) fn samples(curves: &ChannelCurves) -> Vec<Sample> {
    let (rate, length) = (curves.frame_rate(), curves.length());
    let at = |seconds: f64| match curves.frame_at(seconds) {
        Some(frame) => Sample { seconds: frame as f64 / rate, before_step: false, is_frame: true },
        None => Sample { seconds, before_step: false, is_frame: false },
    };
    let frames = (0..=(length * rate) as usize).map(|frame| frame as f64 / rate);
    let mut samples: Vec<_> = frames.chain([length]).chain(curves.key_times().iter().copied()).map(at).collect();
    samples.extend(
        curves.iter().flat_map(|(_, curve)| curve.steps()).map(|step| Sample { before_step: true, ..at(step) }),
    );
    samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    samples.dedup_by(|next, kept| {
        let is_same = next.seconds - kept.seconds < SAME_TIME / 2.0;
        kept.before_step |= is_same && next.before_step;
        is_same
    });
    let sides = |sample: Sample| {
        let before = sample.before_step.then_some(Sample { is_frame: false, ..sample });
        before.into_iter().chain([Sample { before_step: false, ..sample }])
    };
    samples.into_iter().flat_map(sides).collect()
}

pub(super) fn bake(character: &mut Character, clip: ClipIndex, curves: ChannelCurves) -> Result<(), Error> {
    curves.iter().try_for_each(|(node, _)| check_index("node", node.get(), character.pool.node_count()))?;
    let old = character.clips.channel_curves(clip, &character.pool);
    let (mut pool, mut clips, samples) = (character.pool.clone(), character.clips.clone(), samples(&curves));

    let (kept, mut free) = own_poses(&clips, pool.pose_count(), clip, &samples)?;
    let missing = kept.iter().filter(|pose| pose.is_none()).count();
    if missing > free.len() {
        let first = pool.add_poses(missing - free.len())?;
        free.extend((first.get()..pool.pose_count()).map(PoseIndex::at));
    }
    let mut free = free.into_iter();
    let poses: Vec<PoseIndex> = kept.iter().filter_map(|pose| pose.or_else(|| free.next())).collect();

    let changes = old.map(|old| changed_times(old, &curves));
    let fresh: Vec<usize> = (0..samples.len()).filter(|&index| kept[index].is_none()).collect();
    for node in (0..pool.node_count()).map(NodeIndex::at) {
        let changed = changes.as_ref().map_or(Some([f64::MIN, f64::MAX]), |changes| changes.get(&node).copied());
        let [first, end] = changed.unwrap_or_default().map(|time| samples.partition_point(|at| at.seconds < time));
        let own = curves.of_node(node);
        for index in fresh.iter().copied().filter(|index| !(first..end).contains(index)).chain(first..end) {
            let value = samples[index].values(&own, pool.order(node));
            // Writing copies the pose's page, which the undo history would otherwise share.
            if value != pool.get(poses[index], node) {
                pool.set(poses[index], node, value)?;
            }
        }
    }

    let keys = samples.iter().zip(poses).enumerate().map(|(index, (sample, pose))| {
        let [start, end] = [sample, samples.get(index + 1).unwrap_or(sample)].map(|at| ticks::from_seconds(at.seconds));
        Key { helper: !sample.is_frame, ..Key::new(pose, ticks::to_seconds(end - start), Interpolation::Linear) }
    });
    keys::replace(&mut pool, &mut clips, clip, keys.collect())?;
    clips.set_channel_curves(clip, &pool, curves);
    (character.pool, character.clips) = (pool, clips);
    Ok(())
}

/// Of the poses that no other clip uses: the one that the clip already has for each sample, and the rest.
fn own_poses(
    clips: &ClipPool,
    pose_count: usize,
    clip: ClipIndex,
    samples: &[Sample],
) -> Result<(Vec<Option<PoseIndex>>, Vec<PoseIndex>), Error> {
    clips.keyframes().as_slice().iter().try_for_each(|key| check_index("pose", key.pose().get(), pose_count))?;
    let mut is_taken = vec![false; pose_count];
    is_taken[PoseIndex::BASE.get()] = true;
    for other in clips.clips().iter().filter(|other| other.index() != clip) {
        clips.keyframes_of(other.index()).iter().for_each(|keyframe| is_taken[keyframe.pose().get()] = true);
    }
    let (mut kept, mut free, mut next) = (vec![None; samples.len()], Vec::new(), 0);
    for (seconds, keyframe) in clips.timed_keyframes(clip) {
        if std::mem::replace(&mut is_taken[keyframe.pose().get()], true) {
            continue;
        }
        let before_step = keyframe.duration() == 0.0 && keyframe.index() != clips[clip].last_keyframe();
        let is_earlier = |at: &Sample| {
            at.seconds < seconds - 1e-7 || (at.seconds < seconds + 1e-7 && at.before_step && !before_step)
        };
        next += samples[next..].iter().take_while(|at| is_earlier(at)).count();
        if samples.get(next).is_some_and(|at| at.seconds < seconds + 1e-7 && at.before_step == before_step) {
            kept[next] = Some(keyframe.pose());
            next += 1;
        } else {
            free.push(keyframe.pose());
        }
    }
    Ok((kept, free))
}

/// For each node whose curves differ, times that enclose the difference.
fn changed_times(old: &ChannelCurves, new: &ChannelCurves) -> BTreeMap<NodeIndex, [f64; 2]> {
    let mut nodes: Vec<NodeIndex> = old.iter().chain(new.iter()).map(|(node, _)| node).collect();
    nodes.sort();
    nodes.dedup();
    let of_curve = |(old, new): (ChannelCurve, ChannelCurve)| {
        let (a, b) = ((!old.is_same(&new)).then_some(old.keys())?, new.keys());
        let head = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        let tail = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
        // A key shapes the two spans on each side, through its neighbours' automatic tangents.
        let start = head.checked_sub(2).map_or(f64::MIN, |index| a[index].seconds - SAME_TIME);
        Some([start, tail.checked_sub(2).map_or(f64::MAX, |index| a[a.len() - 1 - index].seconds + SAME_TIME)])
    };
    let of_node = |node| {
        let each = old.of_node(node).into_iter().zip(new.of_node(node)).filter_map(of_curve);
        Some((node, each.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?))
    };
    nodes.into_iter().filter_map(of_node).collect()
}
