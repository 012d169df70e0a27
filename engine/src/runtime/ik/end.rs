//! Sets the orientation of a chain's end, after its position is solved.

use glam::{DAffine3, DMat3, DVec3};

use super::joint::widen;
use super::{EndRotation, Goal};
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::pose::Trs;
use crate::runtime::pipeline::PoseMut;

/// Turns `end` as the goal asks. `before` is its model-space matrix before the solve.
pub(super) fn orient(pose: &mut PoseMut<'_>, end: NodeIndex, before: DAffine3, goal: &Goal) -> Result<(), Error> {
    let wanted = match goal.end_rotation {
        EndRotation::Free => return Ok(()),
        EndRotation::Held => before.matrix3,
        EndRotation::Model(rotation) => {
            let from = Trs::from_affine(before.as_affine3a()).rotation.as_dquat();
            let to = from.slerp(rotation.as_dquat().normalize(), f64::from(goal.weight));
            DMat3::from_quat(to * from.conjugate()) * before.matrix3
        }
    };
    let local = pose.local().trs(end);
    let unmirror = DMat3::from_diagonal(DVec3::from(local.scale.signum()));
    let turned = widen(pose.matrix_above(end)).matrix3.inverse() * wanted * unmirror;
    // Under a scale of 0 there is no orientation to set.
    if !turned.is_finite() {
        return Ok(());
    }
    let rotation = Trs::from_affine(DAffine3::from_mat3(turned).as_affine3a()).rotation;
    pose.set_local(end, Trs { rotation, ..local })
}
