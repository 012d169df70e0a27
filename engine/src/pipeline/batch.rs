//! Many instances through the four phases, keeping only the object matrices.

use fearless_simd::{Simd, dispatch};

use super::blend::blend;
use super::concatenate::concatenate;
use super::convert::convert;
use super::forward_kinematics::forward_kinematics;
use super::interpolate::Keys;
use super::wide::Trsx8;
use crate::error::check_size;
use crate::pose::{Block, LANES};
use crate::{Error, Kernels, KeySample, Layer, Matrix, PosePool};

/// Updates many instances of one pool. The matrices are those that a
/// [`HierarchyState`](crate::HierarchyState) would give, bit for bit.
///
/// It holds only scratch memory, which it allocates on first use. Give each thread its own.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    kernels: Kernels,
    blended: Vec<Block>,
}

impl Batch {
    /// A batch with a chosen SIMD level. The default has the best one.
    pub fn with_kernels(kernels: Kernels) -> Self {
        Self { kernels, blended: Vec::new() }
    }

    /// Writes the object matrices of one instance for each sample, one instance after another.
    /// If a sample names a pose that the pool lacks, the instances before it have been written.
    pub fn update(&mut self, pool: &PosePool, samples: &[KeySample], object: &mut [Matrix]) -> Result<(), Error> {
        let nodes = pool.node_count();
        check_size("the number of object matrices", samples.len().saturating_mul(nodes), object.len())?;
        let (base, parents) = (pool.base().blocks, pool.hierarchy().parents());
        dispatch!(self.kernels.level, simd => {
            for (sample, object) in samples.iter().zip(object.chunks_exact_mut(nodes)) {
                let keys = Keys::new(simd, pool, sample)?;
                for (index, base) in base.iter().enumerate() {
                    place(simd, base, keys.block(simd, index), parents, object, index);
                }
            }
            Ok(())
        })
    }

    /// As [`update`](Self::update), with each instance a [blend](Kernels::blend) of the next
    /// `layers_each` layers.
    pub fn update_blended(
        &mut self,
        pool: &PosePool,
        layers: &[Layer],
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
        let nodes = pool.node_count();
        check_size("the number of object matrices", (layers.len() / layers_each).saturating_mul(nodes), object.len())?;
        let (base, parents) = (pool.base().blocks, pool.hierarchy().parents());
        self.blended.resize(base.len(), Block::IDENTITY);
        dispatch!(self.kernels.level, simd => {
            for (layers, object) in layers.chunks_exact(layers_each).zip(object.chunks_exact_mut(nodes)) {
                blend(simd, pool, layers, &mut self.blended)?;
                for (index, (base, sample)) in base.iter().zip(&self.blended).enumerate() {
                    place(simd, base, Trsx8::load(simd, sample), parents, object, index);
                }
            }
            Ok(())
        })
    }
}

/// Phases 2 to 4 for one block of nodes.
#[inline(always)]
fn place<S: Simd>(simd: S, base: &Block, sample: Trsx8<S>, parents: &[i32], object: &mut [Matrix], index: usize) {
    let local = convert(concatenate(Trsx8::load(simd, base), sample)).to_matrices();
    forward_kinematics(simd, parents, &local, object, index * LANES);
}
