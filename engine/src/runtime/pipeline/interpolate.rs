//! Phase 1: key poses become the sample pose.

use fearless_simd::{Simd, dispatch};

use super::decode::PackedKeys;
use super::kernels::Kernels;
use super::keys::Keys;
use super::pool_keys::PoolKeys;
use super::source::{PoseSource, Source};
use crate::model::error::{Error, check_size};
use crate::model::pose::{HierarchyPose, SoaTransform};
use crate::model::time::KeySample;

impl Kernels {
    /// Phase 1: interpolates the key poses that `sample` names into `out`.
    pub fn interpolate(self, poses: &impl PoseSource, sample: KeySample, out: &mut HierarchyPose) -> Result<(), Error> {
        check_size("the sample pose's node count", poses.hierarchy().node_count(), out.node_count())?;
        self.interpolate_blocks(poses.source(), &sample, 0, &mut out.blocks)
    }

    /// `out` starts at the block `first`.
    #[inline]
    pub(crate) fn interpolate_blocks(
        self,
        source: Source<'_>,
        sample: &KeySample,
        first: usize,
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        match source {
            Source::Pool(pool) => {
                dispatch!(self.level, simd => interpolate::<_, PoolKeys<'_>>(simd, pool, sample, first, out))
            }
            Source::Pack(pack) => {
                dispatch!(self.level, simd => interpolate::<_, PackedKeys<'_>>(simd, pack, sample, first, out))
            }
        }
    }
}

#[inline(always)]
fn interpolate<'a, S: Simd, K: Keys<'a>>(
    simd: S,
    source: &'a K::Source,
    sample: &'a KeySample,
    first: usize,
    out: &mut [SoaTransform],
) -> Result<(), Error> {
    let keys = K::new(simd, source, sample)?;
    for (index, out) in (first..).zip(out) {
        out.rotation = keys.rotation(simd, index).to_lanes();
        out.translation = keys.translation(simd, index).to_lanes();
        out.scale = keys.scale(simd, index).to_lanes();
    }
    Ok(())
}
