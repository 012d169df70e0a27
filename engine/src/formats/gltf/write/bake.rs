//! Resampling: chooses keys at which glTF's linear or step interpolation reproduces a clip.

use crate::formats::tolerance::Tolerance;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::pose::{HierarchyPose, Trs};
use crate::model::time::{Clip, ClipKind, Interpolation, KeySample};
use crate::runtime::pipeline::Kernels;

pub(super) struct Baked {
    /// In seconds, strictly increasing.
    pub times: Vec<f32>,
    pub samples: Vec<KeySample>,
    pub only_steps: bool,
    /// The number of zero-duration poses at the clip's start. They are never shown, so they are dropped.
    pub hidden: usize,
}

/// Every node's local pose.
pub(super) fn local_poses(character: &Character, sample: KeySample) -> Result<Vec<Trs>, Error> {
    let (pool, kernels) = (&character.pool, Kernels::baseline());
    let [mut delta, mut local] = [(); 2].map(|()| HierarchyPose::new(pool.node_count()));
    kernels.interpolate(pool, sample, &mut delta)?;
    kernels.concatenate(pool.base(), delta.view(), &mut local)?;
    Ok((0..pool.node_count()).map(|node| local.view().trs(NodeIndex::at(node))).collect())
}

pub(super) fn bake(character: &Character, clip: &Clip, tolerance: &Tolerance) -> Result<Baked, Error> {
    let (clips, index) = (&character.clips, clip.index());
    // STEP interpolation would lose a zero-duration pose, unless it is the last.
    let only_steps = clips.keyframes_of(index).iter().rev().enumerate().all(|(from_end, span)| {
        let is_step = matches!(span.interpolation(), Interpolation::Step | Interpolation::Nearest);
        if span.duration() > 0.0 { is_step } else { from_end == 0 }
    });
    let starts: Vec<f64> = clips.timed_keyframes(index).map(|(start, _)| start).chain([clip.duration()]).collect();
    let mut keys = Vec::new();
    for (keyframe, &[start, end]) in clips.keyframes_of(index).iter().zip(starts.array_windows()) {
        let (from, middle) = (KeySample::pose(keyframe.pose()), start.midpoint(end));
        keys.push((start, from));
        if end == start {
            continue;
        }
        let to = KeySample::pose(clips.sample(index, start)?.next_pose());
        match keyframe.interpolation() {
            Interpolation::Step if only_steps && end < clip.duration() => {}
            Interpolation::Step => keys.push((end, from)),
            Interpolation::Nearest if only_steps => keys.extend([(middle, to), (end, to)]),
            Interpolation::Nearest => keys.extend([(middle, from), (middle, to), (end, to)]),
            Interpolation::Linear if clip.kind() == ClipKind::Sampled => keys.push((end, to)),
            _ => {
                let sample = |time| if time < end { clips.sample(index, time) } else { Ok(to) };
                for time in tolerance.split([start, end], |time| local_poses(character, sample(time)?))? {
                    keys.push((time, sample(time)?));
                }
                keys.push((end, to));
            }
        }
    }
    keys.dedup();
    let hidden = keys.iter().take_while(|&&(time, _)| time == 0.0).count() - 1;
    let (times, samples): (Vec<f64>, _) = keys.into_iter().skip(hidden).unzip();
    Ok(Baked { times: increasing(&times), samples, only_steps, hidden })
}

/// glTF key times must strictly increase, so the key before a discontinuity moves one `f32` ULP earlier.
fn increasing(times: &[f64]) -> Vec<f32> {
    let mut times: Vec<f32> = times.iter().map(|&time| time as f32).collect();
    for key in (1..times.len().saturating_sub(1)).rev() {
        times[key] = times[key].min(times[key + 1].next_down());
    }
    times
}
