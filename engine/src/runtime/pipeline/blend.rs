//! The fused path: samples each layer and blends it in one pass, with no scratch pose.
//!
//! It gives the same bits as sampling whole poses and calling the pose kernels.

use fearless_simd::{Simd, dispatch};

use super::blend_math::{LayerWeights, RunningMean, apply_layer, mix};
use super::decode::PackedKeys;
use super::kernels::Kernels;
use super::keys::Keys;
use super::layer::{Blend, Layer, Mask};
use super::pool_keys::PoolKeys;
use super::root_removal::RootShift;
use super::source::{PoseSource, Source};
use crate::model::error::{Error, check_not_negative, check_size};
use crate::model::index::{ClipIndex, PoseIndex};
use crate::model::pose::{HierarchyPose, SoaTransform};
use crate::model::time::KeySample;
use crate::model::time::ticks::Ticks;

/// The layers of one blend: a slice of [`Layer`]s, or an animator's tracks.
pub(crate) trait Layers {
    fn count(&self) -> usize;

    fn weighting(&self, index: usize) -> (f32, &Blend);

    /// The sample is written in place: returned by value, it stalls the kernel's first loads.
    fn find(&self, index: usize, sample: &mut KeySample) -> Result<(), Error>;

    /// What takes the root motion out of a layer.
    #[inline(always)]
    fn shift(&self, _index: usize) -> Option<RootShift<'_>> {
        None
    }

    /// What takes the root motion out of an additive layer's reference.
    #[inline(always)]
    fn reference_shift(&self, _clip: ClipIndex, _time: Ticks) -> Option<RootShift<'_>> {
        None
    }
}

impl Layers for [Layer<'_>] {
    #[inline(always)]
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn weighting(&self, index: usize) -> (f32, &Blend) {
        (self[index].weight, self[index].blend)
    }

    #[inline(always)]
    fn find(&self, index: usize, sample: &mut KeySample) -> Result<(), Error> {
        *sample = self[index].sample;
        Ok(())
    }
}

/// What an override or additive layer is measured from.
#[derive(Clone, Copy)]
enum Reference<'a> {
    None,
    Key(&'a KeySample),
    Pose(&'a [SoaTransform]),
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
        self.blend_blocks(source, layers, out)
    }

    #[inline(always)]
    pub(crate) fn blend_blocks(
        self,
        source: Source<'_>,
        layers: &(impl Layers + ?Sized),
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        let mut sample = KeySample::pose(PoseIndex::BASE);
        let (mut mean, mut only_mixing) = (RunningMean::default(), true);
        for index in 0..layers.count() {
            let (weight, blend) = layers.weighting(index);
            if !matches!(blend, Blend::Mix) {
                only_mixing = false;
            } else if weight > 0.0 {
                mean.add(weight);
                layers.find(index, &mut sample)?;
                self.mix_layer(source, &sample, layers.shift(index), mean, out)?;
            }
        }
        if mean.count == 0 {
            out.fill(SoaTransform::IDENTITY);
        }
        if only_mixing { Ok(()) } else { self.apply_layers(source, layers, out) }
    }

    /// The few blocks that root motion changes are sampled apart, and the rest take the fused path.
    #[inline(always)]
    fn mix_layer(
        self,
        source: Source<'_>,
        sample: &KeySample,
        shift: Option<RootShift<'_>>,
        mean: RunningMean,
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        if mean.count == 1 {
            self.interpolate_blocks(source, sample, 0, out)?;
            shift.inspect(|shift| shift.apply(0, out));
            return Ok(());
        }
        let first = shift.map_or(0, |shift| shift.block_count());
        for index in 0..first {
            self.mix_blocks(&self.shifted_block(source, sample, shift, index)?, mean, &mut out[index..=index]);
        }
        self.mix_keys(source, sample, mean, first, &mut out[first..])
    }

    /// The override layers in order, and then the additive ones.
    fn apply_layers(
        self,
        source: Source<'_>,
        layers: &(impl Layers + ?Sized),
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        let (mut sample, nodes) = (KeySample::pose(PoseIndex::BASE), source.rest().node_count());
        for (adding, index) in [false, true].into_iter().flat_map(|pass| (0..layers.count()).map(move |at| (pass, at)))
        {
            let (weight, blend) = layers.weighting(index);
            let key;
            let (mask, reference, shifts) = match blend {
                _ if weight <= 0.0 => continue,
                Blend::Over(mask) if !adding => (Some(mask), Reference::None, [layers.shift(index), None]),
                // A pose index has no time at which to take root motion out, so neither side loses any.
                Blend::Add { reference, mask } if adding => {
                    key = KeySample::pose(*reference);
                    (mask.as_ref(), Reference::Key(&key), [None; 2])
                }
                Blend::Additive(additive) if adding => {
                    check_size("an additive reference's node count", nodes, additive.0.pose.node_count())?;
                    let shifts = [layers.shift(index), layers.reference_shift(additive.0.clip, additive.0.time)];
                    (additive.mask(), Reference::Pose(&additive.0.pose.blocks), shifts)
                }
                _ => continue,
            };
            mask.map_or(Ok(()), |mask| mask.check(nodes))?;
            layers.find(index, &mut sample)?;
            let weights = LayerWeights { weight: weight.min(1.0), mask: mask.map(Mask::blocks) };
            self.apply_layer(source, &sample, (reference, shifts), weights, out)?;
        }
        Ok(())
    }

    fn apply_layer(
        self,
        source: Source<'_>,
        sample: &KeySample,
        (reference, shifts): (Reference<'_>, [Option<RootShift<'_>>; 2]),
        weights: LayerWeights<'_>,
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        let first = shifts.iter().flatten().map(RootShift::block_count).max().unwrap_or(0);
        for index in 0..first {
            let pose = self.shifted_block(source, sample, shifts[0], index)?;
            let mut reference =
                if let Reference::Pose(reference) = reference { Some([reference[index]]) } else { None };
            if let (Some(reference), Some(shift)) = (&mut reference, shifts[1]) {
                shift.apply(index, reference);
            }
            let weights = LayerWeights { mask: weights.mask.map(|mask| &mask[index..]), ..weights };
            self.overlay_blocks(&pose, reference.as_ref().map(|block| &block[..]), weights, &mut out[index..=index]);
        }
        let (keys, out) = ((sample, reference), &mut out[first..]);
        match source {
            Source::Pool(pool) => {
                dispatch!(self.level, simd => apply_keys::<_, PoolKeys<'_>>(simd, pool, keys, weights, first, out))
            }
            Source::Pack(pack) => {
                dispatch!(self.level, simd => apply_keys::<_, PackedKeys<'_>>(simd, pack, keys, weights, first, out))
            }
        }
    }

    fn shifted_block(
        self,
        source: Source<'_>,
        sample: &KeySample,
        shift: Option<RootShift<'_>>,
        index: usize,
    ) -> Result<[SoaTransform; 1], Error> {
        let mut block = [SoaTransform::IDENTITY];
        self.interpolate_blocks(source, sample, index, &mut block)?;
        shift.inspect(|shift| shift.apply(index, &mut block));
        Ok(block)
    }

    #[inline]
    fn mix_keys(
        self,
        source: Source<'_>,
        sample: &KeySample,
        mean: RunningMean,
        first: usize,
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        match source {
            Source::Pool(pool) => {
                dispatch!(self.level, simd => mix_keys::<_, PoolKeys<'_>>(simd, pool, sample, mean, first, out))
            }
            Source::Pack(pack) => {
                dispatch!(self.level, simd => mix_keys::<_, PackedKeys<'_>>(simd, pack, sample, mean, first, out))
            }
        }
    }
}

#[inline(always)]
fn mix_keys<'a, S: Simd, K: Keys<'a>>(
    simd: S,
    source: &'a K::Source,
    sample: &'a KeySample,
    mean: RunningMean,
    first: usize,
    out: &mut [SoaTransform],
) -> Result<(), Error> {
    mix(simd, &K::new(simd, source, sample)?, mean, first, out);
    Ok(())
}

#[inline(always)]
fn apply_keys<'a, S: Simd, K: Keys<'a>>(
    simd: S,
    source: &'a K::Source,
    (sample, reference): (&'a KeySample, Reference<'a>),
    weights: LayerWeights<'_>,
    first: usize,
    out: &mut [SoaTransform],
) -> Result<(), Error> {
    let keys = K::new(simd, source, sample)?;
    let reference = match reference {
        Reference::Key(key) => {
            apply_layer(simd, &keys, Some(&K::new(simd, source, key)?), weights, first, out);
            return Ok(());
        }
        Reference::Pose(pose) => Some(pose),
        Reference::None => None,
    };
    apply_layer(simd, &keys, reference, weights, first, out);
    Ok(())
}
