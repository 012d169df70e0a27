//! Reads each animation's channels as keyframe tracks.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use glam::Vec4;
use gltf::json::accessor::Type;
use gltf::json::animation::{self, Channel, Interpolation, Sampler};
use gltf::json::validation::Checked::{Invalid, Valid};
use gltf::json::{Accessor, Index};

use super::document::{Document, item};
use super::extras;
use super::weights::{WeightKeys, Weights};
use crate::formats::error::Fault;
use crate::formats::reading::Reading;
use crate::formats::resample::{Frames, Take};
use crate::formats::track::{Curve, KeyframeTrack, Property};
use crate::model::index::NodeIndex;

pub(super) fn read(
    document: &Document,
    nodes: &[Option<NodeIndex>],
    weights: &mut Weights,
    reading: &mut Reading<'_>,
) -> Result<Vec<Take>, Fault> {
    let mut keys = Keys { document, times: HashMap::new(), values: HashMap::new() };
    let (mut takes, mut passed_over, mut repeated) = (Vec::new(), 0, 0);
    for (index, source) in document.root.animations.iter().enumerate() {
        let (mut tracks, mut targets) = (Vec::new(), HashSet::new());
        let in_animation = |fault: Fault| Fault::new(format!("animation {index}: {}", fault.cause()));
        let mut curve_times = Vec::new();
        let is_for_weights = |channel: &Channel| channel.target.path == Valid(animation::Property::MorphTargetWeights);
        for (place, channel) in source.channels.iter().enumerate().filter(|(_, channel)| is_for_weights(channel)) {
            let target = (channel.target.node.value(), document.untyped.single_weights.get(&(index, place)).copied());
            let sampler = item("sampler", &source.samplers, channel.sampler)?;
            let (curve, times) = keys.timing(sampler).map_err(in_animation)?;
            let values = finite::<1>(document, sampler.output, Type::Scalar).map_err(in_animation)?;
            let decoded = WeightKeys { curve, times: &times, values: values.as_flattened() };
            match weights.animate(document, index, target, &decoded).map_err(in_animation)? {
                true => curve_times.push(times),
                false => passed_over += 1,
            }
        }
        for channel in source.channels.iter().rev().filter(|channel| !is_for_weights(channel)) {
            let property = match channel.target.path {
                Valid(animation::Property::Translation) => Property::Translation,
                Valid(animation::Property::Rotation) => Property::Rotation,
                Valid(animation::Property::Scale) => Property::Scale,
                _ => {
                    passed_over += 1;
                    continue;
                }
            };
            let Some(node) = *item("node", nodes, channel.target.node)? else { continue };
            if !targets.insert((node, property)) {
                repeated += 1;
                continue;
            }
            let track = keys.track(node, property, item("sampler", &source.samplers, channel.sampler)?);
            tracks.push(track.map_err(in_animation)?);
        }
        let frames =
            extras::frames(document, index).and_then(|listed| frames(&listed, &tracks)).unwrap_or(Frames::Keys);
        let name = source.name.clone().unwrap_or_default();
        takes.push(Take { name, tracks, end: None, frames, curves: Vec::new(), curve_times });
    }
    if repeated > 0 {
        reading.warn(format!("{repeated} channels that have the same target as a later one were left out"));
    }
    if passed_over > 0 {
        reading.warn(format!("{passed_over} channels that animate neither a node nor a morph target were left out"));
    }
    Ok(takes)
}

/// `None` unless every listed time is a key time: another program may have edited the keys and kept the extras.
fn frames(listed: &[f32], tracks: &[KeyframeTrack]) -> Option<Frames> {
    let times = &tracks.iter().max_by_key(|track| track.times.len())?.times;
    let listed: Vec<f64> = listed.iter().map(|&time| time.into()).collect();
    let is_keyed = |time: &f64| times.binary_search_by(|key| key.total_cmp(time)).is_ok();
    (!listed.is_empty() && listed.is_sorted() && listed.iter().all(is_keyed)).then_some(Frames::Listed(listed))
}

/// Decodes each accessor once, however many channels share it.
struct Keys<'a> {
    document: &'a Document,
    times: HashMap<usize, Rc<[f64]>>,
    values: HashMap<(usize, Property), Rc<[Vec4]>>,
}

impl Keys<'_> {
    fn timing(&mut self, sampler: &Sampler) -> Result<(Curve, Rc<[f64]>), Fault> {
        let curve = match sampler.interpolation {
            Valid(Interpolation::Step) => Curve::Step,
            Valid(Interpolation::Linear) => Curve::Linear,
            Valid(Interpolation::CubicSpline) => Curve::Cubic,
            Invalid => return Err(Fault::new("an interpolation is not STEP, LINEAR or CUBICSPLINE")),
        };
        let times = match self.times.entry(sampler.input.value()) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(times(self.document, sampler.input)?).clone(),
        };
        Ok((curve, times))
    }

    fn track(&mut self, node: NodeIndex, property: Property, sampler: &Sampler) -> Result<KeyframeTrack, Fault> {
        let (curve, times) = self.timing(sampler)?;
        let per_key = if curve == Curve::Cubic { 3 } else { 1 };
        let values = match self.values.entry((sampler.output.value(), property)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(values(self.document, sampler.output, property)?).clone(),
        };
        if values.len() != times.len() * per_key {
            let (keys, needed, found) = (times.len(), times.len() * per_key, values.len());
            return Err(Fault::new(format!("{keys} key times need {needed} values, not {found}")));
        }
        Ok(KeyframeTrack { node, property, curve, times, values })
    }
}

fn times(document: &Document, index: Index<Accessor>) -> Result<Rc<[f64]>, Fault> {
    let times = document.accessor(index, "key times", &[Type::Scalar])?.all::<1>()?.into_flattened();
    if times.is_empty() || !times.is_sorted() || !times.iter().all(|time| time.is_finite()) {
        return Err(Fault::new(format!("accessor {index} should hold key times that are finite and in order")));
    }
    // glTF can only encode a discontinuity as two keys one ULP apart. Give such a pair the same time.
    let joined = |key: usize| times.get(key + 1).filter(|&&next| next == times[key].next_up()).unwrap_or(&times[key]);
    Ok((0..times.len()).map(|key| f64::from(*joined(key))).collect())
}

fn values(document: &Document, index: Index<Accessor>, property: Property) -> Result<Rc<[Vec4]>, Fault> {
    let shape = if property == Property::Rotation { Type::Vec4 } else { Type::Vec3 };
    Ok(finite::<4>(document, index, shape)?.into_iter().map(Vec4::from).collect())
}

fn finite<const N: usize>(document: &Document, index: Index<Accessor>, shape: Type) -> Result<Vec<[f32; N]>, Fault> {
    let values = document.accessor(index, "key values", &[shape])?.all::<N>()?;
    if let Some(bad) = values.as_flattened().iter().find(|value| !value.is_finite()) {
        return Err(Fault::new(format!("accessor {index} has a key value of {bad}")));
    }
    Ok(values)
}
