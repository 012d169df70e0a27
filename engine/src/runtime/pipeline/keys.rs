//! What the kernels read a sample pose from: key poses to interpolate, or a pose already sampled.

use fearless_simd::Simd;

use super::soa_math::{Quatx8, Trsx8, Vec3x8};
use crate::model::error::Error;
use crate::model::pose::SoaTransform;
use crate::model::time::KeySample;

/// A sample pose, read by blocks of eight nodes.
pub(super) trait Blocks {
    // Three methods, so that each part can be stored before the next needs its registers.
    fn rotation<S: Simd>(&self, simd: S, index: usize) -> Quatx8<S>;
    fn translation<S: Simd>(&self, simd: S, index: usize) -> Vec3x8<S>;
    fn scale<S: Simd>(&self, simd: S, index: usize) -> Vec3x8<S>;

    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, index: usize) -> Trsx8<S> {
        Trsx8 {
            rotation: self.rotation(simd, index),
            translation: self.translation(simd, index),
            scale: self.scale(simd, index),
        }
    }
}

/// Interpolates a [`KeySample`] on demand. `new` does the work that is the same for every node.
pub(super) trait Keys<'a>: Blocks + Sized {
    type Source;

    fn new<S: Simd>(simd: S, source: &'a Self::Source, sample: &'a KeySample) -> Result<Self, Error>;
}

impl Blocks for [SoaTransform] {
    #[inline(always)]
    fn rotation<S: Simd>(&self, simd: S, index: usize) -> Quatx8<S> {
        Quatx8::load(simd, &self[index].rotation)
    }

    #[inline(always)]
    fn translation<S: Simd>(&self, simd: S, index: usize) -> Vec3x8<S> {
        Vec3x8::load(simd, &self[index].translation)
    }

    #[inline(always)]
    fn scale<S: Simd>(&self, simd: S, index: usize) -> Vec3x8<S> {
        Vec3x8::load(simd, &self[index].scale)
    }
}
