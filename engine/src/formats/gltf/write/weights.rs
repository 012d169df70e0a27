//! A clip's morph-weight curves, as a channel for each node that has morph targets.

use serde_json::{Value, json};

use super::output::{Output, append};
use crate::formats::error::Fault;
use crate::model::character::MorphWeight;
use crate::model::limits;
use crate::model::time::{Clip, Curve, Interpolation};

/// Linear pieces that stand for an eased or curved span.
const PIECES: u32 = 16;

/// Adds the channel that animates a node's weights. Those that the clip has no curve for keep their defaults.
pub(super) fn add_channel(
    clip: &Clip,
    (node, morphs): (usize, &[MorphWeight]),
    animation: &mut Value,
    out: &mut Output,
) -> Result<(), Fault> {
    let curves: Vec<Option<&Curve>> = morphs.iter().map(|morph| clip.annotations().curve(&morph.curve)).collect();
    let spans = || curves.iter().flatten().flat_map(|curve| curve.keys().windows(2));
    let only_steps = spans().next().is_some() && spans().all(|span| span[0].interpolation == Interpolation::Step);

    // Each time in the file, with the exact time at which to evaluate the curves for it.
    let mut samples: Vec<(f32, f64)> = Vec::new();
    let mut add = |seconds: f64| samples.push((seconds as f32, seconds));
    add(0.0);
    let mut jumps = Vec::new();
    for [from, to] in spans().map(|span| [span[0], span[1]]) {
        let at = |share: f64| from.seconds + (to.seconds - from.seconds) * share;
        [from.seconds, to.seconds].into_iter().for_each(&mut add);
        match from.interpolation {
            _ if only_steps => {}
            _ if from.seconds == to.seconds => jumps.push(to.seconds),
            Interpolation::Step if from.value != to.value => jumps.push(to.seconds),
            Interpolation::Nearest => jumps.push(at(0.5)),
            Interpolation::Smoothstep | Interpolation::CatmullRom => {
                (1..PIECES).for_each(|piece| add(at(f64::from(piece) / f64::from(PIECES))));
            }
            _ => {}
        }
    }
    // glTF can only encode a discontinuity as two keys one ULP apart.
    for jump in jumps {
        samples.extend([((jump as f32).next_down(), jump * (1.0 - 1e-7)), (jump as f32, jump)]);
    }
    let duration = clip.duration();
    if samples.iter().any(|&(_, seconds)| seconds > duration) {
        samples.push((duration as f32, duration));
    }
    samples.retain(|&(time, seconds)| time >= 0.0 && seconds <= duration);
    samples.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    samples.dedup_by_key(|&mut (time, _)| time);

    limits::check("bytes", samples.len().saturating_mul(4 * morphs.len()), limits::FILE_BYTES)?;
    let values_at = |&(_, seconds): &(f32, f64)| {
        curves
            .iter()
            .zip(morphs)
            .map(move |(curve, morph)| [curve.map_or(morph.default, |curve| curve.value_at(seconds))])
    };
    let input = out.bounded(&Vec::from_iter(samples.iter().map(|&(time, _)| [time])), None)?;
    let output = out.floats(&Vec::from_iter(samples.iter().flat_map(values_at)), None)?;
    let interpolation = if only_steps { "STEP" } else { "LINEAR" };
    let sampler =
        append(&mut animation["samplers"], json!({"input": input, "output": output, "interpolation": interpolation}));
    append(&mut animation["channels"], json!({"sampler": sampler, "target": {"node": node, "path": "weights"}}));
    Ok(())
}
