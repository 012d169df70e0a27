//! Blend shapes. Each shape of a channel, in-betweens too, becomes a morph target with its own weight.

use std::collections::HashMap;

use glam::{Affine3A, Vec3};
use ufbx::{BlendChannel, BlendShape};

use super::convert::vector;
use crate::formats::morphs::{self, Weight};
use crate::model::character::MorphTarget;
use crate::model::time::{CurveKey, Interpolation};

/// The weights of every shown mesh, in order.
#[derive(Default)]
pub(super) struct Weights {
    pub all: Vec<Weight>,
    /// For each channel, by element id: its shapes' full weights, and where its weights start in `all`, for each mesh.
    channels: HashMap<u32, (Vec<f64>, Vec<usize>)>,
}

impl Weights {
    /// Adds a mesh's weights.
    pub fn add(&mut self, node: &str, mesh: &ufbx::Mesh) {
        let first = self.all.len();
        for channel in channels(mesh) {
            let stops: Vec<f64> = channel.keyframes.iter().map(|keyframe| keyframe.target_weight).collect();
            let (stops, starts) = self.channels.entry(channel.element.element_id).or_insert((stops, Vec::new()));
            starts.push(self.all.len());
            for shape in 0..stops.len() {
                let default = shape_weight(stops, shape, channel.weight) as f32;
                self.all.push(Weight::new(node, (&name(channel, shape), self.all.len() - first), default));
            }
        }
    }

    /// `keys` are times and weights of the channel with this element id. Returns whether there is one.
    pub fn animate(&mut self, take: usize, element: u32, keys: &[(f64, f64)]) -> bool {
        let Some((stops, starts)) = self.channels.get(&element) else { return false };
        // A shape's weight bends wherever the channel's passes a stop.
        let mut bent = keys.to_vec();
        for &[(start, from), (end, to)] in keys.array_windows().filter(|_| stops.len() > 1) {
            let shares = stops.iter().chain(&[0.0]).map(|stop| (stop - from) / (to - from));
            let inside = shares.filter(|&share| share > 0.0 && share < 1.0 && start < end);
            bent.extend(inside.map(|share| (start + (end - start) * share, from + (to - from) * share)));
        }
        bent.sort_by(|a, b| a.0.total_cmp(&b.0));
        for shape in 0..stops.len() {
            let key =
                |&(time, weight)| CurveKey::new(time, shape_weight(stops, shape, weight) as f32, Interpolation::Linear);
            let curve: Vec<CurveKey> = bent.iter().map(key).collect();
            starts.iter().for_each(|start| self.all[start + shape].animate(take, &curve));
        }
        true
    }
}

/// One part's targets. `sources` has the file's index for each of the part's vertices.
pub(super) fn targets(mesh: &ufbx::Mesh, sources: &[u32], placement: Affine3A) -> Vec<MorphTarget> {
    let mut by_source: Vec<(u32, u32)> = Vec::new();
    if channels(mesh).next().is_some() {
        by_source.extend(sources.iter().copied().zip(0..));
        by_source.sort_unstable();
    }
    let offsets = |shape: &BlendShape, values: &[ufbx::Vec3], place: &dyn Fn(Vec3) -> Vec3| {
        let mut offsets = Vec::new();
        for (at, (&source, &offset)) in shape.offset_vertices.iter().zip(values).enumerate() {
            let offset = place(vector(offset)) * shape.offset_weights.get(at).map_or(1.0, |&weight| weight as f32);
            let copies = by_source[by_source.partition_point(|&(other, _)| other < source)..].iter();
            offsets.extend(copies.take_while(|&&(other, _)| other == source).map(|&(_, vertex)| (vertex, offset)));
        }
        offsets.sort_by_key(|&(vertex, _)| vertex);
        offsets.dedup_by_key(|&mut (vertex, _)| vertex);
        offsets
    };
    let (_, turn, _) = placement.to_scale_rotation_translation();
    let target = |(channel, index): (&BlendChannel, usize)| {
        let shape = &channel.keyframes[index].shape;
        let positions = offsets(shape, &shape.position_offsets, &|offset| placement.transform_vector3(offset));
        let normals = offsets(shape, &shape.normal_offsets, &|offset| turn * offset);
        morphs::target(&name(channel, index), [positions, normals, Vec::new()])
    };
    channels(mesh)
        .flat_map(|channel| (0..channel.keyframes.len()).map(move |index| (channel, index)))
        .map(target)
        .collect()
}

pub(super) fn count(mesh: &ufbx::Mesh) -> usize {
    channels(mesh).map(|channel| channel.keyframes.len()).sum()
}

fn channels(mesh: &ufbx::Mesh) -> impl Iterator<Item = &BlendChannel> {
    mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels)
}

/// The channel's name for its last shape, and with its percentage for an in-between.
fn name(channel: &BlendChannel, shape: usize) -> String {
    let name = &*channel.element.name;
    let percent = (channel.keyframes[shape].target_weight * 100.0).round();
    if shape + 1 == channel.keyframes.len() { name.to_owned() } else { format!("{name} at {percent}%") }
}

/// A shape's weight when its channel is at `weight`. `stops` are the rising weights at which each
/// shape is full, and the mesh is at rest at 0. Past the ends, the last span goes on.
fn shape_weight(stops: &[f64], shape: usize, weight: f64) -> f64 {
    let rest = stops.partition_point(|&stop| stop < 0.0);
    // The stops with the rest shape among them.
    let stop = |at: usize| if at == rest { 0.0 } else { stops[at - usize::from(at > rest)] };
    let low = (1..stops.len()).take_while(|&at| stop(at) <= weight).last().unwrap_or(0);
    let (own, share) = (shape + usize::from(shape >= rest), (weight - stop(low)) / (stop(low + 1) - stop(low)));
    let found = if own == low {
        1.0 - share
    } else if own == low + 1 {
        share
    } else {
        0.0
    };
    if (found as f32).is_finite() { found } else { 0.0 }
}
