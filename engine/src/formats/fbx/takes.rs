//! ufbx bakes each take, with its layers, curves and pivots, into linearly interpolated tracks.

use std::rc::Rc;

use glam::Vec4;
use ufbx::{AnimStack, BakedNode, ExtrapolationMode, Scene};

use super::convert::{allocator, fault, quaternion, vector};
use super::shapes::Weights;
use super::skeleton::Nodes;
use crate::formats::error::Fault;
use crate::formats::reading::Reading;
use crate::formats::resample::{Frames, Take, is_on_a_frame};
use crate::formats::track::{Curve, KeyframeTrack, Property};
use crate::model::limits;

/// The maximum number of samples between two keys. A longer span is sampled below the frame rate.
const MAX_SEGMENTS: usize = 1024;

pub(super) fn read(
    scene: &Scene,
    (nodes, weights): (&Nodes, &mut Weights),
    mut memory: usize,
    reading: &Reading<'_>,
) -> Result<Vec<Take>, Fault> {
    limits::check("clips", scene.anim_stacks.len(), limits::CLIPS)?;
    let rate = Some(scene.settings.frames_per_second).filter(|rate| (1.0..=1000.0).contains(rate)).unwrap_or(30.0);
    let (mut takes, mut sampled) = (Vec::new(), 0_usize);
    for stack in &scene.anim_stacks {
        // Not `trim_start_time`: it ignores a start before 0, and reads a parent's scale at the wrong time.
        let options = ufbx::BakeOpts {
            temp_allocator: allocator(memory),
            result_allocator: allocator(memory),
            resample_rate: rate,
            max_keyframe_segments: MAX_SEGMENTS,
            step_handling: ufbx::BakeStepHandling::IdenticalTime,
            ..Default::default()
        };
        let baked = ufbx::bake_anim(scene, &stack.anim, options).map_err(fault)?;
        // The takes share one memory budget. To ufbx, 0 would mean no limit.
        memory = memory.saturating_sub(baked.metadata.result_memory_used).max(1);
        let clock = Clock { stack, rate };
        let frames = clock.end().filter(|_| extrapolates(stack)).map_or(0, |end| (end * rate + 1.0).ceil() as usize);
        sampled = sampled.saturating_add(frames);
        reading.check_poses(scene.nodes.len(), sampled)?;

        let (name, mut tracks) = (stack.element.name.to_string(), Vec::new());
        for source in &baked.nodes {
            let node = &scene.nodes[source.typed_id as usize];
            for property in Property::ALL {
                let mut keys = clock.baked_keys(source, property);
                let is_bare = keys.len() <= 2;
                if !keys.is_sorted_by_key(|&(time, _)| time) {
                    return Err(Fault::new(format!("the take {name:?} has keys that are out of order")));
                }
                clock.fill(&mut keys, frames, node, property);
                // ufbx gives a property that has no curves a key at each end of the take.
                if is_bare && keys.iter().all(|&(_, value)| value == part(node.local_transform, property)) {
                    continue;
                }
                if keys.iter().any(|(time, value)| !(time.is_finite() && value.is_finite())) {
                    return Err(Fault::new(format!("the take {name:?} has keys that are not finite")));
                }
                let times: Rc<[f64]> = keys.iter().map(|&(time, _)| time).collect();
                let values: Rc<[Vec4]> = keys.iter().map(|&(_, value)| value).collect();
                let track = |node| KeyframeTrack {
                    node,
                    property,
                    curve: Curve::Linear,
                    times: times.clone(),
                    values: values.clone(),
                };
                tracks.extend(nodes.all(node).map(track));
            }
        }
        let frames = if keeps_to(rate, &tracks) { Frames::Rate(rate) } else { Frames::Keys };
        let mut curve_times = Vec::new();
        for element in &baked.elements {
            for percent in element.props.iter().filter(|property| &*property.name == "DeformPercent") {
                let keys: Vec<_> =
                    percent.keys.iter().map(|key| (clock.in_clip(key.time), key.value.x / 100.0)).collect();
                if keys.iter().any(|(time, weight)| !(time.is_finite() && weight.is_finite())) {
                    return Err(Fault::new(format!("the take {name:?} has keys that are not finite")));
                }
                if weights.animate(takes.len(), element.element_id, &keys) {
                    curve_times.push(keys.iter().map(|&(time, _)| time).collect());
                }
            }
        }
        takes.push(Take { name, tracks, end: clock.end(), frames, curves: Vec::new(), curve_times });
    }
    Ok(takes)
}

/// Converts file time to the clip time of one take.
struct Clock<'a> {
    stack: &'a AnimStack,
    rate: f64,
}

impl Clock<'_> {
    /// Snaps to a frame that is very near, because each distinct time becomes a pose.
    fn in_clip(&self, time: f64) -> f64 {
        let time = time - self.stack.time_begin;
        let frame = (time * self.rate).round();
        if (time * self.rate - frame).abs() < 1e-3 { frame / self.rate } else { time }
    }

    fn end(&self) -> Option<f64> {
        Some(self.in_clip(self.stack.time_end)).filter(|&end| end > 0.0)
    }

    fn baked_keys(&self, source: &BakedNode, property: Property) -> Vec<(f64, Vec4)> {
        let wide = |key: &ufbx::BakedVec3| (self.in_clip(key.time), vector(key.value).extend(0.0));
        let turn = |key: &ufbx::BakedQuat| (self.in_clip(key.time), quaternion(key.value));
        match property {
            Property::Translation => source.translation_keys.iter().map(wide).collect(),
            Property::Rotation => source.rotation_keys.iter().map(turn).collect(),
            Property::Scale => source.scale_keys.iter().map(wide).collect(),
        }
    }

    /// Samples a key at each of the first `frames` frames that has none.
    fn fill(&self, keys: &mut Vec<(f64, Vec4)>, frames: usize, node: &ufbx::Node, property: Property) {
        let times = (0..frames).map(|frame| frame as f64 / self.rate);
        let missing = times.filter(|time| keys.binary_search_by(|(key, _)| key.total_cmp(time)).is_err());
        let pose = |time| ufbx::evaluate_transform(&self.stack.anim, node, self.stack.time_begin + time);
        let added: Vec<_> = missing.map(|time| (time, part(pose(time), property))).collect();
        keys.extend(added);
        keys.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    }
}

fn part(transform: ufbx::Transform, property: Property) -> Vec4 {
    match property {
        Property::Translation => vector(transform.translation).extend(0.0),
        Property::Rotation => quaternion(transform.rotation),
        Property::Scale => vector(transform.scale).extend(0.0),
    }
}

/// Whether a curve loops or extrapolates past its keys within the take. Baking stops at the keys.
fn extrapolates(stack: &AnimStack) -> bool {
    let props = stack.layers.iter().flat_map(|layer| &layer.anim_props);
    props.flat_map(|prop| prop.anim_value.curves.iter().flatten()).any(|curve| {
        (curve.pre_extrapolation.mode != ExtrapolationMode::Constant && curve.min_time > stack.time_begin)
            || (curve.post_extrapolation.mode != ExtrapolationMode::Constant && curve.max_time < stack.time_end)
    })
}

/// Whether most animated tracks are keyed only on frames at `rate`. False for a capture at a higher
/// rate than its file states.
fn keeps_to(rate: f64, tracks: &[KeyframeTrack]) -> bool {
    // A node's copies come just after it, and share its keys.
    let distinct = tracks.chunk_by(|a, b| Rc::ptr_eq(&a.times, &b.times)).map(|copies| &copies[0]);
    let moving = distinct.filter(|track| moves(track));
    let on_frames = moving.clone().filter(|track| track.times.iter().all(|&time| is_on_a_frame(time, rate)));
    2 * on_frames.count() > moving.count()
}

/// Whether a track changes by more than baking's rounding.
fn moves(track: &KeyframeTrack) -> bool {
    let first = track.values[0];
    track.values.iter().any(|value| !value.abs_diff_eq(first, 1e-6 * first.length().max(1.0)))
}
