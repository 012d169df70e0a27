//! Foot lock: solves the legs and the hips, so that each foot follows its [`FootPath`].
//!
//! The hips are lowered, smoothly, wherever a leg would have to straighten, since that is what makes a knee pop.

use std::ops::Range;

use glam::{Quat, Vec3};

use super::dense::DenseClip;
use super::floor::{Floor, lowest_point};
use super::foot_path::{FootPath, LegPose, envelope};
use super::stances::{Gait, quantile};
use crate::model::character::Character;
use crate::model::error::{Error, check_size};
use crate::model::index::NodeIndex;
use crate::model::pose::Matrix;
use crate::runtime::ik::{LegChain, move_node};
use crate::runtime::pipeline::HierarchyState;
use crate::tools::retarget::{Biped, Foot};

/// Seconds on each side over which the hips ease down.
const HIP_EASE: f64 = 0.15;
/// A leg may always extend to the first fraction of its length, and to the second if it is held that straight.
const EXTENSION: [f32; 2] = [0.988, 0.998];
/// Seconds on each side for which it must be held.
const HELD: f64 = 0.25;
/// The most that the hips are lowered for a leg to reach, in leg lengths.
const MOST_DROP: f32 = 0.4;

/// `stances` are in frames.
pub(crate) fn lock(dense: &mut DenseClip<'_>, biped: &Biped, stances: &[Vec<Range<usize>>; 2]) -> Result<(), Error> {
    let chains =
        biped.chains().ok_or_else(|| dense.unsuitable("cannot have its feet locked: the legs have no knees"))?;
    let (gait, up) = (Gait::new(dense, biped)?, dense.up());
    let legs = dense.measure(|state| [0, 1].map(|side| leg_pose(&biped.feet[side], chains[side], state.object())))?;
    let mut paths = [0, 1].map(|side| FootPath {
        foot: &biped.feet[side],
        poses: legs.iter().map(|both| both[side]).collect(),
        stances: &stances[side],
        toe_down: stances[side].iter().map(|stance| gait.toe_down(side, stance)).collect(),
    });
    let planted = paths
        .iter()
        .flat_map(|path| path.toe_down.iter().cloned().flatten().map(move |frame| (path.foot, path.poses[frame])));
    let toe = quantile(planted.clone().map(|(_, leg)| leg.toe().dot(up)), 0.5);
    let floor =
        Floor::new(biped, up, [toe, quantile(planted.map(|(foot, leg)| lowest_point(foot, leg.frames, up)), 0.3)]);

    let hover = hover(dense, &paths, floor);
    for path in &mut paths {
        path.poses.iter_mut().zip(&hover).for_each(|(leg, &hover)| leg.translate(up * -hover));
    }
    let ground = gait.ground_velocity(stances) * dense.step as f32;
    let goals = paths.each_ref().map(|path| path.goals(dense, floor, ground));
    let reaches = paths.each_ref().map(|path| reaches(dense, &path.poses));
    let needed = |frame: usize, side: usize| {
        drop_to_reach(paths[side].poses[frame].hip - goals[side][frame].ankle, reaches[side][frame], up)
    };
    let drops: Vec<f32> =
        (0..legs.len()).map(|frame| needed(frame, 0).max(needed(frame, 1)).min(MOST_DROP * biped.leg)).collect();
    let (drops, followers) = (envelope(dense, &drops, HIP_EASE), followers(dense, biped)?);

    let mut state = dense.state(0)?;
    for frame in 0..legs.len() {
        dense.show(frame, &mut state)?;
        let pose = &mut state.pose_mut(&dense.character.pool)?;
        move_node(pose, biped.top, Quat::IDENTITY, up * -(hover[frame] + drops[frame]))?;
        for side in [0, 1] {
            let (hip, goal) = (pose.object()[chains[side].hip.get()].translation(), goals[side][frame]);
            chains[side].place(pose, hip + (goal.ankle - hip).clamp_length_max(reaches[side][frame]), goal.turns[0])?;
            if let Some(toe) = biped.feet[side].toe {
                move_node(pose, toe, goal.turns[1] * goal.turns[0].conjugate(), Vec3::ZERO)?;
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
    let frames = [chain.ankle, foot.toe.unwrap_or(chain.ankle)].map(|node| object[node.get()].to_affine());
    LegPose { hip, frames, length: hip.distance(knee) + knee.distance(ankle) }
}

/// How far to lower the whole body in each frame. Retargeting lifts it whenever a large foot tilts,
/// which jolts the hips. So the planted toes' height is taken out, as far as that makes the hips smoother.
fn hover(dense: &DenseClip<'_>, paths: &[FootPath<'_>; 2], floor: Floor) -> Vec<f32> {
    let freedom = paths.each_ref().map(|path| path.freedom(dense, &path.toe_down));
    let known = |frame: usize| {
        let weights = [0, 1].map(|side| (1.0 - freedom[side][frame]).powi(2));
        let heights = [0, 1].map(|side| paths[side].poses[frame].toe().dot(floor.up) - floor.toe_level);
        (weights[0] * heights[0] + weights[1] * heights[1]) / (weights[0] + weights[1]).max(1.0)
    };
    let hover: Vec<f32> = (0..dense.poses.len()).map(known).collect();
    let hips = |frame: usize| paths[0].poses[frame].hip.midpoint(paths[1].poses[frame].hip).dot(floor.up);
    // Least squares on second differences. The first frame may be a calibration pose.
    let span = dense.frames_in(1.0 / 30.0);
    let bend =
        |at: &dyn Fn(usize) -> f32, frame: usize| f64::from(at(frame - span) - 2.0 * at(frame) + at(frame + span));
    let (mut shared, mut own) = (0.0, f64::MIN_POSITIVE);
    for frame in span + 1..hover.len().saturating_sub(span) {
        let of_hover = bend(&|frame| hover[frame], frame);
        (shared, own) = (shared + of_hover * bend(&hips, frame), own + of_hover * of_hover);
    }
    let share = (shared / own).clamp(0.0, 1.0) as f32;
    hover.into_iter().map(|height| height * share).collect()
}

/// How far the leg may extend in each frame. Near straight, the least noise in a hip would shake its knee.
fn reaches(dense: &DenseClip<'_>, poses: &[LegPose]) -> Vec<f32> {
    let slack =
        poses.iter().map(|leg| 1.0 - (leg.hip.distance(leg.ankle()) / leg.length).clamp(EXTENSION[0], EXTENSION[1]));
    let slack = envelope(dense, &slack.collect::<Vec<_>>(), HELD);
    slack.into_iter().zip(poses).map(|(slack, leg)| ((1.0 - slack) * leg.length).max(0.0)).collect()
}

/// How far a hip that is `span` from its ankle's goal must come down. That is no help to a leg that is raised, as in a kick.
fn drop_to_reach(span: Vec3, reach: f32, up: Vec3) -> f32 {
    let (height, aside) = (span.dot(up), span.reject_from_normalized(up));
    let needed = height - (reach * reach - aside.length_squared()).max(0.0).sqrt();
    needed.max(0.0) * (4.0 * height / reach - 1.0).clamp(0.0, 1.0)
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
/// An editor calls it after moving the hips. A foot that is out of reach comes as near as it
/// can, and a leg whose pelvis has not moved is left alone, so that it can still be posed.
///
/// Fails if the character has no legs with knees, or if `before` or `state` is of another size.
pub fn pin_feet(character: &Character, before: &[Matrix], state: &mut HierarchyState) -> Result<(), Error> {
    check_size("the number of object matrices", character.pool.node_count(), before.len())?;
    character.validate()?;
    let chains = Biped::of(character).and_then(|biped| biped.chains());
    let chains = chains
        .ok_or_else(|| Error::invalid("a character whose feet are pinned", "a biped with knees", &character.name))?;
    let pose = &mut state.pose_mut(&character.pool)?;
    let above = |chain: &LegChain| character.hierarchy()[chain.hip].parent().unwrap_or(chain.hip).get();
    let carried = chains.map(|chain| (pose.object()[above(&chain)] != before[above(&chain)]).then_some(chain));
    carried.into_iter().flatten().try_for_each(|chain| {
        let [was, is] = [before[chain.ankle.get()], pose.object()[chain.ankle.get()]].map(|matrix| matrix.to_affine());
        let (_, turn, _) = (was * is.inverse()).to_scale_rotation_translation();
        chain.place(pose, was.translation.into(), if turn.is_finite() { turn.normalize() } else { Quat::IDENTITY })
    })
}
