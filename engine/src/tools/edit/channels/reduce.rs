//! Key reduction: replaces dense keys with a few spline keys, within a tolerance in model space.

use glam::Vec3;

use super::bake::{bake, samples};
use super::convert::metres_per_unit;
use super::fit::{Point, fit};
use super::keying::stored_or_converted;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{ClipIndex, NodeIndex};
use crate::model::time::{ChannelCurve, ChannelCurves, ChannelKey, Interpolation, SAME_TIME};
use crate::runtime::pipeline::HierarchyState;
use crate::tools::rest::rest_frames;

/// Errors are also measured this many metres from each joint, where its skin would be.
const SHELL: f64 = 0.03;
/// Each attempt tightens the channels' tolerances, by at least a fifth.
const ATTEMPTS: usize = 12;

/// What [`reduce`] did.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reduction {
    /// The keys of all channels together, before.
    pub keys_before: usize,
    /// The same, after.
    pub keys_after: usize,
    /// The largest error that was measured, in metres.
    pub error: f64,
}

/// Gives a clip curves with few keys. At no frame does a joint, or a point 3 cm from it, move more than
/// `tolerance` metres. The clip keeps its frames and its steps.
///
/// Fails, changing nothing, if the tolerance is not more than 0, or is finer than 32-bit numbers allow.
pub fn reduce(character: &mut Character, clip: ClipIndex, tolerance: f64) -> Result<Reduction, Error> {
    if !(tolerance > 0.0 && tolerance.is_finite()) {
        return Err(Error::invalid("a tolerance", "a finite number of metres, more than 0", tolerance));
    }
    let dense = stored_or_converted(character, clip, [1e-3, 1e-6, 1e-6])?;
    let (levers, mut share) = (levers(character), 0.5);
    for _ in 0..ATTEMPTS {
        let mut sparse = dense.clone();
        for (node, curve) in dense.iter() {
            let allowed = share * tolerance / levers[node.get()][curve.channel().group()];
            sparse.set(node, simplified(curve, dense.frame_rate(), allowed)?)?;
        }
        let error = largest_error(character, clip, &sparse)?;
        if error <= tolerance {
            let [keys_before, keys_after] =
                [&dense, &sparse].map(|all| all.iter().map(|(_, one)| one.keys().len()).sum());
            return bake(character, clip, sparse).map(|()| Reduction { keys_before, keys_after, error });
        }
        share *= (0.9 * tolerance / error).clamp(0.1, 0.8);
    }
    Err(Error::invalid("a tolerance", "coarse enough for 32-bit numbers to meet in this clip", tolerance))
}

/// For each node, the most metres that anything moves for a degree, a unit of translation and a unit of scale.
fn levers(character: &Character) -> Vec<[f64; 3]> {
    let (frames, unit) = (rest_frames(&character.pool), character.space.unit.value().metres());
    let mut reach = vec![SHELL; frames.len()];
    for node in character.hierarchy().nodes().iter().rev() {
        if let (own, Some(parent)) = (node.index().get(), node.parent().map(NodeIndex::get)) {
            let bone = unit * frames[own].translation.distance(frames[parent].translation);
            reach[parent] = reach[parent].max(reach[own] + bone);
        }
    }
    reach
        .into_iter()
        .zip(metres_per_unit(character))
        .map(|(reach, metres)| [reach.to_radians(), metres, reach])
        .collect()
}

/// Fits each run between steps. A run keeps its keys unless the fit has fewer.
fn simplified(curve: &ChannelCurve, rate: f64, tolerance: f64) -> Result<ChannelCurve, Error> {
    let blends =
        |from: &ChannelKey, _: &ChannelKey| !matches!(from.interpolation, Interpolation::Step | Interpolation::Nearest);
    let mut keys = Vec::new();
    for run in curve.keys().chunk_by(blends) {
        let (first, last) = (run[0], run[run.len() - 1]);
        let frames = (first.seconds * rate) as usize..=(last.seconds * rate) as usize;
        let between = frames.map(|frame| frame as f64 / rate);
        let between =
            between.filter(|&time| time > first.seconds + 2.0 * SAME_TIME && time < last.seconds - 2.0 * SAME_TIME);
        let times = [first.seconds].into_iter().chain(between).chain((run.len() > 1).then_some(last.seconds));
        let points: Vec<Point> = times.map(|time| (time, curve.value_at(time))).collect();
        let fitted = fit(&points, tolerance);
        keys.extend(if fitted.len() < run.len() { &fitted } else { run });
        keys.last_mut().into_iter().for_each(|key: &mut ChannelKey| key.interpolation = last.interpolation);
    }
    // A hold that is keyed on every frame needs only its first key.
    keys.dedup_by(|next, kept| {
        [kept.interpolation, next.interpolation] == [Interpolation::Step; 2] && next.value == kept.value
    });
    ChannelCurve::new(curve.channel(), keys)
}

/// In metres, between the clip as it plays and the curves, at every frame.
fn largest_error(character: &Character, clip: ClipIndex, curves: &ChannelCurves) -> Result<f64, Error> {
    let (pool, unit) = (&character.pool, character.space.unit.value().metres());
    let nodes: Vec<_> = (0..pool.node_count()).map(NodeIndex::at).map(|node| (node, curves.of_node(node))).collect();
    let [mut played, mut fitted] = [(); 2].map(|()| HierarchyState::new(pool.hierarchy()));
    let (shell, mut largest) = ((SHELL / unit) as f32, 0.0_f32);
    for sample in samples(curves).into_iter().filter(|sample| !sample.before_step) {
        // Two ticks late, so that rounding cannot put it before a step.
        played.update(pool, character.clips.sample(clip, sample.seconds + 3e-9)?)?;
        for (node, own) in &nodes {
            fitted.sample_mut().set(*node, sample.values(own, pool.order(*node)))?;
        }
        fitted.update_from_sample(pool)?;
        for (a, b) in played.object().iter().zip(fitted.object()).map(|(a, b)| (a.to_affine(), b.to_affine())) {
            let offsets = Vec3::AXES.map(|axis| axis * shell / a.transform_vector3(axis).length());
            for point in offsets.into_iter().flat_map(|offset| [offset, -offset]).chain([Vec3::ZERO]) {
                largest = largest.max(a.transform_point3(point).distance(b.transform_point3(point)));
            }
        }
    }
    Ok(f64::from(largest) * unit)
}
