//! Takes a character's travel and turn out of its pose, and hands them to the game.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::animator::{Animator, mixed_weight};
use super::motion::Motion;
use super::track::Track;
use crate::model::error::{Error, check_index, check_size};
use crate::model::hierarchy::Node;
use crate::model::index::{ClipIndex, NodeIndex, PoseIndex};
use crate::model::pose::{Matrix, Trs};
use crate::model::space::Axis;
use crate::model::time::ticks::Ticks;
use crate::model::time::{Clip, ClipKind, ClipPool, Interpolation, KeySample};
use crate::runtime::pipeline::{HierarchyState, Kernels, PoseSource};
use crate::runtime::playback::Step;

/// Straight pieces that stand for a keyframe which is not itself straight.
const PIECES: u32 = 16;

/// What counts as root motion. Start from the default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RootOptions {
    /// The node to follow. By default, the highest that translates and carries at least half of
    /// the nodes, or else the first.
    pub node: Option<NodeIndex>,
    /// Movement along it stays in the pose. By default +Y.
    pub up: Axis,
    /// Whether the turn about `up` is taken out too. By default it is.
    pub turn: bool,
}

impl Default for RootOptions {
    fn default() -> Self {
        Self { node: None, up: Axis::Y, turn: true }
    }
}

/// The path of one node over the ground, through each clip.
///
/// Each frame, move the character by the step's [`delta`](Self::delta), and
/// [`hold_in_place`](Self::hold_in_place) its matrices. Deltas are differences along one stored
/// path, so they add up to the same total at any step size. Make it again if the clips change.
#[derive(Clone, Debug, PartialEq)]
pub struct RootMotion {
    node: NodeIndex,
    up: DVec3,
    /// Undoes the node's rotation in the base pose. `None` leaves turns in the pose.
    facing: Option<DQuat>,
    paths: Vec<Vec<(Ticks, Motion)>>,
}

impl RootMotion {
    /// Follows the node through every clip.
    pub fn new(poses: &impl PoseSource, clips: &ClipPool, options: RootOptions) -> Result<Self, Error> {
        let mut state = HierarchyState::new(poses.hierarchy());
        let node = options.node.map_or_else(|| travelling_node(poses, clips, &mut state), Ok)?;
        check_index("node", node.get(), poses.hierarchy().node_count())?;
        state.update(poses, KeySample::pose(PoseIndex::BASE))?;
        let facing = options.turn.then(|| rotation_of(&state.object()[node.get()]).conjugate());
        let mut root = Self { node, up: options.up.vector().as_dvec3(), facing, paths: Vec::new() };
        for clip in clips.clips() {
            let mut path: Vec<(Ticks, Motion)> = Vec::new();
            for time in corners(clips, clip) {
                state.update(poses, clips.sample_at(clip, time))?;
                let mut place = root.ground(&state.object()[node.get()]);
                if let Some((_, last)) = path.last() {
                    place.turn += root.up * TAU * ((last.turn - place.turn).dot(root.up) / TAU).round();
                }
                path.push((time, place));
            }
            root.paths.push(path);
        }
        Ok(root)
    }

    /// The node that is followed.
    pub fn node(&self) -> NodeIndex {
        self.node
    }

    /// The move made in one step, through any number of loops, turnings and clips.
    /// A transition's jump moves nothing.
    pub fn delta(&self, clips: &ClipPool, step: Step) -> Result<Motion, Error> {
        check_size("the number of clips", self.paths.len(), clips.clips().len())?;
        let (mut total, mut lap, mut laps) = (Motion::default(), Motion::default(), 1);
        step.retrace(clips, |leg| {
            if leg.times != laps {
                total = total.then(std::mem::take(&mut lap).repeated(laps));
                laps = leg.times;
            }
            if leg.from != leg.to {
                lap = lap.then(self.at(leg.clip, leg.from).inverse().then(self.at(leg.clip, leg.to)));
            }
        })?;
        Ok(total.then(lap.repeated(laps)))
    }

    /// The weighted mean of the moves that the [mixed](crate::Blend::Mix) tracks made in the last update.
    pub fn blended_delta(&self, clips: &ClipPool, animator: &Animator) -> Result<Motion, Error> {
        let total = mixed_weight(animator.tracks(), Track::faded_weight);
        let mut mean = Motion::default();
        for track in animator.tracks().iter().filter(|track| track.is_mixed() && track.faded_weight() > 0.0) {
            let (delta, share) = (self.delta(clips, track.step())?, f64::from(track.faded_weight()) / f64::from(total));
            mean = Motion { travel: mean.travel + delta.travel * share, turn: mean.turn + delta.turn * share };
        }
        Ok(mean)
    }

    /// Moves one instance's object matrices so that the node is over the origin and, if turns are
    /// taken out, faces as in the base pose. It works on any pose, blended or not. Returns the
    /// move that puts them back.
    pub fn hold_in_place(&self, object: &mut [Matrix]) -> Result<Motion, Error> {
        check_index("node", self.node.get(), object.len())?;
        let place = self.ground(&object[self.node.get()]);
        Kernels::default().transform(&place.inverse().to_affine().into(), object);
        Ok(place)
    }

    /// The point under the node, and the twist about up in its rotation since the base pose.
    fn ground(&self, object: &Matrix) -> Motion {
        let angle = self.facing.map_or(0.0, |facing| {
            let turned = rotation_of(object) * facing;
            2.0 * (turned.xyz().dot(self.up) * turned.w.signum()).atan2(turned.w.abs())
        });
        Motion { travel: object.translation().as_dvec3().reject_from_normalized(self.up), turn: self.up * angle }
    }

    fn at(&self, clip: ClipIndex, time: Ticks) -> Motion {
        let path = &self.paths[clip.get()];
        let after = path.partition_point(|&(corner, _)| corner <= time);
        let (start, from) = path[after - 1];
        path.get(after).map_or(from, |&(end, to)| from.lerp(to, (time - start) as f64 / (end - start) as f64))
    }
}

fn rotation_of(matrix: &Matrix) -> DQuat {
    Trs::from_affine(matrix.to_affine()).rotation.as_dquat()
}

/// Times from 0 to the clip's end, between which its path can be taken as straight.
fn corners(clips: &ClipPool, clip: &Clip) -> Vec<Ticks> {
    let keyframes = clips.keyframes_of(clip.index());
    let (mut times, mut start) = (Vec::new(), 0);
    for (index, keyframe) in keyframes.iter().enumerate().filter(|(_, keyframe)| keyframe.span > 0) {
        let straight = keyframe.interpolation() == Interpolation::Linear && clip.kind() == ClipKind::Sampled;
        let pieces = i128::from(keyframe.steps) * i128::from(if straight { 1 } else { PIECES });
        times.extend((0..pieces).map(|piece| start + (i128::from(keyframe.span) * piece / pieces) as Ticks));
        start += keyframe.span;
        // The pose may jump here.
        if !straight || keyframes.get(index + 1).is_some_and(|next| next.span == 0) {
            times.push(start - 1);
        }
    }
    times.push(start);
    times
}

fn travelling_node(poses: &impl PoseSource, clips: &ClipPool, state: &mut HierarchyState) -> Result<NodeIndex, Error> {
    let nodes = poses.hierarchy().nodes();
    let mut carried = vec![1; nodes.len()];
    for node in nodes.iter().rev() {
        if let Some(parent) = node.parent() {
            carried[parent.get()] += carried[node.index().get()];
        }
    }
    let trunk: Vec<_> = nodes.iter().map(Node::index).filter(|node| 2 * carried[node.get()] >= nodes.len()).collect();
    let mut highest = trunk.len();
    for clip in clips.clips() {
        let mut first = Vec::new();
        for time in corners(clips, clip) {
            if highest == 0 {
                break;
            }
            state.update(poses, clips.sample_at(clip, time))?;
            let now = trunk[..highest].iter().map(|&node| state.sample().trs(node).translation);
            if first.is_empty() {
                first.extend(now);
            } else {
                highest = now.zip(&first).position(|(now, first)| now != *first).unwrap_or(highest);
            }
        }
    }
    Ok(trunk.get(highest).copied().unwrap_or_default())
}
