//! The rest-pose bones as line segments, with nearest-bone queries.

use glam::{DAffine3, Vec3};

use super::joint_weights::JointWeights;
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::tools::geometry::{AabbTree, Bounds};
use crate::tools::rest::invert;

#[derive(Clone, Copy)]
struct Segment {
    /// The joint that moves it.
    joint: NodeIndex,
    ends: [Vec3; 2],
    /// Whether no bone lies between it and the root.
    leading: bool,
}

/// The closest point on a bone to a query point.
#[derive(Clone, Copy)]
pub(super) struct ClosestPoint {
    pub joint: NodeIndex,
    pub point: Vec3,
    pub distance: f32,
}

/// At least one segment.
pub(super) struct Bones {
    segments: Vec<Segment>,
    tree: AabbTree,
}

impl Bones {
    /// The bones that have a length. If there are none, each joint stands in as a point.
    pub fn of(hierarchy: &Hierarchy, frames: &[DAffine3]) -> Result<Self, Error> {
        let place = |node: NodeIndex| frames[node.get()].translation.as_vec3();
        let usable = |node: NodeIndex| invert(frames[node.get()], hierarchy[node].name());
        let (mut segments, mut at_root) = (Vec::new(), vec![true; frames.len()]);
        for node in hierarchy.nodes() {
            let Some(joint) = node.parent() else { continue };
            let (ends, leading) = ([place(joint), place(node.index())], at_root[joint.get()]);
            at_root[node.index().get()] = leading && ends[0] == ends[1];
            if ends[0] != ends[1] && usable(joint).is_ok() {
                segments.push(Segment { joint, ends, leading });
            }
        }
        if segments.is_empty() {
            let joints = hierarchy.nodes().iter().map(|node| node.index()).filter(|&joint| usable(joint).is_ok());
            segments.extend(joints.map(|joint| Segment { joint, ends: [place(joint); 2], leading: false }));
        }
        if segments.is_empty() {
            usable(NodeIndex(0))?;
        }
        Ok(Self::new(segments))
    }

    fn new(segments: Vec<Segment>) -> Self {
        let boxes: Vec<Bounds> = segments.iter().map(|segment| Bounds::of(segment.ends)).collect();
        Self { tree: AabbTree::new(&boxes), segments }
    }

    /// Drops root bones that lie outside the mesh, such as one from a floor marker up to the hips. Such
    /// a bone is visible from the legs, but should get no weight.
    pub fn without_outside_roots(self, is_inside: impl Fn(Vec3) -> bool) -> Self {
        let in_body = |segment: &Segment| is_inside(segment.ends[0].midpoint(segment.ends[1]));
        // An open sheet has no inside, so it keeps all of its bones.
        if !self.segments.iter().any(in_body) {
            return self;
        }
        Self::new(self.segments.into_iter().filter(|segment| !segment.leading || in_body(segment)).collect())
    }

    /// The `N` nearest bones, nearest first; ties go to the bone nearer the root.
    pub fn nearest<const N: usize>(&self, to: Vec3) -> impl Iterator<Item = ClosestPoint> + use<N> {
        let unfilled = ClosestPoint { joint: NodeIndex(u32::MAX), point: to, distance: f32::INFINITY };
        let mut found = [unfilled; N];
        let visit = |item: usize| {
            let Segment { joint, ends, .. } = self.segments[item];
            let point = nearest_on_segment(ends, to);
            let new = ClosestPoint { joint, point, distance: point.distance(to) };
            if let Some(place) = found.iter().position(|old| (new.distance, joint) < (old.distance, old.joint)) {
                found[place..].rotate_right(1);
                found[place] = new;
            }
            found[N - 1].distance.powi(2) * 1.00001
        };
        self.tree.search(f32::INFINITY, |bounds| bounds.distance_squared(to), visit);
        found.into_iter().filter(move |candidate| candidate.joint != unfilled.joint)
    }

    /// All of the weight on the nearest bone.
    pub fn rigid(&self, point: Vec3) -> JointWeights {
        self.nearest::<1>(point).map(|candidate| (candidate.joint, 1.0)).collect()
    }
}

/// The parameter, from 0 to 1, of the closest point on a segment to `point`.
pub(super) fn segment_parameter([from, to]: [Vec3; 2], point: Vec3) -> f32 {
    let share = (point - from).dot(to - from) / from.distance_squared(to);
    if share > 0.0 { share.min(1.0) } else { 0.0 }
}

/// Exact at the endpoints, so that two bones that meet there tie.
pub(super) fn nearest_on_segment(ends: [Vec3; 2], point: Vec3) -> Vec3 {
    let share = segment_parameter(ends, point);
    ends[0] * (1.0 - share) + ends[1] * share
}
