//! The inverse of phase 3: decomposes each matrix.

use fearless_simd::{Simd, dispatch, f32x8, mask32x8, prelude::*};

use super::kernels::Kernels;
use super::soa_math::{Matrixx8, Quatx8, Trsx8, Vec3x8};
use crate::model::error::{Error, check_size};
use crate::model::pose::{HierarchyPose, LANES, Matrix, Trs};

impl Kernels {
    /// Phase 3 backwards: decomposes each matrix as [`Trs::from_affine`] does.
    /// Fails if a matrix is not finite.
    pub fn restore(self, matrices: &[Matrix], pose: &mut HierarchyPose) -> Result<(), Error> {
        check_size("the number of matrices", pose.node_count(), matrices.len())?;
        if let Some(bad) = matrices.iter().find(|matrix| !matrix.rows.as_flattened().iter().all(|v| v.is_finite())) {
            return Err(Error::invalid("a matrix", "finite", bad.rows));
        }
        dispatch!(self.level, simd => {
            for (matrices, out) in matrices.chunks(LANES).zip(&mut pose.blocks) {
                let (restored, sound) = restore(simd, Matrixx8::load(simd, matrices));
                *out = restored.to_block();
                for (lane, matrix) in matrices.iter().enumerate() {
                    if !sound.test(lane) {
                        out.set(lane, Trs::from_affine(matrix.to_affine()));
                    }
                }
            }
        });
        Ok(())
    }
}

/// The poses, and which lanes are valid: a collapsed axis needs the scalar path.
#[inline(always)]
fn restore<S: Simd>(simd: S, m: Matrixx8<S>) -> (Trsx8<S>, mask32x8<S>) {
    let one = f32x8::splat(simd, 1.0);
    let volume = m.x.cross(m.y).dot(m.z);
    let scale = Vec3x8 { x: m.x.dot(m.x).sqrt().copysign(volume), y: m.y.dot(m.y).sqrt(), z: m.z.dot(m.z).sqrt() };
    let squareness = volume / (scale.x * scale.y * scale.z);
    let sound = squareness.simd_gt(1e-2) & squareness.simd_lt(2.0) & volume.is_normal();

    let x = m.x.scaled(one / scale.x);
    let y = m.y.plus_scaled(x, -x.dot(m.y));
    let y = y.scaled(one / y.dot(y).sqrt());
    let z = x.cross(y);

    // Four multiples of the same quaternion; the one with the largest diagonal term is best conditioned.
    let (xy, xz, yz) = (x.y + y.x, z.x + x.z, y.z + z.y);
    let (wx, wy, wz) = (y.z - z.y, z.x - x.z, x.y - y.x);
    let by_x = Quatx8 { x: one + x.x - y.y - z.z, y: xy, z: xz, w: wx };
    let by_y = Quatx8 { x: xy, y: one - x.x + y.y - z.z, z: yz, w: wy };
    let by_z = Quatx8 { x: xz, y: yz, z: one - x.x - y.y + z.z, w: wz };
    let by_w = Quatx8 { x: wx, y: wy, z: wz, w: one + x.x + y.y + z.z };
    let rotation = Quatx8::select(
        by_x.x.max(by_y.y).simd_gt(by_z.z.max(by_w.w)),
        Quatx8::select(by_x.x.simd_gt(by_y.y), by_x, by_y),
        Quatx8::select(by_z.z.simd_gt(by_w.w), by_z, by_w),
    );
    let rotation = rotation.scaled(one / rotation.dot(rotation).sqrt());
    (Trsx8 { rotation, translation: m.translation, scale }, sound)
}
