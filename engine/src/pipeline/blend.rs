//! Between phases 1 and 2: several sample poses become one.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};

use super::interpolate::Keys;
use super::wide::Trsx8;
use crate::error::{check_not_negative, check_size};
use crate::pose::Block;
use crate::{Error, HierarchyPose, Kernels, KeySample, PosePool};

/// One of several moments to be mixed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The key poses to interpolate.
    pub sample: KeySample,
    /// Finite, and 0 or more. Only its share of all the layers' weights counts.
    pub weight: f32,
}

impl Layer {
    /// A layer that covers every node.
    pub fn new(sample: KeySample, weight: f32) -> Self {
        Self { sample, weight }
    }
}

impl Kernels {
    /// Interpolates each layer and writes their weighted mean to `out`; rotations are averaged as
    /// quaternions. With no weight at all, `out` is the identity.
    pub fn blend(self, pool: &PosePool, layers: &[Layer], out: &mut HierarchyPose) -> Result<(), Error> {
        check_size("the sample pose's node count", pool.node_count(), out.node_count())?;
        dispatch!(self.level, simd => blend(simd, pool, layers, &mut out.blocks))
    }
}

#[inline(always)]
pub(super) fn blend<S: Simd>(simd: S, pool: &PosePool, layers: &[Layer], out: &mut [Block]) -> Result<(), Error> {
    for layer in layers {
        check_not_negative("a layer's weight", f64::from(layer.weight))?;
        for pose in layer.sample.poses {
            pool.key_blocks(pose)?;
        }
    }
    // A running mean, so that values which all the layers share stay exact.
    let mut total = 0.0;
    for layer in layers.iter().filter(|layer| layer.weight > 0.0) {
        let first = total == 0.0;
        total += f64::from(layer.weight);
        let share = f32x8::splat(simd, (f64::from(layer.weight) / total) as f32);
        let keys = Keys::new(simd, pool, &layer.sample)?;
        for (index, out) in out.iter_mut().enumerate() {
            let mut pose = keys.block(simd, index);
            let weight = share / pose.rotation.dot(pose.rotation).sqrt();
            if first {
                pose.rotation = pose.rotation.scaled(weight);
            } else {
                let mean = Trsx8::load(simd, out);
                let kept = mean.rotation.scaled(f32x8::splat(simd, 1.0) - share);
                pose.rotation = kept.plus_scaled(pose.rotation, weight.copysign(mean.rotation.dot(pose.rotation)));
                pose.translation = mean.translation.lerp(pose.translation, share);
                pose.scale = mean.scale.lerp(pose.scale, share);
            }
            *out = pose.to_block();
        }
    }
    if total == 0.0 {
        out.fill(Block::IDENTITY);
    }
    Ok(())
}
