//! Phase 2: the base pose and the sample pose become the local pose, and its inverse.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};

use super::kernels::Kernels;
use super::soa_math::{Quatx8, Trsx8, Vec3x8};
use crate::model::error::{Error, check_size};
use crate::model::pose::{HierarchyPose, HierarchyPoseRef, SoaTransform};

impl Kernels {
    /// Phase 2: translations add, scales multiply, and the rotation is base × sample.
    pub fn concatenate(
        self,
        base: HierarchyPoseRef<'_>,
        sample: HierarchyPoseRef<'_>,
        local: &mut HierarchyPose,
    ) -> Result<(), Error> {
        check_sizes(base, sample, local.view())?;
        dispatch!(self.level, simd => {
            for ((base, sample), out) in base.blocks.iter().zip(sample.blocks).zip(&mut local.blocks) {
                *out = concatenate(Trsx8::load(simd, base), has_rotation(simd, base), Trsx8::load(simd, sample)).to_block();
            }
        });
        Ok(())
    }

    /// Phase 2 backwards: the sample that gives `local` on `base`. Where the base's scale is 0,
    /// the sample's is 1.
    pub fn deconcatenate(
        self,
        base: HierarchyPoseRef<'_>,
        local: HierarchyPoseRef<'_>,
        sample: &mut HierarchyPose,
    ) -> Result<(), Error> {
        check_sizes(base, sample.view(), local)?;
        dispatch!(self.level, simd => {
            for ((base, local), out) in base.blocks.iter().zip(local.blocks).zip(&mut sample.blocks) {
                *out = deconcatenate(Trsx8::load(simd, base), Trsx8::load(simd, local)).to_block();
            }
        });
        Ok(())
    }
}

fn check_sizes(
    base: HierarchyPoseRef<'_>,
    sample: HierarchyPoseRef<'_>,
    local: HierarchyPoseRef<'_>,
) -> Result<(), Error> {
    check_size("the sample pose's node count", base.node_count, sample.node_count)?;
    check_size("the local pose's node count", base.node_count, local.node_count)
}

/// Whether any node of a block is rotated. In most motion capture, none is at rest.
#[inline(always)]
pub(super) fn has_rotation<S: Simd>(simd: S, base: &SoaTransform) -> bool {
    let Quatx8 { x, y, z, .. } = Quatx8::load(simd, &base.rotation);
    !(x.simd_eq(0.0) & y.simd_eq(0.0) & z.simd_eq(0.0)).all_true()
}

#[inline(always)]
pub(super) fn concatenate<S: Simd>(base: Trsx8<S>, base_has_rotation: bool, sample: Trsx8<S>) -> Trsx8<S> {
    let mut rotation = sample.rotation;
    if base_has_rotation {
        rotation = base.rotation.times(rotation);
    }
    Trsx8 { rotation, translation: base.translation.plus(sample.translation), scale: base.scale.times(sample.scale) }
}

#[inline(always)]
pub(super) fn deconcatenate<S: Simd>(base: Trsx8<S>, local: Trsx8<S>) -> Trsx8<S> {
    Trsx8 {
        rotation: base.rotation.conjugate().times(local.rotation),
        translation: local.translation.minus(base.translation),
        scale: Vec3x8 {
            x: ratio(local.scale.x, base.scale.x),
            y: ratio(local.scale.y, base.scale.y),
            z: ratio(local.scale.z, base.scale.z),
        },
    }
}

#[inline(always)]
fn ratio<S: Simd>(local: f32x8<S>, base: f32x8<S>) -> f32x8<S> {
    base.simd_eq(0.0).select(f32x8::splat(base.simd, 1.0), local / base)
}
