//! ufbx bakes each take, with its layers, curves and pivots, into straight-line tracks.

use glam::Vec4;
use ufbx::Scene;

use super::{Nodes, allocator, fault, quaternion, vector};
use crate::formats::error::Fault;
use crate::formats::resample::{Take, is_on_a_frame};
use crate::formats::track::{Curve, Property, Track};

/// Samples between two keys, past which a curve is sampled at less than the frame rate.
const MOST_SEGMENTS: usize = 1024;

pub(super) fn read(scene: &Scene, nodes: &Nodes, mut memory: usize) -> Result<Vec<Take>, Fault> {
    let rate = Some(scene.settings.frames_per_second).filter(|rate| (1.0..=1000.0).contains(rate)).unwrap_or(30.0);
    // Times on one frame must be equal, or each would become a pose.
    let snapped = |time: f64| {
        let frame = (time * rate).round();
        if (time * rate - frame).abs() < 1e-3 { frame / rate } else { time }
    };
    let mut takes = Vec::new();
    for stack in &scene.anim_stacks {
        let name = stack.element.name.to_string();
        let options = ufbx::BakeOpts {
            temp_allocator: allocator(memory),
            result_allocator: allocator(memory),
            trim_start_time: true,
            resample_rate: rate,
            max_keyframe_segments: MOST_SEGMENTS,
            step_handling: ufbx::BakeStepHandling::IdenticalTime,
            ..Default::default()
        };
        let baked = ufbx::bake_anim(scene, &stack.anim, options).map_err(fault)?;
        // The takes share one allowance. To ufbx, 0 would mean no limit.
        memory = memory.saturating_sub(baked.metadata.result_memory_used).max(1);
        let mut tracks = Vec::new();
        for source in &baked.nodes {
            let Some(node) = nodes.get(source.typed_id) else { continue };
            let rest = scene.nodes[source.typed_id as usize].local_transform;
            let wide = |value| vector(value).extend(0.0);
            let vectors = |keys: &[ufbx::BakedVec3]| keys.iter().map(|key| (key.time, wide(key.value))).collect();
            let turns = source.rotation_keys.iter().map(|key| (key.time, quaternion(key.value))).collect();
            let properties: [(_, Vec<(f64, Vec4)>, _); 3] = [
                (Property::Translation, vectors(&source.translation_keys), wide(rest.translation)),
                (Property::Rotation, turns, quaternion(rest.rotation)),
                (Property::Scale, vectors(&source.scale_keys), wide(rest.scale)),
            ];
            for (property, keys, rest) in properties {
                // ufbx gives a property that has no curves a key at each end of the take.
                if keys.len() <= 2 && keys.iter().all(|&(_, value)| value == rest) {
                    continue;
                }
                let (times, values): (Vec<_>, Vec<_>) =
                    keys.iter().map(|&(time, value)| (snapped(time), value)).unzip();
                if !times.is_sorted() || keys.iter().any(|(time, value)| !(time.is_finite() && value.is_finite())) {
                    return Err(Fault::new(format!("the take {name:?} has keys that are out of order or not finite")));
                }
                tracks.push(Track { node, property, curve: Curve::Linear, times: times.into(), values: values.into() });
            }
        }
        let end = Some(snapped(stack.time_end - stack.time_begin)).filter(|&end| end > 0.0);
        takes.push(Take { name, rate: keeps_to(rate, &tracks).then_some(rate), tracks, end });
    }
    Ok(takes)
}

/// Whether most of what moves is keyed only on frames. A capture that is faster than its file's rate is not.
fn keeps_to(rate: f64, tracks: &[Track]) -> bool {
    let moving = tracks.iter().filter(|track| moves(track));
    let on_frames = moving.clone().filter(|track| track.times.iter().all(|&time| is_on_a_frame(time, rate)));
    2 * on_frames.count() > moving.count()
}

/// Whether a track changes by more than baking's rounding.
pub(super) fn moves(track: &Track) -> bool {
    let first = track.values[0];
    track.values.iter().any(|value| !value.abs_diff_eq(first, 1e-6 * first.length().max(1.0)))
}
