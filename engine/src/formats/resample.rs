//! Resampling: turns keyframe tracks, each with its own key times, into clips of whole poses.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::rc::Rc;

use glam::{Quat, Vec3};

use super::reading::Reading;
use super::tolerance::Tolerance;
use super::track::{Curve, KeyframeTrack, Property, Side};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::limits;
use crate::model::pose::{PosePool, SpatialPose, Trs};
use crate::model::time::{ClipKind, Interpolation, Key};

/// One animation as the file stores it.
pub(super) struct Take {
    pub name: String,
    pub tracks: Vec<KeyframeTrack>,
    /// The end time, if the file gives a time range. The tracks are then trimmed to run from 0 to this.
    pub end: Option<f64>,
    pub frames: Frames,
    /// Morph weights, and the times at which the file keys them.
    pub curves: Vec<crate::model::time::Curve>,
    pub curve_times: Vec<Rc<[f64]>>,
}

/// Which of a take's keys count as its frames. The others become helper keys.
pub(super) enum Frames {
    /// All of them.
    Keys,
    /// The file's frame rate. Every key is a frame, except a subframe key between two frames that both have keys.
    #[cfg(feature = "fbx")]
    Rate(f64),
    /// Those at these key times, which are in order. A time that repeats has a frame on each side of a jump.
    #[cfg(feature = "gltf")]
    Listed(Vec<f64>),
}

impl Frames {
    /// The number of frames at `time`, which is one of `times`, the sorted list of all key times.
    #[cfg_attr(not(feature = "fbx"), expect(unused_variables))]
    fn count_at(&self, time: f64, times: &[f64]) -> usize {
        match self {
            Self::Keys => 1,
            #[cfg(feature = "fbx")]
            Self::Rate(rate) => {
                let is_keyed = |frame: f64| times.binary_search_by(|key| key.total_cmp(&(frame / rate))).is_ok();
                let is_between = is_keyed((time * rate).floor()) && is_keyed((time * rate).ceil());
                usize::from(is_on_a_frame(time, *rate) || !is_between)
            }
            #[cfg(feature = "gltf")]
            Self::Listed(all) => {
                all.partition_point(|&frame| frame <= time) - all.partition_point(|&frame| frame < time)
            }
        }
    }
}

/// The sample time of one key pose.
struct Moment {
    time: f64,
    side: Side,
    helper: bool,
}

/// Adds a clip for each take, in order. The rest pose must have been set.
pub(super) fn add_clips(
    character: &mut Character,
    mut takes: Vec<Take>,
    reading: &mut Reading<'_>,
) -> Result<(), Error> {
    limits::check("clips", takes.len(), limits::CLIPS)?;
    let pool = &mut character.pool;
    reading.check_poses(pool.node_count(), takes.len())?;
    lift_zero_scales(pool, &mut takes, reading)?;
    let tolerance = Tolerance::new(pool)?;
    // Every clip is planned first, so that a file past the limit is refused before the pool grows.
    let (mut plans, mut poses) = (Vec::new(), 0);
    for take in &takes {
        if take.end.is_none() && take.tracks.iter().any(|track| track.times[0] < 0.0) {
            reading.warn(format!("the clip {:?} has keys before time 0, which were left out", take.name));
        }
        let plan = take.plan(pool, &tolerance, |own| reading.check_poses(pool.node_count(), poses + own))?;
        poses += plan.len();
        plans.push(plan);
    }
    let mut pose = pool.add_poses(poses)?;
    for (take, plan) in takes.iter().zip(plans) {
        let mut by_node = BTreeMap::<NodeIndex, Vec<&KeyframeTrack>>::new();
        for track in &take.tracks {
            by_node.entry(track.node).or_default().push(track);
            pool.add_channels(track.node, track.property.channels())?;
        }
        let interpolation = if take.only_steps() { Interpolation::Step } else { Interpolation::Linear };
        let mut keys = Vec::with_capacity(plan.len());
        for (index, moment) in plan.iter().enumerate() {
            for (&node, tracks) in &by_node {
                pool.set_trs(pose, node, delta(pool.base().trs(node), tracks, moment))?;
            }
            let duration = plan.get(index + 1).map_or(0.0, |next| next.time - moment.time);
            keys.push(Key { helper: moment.helper, ..Key::new(pose, duration, interpolation) });
            reading.progress.set(0.5 + pose.0 as f32 / poses as f32 / 2.0);
            pose.0 += 1;
        }
        let clip = character.clips.add(&take.name, ClipKind::Sampled, keys)?;
        let annotations = character.clips.annotations_mut(clip)?;
        annotations.curves.clone_from(&take.curves);
        annotations.curves.sort_by(|a, b| a.name().cmp(b.name()));
    }
    Ok(())
}

impl Take {
    fn only_steps(&self) -> bool {
        !self.tracks.is_empty() && self.tracks.iter().all(|track| track.curve == Curve::Step)
    }

    /// The sample times: the union of all key times, plus helper keys at time 0, before each
    /// discontinuity and along cubic spans. `check` fails if there are too many.
    fn plan(
        &self,
        pool: &PosePool,
        tolerance: &Tolerance,
        check: impl Fn(usize) -> Result<(), Error>,
    ) -> Result<Vec<Moment>, Error> {
        let mut seen = HashSet::new();
        let distinct = self.tracks.iter().filter(|track| seen.insert(Rc::as_ptr(&track.times)));
        let within = |time: &f64| time.clamp(0.0, self.end.unwrap_or(f64::MAX)).abs();
        let mut times: Vec<f64> = distinct.flat_map(|track| track.times.iter().map(within)).collect();
        // Curves have their own keys, so they add frames only past the last key of any node.
        let last = times.iter().copied().fold(-1.0, f64::max);
        let curve_times = self.curve_times.iter().filter(|times| seen.insert(Rc::as_ptr(times)));
        times.extend(curve_times.flat_map(|times| times.iter().map(within)).filter(|&time| time > last));
        times.sort_by(f64::total_cmp);
        times.dedup();
        check(times.len())?;

        let can_jump = |track: &&KeyframeTrack| track.curve == Curve::Step || !track.times.is_sorted_by(|a, b| a < b);
        let jumping: Vec<&KeyframeTrack> = self.tracks.iter().filter(can_jump).collect();
        let curved: Vec<&KeyframeTrack> = self.tracks.iter().filter(|track| track.curve == Curve::Cubic).collect();
        let only_steps = self.only_steps();
        let starts_late = times.first().is_some_and(|&first| first > 0.0) || self.frames.count_at(0.0, &times) == 0;
        let mut plan = vec![Moment { time: 0.0, side: Side::After, helper: starts_late }];
        let mut start = 0.0;
        for end in times.iter().copied().filter(|&time| time > 0.0) {
            if !curved.is_empty() {
                let inner = tolerance.split([start, end], |time| {
                    let mut poses = vec![Trs::IDENTITY; pool.node_count()];
                    let side = if time == end { Side::Before } else { Side::After };
                    curved.iter().for_each(|track| track.apply(time, side, &mut poses[track.node.get()]));
                    Ok(poses)
                })?;
                plan.extend(inner.into_iter().map(|time| Moment { time, side: Side::After, helper: true }));
            }
            let frames = self.frames.count_at(end, &times);
            if !only_steps && (frames > 1 || jumping.iter().any(|track| track.jumps_at(end))) {
                plan.push(Moment { time: end, side: Side::Before, helper: frames < 2 });
            }
            plan.push(Moment { time: end, side: Side::After, helper: frames == 0 });
            check(plan.len())?;
            start = end;
        }
        Ok(plan)
    }
}

/// An exact comparison: a reader that gives a [`Frames::Rate`] has already snapped nearby times to frames.
#[cfg(feature = "fbx")]
pub(super) fn is_on_a_frame(time: f64, rate: f64) -> bool {
    (time * rate).round() / rate == time
}

fn delta(base: Trs, tracks: &[&KeyframeTrack], moment: &Moment) -> Trs {
    let mut local = base;
    tracks.iter().for_each(|track| track.apply(moment.time, moment.side, &mut local));
    let delta = local.delta_from(&base);
    // A quaternion times its own inverse is only nearly the identity.
    if local.rotation == base.rotation { Trs { rotation: Quat::IDENTITY, ..delta } } else { delta }
}

/// Key scales multiply the rest scale, so a rest scale of 0 could never be animated. It becomes 1
/// instead, and clips that do not scale the node get a constant track that holds it at 0.
fn lift_zero_scales(pool: &mut PosePool, takes: &mut [Take], reading: &mut Reading<'_>) -> Result<(), Error> {
    let scaled = |take: &Take| -> BTreeSet<NodeIndex> {
        take.tracks.iter().filter(|track| track.property == Property::Scale).map(|track| track.node).collect()
    };
    let mut holds = Vec::new();
    for node in takes.iter().flat_map(scaled).collect::<BTreeSet<_>>() {
        let rest = pool.get(PoseIndex::BASE, node);
        let is_zero = rest.scale.abs().cmplt(Vec3::splat(1e-20));
        if is_zero.any() {
            let scale = Vec3::select(is_zero, Vec3::ONE, rest.scale);
            pool.set(PoseIndex::BASE, node, SpatialPose { scale, ..rest })?;
            let (times, values) = ([0.0].into(), [rest.scale.extend(0.0)].into());
            holds.push(KeyframeTrack { node, property: Property::Scale, curve: Curve::Linear, times, values });
        }
    }
    let Some(first) = holds.first() else { return Ok(()) };
    let name = pool.hierarchy()[first.node].name();
    reading.warn(format!("nodes such as {name:?} rest at a scale of 1, not 0, so that clips can scale them"));
    for take in takes {
        let own = scaled(take);
        // Reuse an existing key time, so that the constant track adds no frame.
        let times: Rc<[f64]> = [take.tracks.first().map_or(0.0, |track| track.times[0])].into();
        let missing = holds.iter().filter(|hold| !own.contains(&hold.node));
        take.tracks.extend(missing.map(|hold| KeyframeTrack { times: times.clone(), ..hold.clone() }));
    }
    Ok(())
}
