//! Samples a clip for root motion: which nodes change, and where the body goes.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::portable::{atan2, hypot};
use crate::model::pose::{HierarchyPose, Matrix, Trs};
use crate::model::time::ticks::Ticks;
use crate::model::time::{Clip, ClipKind, ClipPool, Interpolation, KeySample};
use crate::runtime::pipeline::{Carrier, HierarchyState, Kernels, Source};

/// Linear pieces that approximate a curved keyframe.
const PIECES: u32 = 16;
/// A change below this, in figure sizes or in quaternion components, is rounding noise.
const NOISE: f32 = 1e-4;

/// How one node behaves in one clip.
#[derive(Clone, Copy, Default)]
pub(super) struct Activity {
    pub translates: bool,
    /// Whether it translates, rotates or scales.
    pub changes: bool,
    /// Whether it starts away from the base pose.
    displaced: bool,
}

/// The body at one time. Angles are twists about the up axis since the base pose, in radians.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub time: Ticks,
    /// The followed node's position on the ground, and its height.
    pub ground: DVec3,
    pub height: f64,
    /// The followed node's twist, with no jumps of a whole turn.
    pub twist: f64,
    /// The cosine of half of its tilt. Near 0 it is upside down, and its twist is unstable.
    pub upright: f64,
    /// The chest's and the head's twists, each within half a turn of `twist`.
    pub chest: f64,
    pub head: f64,
}

pub(super) struct Tracer<'a> {
    source: Source<'a>,
    clips: &'a ClipPool,
    state: HierarchyState,
    /// The model-space base pose.
    rest: Vec<Matrix>,
    /// The number of nodes in each node's subtree.
    subtree_sizes: Vec<usize>,
    pub up: DVec3,
    /// The base pose's longest side; 1 if it is a point.
    pub size: f64,
}

impl<'a> Tracer<'a> {
    pub fn new(source: Source<'a>, clips: &'a ClipPool, up: DVec3) -> Result<Self, Error> {
        let hierarchy = source.rest().hierarchy();
        let mut state = HierarchyState::with_kernels(hierarchy, Kernels::baseline());
        state.update(&source, KeySample::pose(PoseIndex::BASE))?;
        let rest = state.object().to_vec();
        let mut subtree_sizes = vec![1; rest.len()];
        for (node, parent) in hierarchy.nodes().iter().rev().filter_map(|node| Some((node.index(), node.parent()?))) {
            subtree_sizes[parent.get()] += subtree_sizes[node.get()];
        }
        // Only the largest tree counts: a scene's cameras and lights may be far away.
        let root = hierarchy.roots().max_by_key(|root| subtree_sizes[root.get()]).unwrap_or_default();
        let size = extent(hierarchy.subtree(root).map(|node| rest[node.get()].translation().as_dvec3()));
        Ok(Self { source, clips, state, rest, subtree_sizes, up, size: if size.is_normal() { size } else { 1.0 } })
    }

    fn hierarchy(&self) -> &'a Hierarchy {
        self.source.rest().hierarchy()
    }

    /// The nodes that carry at least half of the hierarchy, highest first.
    pub fn trunk(&self) -> impl Iterator<Item = NodeIndex> + Clone {
        let nodes = self.rest.len();
        (0..nodes).filter(move |&node| 2 * self.subtree_sizes[node] >= nodes).map(NodeIndex::at)
    }

    /// Undoes a node's model-space rotation in the base pose.
    pub fn unrotation(&self, node: NodeIndex) -> DQuat {
        rotation_of(&self.rest[node.get()]).conjugate()
    }

    /// A node's position on the ground in the base pose.
    pub fn rest_ground(&self, node: NodeIndex) -> DVec3 {
        self.rest[node.get()].translation().as_dvec3().reject_from_normalized(self.up)
    }

    pub fn activity(&self, clip: &Clip) -> Result<Vec<Activity>, Error> {
        let nodes = self.rest.len();
        // A translation is in its parent's units.
        let slack = |parent: &i32| {
            let scale = self.rest.get(*parent as usize).map_or(1.0, |parent| parent.to_affine().x_axis.length());
            NOISE * self.size as f32 / scale.max(f32::MIN_POSITIVE)
        };
        let slacks: Vec<f32> = self.hierarchy().parents().iter().map(slack).collect();
        let differences = |a: Trs, b: Trs, node: usize| {
            let moved = !a.translation.abs_diff_eq(b.translation, slacks[node]);
            let turned = !a.rotation.abs_diff_eq(b.rotation * a.rotation.dot(b.rotation).signum(), NOISE);
            (moved, moved || turned || !a.scale.abs_diff_eq(b.scale, NOISE))
        };
        let (mut pose, mut first, mut found) =
            (HierarchyPose::new(nodes), Vec::new(), vec![Activity::default(); nodes]);
        for time in corners(self.clips, clip) {
            Kernels::baseline().interpolate(&self.source, self.clips.sample_at(clip, time), &mut pose)?;
            for (node, found) in found.iter_mut().enumerate().filter(|(_, found)| !found.translates) {
                let value = pose.view().trs(NodeIndex::at(node));
                if first.len() == node {
                    first.push(value);
                    found.displaced = differences(value, Trs::IDENTITY, node).1;
                }
                let (moved, changed) = differences(value, first[node], node);
                (found.translates, found.changes) = (moved, found.changes || changed);
            }
        }
        Ok(found)
    }

    /// The body at each of the clip's [`corners`]; there is at least one.
    pub fn trace(&mut self, clip: &Clip, node: NodeIndex) -> Result<Vec<Point>, Error> {
        let parts = self.body_parts(node).map(|part| (part, self.unrotation(part)));
        let mut points: Vec<Point> = Vec::new();
        for time in corners(self.clips, clip) {
            self.state.update(&self.source, self.clips.sample_at(clip, time))?;
            let object = self.state.object();
            let [(own, upright), (chest, _), (head, _)] =
                parts.map(|(part, unrotation)| twist(&object[part.get()], unrotation, self.up));
            let twist = points.last().map_or(own, |last| nearest_turn(own, last.twist));
            let position = object[node.get()].translation().as_dvec3();
            let (ground, height) = (position.reject_from_normalized(self.up), position.dot(self.up));
            let [chest, head] = [chest, head].map(|angle| nearest_turn(angle, twist));
            points.push(Point { time, ground, height, twist, upright, chest, head });
        }
        Ok(points)
    }

    /// `node`, the chest (the last node to carry most of its subtree), and the head (the highest above that).
    fn body_parts(&self, node: NodeIndex) -> [NodeIndex; 3] {
        let carries_most = |other: &NodeIndex| 2 * self.subtree_sizes[other.get()] > self.subtree_sizes[node.get()];
        let chest = self.hierarchy().subtree(node).filter(carries_most).last().unwrap_or(node);
        let height = |node: &NodeIndex| self.rest[node.get()].translation().as_dvec3().dot(self.up);
        let head = self.hierarchy().subtree(chest).max_by(|a, b| height(a).total_cmp(&height(b)));
        [node, chest, head.unwrap_or(chest)]
    }

    /// The highest animated node at or above `node`, and the highest changing nodes outside its
    /// subtree, such as IK targets. Root motion must be cancelled in the nodes that hold it, or it
    /// would not stay cancelled in a blend.
    pub fn carriers(&mut self, clip: &Clip, node: NodeIndex, activity: &[Activity]) -> Result<Vec<Carrier>, Error> {
        let hierarchy = self.hierarchy();
        let ancestors = std::iter::successors(Some(node), |&node| hierarchy[node].parent());
        let top = ancestors.filter(|node| activity[node.get()].changes || activity[node.get()].displaced).last();
        self.state.update(&self.source, self.clips.sample_at(clip, 0))?;
        let (mut carried, mut carriers) = (vec![false; activity.len()], Vec::new());
        for (index, parent) in hierarchy.nodes().iter().map(|node| (node.index(), node.parent())) {
            let under_carrier = parent.is_some_and(|parent| carried[parent.get()]);
            let carries = !under_carrier && (index == top.unwrap_or(node) || activity[index.get()].changes);
            carried[index.get()] = under_carrier || carries;
            if carries {
                let above = parent.map_or(Matrix::IDENTITY, |parent| self.state.object()[parent.get()]);
                let base = self.source.rest().base().trs(index);
                carriers.extend(Carrier::new(index, above.to_affine().as_daffine3(), base, self.up));
            }
        }
        Ok(carriers)
    }
}

/// The swing-twist decomposition about `up`: the twist in radians, and the cosine of half the swing.
pub(crate) fn twist(object: &Matrix, unrotation: DQuat, up: DVec3) -> (f64, f64) {
    let turned = rotation_of(object) * unrotation;
    let along = turned.xyz().dot(up);
    (2.0 * atan2(along * turned.w.signum(), turned.w.abs()), hypot(along, turned.w))
}

/// `angle` plus the whole turns that bring it nearest to `near`.
pub(crate) fn nearest_turn(angle: f64, near: f64) -> f64 {
    angle + TAU * ((near - angle) / TAU).round()
}

/// The longest side of the points' bounding box.
pub(super) fn extent(points: impl Iterator<Item = DVec3>) -> f64 {
    let (low, high) = points.fold((DVec3::MAX, DVec3::MIN), |(low, high), point| (low.min(point), high.max(point)));
    (high - low).max_element()
}

fn rotation_of(matrix: &Matrix) -> DQuat {
    Trs::from_affine(matrix.to_affine()).rotation.as_dquat()
}

/// Rising times from 0 to the clip's end, between which its path can be taken as linear.
fn corners(clips: &ClipPool, clip: &Clip) -> Vec<Ticks> {
    let keyframes = clips.keyframes_of(clip.index());
    let (mut times, mut start) = (Vec::new(), 0);
    for (index, keyframe) in keyframes.iter().enumerate().filter(|(_, keyframe)| keyframe.span > 0) {
        let straight = keyframe.interpolation() == Interpolation::Linear && clip.kind() == ClipKind::Sampled;
        let pieces = i128::from(keyframe.steps) * i128::from(if straight { 1 } else { PIECES });
        for piece in 0..pieces {
            let offset = (i128::from(keyframe.span) * piece / pieces) as Ticks;
            // The pose jumps half way through a step.
            if keyframe.interpolation() == Interpolation::Nearest && piece % i128::from(PIECES) == 8 {
                let margin = 1 + (keyframe.span >> 20) / Ticks::from(keyframe.steps);
                times.extend([start + (offset - margin).max(0), start + (offset + margin).min(keyframe.span)]);
            } else {
                times.push(start + offset);
            }
        }
        start += keyframe.span;
        // The pose may jump here.
        if !straight || keyframes.get(index + 1).is_some_and(|next| next.span == 0) {
            times.push(start - 1);
        }
    }
    times.push(start);
    times.sort_unstable();
    times.dedup();
    times
}
