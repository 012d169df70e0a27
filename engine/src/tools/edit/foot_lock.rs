//! Foot lock: holds each planted foot still, and solves the legs and the hips to suit.
//!
//! Each foot gets an offset that pins its toe in a stance and fades out in the swing. The hips are then
//! lowered, smoothly, wherever a leg would have to straighten, since that is what makes a knee pop.

use std::ops::Range;

use glam::{Affine3A, Quat, Vec3};

use super::dense::DenseClip;
use super::floor::Floor;
use super::stances::{Gait, quantile};
use crate::model::character::Character;
use crate::model::error::{Error, check_size};
use crate::model::index::NodeIndex;
use crate::model::pose::Matrix;
use crate::runtime::ik::{LegChain, move_node};
use crate::runtime::pipeline::HierarchyState;
use crate::runtime::root::box_filter;
use crate::tools::retarget::{Biped, Foot};

/// Seconds over which an offset fades out after a stance, and over which its velocity does.
const FADE: f64 = 0.3;
const VELOCITY_FADE: f64 = 0.12;
/// Seconds on each side over which the hips ease down.
const HIP_EASE: f64 = 0.15;
/// A leg may always extend to the first fraction of its length, and never past the second.
const EXTENSION: [f32; 2] = [0.98, 0.997];
/// The most that a foot is moved, and that the hips are lowered, in leg lengths.
const MOST_OFFSET: f32 = 0.35;
const MOST_DROP: f32 = 0.2;

/// One leg in one frame.
#[derive(Clone, Copy)]
struct LegPose {
    hip: Vec3,
    ankle: Affine3A,
    toe_frame: Affine3A,
    toe: Vec3,
    /// The furthest that the ankle may be from the hip.
    reach: f32,
}

#[derive(Clone, Copy)]
struct Goal {
    ankle: Vec3,
    /// Model-space turns of the foot and of the toe.
    turns: [Quat; 2],
}

/// `stances` are in frames.
pub(crate) fn lock(dense: &mut DenseClip<'_>, biped: &Biped, stances: &[Vec<Range<usize>>; 2]) -> Result<(), Error> {
    let chains =
        biped.chains().ok_or_else(|| dense.unsuitable("cannot have its feet locked: the legs have no knees"))?;
    let (gait, up) = (Gait::new(dense, biped)?, dense.up());
    let legs = dense.measure(|state| [0, 1].map(|side| leg_pose(&biped.feet[side], chains[side], state.object())))?;
    let down = [0, 1].map(|side| stances[side].iter().map(|stance| gait.toe_down(side, stance)).collect::<Vec<_>>());
    let heights = (0..2).flat_map(|side| down[side].iter().cloned().flatten().map(move |frame| (frame, side)));
    let floor = Floor::new(biped, up, quantile(heights.map(|(frame, side)| legs[frame][side].toe.dot(up)), 0.5));
    let per_frame = gait.ground_velocity(stances) * dense.step as f32;

    let mut drops = vec![0.0; legs.len()];
    let goals = [0, 1].map(|side| {
        let leg: Vec<LegPose> = legs.iter().map(|both| both[side]).collect();
        let mut offsets = vec![Vec3::ZERO; leg.len()];
        for (stance, down) in stances[side].iter().zip(&down[side]) {
            pin(&leg, [stance, down], floor, per_frame, &mut offsets);
        }
        offsets.iter_mut().for_each(|offset| *offset = offset.clamp_length_max(MOST_OFFSET * biped.leg));
        fade(dense, &stances[side], &mut offsets);
        let goals: Vec<Goal> =
            leg.iter().zip(offsets).map(|(leg, offset)| goal(&biped.feet[side], leg, offset, floor)).collect();
        for frame in stances[side].iter().cloned().flatten() {
            drops[frame] =
                drop_to_reach(&leg[frame], goals[frame].ankle, up).min(MOST_DROP * biped.leg).max(drops[frame]);
        }
        goals
    });
    let (drops, followers) = (envelope(dense, &drops), followers(dense, biped)?);

    let mut state = dense.state(0)?;
    for frame in 0..legs.len() {
        dense.show(frame, &mut state)?;
        let (pose, drop) = (&mut state.pose_mut(&dense.character.pool)?, up * drops[frame]);
        move_node(pose, biped.top, Quat::IDENTITY, -drop)?;
        for side in [0, 1] {
            let (leg, Goal { ankle, turns: [foot_turn, toe_turn] }) = (legs[frame][side], goals[side][frame]);
            let hip = leg.hip - drop;
            chains[side].place(pose, hip + (ankle - hip).clamp_length_max(leg.reach), foot_turn)?;
            if let Some(toe) = biped.feet[side].toe {
                move_node(pose, toe, toe_turn * foot_turn.conjugate(), Vec3::ZERO)?;
            }
        }
        for &[node, leader] in &followers {
            let by = pose.object()[leader.get()].translation() - pose.object()[node.get()].translation();
            move_node(pose, node, Quat::IDENTITY, by)?;
        }
        dense.poses[frame].copy_from(state.sample())?;
    }
    Ok(())
}

fn leg_pose(foot: &Foot, chain: LegChain, object: &[Matrix]) -> LegPose {
    let [hip, knee, ankle] = chain.positions(object);
    let length = hip.distance(knee) + knee.distance(ankle);
    let [ankle_frame, toe_frame] =
        [chain.ankle, foot.toe.unwrap_or(chain.ankle)].map(|node| object[node.get()].to_affine());
    let reach = hip.distance(ankle).max(EXTENSION[0] * length).min(EXTENSION[1] * length);
    LegPose { hip, ankle: ankle_frame, toe_frame, toe: toe_frame.translation.into(), reach }
}

/// Writes the offsets of one stance. While only the heel is down, the foot rocks on that.
fn pin(leg: &[LegPose], [stance, down]: [&Range<usize>; 2], floor: Floor, per_frame: Vec3, offsets: &mut [Vec3]) {
    let carried = |frame: usize| per_frame * (frame as f32 - down.start as f32);
    let level = |vector: Vec3| vector.reject_from_normalized(floor.up);
    let sum: glam::DVec3 = down.clone().map(|frame| (leg[frame].toe - carried(frame)).as_dvec3()).sum();
    let anchor = level((sum / down.len() as f64).as_vec3()) + floor.up * floor.toe_level;
    down.clone().for_each(|frame| offsets[frame] = anchor + carried(frame) - leg[frame].toe);
    for (frames, edge) in [(stance.start..down.start, down.start), (down.end..stance.end, down.end - 1)] {
        let ankle = Vec3::from(leg[edge].ankle.translation);
        let under_ankle = level(ankle) + floor.up * (floor.height - offsets[edge].dot(floor.up));
        let heel = leg[edge].ankle.inverse().transform_point3(under_ankle);
        for frame in frames.filter(|_| heel.is_finite()) {
            let slide = leg[frame].ankle.transform_point3(heel) - carried(frame) - (under_ankle - carried(edge));
            offsets[frame] = offsets[edge] - level(slide);
        }
    }
}

/// Fills the swings: each stance's end offset carries on at its own velocity, and dies away.
fn fade(dense: &DenseClip<'_>, stances: &[Range<usize>], offsets: &mut [Vec3]) {
    for at in 0..=stances.len() {
        let (before, after) = (at.checked_sub(1).map(|at| &stances[at]), stances.get(at));
        let swing = before.map_or(0, |stance| stance.end)..after.map_or(offsets.len(), |stance| stance.start);
        let room = if before.is_some() && after.is_some() { swing.len() + 1 } else { usize::MAX };
        let [reach, brief] = [FADE, VELOCITY_FADE].map(|seconds| dense.frames_in(seconds).min(room) as f32);
        let leaving = before.map(|stance| (stance.end - 1, (stance.end - 1).saturating_sub(1).max(stance.start)));
        let arriving = after.map(|stance| (stance.start, (stance.start + 1).min(stance.end - 1)));
        for (edge, inner) in leaving.into_iter().chain(arriving) {
            let (offset, velocity) = (offsets[edge], offsets[edge] - offsets[inner]);
            for frame in swing.clone() {
                let away = frame.abs_diff(edge) as f32;
                let [t, u] = [reach, brief].map(|frames| (away / frames).min(1.0));
                offsets[frame] += offset * (1.0 - t * t * (3.0 - 2.0 * t)) + velocity * away * (1.0 - u) * (1.0 - u);
            }
        }
    }
}

fn goal(foot: &Foot, leg: &LegPose, offset: Vec3, floor: Floor) -> Goal {
    let moved = leg.toe + offset;
    let toe = moved + floor.up * (floor.toe_level - moved.dot(floor.up)).max(0.0);
    let turns = floor.clear(foot, [leg.ankle, leg.toe_frame], leg.toe, toe);
    Goal { ankle: toe + turns[0] * (Vec3::from(leg.ankle.translation) - leg.toe), turns }
}

/// How far the hip must come down for the leg to reach `ankle`.
fn drop_to_reach(leg: &LegPose, ankle: Vec3, up: Vec3) -> f32 {
    let (height, aside) = ((leg.hip - ankle).dot(up), (leg.hip - ankle).reject_from_normalized(up));
    (height - (leg.reach * leg.reach - aside.length_squared()).max(0.0).sqrt()).max(0.0)
}

/// A smooth curve that is nowhere below `values`: their running maximum, filtered over no more than its width.
fn envelope(dense: &DenseClip<'_>, values: &[f32]) -> Vec<f32> {
    let (reach, times) = (dense.frames_in(HIP_EASE), dense.times());
    let near = |frame: usize| &values[frame.saturating_sub(reach)..values.len().min(frame + reach + 1)];
    let peaks: Vec<f64> =
        (0..values.len()).map(|frame| near(frame).iter().copied().fold(0.0, f32::max).into()).collect();
    let smooth = box_filter(&times, &box_filter(&times, &peaks, HIP_EASE), HIP_EASE);
    smooth.into_iter().zip(values).map(|(smooth, &least)| least.max(smooth as f32)).collect()
}

/// Each animated node outside the body that keeps to one of its joints, as an IK bone does, and that joint.
fn followers(dense: &DenseClip<'_>, biped: &Biped) -> Result<Vec<[NodeIndex; 2]>, Error> {
    let (hierarchy, mut is_body) = (dense.character.hierarchy(), vec![false; dense.character.pool.node_count()]);
    let tops = biped.feet.iter().map(|foot| foot.ankle.0).chain([biped.top]);
    tops.flat_map(|top| hierarchy.subtree(top)).for_each(|node| is_body[node.get()] = true);
    std::iter::successors(Some(biped.top), |&node| hierarchy[node].parent())
        .for_each(|node| is_body[node.get()] = true);
    let states =
        [0, 1, 2].map(|half| dense.state(dense.last() * half / 2)).into_iter().collect::<Result<Vec<_>, _>>()?;
    let together = |a: NodeIndex, b: NodeIndex| {
        let gap = |state: &HierarchyState| {
            state.object()[a.get()].translation().distance(state.object()[b.get()].translation())
        };
        states.iter().all(|state| gap(state) < 0.01 * biped.leg)
    };
    let outside = dense.nodes().filter(|&node| !is_body[node.get()] && dense.changes(node)).take(64);
    Ok(outside
        .filter_map(|node| Some([node, hierarchy.subtree(biped.top).find(|&joint| together(node, joint))?]))
        .collect())
}

/// Solves both legs so that the feet are where they were in `before`, a pose's model-space matrices.
/// An editor calls it after moving the hips. A foot that is out of reach comes as near as it can.
///
/// Fails if the character has no legs with knees, or if `before` or `state` is of another size.
pub fn pin_feet(character: &Character, before: &[Matrix], state: &mut HierarchyState) -> Result<(), Error> {
    check_size("the number of object matrices", character.pool.node_count(), before.len())?;
    character.validate()?;
    let chains = Biped::of(character).and_then(|biped| biped.chains());
    let chains = chains
        .ok_or_else(|| Error::invalid("a character whose feet are pinned", "a biped with knees", &character.name))?;
    let pose = &mut state.pose_mut(&character.pool)?;
    chains.into_iter().try_for_each(|chain| {
        let [was, is] = [before[chain.ankle.get()], pose.object()[chain.ankle.get()]].map(|matrix| matrix.to_affine());
        let (_, turn, _) = (was * is.inverse()).to_scale_rotation_translation();
        chain.place(pose, was.translation.into(), if turn.is_finite() { turn.normalize() } else { Quat::IDENTITY })
    })
}
