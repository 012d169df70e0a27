//! After blending: the fading difference that hides an inertialised cut.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};

use super::kernels::Kernels;
use super::soa_math::{Quatx8, Trsx8, Vec3x8};
use crate::model::pose::{Coordinates, Lanes, SoaTransform};

impl Kernels {
    /// Adds a weighted sum of two offsets to each block.
    pub(crate) fn add_offsets(self, offsets: &[[Coordinates; 2]], weights: [f32; 2], pose: &mut [SoaTransform]) {
        dispatch!(self.level, simd => {
            for ([a, b], out) in offsets.iter().zip(pose) {
                let pose = Trsx8::load(simd, out);
                *out = Trsx8 {
                    rotation: pose.rotation.times(Quatx8::from_stereographic(sum(simd, &a[0], &b[0], weights))),
                    translation: pose.translation.plus(sum(simd, &a[1], &b[1], weights)),
                    scale: pose.scale.plus(sum(simd, &a[2], &b[2], weights)),
                }
                .to_block();
            }
        });
    }
}

#[inline(always)]
fn sum<S: Simd>(simd: S, a: &[Lanes; 3], b: &[Lanes; 3], weights: [f32; 2]) -> Vec3x8<S> {
    let first = Vec3x8::load(simd, a).scaled(f32x8::splat(simd, weights[0]));
    first.plus_scaled(Vec3x8::load(simd, b), f32x8::splat(simd, weights[1]))
}
