//! Resampling: chooses the uniformly spaced sample times of a clip, one per BVH row.

use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{ClipIndex, PoseIndex};
use crate::model::limits;
use crate::model::time::{ClipKind, Interpolation, KeySample, Keyframe};

/// The minimum frame rate between sparse keys, and the rate written for a single row.
const RATE: f64 = 30.0;
/// The frame rate to aim for when no uniform spacing hits every key.
const UNEVEN_RATE: f64 = 60.0;
/// Samples this close count as captured or baked data, whatever their interpolation.
const DENSE_SECONDS: f64 = 1.0 / 15.0;
/// Rows are not spaced more finely than this just to hit a key.
const FINEST_SECONDS: f64 = 1.0 / 250.0;
/// The maximum authored Euler rotation per row. Easing peaks at 1.5 times this, still under 180°.
const DEGREES_PER_ROW: f64 = 90.0;
/// In degrees a second. A faster authored rotation is treated as a jump: it would need over 1,000 rows a second.
const FASTEST_TURN: f64 = 1000.0 * DEGREES_PER_ROW;
/// How far a key may be from a row and still count as on it, as a fraction of the frame time.
const SLACK: f64 = 0.02;

pub(super) struct Rows {
    pub frame_time: f64,
    pub samples: Vec<KeySample>,
    /// Whether the rows are exactly the clip's captured samples.
    pub one_for_one: bool,
}

impl Rows {
    /// A single rest-pose row, because some readers refuse a file with no rows.
    pub fn at_rest() -> Self {
        Self { frame_time: 1.0 / RATE, samples: vec![KeySample::pose(PoseIndex::BASE)], one_for_one: true }
    }

    pub fn of(character: &Character, clip: ClipIndex, losses: &mut Vec<String>) -> Result<Self, Error> {
        let clips = &character.clips;
        let frames: Vec<(f64, PoseIndex)> =
            clips.frames(clip).map(|(time, keyframe)| (time, keyframe.pose())).collect();
        let (duration, is_sampled) = (clips[clip].duration(), clips[clip].kind() == ClipKind::Sampled);
        let is_straight =
            |keyframe: &Keyframe| keyframe.interpolation() == Interpolation::Linear && !keyframe.is_helper();
        let steps = frames.len().saturating_sub(1).max(1);
        let step = duration / steps as f64;
        let is_even = (0..).zip(&frames).all(|(row, (time, _))| (time - f64::from(row) * step).abs() <= SLACK * step);
        let is_capture = is_sampled && (step <= DENSE_SECONDS || clips.keyframes_of(clip).iter().all(is_straight));
        if !frames.is_empty() && (duration == 0.0 || (is_even && is_capture && frames.len() > 1)) {
            let between = clips.keyframes_of(clip).len() - frames.len();
            if between > 0 {
                losses.push(format!("BVH has only evenly spaced rows: {between} keys between frames were left out"));
            }
            let samples = frames.iter().map(|&(_, pose)| KeySample::pose(pose)).collect();
            return Ok(Self { frame_time: if duration > 0.0 { step } else { 1.0 / RATE }, samples, one_for_one: true });
        }

        let meeting = steps_that_meet(&frames, duration);
        let coarse = meeting.unwrap_or_else(|| steps_that_meet_most(&frames, duration));
        let turn_rate = if is_sampled { 0.0 } else { peak_authored_speed(character, clip, losses) / DEGREES_PER_ROW };
        let is_dense = is_sampled && duration / coarse <= DENSE_SECONDS;
        let split = if is_dense { 1.0 } else { (duration / coarse * RATE.max(turn_rate) - SLACK).ceil().max(1.0) };
        let (steps, frame_time) = ((coarse * split) as usize, duration / (coarse * split));
        let stored = steps.saturating_add(2).saturating_mul(character.pool.node_count().next_multiple_of(8));
        limits::check("node poses (nodes times rows)", stored, limits::SPATIAL_POSES)?;

        let samples = (0..=steps).map(|row| clips.sample(clip, row as f64 * frame_time));
        let mut samples = samples.collect::<Result<Vec<_>, _>>()?;
        if meeting.is_some() {
            // Sample at the exact key times: a row slightly early would show the pose before a step.
            for &(time, _) in &frames {
                samples[((time / frame_time).round() as usize).min(steps)] = clips.sample(clip, time)?;
            }
        }
        losses.push(format!(
            "BVH has only evenly spaced rows: {} keys became {} rows at {:.4} a second{}",
            frames.len(),
            samples.len(),
            frame_time.recip(),
            if meeting.is_some() { "" } else { ", and some keys fall between rows" },
        ));
        Ok(Self { frame_time: if frame_time > 0.0 { frame_time } else { 1.0 / RATE }, samples, one_for_one: false })
    }
}

/// The fewest equal steps that put a row on every key, if a modest number does.
fn steps_that_meet(frames: &[(f64, PoseIndex)], duration: f64) -> Option<f64> {
    let times = Vec::from_iter([0.0].into_iter().chain(frames.iter().map(|&(time, _)| time)).chain([duration]));
    let gaps = || times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 1e-5);
    let shortest = gaps().reduce(f64::min)?;
    // Rounding each gap separately keeps the error from growing with the clip's length.
    let mut candidates =
        (1..=60).map(|parts| gaps().map(|gap| (gap * f64::from(parts) / shortest).round()).sum::<f64>());
    candidates.find(|&steps| {
        let step = duration / steps;
        let is_on_a_row = |time: &f64| (time - (time / step).round() * step).abs() <= SLACK * step.min(1.0 / RATE);
        (step >= FINEST_SECONDS || steps <= 2.0 * frames.len() as f64) && times.iter().all(is_on_a_row)
    })
}

/// A step count whose step divides the median gap, so that a capture with a few irregular keys keeps the others.
fn steps_that_meet_most(frames: &[(f64, PoseIndex)], duration: f64) -> f64 {
    let gaps = frames.windows(2).map(|pair| pair[1].0 - pair[0].0);
    let mut gaps = Vec::from_iter(gaps.filter(|&gap| gap >= FINEST_SECONDS));
    gaps.sort_by(f64::total_cmp);
    let usual = gaps.get(gaps.len() / 2).copied().unwrap_or(FINEST_SECONDS);
    let step = usual / (usual * UNEVEN_RATE - SLACK).ceil();
    (duration / step).round().max(frames.len() as f64 - 1.0).max(1.0)
}

/// The peak speed of the authored rotations of over 180° between keys, in degrees a second summed over a node's axes.
fn peak_authored_speed(character: &Character, clip: ClipIndex, losses: &mut Vec<String>) -> f64 {
    let (pool, keyframes) = (&character.pool, character.clips.keyframes_of(clip));
    let followers = keyframes[1..].iter().chain(character.clips[clip].loops().then(|| &keyframes[0]));
    let blends = |from: &Keyframe| !matches!(from.interpolation(), Interpolation::Step | Interpolation::Nearest);
    let (mut fastest, mut jumps) = (0.0_f64, 0);
    for (from, to) in keyframes.iter().zip(followers).filter(|(from, _)| blends(from)) {
        for node in 0..pool.node_count() {
            let turn = (pool.key_angles(to.pose(), node) - pool.key_angles(from.pose(), node)).abs();
            if turn.max_element() > 180.0 {
                match turn.as_dvec3().element_sum() * from.duration_inverse() {
                    speed if speed <= FASTEST_TURN => fastest = fastest.max(speed),
                    _ => jumps += 1,
                }
            }
        }
    }
    if jumps > 0 {
        losses.push(format!("the rows do not follow turns faster than {FASTEST_TURN}° a second: {jumps}"));
    }
    fastest
}
