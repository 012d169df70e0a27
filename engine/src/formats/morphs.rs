//! Morph targets and their weight curves, for the readers that have them.

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::Vec3;

use super::resample::Take;
use crate::model::character::{MorphTarget, MorphWeight};
use crate::model::error::Error;
use crate::model::time::{Curve, CurveKey, Interpolation};

/// One morph target's weight on one node, as a file has it.
pub(super) struct Weight {
    pub node: String,
    /// The target's name, which may be empty, and its position in its mesh.
    pub target: (String, usize),
    pub default: f32,
    /// The keys in each take that animates it.
    keys: BTreeMap<usize, Vec<CurveKey>>,
}

impl Weight {
    pub fn new(node: &str, target: (&str, usize), default: f32) -> Self {
        let default = if default.is_finite() { default } else { 0.0 };
        Self { node: node.to_owned(), target: (target.0.to_owned(), target.1), default, keys: BTreeMap::new() }
    }

    /// Files key every target of a mesh together, so most keys repeat a value. Those are dropped.
    pub fn animate(&mut self, take: usize, keys: &[CurveKey]) {
        let differs = |at: usize, other: Option<usize>| {
            other.and_then(|other| keys.get(other)).is_some_and(|other| other.value != keys[at].value)
        };
        let needed = (0..keys.len()).filter(|&at| differs(at, at.checked_sub(1)) || differs(at, Some(at + 1)));
        let mut kept: Vec<CurveKey> = needed.map(|at| keys[at]).collect();
        if let (true, Some(first)) = (kept.is_empty(), keys.first().filter(|first| first.value != self.default)) {
            kept.push(CurveKey::new(0.0, first.value, Interpolation::Linear));
        }
        _ = if kept.is_empty() { self.keys.remove(&take) } else { self.keys.insert(take, kept) };
    }
}

/// Names each weight's curve, and adds the curves to the takes. Targets that have the same name and
/// always the same weight share a curve of that name. Any other is named `node/target`.
pub(super) fn into_curves(weights: &[Weight], takes: &mut [Take]) -> Result<Vec<MorphWeight>, Error> {
    let mut namesakes: HashMap<&str, (&Weight, bool)> = HashMap::new();
    for weight in weights {
        let (first, agree) = namesakes.entry(&weight.target.0).or_insert((weight, !weight.target.0.is_empty()));
        *agree &= (first.default, &first.keys) == (weight.default, &weight.keys);
    }
    let mut taken = HashSet::new();
    let name_curve = |weight: &Weight| {
        let Weight { node, target: (target, place), .. } = weight;
        let is_shared = namesakes[target.as_str()].1;
        let mut name = match target.as_str() {
            _ if is_shared => target.clone(),
            "" => format!("{node}/{place}"),
            _ => format!("{node}/{target}"),
        };
        while !is_shared && (taken.contains(&name) || namesakes.contains_key(name.as_str())) {
            name = format!("{name}/{place}");
        }
        if taken.insert(name.clone()) {
            for (&take, keys) in &weight.keys {
                takes[take].curves.push(Curve::new(&name, keys.iter().copied())?);
            }
        }
        Ok(MorphWeight::new(name, weight.default))
    };
    weights.iter().map(name_curve).collect()
}

/// A target from its offsets of positions, normals and tangents, each in rising order of vertex.
/// Offsets that are zero or not finite are left out.
pub(super) fn target(name: &str, mut offsets: [Vec<(u32, Vec3)>; 3]) -> MorphTarget {
    offsets.iter_mut().for_each(|list| list.retain(|(_, offset)| *offset != Vec3::ZERO && offset.is_finite()));
    let mut vertices: Vec<u32> = offsets.iter().flatten().map(|&(vertex, _)| vertex).collect();
    vertices.sort();
    vertices.dedup();
    let [mut positions, normals, tangents] = offsets.map(|list| {
        let (count, mut list) = (if list.is_empty() { 0 } else { vertices.len() }, list.into_iter().peekable());
        let offset = |vertex: &u32| list.next_if(|(own, _)| own == vertex).map_or(Vec3::ZERO, |(_, offset)| offset);
        vertices.iter().take(count).map(offset).collect::<Vec<_>>()
    });
    positions.resize(vertices.len(), Vec3::ZERO);
    MorphTarget { name: name.to_owned(), vertices, positions, normals, tangents }
}
