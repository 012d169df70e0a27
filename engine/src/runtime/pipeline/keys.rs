//! What the kernels need from a source of key poses.

use fearless_simd::Simd;

use super::soa_math::{Quatx8, Trsx8, Vec3x8};
use crate::model::error::Error;
use crate::model::time::KeySample;

/// A [`KeySample`] with all that is the same for every node worked out.
pub(super) trait Keys<'a>: Sized {
    type Source;

    fn new<S: Simd>(simd: S, source: &'a Self::Source, sample: &'a KeySample) -> Result<Self, Error>;

    // The sample pose of one block of nodes comes in parts, so that each can be stored before the
    // next needs its registers.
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
