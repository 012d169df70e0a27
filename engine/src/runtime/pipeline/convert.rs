//! Phase 3: each local pose becomes a matrix.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};

use super::kernels::Kernels;
use super::soa_math::{Matrixx8, Quatx8, Trsx8, Vec3x8};
use crate::model::error::{Error, check_size};
use crate::model::pose::{HierarchyPoseRef, LANES, Matrix};

impl Kernels {
    /// Phase 3: writes T·R·S for each node.
    pub fn convert(self, pose: HierarchyPoseRef<'_>, matrices: &mut [Matrix]) -> Result<(), Error> {
        check_size("the number of matrices", pose.node_count, matrices.len())?;
        dispatch!(self.level, simd => {
            for (block, out) in pose.blocks.iter().zip(matrices.chunks_mut(LANES)) {
                convert(Trsx8::load(simd, block)).store(out);
            }
        });
        Ok(())
    }
}

#[inline(always)]
pub(super) fn convert<S: Simd>(pose: Trsx8<S>) -> Matrixx8<S> {
    let Quatx8 { x, y, z, w } = pose.rotation;
    let one = f32x8::splat(x.simd, 1.0);
    // Dividing by the squared length here lets the earlier phases skip normalising.
    let twice = f32x8::splat(x.simd, 2.0) / pose.rotation.dot(pose.rotation);
    let (x2, y2, z2) = (x * twice, y * twice, z * twice);
    let (wx, wy, wz) = (w * x2, w * y2, w * z2);
    let (less_xx, less_yy) = ((-x).mul_add(x2, one), (-y).mul_add(y2, one));
    Matrixx8 {
        x: Vec3x8 { x: (-z).mul_add(z2, less_yy), y: x.mul_add(y2, wz), z: x.mul_sub(z2, wy) }.scaled(pose.scale.x),
        y: Vec3x8 { x: x.mul_sub(y2, wz), y: (-z).mul_add(z2, less_xx), z: y.mul_add(z2, wx) }.scaled(pose.scale.y),
        z: Vec3x8 { x: x.mul_add(z2, wy), y: y.mul_sub(z2, wx), z: (-y).mul_add(y2, less_xx) }.scaled(pose.scale.z),
        translation: pose.translation,
    }
}
