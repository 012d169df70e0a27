//! The inverse of each object matrix: the first step of the inverse pipeline.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};

use super::kernels::Kernels;
use super::soa_math::{Matrixx8, Vec3x8};
use crate::model::error::{Error, check_size};
use crate::model::pose::{LANES, Matrix};

impl Kernels {
    /// Inverts each matrix, scale and shear included. A singular one gives zeros.
    pub fn object_inverse(self, object: &[Matrix], inverse: &mut [Matrix]) -> Result<(), Error> {
        check_size("the number of object-inverse matrices", object.len(), inverse.len())?;
        dispatch!(self.level, simd => {
            for (object, out) in object.chunks(LANES).zip(inverse.chunks_mut(LANES)) {
                invert(simd, Matrixx8::load(simd, object)).store(out);
            }
        });
        Ok(())
    }
}

#[inline(always)]
fn invert<S: Simd>(simd: S, m: Matrixx8<S>) -> Matrixx8<S> {
    let yz = m.y.cross(m.z);
    let factor = f32x8::splat(simd, 1.0) / m.x.dot(yz);
    let factor = factor.is_finite().select(factor, f32x8::splat(simd, 0.0));
    let (row_x, row_y, row_z) = (yz.scaled(factor), m.z.cross(m.x).scaled(factor), m.x.cross(m.y).scaled(factor));
    Matrixx8 {
        x: Vec3x8 { x: row_x.x, y: row_y.x, z: row_z.x },
        y: Vec3x8 { x: row_x.y, y: row_y.y, z: row_z.y },
        z: Vec3x8 { x: row_x.z, y: row_y.z, z: row_z.z },
        translation: Vec3x8 {
            x: -row_x.dot(m.translation),
            y: -row_y.dot(m.translation),
            z: -row_z.dot(m.translation),
        },
    }
}
