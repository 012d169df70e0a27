//! Reads each animation's channels as keyframe tracks.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use glam::Vec4;
use gltf::json::accessor::Type;
use gltf::json::animation::{self, Interpolation, Sampler};
use gltf::json::validation::Checked::{Invalid, Valid};
use gltf::json::{Accessor, Index};

use super::document::{Document, item};
use crate::formats::error::Fault;
use crate::formats::reading::Reading;
use crate::formats::resample::{Frames, Take};
use crate::formats::track::{Curve, KeyframeTrack, Property};
use crate::model::index::NodeIndex;

pub(super) fn read(
    document: &Document,
    nodes: &[Option<NodeIndex>],
    reading: &mut Reading<'_>,
) -> Result<Vec<Take>, Fault> {
    let mut keys = Keys { document, times: HashMap::new(), values: HashMap::new() };
    let (mut takes, mut passed_over, mut repeated) = (Vec::new(), 0, 0);
    for (index, source) in document.root.animations.iter().enumerate() {
        let (mut tracks, mut targets) = (Vec::new(), HashSet::new());
        for channel in source.channels.iter().rev() {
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
            tracks.push(track.map_err(|fault| Fault::new(format!("animation {index}: {}", fault.cause())))?);
        }
        let frames = document.extras.frames(index).and_then(|listed| frames(listed, &tracks)).unwrap_or(Frames::Keys);
        takes.push(Take { name: source.name.clone().unwrap_or_default(), tracks, end: None, frames });
    }
    if repeated > 0 {
        reading.warn(format!("{repeated} channels that have the same target as a later one were left out"));
    }
    if passed_over > 0 {
        reading.warn(format!("{passed_over} channels that move no node, such as morph weights, were left out"));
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
    fn track(&mut self, node: NodeIndex, property: Property, sampler: &Sampler) -> Result<KeyframeTrack, Fault> {
        let (curve, per_key) = match sampler.interpolation {
            Valid(Interpolation::Step) => (Curve::Step, 1),
            Valid(Interpolation::Linear) => (Curve::Linear, 1),
            Valid(Interpolation::CubicSpline) => (Curve::Cubic, 3),
            Invalid => return Err(Fault::new("an interpolation is not STEP, LINEAR or CUBICSPLINE")),
        };
        let times = match self.times.entry(sampler.input.value()) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(times(self.document, sampler.input)?).clone(),
        };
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
    let values = document.accessor(index, "key values", &[shape])?.all::<4>()?;
    if let Some(bad) = values.as_flattened().iter().find(|value| !value.is_finite()) {
        return Err(Fault::new(format!("accessor {index} has a key value of {bad}")));
    }
    Ok(values.into_iter().map(Vec4::from).collect())
}
