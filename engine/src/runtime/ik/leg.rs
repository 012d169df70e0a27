//! Places a foot: two-bone IK that also handles a foot which is not a child of its leg.

use glam::{Quat, Vec3};

use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::portable::{self, acosf, atan2f};
use crate::model::pose::{Matrix, Trs};
use crate::runtime::pipeline::PoseMut;

/// The sine of the bend below which a knee's own plane is too unsteady to follow.
const NEARLY_STRAIGHT: f32 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LegChain {
    pub hip: NodeIndex,
    /// Below the hip in the hierarchy.
    pub knee: NodeIndex,
    pub ankle: NodeIndex,
    /// The way that the knee points, in the hip's frame.
    pub knee_forward: Vec3,
}

impl LegChain {
    pub fn positions(&self, object: &[Matrix]) -> [Vec3; 3] {
        [self.hip, self.knee, self.ankle].map(|node| object[node.get()].translation())
    }

    /// The model-space direction in which the knee points, if the sine of its bend is above `least`.
    pub fn bend(&self, object: &[Matrix], least: f32) -> Option<Vec3> {
        let [hip, knee, ankle] = self.positions(object);
        let [thigh, shin] = [knee - hip, ankle - knee].map(Vec3::normalize_or_zero);
        (thigh.cross(shin).length() > least).then(|| (thigh - shin).reject_from_normalized(thigh))
    }

    /// Brings the ankle as near to `target` as the leg reaches. The foot keeps its model-space
    /// orientation, but for `turn`.
    pub fn place(&self, pose: &mut PoseMut<'_>, target: Vec3, turn: Quat) -> Result<(), Error> {
        let [hip, knee, ankle] = self.positions(pose.object());
        let (thigh, shin) = (knee - hip, ankle - knee);
        let forward = pose.object()[self.hip.get()].to_affine().transform_vector3(self.knee_forward);
        let hinge = forward.cross(thigh).normalize_or_zero();
        let normal = thigh.normalize_or_zero().cross(shin.normalize_or_zero());
        let own_plane = (normal.length() / NEARLY_STRAIGHT - 1.0).clamp(0.0, 1.0);
        let axis = hinge.lerp(normal.normalize_or_zero() * normal.dot(hinge).signum(), own_plane).normalize_or_zero();

        // The law of cosines, on the parts of the bones that are square to the axis.
        let [flat_thigh, flat_shin] = [thigh, shin].map(|bone| bone - axis * bone.dot(axis));
        let dot = (target.distance_squared(hip) - thigh.length_squared() - shin.length_squared()) / 2.0;
        let cosine = (dot - thigh.dot(axis) * shin.dot(axis)) / (flat_thigh.length() * flat_shin.length());
        let bent = atan2f(flat_thigh.cross(flat_shin).dot(axis), flat_thigh.dot(flat_shin));
        let bend = portable::rotation((axis * (acosf(cosine.clamp(-1.0, 1.0)) - bent)).as_dvec3()).as_quat();
        let (reached, wanted) = (thigh + bend * shin, target - hip);
        let swing = portable::swing(reached, wanted, 1.0);
        if !(bend.is_finite() && swing.is_finite()) {
            return Ok(());
        }

        let hierarchy = pose.hierarchy();
        let is_attached =
            std::iter::successors(Some(self.ankle), |&node| hierarchy[node].parent()).any(|node| node == self.knee);
        // Every rotation is worked out in the frames as they are now, so the leg is recomputed once.
        let above = pose.matrix_above(self.hip);
        let foot = is_attached.then(|| (self.ankle, (swing * bend).conjugate() * turn));
        for (node, turn) in [(self.hip, swing), (self.knee, bend)].into_iter().chain(foot) {
            pose.write_local(node, moved(pose, node, turn, Vec3::ZERO))?;
        }
        pose.update_subtree(self.hip, above);
        if is_attached {
            return Ok(());
        }
        let by = hip + swing * reached - pose.object()[self.ankle.get()].translation();
        move_node(pose, self.ankle, turn, by)
    }
}

/// Turns a node about itself and translates it, both in model space.
pub(crate) fn move_node(pose: &mut PoseMut<'_>, node: NodeIndex, turn: Quat, by: Vec3) -> Result<(), Error> {
    if turn == Quat::IDENTITY && by == Vec3::ZERO {
        return Ok(());
    }
    pose.set_local(node, moved(pose, node, turn, by))
}

/// The node's local pose after that move. Under a parent that is scaled to nothing, it stays.
fn moved(pose: &PoseMut<'_>, node: NodeIndex, turn: Quat, by: Vec3) -> Trs {
    let (local, parent) =
        (pose.local().trs(node), pose.matrix_above(node).unwrap_or(Matrix::IDENTITY).to_affine().matrix3);
    let inverse = parent.inverse();
    // A mirror reverses the sense of a turn.
    let axis = (inverse * turn.xyz()).normalize_or_zero() * turn.xyz().length() * parent.determinant().signum();
    let (rotation, translation) =
        (Quat::from_vec4(axis.extend(turn.w)) * local.rotation, local.translation + inverse * by);
    if rotation.is_finite() && translation.is_finite() { Trs { translation, rotation, ..local } } else { local }
}
