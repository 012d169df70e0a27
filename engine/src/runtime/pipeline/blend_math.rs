//! The arithmetic of blending, shared by the fused path and the pose kernels.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};

use super::concatenate::{concatenate, deconcatenate};
use super::kernels::Kernels;
use super::keys::Blocks;
use super::soa_math::{Quatx8, Trsx8, Vec3x8};
use crate::model::pose::{Lanes, SoaTransform};

/// A weighted mean, built one pose at a time so that values which all the poses share stay exact.
#[derive(Clone, Copy, Default)]
pub(super) struct RunningMean {
    total: f64,
    pub count: u32,
    /// The latest pose's share of the total weight.
    pub share: f32,
}

impl RunningMean {
    /// `weight` is above 0.
    #[inline(always)]
    pub fn add(&mut self, weight: f32) {
        self.total += f64::from(weight);
        self.count += 1;
        if self.count > 1 {
            self.share = (f64::from(weight) / self.total) as f32;
        }
    }
}

/// How much of an override or additive layer applies to each node.
#[derive(Clone, Copy)]
pub(super) struct LayerWeights<'a> {
    /// From 0 to 1.
    pub weight: f32,
    pub mask: Option<&'a [Lanes]>,
}

impl Kernels {
    pub(super) fn mix_blocks(self, pose: &[SoaTransform], mean: RunningMean, out: &mut [SoaTransform]) {
        dispatch!(self.level, simd => mix(simd, pose, mean, 0, out));
    }

    pub(super) fn overlay_blocks(
        self,
        pose: &[SoaTransform],
        reference: Option<&[SoaTransform]>,
        weights: LayerWeights<'_>,
        out: &mut [SoaTransform],
    ) {
        dispatch!(self.level, simd => apply_layer(simd, pose, reference, weights, 0, out));
    }
}

/// Adds `pose` to the mean in `out`, which starts at the block `first`.
#[inline(always)]
pub(super) fn mix<S: Simd>(
    simd: S,
    pose: &(impl Blocks + ?Sized),
    mean: RunningMean,
    first: usize,
    out: &mut [SoaTransform],
) {
    let (share, onto_mean) = (f32x8::splat(simd, mean.share), mean.count > 2);
    for (index, out) in (first..).zip(out) {
        let rotation = pose.rotation(simd, index);
        out.rotation = nlerp(Quatx8::load(simd, &out.rotation), rotation, share, onto_mean).to_lanes();
        let translation = pose.translation(simd, index);
        out.translation = Vec3x8::load(simd, &out.translation).lerp(translation, share).to_lanes();
        let scale = pose.scale(simd, index);
        out.scale = Vec3x8::load(simd, &out.scale).lerp(scale, share).to_lanes();
    }
}

/// Overrides `out` with `pose` or, given a reference, adds their difference. `out` starts at the block `first`.
#[inline(always)]
pub(super) fn apply_layer<S: Simd>(
    simd: S,
    pose: &(impl Blocks + ?Sized),
    reference: Option<&(impl Blocks + ?Sized)>,
    weights: LayerWeights<'_>,
    first: usize,
    out: &mut [SoaTransform],
) {
    for (index, out) in (first..).zip(out) {
        let mut share = f32x8::splat(simd, weights.weight);
        if let Some(mask) = weights.mask {
            share *= f32x8::load_array_ref(simd, &mask[index]);
        }
        let (beneath, pose) = (Trsx8::load(simd, out), pose.block(simd, index));
        let blended = if let Some(reference) = reference {
            let difference = deconcatenate(reference.block(simd, index), pose);
            concatenate(beneath, true, lerp(Trsx8::load(simd, &SoaTransform::IDENTITY), difference, share))
        } else {
            Trsx8::select(share.simd_eq(1.0), pose, lerp(beneath, pose, share))
        };
        *out = Trsx8::select(share.simd_eq(0.0), beneath, blended).to_block();
    }
}

#[inline(always)]
fn lerp<S: Simd>(from: Trsx8<S>, to: Trsx8<S>, share: f32x8<S>) -> Trsx8<S> {
    Trsx8 {
        rotation: nlerp(from.rotation, to.rotation, share, false),
        translation: from.translation.lerp(to.translation, share),
        scale: from.scale.lerp(to.scale, share),
    }
}

/// Normalises both rotations, then lerps. A running mean is not normalised, or the result would
/// depend on the order of the poses.
#[inline(always)]
fn nlerp<S: Simd>(a: Quatx8<S>, b: Quatx8<S>, share: f32x8<S>, a_is_mean: bool) -> Quatx8<S> {
    let mut kept = f32x8::splat(share.simd, 1.0) - share;
    if !a_is_mean {
        kept /= a.dot(a).sqrt();
    }
    a.scaled(kept).plus_scaled(b, share.copysign(a.dot(b)) / b.dot(b).sqrt())
}
