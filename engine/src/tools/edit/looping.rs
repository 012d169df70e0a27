//! Makes a clip one seamless cycle, and takes its travel out or puts it in.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use super::cycle::{self, Features};
use super::dense::DenseClip;
use super::figure::Figure;
use super::seam::Seam;
use super::stances::quantile;
use super::timed;
use crate::model::error::Error;
use crate::model::pose::HierarchyPose;
use crate::model::time::{RootMode, ticks};
use crate::runtime::pipeline::Source;
use crate::runtime::root::{Method, Motion, RootMotion, RootOptions};

/// A cycle that turns less than this is taken to be straight, in radians.
const STRAIGHT: f64 = 0.35;
/// A cycle that covers less than this stays where it is, in figure sizes.
const TRAVELS: f64 = 0.08;

/// The steady path from a cycle's first placement to its last: a straight line or an arc.
struct Arc {
    start: Motion,
    /// Per cycle, in the body's own frame.
    velocity: Motion,
}

impl Arc {
    /// Its heading is the mean of the pelvis's, so that the sway is all in the pose.
    fn through(figure: &Figure, path: &[Motion]) -> Self {
        let (first, last, steps) = (path[0], path[path.len() - 1], (path.len() - 1) as f64);
        let turn = last.turn - first.turn;
        let mean = path[1..].iter().map(|place| place.turn).sum::<DVec3>() / steps;
        let start = Motion { travel: first.travel, turn: mean - turn * (steps + 1.0) / (2.0 * steps) };
        let midway = Motion { turn: start.turn + turn / 2.0, ..start }.rotation();
        let half = figure.heading(Motion { turn, ..start }) / 2.0;
        let travel = midway.conjugate() * (last.travel - first.travel) / sinc(half).max(0.1);
        Self { start, velocity: Motion { travel, turn } }
    }

    /// `t` is 0 at the start and 1 at the end.
    fn at(&self, t: f64) -> Motion {
        let turn = self.velocity.turn * t;
        let midway = Motion { turn: turn / 2.0, ..Motion::default() }.rotation();
        self.start.then(Motion { travel: midway * self.velocity.travel * t * sinc(turn.length() / 2.0), turn })
    }
}

fn sinc(x: f64) -> f64 {
    if x.abs() < 1e-9 { 1.0 } else { x.sin() / x }
}

/// Moves each frame by what `by` gives for its fraction of the clip.
pub(super) fn shift_each(dense: &mut DenseClip<'_>, figure: &Figure, by: impl Fn(f64) -> Motion) {
    let last = dense.last().max(1) as f64;
    (0..).zip(&mut dense.poses).for_each(|(frame, pose)| figure.shift(pose, by(f64::from(frame) / last)));
}

/// A clip that is a loop already is kept whole.
pub(super) fn make_loop(dense: &mut DenseClip<'_>, figure: &Figure) -> Result<(), Error> {
    let (features, last) = (Features::new(dense, figure)?, dense.last());
    let inside = || (1..last).map(|frame| features.roughness([frame - 1, frame, frame + 1])).fold(0.0, f32::max);
    let mut is_smooth = false;
    if figure.lap(dense)?.is_some() && !has_jump(&features, last) {
        is_smooth = features.roughness([last - 1, 0, 1]) <= inside();
    } else if features.wraps() && !has_jump(&features, last) {
        let next = following_frame(dense, figure)?;
        dense.poses.push(next);
    } else {
        match cycle::find(dense, &features) {
            Err(Error::Unsuitable { .. }) if features.comes_round() => {}
            found => found.and_then(|[first, last]| dense.crop(first, last))?,
        }
    }
    close(dense, figure, !is_smooth)
}

/// Removes a first frame that is a calibration pose.
pub(super) fn drop_lead_in(dense: &mut DenseClip<'_>, figure: &Figure) -> Result<(), Error> {
    let last = dense.last();
    if last >= 4 && is_jump(&Features::new(dense, figure)?, last, 0) { dense.crop(1, last) } else { Ok(()) }
}

/// Whether the first or the last frame is far from its neighbour, as a calibration pose is.
fn has_jump(features: &Features, last: usize) -> bool {
    is_jump(features, last, 0) || is_jump(features, last, last - 1)
}

/// Whether the step from `frame` is large, and far larger than most.
fn is_jump(features: &Features, last: usize, frame: usize) -> bool {
    let step = |frame: usize| features.roughness([frame, frame, frame + 1]);
    step(frame) > 0.1 && step(frame) > 8.0 * quantile((0..last).map(step), 0.8)
}

/// The first frame, moved to where the last one was heading.
fn following_frame(dense: &DenseClip<'_>, figure: &Figure) -> Result<HierarchyPose, Error> {
    let (path, last, mut pose) = (figure.path(dense)?, dense.last(), dense.poses[0].clone());
    let mut next = path[last].plus_scaled(path[last], 1.0).plus_scaled(path[last - 1], -1.0);
    if next.travel.distance(path[0].travel) < TRAVELS * f64::from(figure.size) {
        next.travel = path[0].travel;
    }
    if next.turn.distance(path[0].turn) < STRAIGHT {
        next.turn = path[0].turn;
    }
    figure.shift(&mut pose, next.then(path[0].inverse()));
    Ok(pose)
}

/// Makes the whole clip a cycle, of at least three frames. If it travels, it starts at the origin, facing forward.
pub(crate) fn close(dense: &mut DenseClip<'_>, figure: &Figure, match_velocities: bool) -> Result<(), Error> {
    let old = Arc::through(figure, &figure.path(dense)?);
    shift_each(dense, figure, |t| old.at(t).inverse());
    let seam = Seam { end: dense.last(), start: 0, reach: [dense.last() / 2; 2] };
    seam.match_poses(dense)?;
    if match_velocities {
        seam.match_velocities(dense)?;
    }
    let (is_straight, distance) = (old.velocity.turn.length() < STRAIGHT, old.velocity.travel.length());
    let new = match (distance > TRAVELS * f64::from(figure.size), is_straight) {
        (true, true) => {
            // Forward, backward or sideways, if it is near one of those.
            let travel = old.velocity.travel;
            let bearing = figure.forward.cross(travel).dot(figure.up).atan2(figure.forward.dot(travel));
            let off = FRAC_PI_2 * (bearing / FRAC_PI_2).round() - bearing;
            let start = Motion { travel: DVec3::ZERO, turn: figure.up * if off.abs() < STRAIGHT { off } else { 0.0 } };
            Arc { start, velocity: Motion { travel, turn: DVec3::ZERO } }
        }
        (true, false) => Arc { start: Motion::default(), ..old },
        (false, true) => Arc { velocity: Motion::default(), ..old },
        (false, false) => old,
    };
    shift_each(dense, figure, |t| new.at(t));
    let duration = dense.duration();
    timed::close_curves(&mut dense.annotations, duration)
}

/// Takes the travel and the turn out of the poses, and leaves the body's sway.
pub(super) fn hold_in_place(dense: &mut DenseClip<'_>, figure: &Figure) -> Result<(), Error> {
    dense.annotations.root_mode = Some(RootMode::InPlace);
    if figure.lap(dense)?.is_some() {
        // A steady path keeps the seam as smooth as it was.
        let path = figure.path(dense)?;
        let (arc, size) = (Arc::through(figure, &path), f64::from(figure.size));
        let is_steady = (0..).zip(&path).all(|(frame, place)| {
            arc.at(f64::from(frame) / dense.last() as f64).travel.distance(place.travel) < 0.5 * size
        });
        if is_steady && arc.velocity.travel.length() > TRAVELS * size {
            let is_straight = arc.velocity.turn.length() < 1e-3;
            let facing = if is_straight { nearest_axis_offset(figure, &arc) } else { Motion::default() };
            shift_each(dense, figure, |t| facing.then(arc.at(t).inverse()));
            return Ok(());
        }
    }
    let (pool, mut clips) = dense.clone().store()?;
    let name = clips[dense.clip].name().to_owned();
    while let Some(other) = clips.clips().iter().rfind(|other| other.name() != name) {
        clips.remove(other.index())?;
    }
    let options = RootOptions { up: dense.character.space.up.value(), ..RootOptions::default() };
    let root = RootMotion::measure(Source::Pool(&pool), &clips, options, Method::Body)?;
    for ((time, _), pose) in clips.timed_keyframes(Default::default()).zip(&mut dense.poses) {
        let removal = root.removal(Default::default(), ticks::from_seconds(time));
        removal.into_iter().for_each(|removal| removal.apply(0, &mut pose.blocks));
    }
    Ok(())
}

/// The turn that keeps a straight loop's travel along the axis that it was nearest to.
fn nearest_axis_offset(figure: &Figure, arc: &Arc) -> Motion {
    let heading = figure.heading(arc.start);
    let off = heading - FRAC_PI_2 * (heading / FRAC_PI_2).round();
    Motion { travel: DVec3::ZERO, turn: figure.up * if off.abs() < STRAIGHT { off } else { 0.0 } }
}
