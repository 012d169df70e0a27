//! Between phases 1 and 2: several sample poses become one.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};

use super::concatenate::{concatenate, deconcatenate};
use super::decode::PackedKeys;
use super::kernels::Kernels;
use super::keys::Keys;
use super::layer::{Blend, Layer, Mask};
use super::pool_keys::PoolKeys;
use super::soa_math::{Quatx8, Trsx8, Vec3x8};
use super::source::{PoseSource, Source};
use crate::model::error::{Error, check_not_negative, check_size};
use crate::model::index::PoseIndex;
use crate::model::pose::{HierarchyPose, SoaTransform};
use crate::model::time::KeySample;

/// What is known of a layer without sampling it.
pub(crate) trait Weighted {
    fn weighting(&self) -> (f32, &Blend);
}

impl Weighted for Layer<'_> {
    #[inline]
    fn weighting(&self) -> (f32, &Blend) {
        (self.weight, self.blend)
    }
}

impl Kernels {
    /// Interpolates each layer that has any weight, and blends them into `out` as [`Blend`] says.
    /// If a layer is refused, `out` holds those before it.
    pub fn blend(self, poses: &impl PoseSource, layers: &[Layer<'_>], out: &mut HierarchyPose) -> Result<(), Error> {
        check_size("the sample pose's node count", poses.hierarchy().node_count(), out.node_count())?;
        self.blend_layers(poses.source(), layers, &mut out.blocks)
    }

    pub(super) fn blend_layers(
        self,
        source: Source<'_>,
        layers: &[Layer<'_>],
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        layers.iter().try_for_each(|layer| check_not_negative("a layer's weight", f64::from(layer.weight)))?;
        let find = |index: usize, sample: &mut KeySample| {
            *sample = layers[index].sample;
            Ok(())
        };
        self.blend_blocks(source, layers, find, out)
    }

    /// `find` writes the moment of the layer at an index. Returned by value, it stalls the kernel's first loads.
    #[inline(always)]
    pub(crate) fn blend_blocks(
        self,
        source: Source<'_>,
        layers: &[impl Weighted],
        find: impl Fn(usize, &mut KeySample) -> Result<(), Error>,
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        let mut sample = KeySample::pose(PoseIndex::BASE);
        let (mut total, mut mixed, mut only_mixing) = (0.0, 0, true);
        for (index, layer) in layers.iter().enumerate() {
            let (weight, blend) = layer.weighting();
            if !matches!(blend, Blend::Mix) {
                only_mixing = false;
            } else if weight > 0.0 {
                // A running mean, so that values which all the layers share stay exact.
                total += f64::from(weight);
                mixed += 1;
                find(index, &mut sample)?;
                match mixed {
                    1 => self.interpolate_blocks(source, &sample, out)?,
                    _ => self.mix(source, &sample, (f64::from(weight) / total) as f32, mixed > 2, out)?,
                }
            }
        }
        if mixed == 0 {
            out.fill(SoaTransform::IDENTITY);
        }
        if only_mixing {
            return Ok(());
        }
        for adding in [false, true] {
            for (index, layer) in layers.iter().enumerate() {
                let (weight, blend) = layer.weighting();
                let (mask, reference) = match blend {
                    Blend::Over(mask) if !adding && weight > 0.0 => (Some(mask), None),
                    Blend::Add { reference, mask } if adding && weight > 0.0 => {
                        (mask.as_ref(), Some(KeySample::pose(*reference)))
                    }
                    _ => continue,
                };
                find(index, &mut sample)?;
                self.apply_layer(source, &Overlay { sample, reference, weight: weight.min(1.0), mask }, out)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn mix(
        self,
        source: Source<'_>,
        sample: &KeySample,
        share: f32,
        onto_mean: bool,
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        match source {
            Source::Pool(pool) => {
                dispatch!(self.level, simd => mix::<_, PoolKeys<'_>>(simd, pool, sample, share, onto_mean, out))
            }
            Source::Pack(pack) => {
                dispatch!(self.level, simd => mix::<_, PackedKeys<'_>>(simd, pack, sample, share, onto_mean, out))
            }
        }
    }

    fn apply_layer(self, source: Source<'_>, overlay: &Overlay<'_>, out: &mut [SoaTransform]) -> Result<(), Error> {
        if let Some(mask) = overlay.mask {
            check_size("a mask's node count", source.rest().node_count(), mask.weights().len())?;
        }
        match source {
            Source::Pool(pool) => {
                dispatch!(self.level, simd => apply_layer::<_, PoolKeys<'_>>(simd, pool, overlay, out))
            }
            Source::Pack(pack) => {
                dispatch!(self.level, simd => apply_layer::<_, PackedKeys<'_>>(simd, pack, overlay, out))
            }
        }
    }
}

/// A layer that goes over the mean, or with a reference, is added to it.
struct Overlay<'a> {
    sample: KeySample,
    reference: Option<KeySample>,
    weight: f32,
    mask: Option<&'a Mask>,
}

#[inline(always)]
fn mix<'a, S: Simd, K: Keys<'a>>(
    simd: S,
    source: &'a K::Source,
    sample: &'a KeySample,
    share: f32,
    onto_mean: bool,
    out: &mut [SoaTransform],
) -> Result<(), Error> {
    let (keys, share) = (K::new(simd, source, sample)?, f32x8::splat(simd, share));
    for (index, out) in out.iter_mut().enumerate() {
        let rotation = keys.rotation(simd, index);
        out.rotation = nlerp(Quatx8::load(simd, &out.rotation), rotation, share, onto_mean).to_lanes();
        let translation = keys.translation(simd, index);
        out.translation = Vec3x8::load(simd, &out.translation).lerp(translation, share).to_lanes();
        let scale = keys.scale(simd, index);
        out.scale = Vec3x8::load(simd, &out.scale).lerp(scale, share).to_lanes();
    }
    Ok(())
}

#[inline(always)]
fn apply_layer<'a, S: Simd, K: Keys<'a>>(
    simd: S,
    source: &'a K::Source,
    overlay: &'a Overlay<'_>,
    out: &mut [SoaTransform],
) -> Result<(), Error> {
    let keys = K::new(simd, source, &overlay.sample)?;
    let reference = match &overlay.reference {
        Some(reference) => Some(K::new(simd, source, reference)?),
        None => None,
    };
    for (index, out) in out.iter_mut().enumerate() {
        let mut share = f32x8::splat(simd, overlay.weight);
        if let Some(mask) = overlay.mask {
            share *= f32x8::load_array_ref(simd, &mask.blocks()[index]);
        }
        let (beneath, pose) = (Trsx8::load(simd, out), keys.block(simd, index));
        let blended = if let Some(reference) = &reference {
            let difference = deconcatenate(reference.block(simd, index), pose);
            concatenate(beneath, true, toward(Trsx8::load(simd, &SoaTransform::IDENTITY), difference, share))
        } else {
            Trsx8::select(share.simd_eq(1.0), pose, toward(beneath, pose, share))
        };
        *out = Trsx8::select(share.simd_eq(0.0), beneath, blended).to_block();
    }
    Ok(())
}

#[inline(always)]
fn toward<S: Simd>(from: Trsx8<S>, to: Trsx8<S>, share: f32x8<S>) -> Trsx8<S> {
    Trsx8 {
        rotation: nlerp(from.rotation, to.rotation, share, false),
        translation: from.translation.lerp(to.translation, share),
        scale: from.scale.lerp(to.scale, share),
    }
}

/// A lerp of rotations that are brought to unit length first. A mean is left as it is: its length
/// records how well its parts agree.
#[inline(always)]
fn nlerp<S: Simd>(a: Quatx8<S>, b: Quatx8<S>, share: f32x8<S>, a_is_mean: bool) -> Quatx8<S> {
    let mut kept = f32x8::splat(share.simd, 1.0) - share;
    if !a_is_mean {
        kept /= a.dot(a).sqrt();
    }
    a.scaled(kept).plus_scaled(b, share.copysign(a.dot(b)) / b.dot(b).sqrt())
}
