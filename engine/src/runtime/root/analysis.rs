//! Decides what a clip's motion amounts to: whether it travels, whether it turns, and its heading.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use glam::DVec3;

use super::filter::{box_filter, mean};
use super::trace::{Point, extent, nearest_turn};
use crate::model::portable::atan2;
use crate::model::time::ticks::{self, Ticks};
use crate::model::time::{Clip, ClipPool, RootMode};

const DEGREE: f64 = PI / 180.0;
/// Seconds over which sway is averaged out: about one stride.
const SMOOTHING: f64 = 1.0;
/// The most that a straight clip's heading may wander.
const STRAIGHT: f64 = 15.0 * DEGREE;
/// The least turn on the spot that turns the character. A smaller one is a change of stance.
const TURN: f64 = 40.0 * DEGREE;
/// The most that the heading may differ from the body's facing, so that it keeps up with a sharp turn.
const LAG: f64 = 20.0 * DEGREE;

/// What is measured of one clip. The vectors have an entry for each point of `body`.
pub(super) struct Analysis {
    /// The points that are real motion: all but a calibration frame and a loop's seam.
    pub body: Range<usize>,
    /// The body's facing in radians, with its sway averaged out.
    pub facing: Vec<f64>,
    /// The path over the ground, with its sway averaged out.
    pub smooth_ground: Vec<DVec3>,
    /// Whether the clip's turn is no more than the sway of its gait.
    pub is_straight: bool,
    pub travels: bool,
    /// The mode for a clip that has not chosen one.
    pub mode: RootMode,
    /// The heading at the start, in radians.
    pub heading: f64,
    /// Where the character stands, if the clip does not travel.
    pub standing: DVec3,
}

/// The figure that a clip is measured against.
#[derive(Clone, Copy)]
pub(super) struct Figure {
    pub up: DVec3,
    pub size: f64,
    /// Where the followed node stands in the base pose.
    pub rest: DVec3,
}

impl Analysis {
    pub fn new(clips: &ClipPool, clip: &Clip, points: &[Point], figure: Figure) -> Self {
        let end = seam_start(clips, clip, points).map_or(points.len(), |start| start + 1);
        let body = usize::from(has_lead_in(&points[..end], figure.size))..end;
        let points = &points[body.clone()];
        let times: Vec<f64> = points.iter().map(|point| ticks::to_seconds(point.time)).collect();
        let ground: Vec<DVec3> = points.iter().map(|point| point.ground).collect();

        // A root bone on the ground was placed by an animator, and has no sway to remove.
        let is_root_bone = points.iter().all(|point| {
            point.upright > libm::cos(0.25 * DEGREE)
                && point.height.abs() < 0.05 * figure.size
                && (point.height - points[0].height).abs() < 1e-3 * figure.size
        });
        let raw = if is_root_bone { points.iter().map(|point| point.twist).collect() } else { body_facing(points) };
        let smooth = if is_root_bone { raw.clone() } else { box_filter(&times, &raw, SMOOTHING) };
        let sway = raw.iter().zip(&smooth).map(|(raw, smooth)| (raw - smooth).abs()).fold(0.0, f64::max);
        let range = extent(smooth.iter().map(|&angle| DVec3::splat(angle)));
        let is_straight = range <= (2.0 * sway).clamp(0.1 * DEGREE, STRAIGHT);

        let net = ground[ground.len() - 1] - ground[0];
        let travels = net.length() > 0.03 * figure.size || extent(ground.iter().copied()) > 0.3 * figure.size;
        // A spin that ends as it began is part of the pose.
        let turns = nearest_turn(smooth[smooth.len() - 1] - smooth[0], 0.0).abs() >= TURN;
        let mode = match (travels || turns, is_straight) {
            (false, _) => RootMode::InPlace,
            (true, true) => RootMode::BakeTurn,
            (true, false) => RootMode::KeepTurn,
        };

        let off_centre = ground[0].length().min(ground[0].distance(figure.rest)) / figure.size;
        let is_centred = off_centre < 0.3;
        // A clip that was made in place keeps its offset from where the figure stands at rest.
        let is_near = |place: &DVec3| ground[0].distance(*place) < 0.3 * figure.size;
        let standing = [DVec3::ZERO, figure.rest].into_iter().find(is_near).unwrap_or(ground[0]);
        let (facing, head) = match is_straight {
            true => (mean(&times, &raw), mean(&times, &points.iter().map(|point| point.head).collect::<Vec<_>>())),
            false => (raw[0], points[0].head),
        };
        let along_travel = heading_along(net, facing, figure).filter(|_| is_straight);
        let authored = authored_heading(facing, head).filter(|_| is_centred);
        // With nothing else to go by, a clip that was placed on the origin is taken to face as intended.
        let as_placed = (off_centre < 0.1 && mode != RootMode::KeepTurn).then_some(0.0);
        let heading = along_travel.or(authored).or(as_placed).unwrap_or(facing);

        let facing = smooth.iter().zip(&raw).map(|(smooth, raw)| smooth.max(raw - LAG).min(raw + LAG)).collect();
        let smooth_ground = if is_root_bone { ground } else { box_filter(&times, &ground, SMOOTHING) };
        Self { body, facing, smooth_ground, is_straight, travels, mode, heading, standing }
    }
}

/// The mean twist of the pelvis and the chest, which sway against each other. While the body is
/// upside down it has no stable twist, so the facing holds, and goes on from there.
fn body_facing(points: &[Point]) -> Vec<f64> {
    let mut last: Option<f64> = None;
    let facing = |point: &Point| {
        let own = point.twist.midpoint(point.chest);
        *last.insert(last.map_or(own, |last| if point.upright < 0.4 { last } else { nearest_turn(own, last) }))
    };
    points.iter().map(facing).collect()
}

/// The heading that makes `travel` exactly forward, sideways or backward, if one is near `facing`.
fn heading_along(travel: DVec3, facing: f64, figure: Figure) -> Option<f64> {
    // Any horizontal axis serves, since the four directions are a quarter turn apart.
    let axis = DVec3::new(figure.up.y, figure.up.z, figure.up.x);
    let direction = atan2(axis.cross(travel).dot(figure.up), axis.dot(travel));
    let heading = direction + FRAC_PI_2 * ((facing - direction) / FRAC_PI_2).round();
    // Noise must not turn a clip that was made along an axis.
    let on_axis = FRAC_PI_2 * (heading / FRAC_PI_2).round();
    let heading = if (heading - on_axis).abs() < 0.01 * DEGREE { on_axis } else { heading };
    (travel.length() > 0.2 * figure.size && (heading - facing).abs() <= STRAIGHT).then_some(heading)
}

/// The axis that the head looks along, if any. A fighting stance or a strafe turns the body far
/// from it, and that belongs in the pose.
fn authored_heading(facing: f64, head: f64) -> Option<f64> {
    let nearest = |angle: f64| FRAC_PI_2 * (angle / FRAC_PI_2).round();
    let near_axis = |angle: &f64| (angle - nearest(*angle)).abs() <= 20.0 * DEGREE;
    [head, facing].into_iter().filter(near_axis).map(nearest).find(|axis| (facing - axis).abs() < 65.0 * DEGREE)
}

/// Where a looping clip's last keyframe starts, if it blends back over all the ground covered.
fn seam_start(clips: &ClipPool, clip: &Clip, points: &[Point]) -> Option<usize> {
    let last = clips.keyframes_of(clip.index()).last().filter(|last| clip.loops() && last.span > 0)?;
    let span = last.span / Ticks::from(last.steps);
    // A pack cuts a curved keyframe into even pieces, so the seam may be its last step or all of them.
    [last.span, span].into_iter().find_map(|span| {
        let start = points.partition_point(|point| point.time < clip.span - span).min(points.len() - 1);
        let (body, time) = (&points[..=start], points[start].time as f64);
        let travelled: f64 = body.windows(2).map(|pair| pair[0].ground.distance(pair[1].ground)).sum();
        let turned: f64 = body.windows(2).map(|pair| (pair[1].twist - pair[0].twist).abs()).sum();
        let back = points[start].ground.distance(points[0].ground);
        let turn_back = (points[points.len() - 1].twist - points[start].twist).abs();
        let is_fast = |back: f64, forward: f64| back * time > 4.0 * forward * span as f64;
        (is_fast(back, travelled) || is_fast(turn_back, turned)).then_some(start)
    })
}

/// Whether the first frame is a calibration pose, from which the body jumps to the real start.
fn has_lead_in(points: &[Point], size: f64) -> bool {
    let step = |at: usize| {
        let [from, to] = [points[at], points[at + 1]];
        (from.ground.distance(to.ground) / size + (to.twist - from.twist).abs())
            / ticks::to_seconds(to.time - from.time)
    };
    points.len() >= 4 && ticks::to_seconds(points[1].time) <= 0.1 && step(0) > (10.0 * step(1).max(step(2))).max(3.0)
}
