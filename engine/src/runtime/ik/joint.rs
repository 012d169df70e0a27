//! One rotation that a solver may change.

use glam::{DAffine3, DQuat, DVec3};

use super::Limit;
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::pose::{Matrix, Trs};
use crate::runtime::pipeline::PoseMut;

/// A node's local rotation, in the direction of its chain. Where the chain climbs from a child to
/// its parent, this is the inverse, so that every solver can treat every chain as descending.
///
/// "Pivot space" has its origin at the joint, and is what `rotation` turns within. Turning there
/// and not in model space is what makes scaled and mirrored ancestors harmless.
#[derive(Clone, Debug)]
pub(super) struct Joint {
    pub node: NodeIndex,
    pub climbs: bool,
    pub limit: Option<Limit>,
    pub rotation: DQuat,
    /// The rotation before the solve.
    pub given: DQuat,
    /// The rotation in the best iteration so far.
    pub best: DQuat,
    /// The rotation in the rest pose.
    pub rest: DQuat,
    /// From pivot space to model space.
    pub frame: DAffine3,
    /// From the next joint's pivot space to this one's, before `rotation`.
    pub link: DAffine3,
    /// Where a solver wants the far end of this joint's bone, in model space.
    pub wanted: DVec3,
}

impl Joint {
    pub fn new(node: NodeIndex, climbs: bool) -> Self {
        let (rotation, frame) = (DQuat::IDENTITY, DAffine3::IDENTITY);
        let (given, best, rest) = (rotation, rotation, rotation);
        Self { node, climbs, limit: None, rotation, given, best, rest, frame, link: frame, wanted: DVec3::ZERO }
    }

    /// Takes the rotations from a pose.
    pub fn load(&mut self, pose: &PoseMut<'_>) {
        let read = |trs: Trs| self.along_chain(trs.rotation.as_dquat().normalize());
        (self.given, self.rest) = (read(pose.local().trs(self.node)), read(pose.base().trs(self.node)));
        self.set(self.given);
    }

    /// Pivot space in a pose.
    pub fn frame_in(&self, pose: &PoseMut<'_>) -> DAffine3 {
        let local = pose.local().trs(self.node);
        if self.climbs {
            return object(pose, self.node) * DAffine3::from_scale(local.scale.as_dvec3().recip());
        }
        widen(pose.matrix_above(self.node)) * DAffine3::from_translation(local.translation.as_dvec3())
    }

    /// Blends from the given rotation to the solved one by `weight`.
    pub fn weigh(&mut self, weight: f32) {
        self.rotation = self.given.slerp(self.rotation, f64::from(weight)).normalize();
    }

    /// Writes the rotation to the local pose, and leaves the matrices stale.
    pub fn store(&self, pose: &mut PoseMut<'_>) -> Result<(), Error> {
        let local = Trs { rotation: self.along_chain(self.rotation).as_quat(), ..pose.local().trs(self.node) };
        pose.write_local(self.node, local)
    }

    /// Takes the allowed rotation nearest to this one.
    pub fn set(&mut self, rotation: DQuat) {
        let rest = self.along_chain(self.rest);
        let allowed =
            |limit: Limit| self.along_chain(rest * limit.clamp(rest.conjugate() * self.along_chain(rotation)));
        self.rotation = self.limit.map_or(rotation, allowed).normalize();
    }

    /// Turns about a unit axis of pivot space, as far as the limit allows.
    pub fn turn(&mut self, axis: DVec3, radians: f64) {
        self.set(DQuat::from_axis_angle(axis, radians) * self.rotation);
    }

    /// Turns one vector of pivot space toward another by the shortest arc that the limit allows.
    /// Does nothing if either is zero or not finite.
    pub fn swing(&mut self, from: DVec3, to: DVec3) {
        let (Some(from), Some(to)) = (from.try_normalize(), to.try_normalize()) else { return };
        match self.hinge() {
            Some((axis, _)) => self.turn(axis, angle_about(axis, from, to)),
            None => self.set(DQuat::from_rotation_arc(from, to) * self.rotation),
        }
    }

    /// A hinge's axis in pivot space, and the angle about it to the middle of its range.
    pub fn hinge(&self) -> Option<(DVec3, f64)> {
        let hinge = self.limit?.hinge()?;
        let to_middle =
            hinge.middle - hinge.angle(self.along_chain(self.rest).conjugate() * self.along_chain(self.rotation));
        Some((if self.climbs { -hinge.axis } else { self.rest * hinge.axis }, to_middle))
    }

    /// From this joint to the next, in pivot space.
    pub fn bone(&self) -> DVec3 {
        self.rotation * self.link.translation
    }

    /// The next joint's `frame`.
    pub fn next_frame(&self) -> DAffine3 {
        self.frame * DAffine3::from_quat(self.rotation) * self.link
    }

    /// A point of model space in pivot space. Not finite under a scale of 0.
    pub fn to_pivot(&self, point: DVec3) -> DVec3 {
        self.frame.matrix3.inverse() * (point - self.frame.translation)
    }

    /// From the node's rotation to the chain's, or back.
    fn along_chain(&self, rotation: DQuat) -> DQuat {
        if self.climbs { rotation.conjugate() } else { rotation }
    }
}

pub(super) fn object(pose: &PoseMut<'_>, node: NodeIndex) -> DAffine3 {
    pose.object()[node.get()].to_affine().as_daffine3()
}

pub(super) fn widen(matrix: Option<Matrix>) -> DAffine3 {
    matrix.map_or(DAffine3::IDENTITY, |matrix| matrix.to_affine().as_daffine3())
}

/// The signed angle about a unit axis between two vectors; 0 if either lies along the axis.
pub(super) fn angle_about(axis: DVec3, from: DVec3, to: DVec3) -> f64 {
    let [from, to] = [from, to].map(|vector| vector.normalize_or_zero().reject_from_normalized(axis));
    if from.length().min(to.length()) < 1e-5 { 0.0 } else { from.cross(to).dot(axis).atan2(from.dot(to)) }
}
