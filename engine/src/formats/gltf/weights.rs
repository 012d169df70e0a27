//! Each node's morph weights: their defaults, and the channels that animate them.

use std::collections::HashMap;
use std::ops::Range;

use gltf::json;

use super::document::{Document, item};
use super::extras;
use crate::formats::error::Fault;
use crate::formats::morphs::{self, Weight};
use crate::formats::resample::Take;
use crate::formats::track::Curve;
use crate::model::character::MorphWeight;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::model::limits;
use crate::model::time::{CurveKey, Interpolation};

/// The most that linear pieces may differ from a cubic curve, and the most pieces for one span.
const TOLERANCE: f64 = 2.5e-4;
const MAX_PIECES: f64 = 64.0;

pub(super) struct Weights {
    all: Vec<Weight>,
    /// By the file's node index.
    of_node: HashMap<usize, Range<usize>>,
}

/// A decoded channel. Each key has a value, or three if cubic, for each weight that it animates.
pub(super) struct WeightKeys<'a> {
    pub curve: Curve,
    pub times: &'a [f64],
    pub values: &'a [f32],
}

fn target_count(mesh: &json::Mesh) -> usize {
    mesh.primitives.iter().map(|primitive| primitive.targets.as_ref().map_or(0, Vec::len)).max().unwrap_or(0)
}

impl Weights {
    pub fn new(document: &Document, nodes: &[Option<NodeIndex>], hierarchy: &Hierarchy) -> Result<Self, Fault> {
        let counts: Vec<usize> = document.root.meshes.iter().map(target_count).collect();
        let (mut all, mut of_node) = (Vec::new(), HashMap::new());
        for (number, (source, node)) in document.root.nodes.iter().zip(nodes).enumerate() {
            let (Some(index), &Some(node)) = (source.mesh, node) else { continue };
            let (mesh, count) = (item("mesh", &document.root.meshes, index)?, counts[index.value()]);
            let defaults = source.weights.as_deref().or(mesh.weights.as_deref()).unwrap_or_default();
            limits::check("morph targets", all.len() + count, limits::MORPH_TARGETS)?;
            of_node.extend((count > 0).then_some((number, all.len()..all.len() + count)));
            for place in 0..count {
                let name = extras::target_name(document, index.value(), place);
                document.spend(64 + name.len())?;
                all.push(Weight::new(
                    hierarchy[node].name(),
                    (name, place),
                    defaults.get(place).copied().unwrap_or(0.0),
                ));
            }
        }
        Ok(Self { all, of_node })
    }

    /// Animates all of a node's weights, or `only` one. Returns whether it has them.
    pub fn animate(
        &mut self,
        document: &Document,
        take: usize,
        (node, only): (usize, Option<usize>),
        keys: &WeightKeys<'_>,
    ) -> Result<bool, Fault> {
        let own = self.of_node.get(&node).map_or(&mut [][..], |range| &mut self.all[range.clone()]);
        let weights = match only {
            Some(place) => own.get_mut(place..).and_then(|rest| rest.get_mut(..1)).unwrap_or_default(),
            None => own,
        };
        if weights.is_empty() {
            return Ok(false);
        }
        let (width, per_key) = (weights.len(), if keys.curve == Curve::Cubic { 3 } else { 1 });
        let (count, found) = (keys.times.len(), keys.values.len());
        if count.checked_mul(width * per_key) != Some(found) {
            return Err(Fault::new(format!("{count} key times of {width} morph weights cannot have {found} values")));
        }
        for (place, weight) in weights.iter_mut().enumerate() {
            let curve = curve_keys(keys, |at| keys.values[at * width + place]);
            document.spend(curve.len())?;
            weight.animate(take, &curve);
        }
        Ok(true)
    }

    /// Adds the curves to the takes, and returns the weights of each node that has any.
    pub fn into_curves(self, takes: &mut [Take]) -> Result<HashMap<usize, Vec<MorphWeight>>, Fault> {
        let named = morphs::into_curves(&self.all, takes)?;
        Ok(self.of_node.into_iter().map(|(node, range)| (node, named[range].to_vec())).collect())
    }
}

/// A cubic span is cut into linear pieces, because a curve's keys have no tangents.
fn curve_keys(keys: &WeightKeys<'_>, value: impl Fn(usize) -> f32) -> Vec<CurveKey> {
    let mode = if keys.curve == Curve::Step { Interpolation::Step } else { Interpolation::Linear };
    let mut out = Vec::with_capacity(keys.times.len());
    for (at, &time) in keys.times.iter().enumerate() {
        if keys.curve != Curve::Cubic {
            out.push(CurveKey::new(time, value(at), mode));
            continue;
        }
        out.push(CurveKey::new(time, value(3 * at + 1), mode));
        let Some(span) = keys.times.get(at + 1).map(|next| next - time) else { break };
        let [from, leaving, arriving, to] = [1, 2, 3, 4].map(|offset| f64::from(value(3 * at + offset)));
        let [leaving, arriving] = [leaving, arriving].map(|slope| slope * span);
        let (square, cube) = (3.0 * (to - from) - 2.0 * leaving - arriving, 2.0 * (from - to) + leaving + arriving);
        let bend = (2.0 * square).abs().max((2.0 * square + 6.0 * cube).abs());
        let pieces = (bend / (8.0 * TOLERANCE)).sqrt().ceil().min(MAX_PIECES);
        out.extend((1..pieces as u32).map(|piece| {
            let t = f64::from(piece) / pieces;
            let value = from + t * (leaving + t * (square + t * cube));
            CurveKey::new(time + t * span, (value as f32).clamp(f32::MIN, f32::MAX), mode)
        }));
    }
    out
}
