//! Many instances through the four phases, keeping only the model-space matrices.

use std::time::{Duration, Instant};

use fearless_simd::dispatch;

use super::concatenate::{concatenate, has_rotation};
use super::convert::convert;
use super::cross_instance::{place_across_instances, scratch_size};
use super::forward_kinematics::forward_kinematics;
use super::kernels::Kernels;
use super::layer::Layer;
use super::soa_math::{Columns, Trsx8};
use super::source::PoseSource;
use crate::model::error::{Error, check_size};
use crate::model::pose::{LANES, Matrix, PosePool, SoaTransform};
use crate::model::time::KeySample;

/// Reading the clock costs as much as several nodes, so only one group in this many is timed.
const TIMED_EVERY: usize = 8;

/// Updates many instances of one pool or pack. The matrices are those that a
/// [`HierarchyState`](crate::HierarchyState) would give, bit for bit.
///
/// It holds only scratch memory, which it allocates on first use. Give each thread its own.
/// A [`Crowd`](crate::Crowd) adds the playheads, the matrices and the threads.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    kernels: Kernels,
    samples: Vec<SoaTransform>,
    local: Vec<[Matrix; LANES]>,
    transposed: Vec<[SoaTransform; LANES]>,
    columns: Vec<Columns>,
}

impl Batch {
    /// A batch with a chosen SIMD level. The default has the best one.
    pub fn with_kernels(kernels: Kernels) -> Self {
        Self { kernels, ..Self::default() }
    }

    /// Writes the object matrices of one instance for each sample, one instance after another.
    /// If a sample names a pose that is not there, some instances before it have been written.
    pub fn update(
        &mut self,
        poses: &impl PoseSource,
        samples: &[KeySample],
        object: &mut [Matrix],
    ) -> Result<(), Error> {
        let (kernels, source) = (self.kernels, poses.source());
        self.run(source.rest(), samples.len(), object, None, |index, out| {
            kernels.interpolate_blocks(source, &samples[index], 0, out)
        })
    }

    /// As [`update`](Self::update), with each instance a [blend](Kernels::blend) of the next
    /// `layers_each` layers.
    pub fn update_blended(
        &mut self,
        poses: &impl PoseSource,
        layers: &[Layer<'_>],
        layers_each: usize,
        object: &mut [Matrix],
    ) -> Result<(), Error> {
        if layers_each == 0 || !layers.len().is_multiple_of(layers_each) {
            return Err(Error::invalid(
                "the layers of each instance",
                "a divisor of the number of layers",
                layers_each,
            ));
        }
        let (kernels, source) = (self.kernels, poses.source());
        self.run(source.rest(), layers.len() / layers_each, object, None, |index, out| {
            kernels.blend_layers(source, &layers[index * layers_each..][..layers_each], out)
        })
    }

    /// Calls `sample` for each instance's sample pose, then runs phases 2 to 4. `times` gains an
    /// estimate for each of those two stages.
    #[inline]
    pub(crate) fn run(
        &mut self,
        rest: &PosePool,
        count: usize,
        object: &mut [Matrix],
        mut times: Option<&mut [Duration; 2]>,
        mut sample: impl FnMut(usize, &mut [SoaTransform]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (nodes, base) = (rest.node_count(), rest.base().blocks);
        check_size("the number of object matrices", count.saturating_mul(nodes), object.len())?;
        let parents = rest.hierarchy().parents();
        if self.local.len() != base.len() || count >= LANES {
            self.make_room(parents, count >= LANES);
        }
        let mut first = 0;
        while first < count {
            let size = LANES.min(count - first);
            let timed = times.is_some() && first.is_multiple_of(LANES * TIMED_EVERY);
            let start = timed.then(Instant::now);
            for member in 0..size {
                sample(first + member, &mut self.samples[member * base.len()..][..base.len()])?;
            }
            let sampled = timed.then(Instant::now);
            let object = &mut object[first * nodes..][..size * nodes];
            if size == LANES {
                let scratch = (&mut self.transposed[0], &mut *self.columns);
                dispatch!(self.kernels.level, simd => place_across_instances(simd, (parents, base), &self.samples, scratch, object));
            } else {
                for member in 0..size {
                    let sample = &mut self.samples[member * base.len()..][..base.len()];
                    self.kernels.place(parents, base, sample, &mut self.local, &mut object[member * nodes..]);
                }
            }
            if let (Some(times), Some(start), Some(sampled)) = (&mut times, start, sampled) {
                let stands_for = (count - first).min(LANES * TIMED_EVERY);
                for (sum, time) in times.iter_mut().zip([sampled - start, sampled.elapsed()]) {
                    *sum += time * stands_for as u32 / size as u32;
                }
            }
            first += size;
        }
        Ok(())
    }

    #[inline(never)]
    fn make_room(&mut self, parents: &[i32], cross_instance: bool) {
        let blocks = parents.len().div_ceil(LANES);
        self.samples.resize(LANES * blocks, SoaTransform::IDENTITY);
        self.local.resize(blocks, [Matrix::IDENTITY; LANES]);
        if cross_instance {
            self.transposed.resize(1, [SoaTransform::IDENTITY; LANES]);
            self.columns.resize(scratch_size(parents), Columns::default());
        }
    }
}

impl Kernels {
    /// Phases 2 to 4 for one instance. `sample` becomes its local pose.
    fn place(
        self,
        parents: &[i32],
        base: &[SoaTransform],
        sample: &mut [SoaTransform],
        local: &mut [[Matrix; LANES]],
        object: &mut [Matrix],
    ) {
        dispatch!(self.level, simd => {
            for (base, pose) in base.iter().zip(&mut *sample) {
                *pose = concatenate(Trsx8::load(simd, base), has_rotation(simd, base), Trsx8::load(simd, pose)).to_block();
            }
            for (pose, local) in sample.iter().zip(&mut *local) {
                *local = convert(Trsx8::load(simd, pose)).to_matrices();
            }
            forward_kinematics(simd, parents, local.as_flattened(), object);
        });
    }
}
