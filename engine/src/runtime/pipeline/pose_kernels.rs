//! Kernels that blend whole sample poses, so that they chain in any order.

use super::blend_math::{LayerWeights, RunningMean};
use super::kernels::Kernels;
use super::layer::Mask;
use crate::model::error::{Error, check_not_negative, check_size};
use crate::model::pose::{HierarchyPose, HierarchyPoseRef, SoaTransform};

/// A sample pose to apply on top of another, as an override or an additive layer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Overlay<'a> {
    /// The layer's own pose.
    pub pose: HierarchyPoseRef<'a>,
    /// `None` overrides. With a reference, the difference of `pose` from it is added.
    pub reference: Option<HierarchyPoseRef<'a>>,
    /// Finite, and 0 or more. Above 1 it counts as 1.
    pub weight: f32,
    /// Scales the weight for each node. `None` is 1 for all.
    pub mask: Option<&'a Mask>,
}

impl<'a> Overlay<'a> {
    /// An override layer, which blends as [`Blend::Over`](crate::Blend::Over) does.
    #[doc(alias = "override")]
    pub fn over(pose: HierarchyPoseRef<'a>, weight: f32) -> Self {
        Self { pose, reference: None, weight, mask: None }
    }

    /// An additive layer, which blends as [`Blend::Additive`](crate::Blend::Additive) does.
    pub fn additive(pose: HierarchyPoseRef<'a>, reference: HierarchyPoseRef<'a>, weight: f32) -> Self {
        Self { reference: Some(reference), ..Self::over(pose, weight) }
    }

    /// The same layer, with a weight for each node.
    pub fn masked(self, mask: &'a Mask) -> Self {
        Self { mask: Some(mask), ..self }
    }

    pub(super) fn check(&self, nodes: usize) -> Result<(), Error> {
        check_not_negative("a layer's weight", f64::from(self.weight))?;
        check_size("a layer's node count", nodes, self.pose.node_count)?;
        check_size("an additive reference's node count", nodes, self.reference.map_or(nodes, |pose| pose.node_count))?;
        self.mask.map_or(Ok(()), |mask| mask.check(nodes))
    }
}

impl Kernels {
    /// Writes the weighted mean of sample poses, as [`Blend::Mix`](crate::Blend::Mix) does. Only
    /// the weights' ratios count; with none above 0, the result is the base pose.
    /// Fails unless each weight is finite and 0 or more, and every pose is the size of `out`.
    #[doc(alias = "lerp")]
    pub fn mix(self, poses: &[(HierarchyPoseRef<'_>, f32)], out: &mut HierarchyPose) -> Result<(), Error> {
        for (pose, weight) in poses {
            check_not_negative("a pose's weight", f64::from(*weight))?;
            check_size("a mixed pose's node count", out.node_count(), pose.node_count)?;
        }
        let mut mean = RunningMean::default();
        for (pose, weight) in poses.iter().filter(|(_, weight)| *weight > 0.0) {
            mean.add(*weight);
            match mean.count {
                1 => out.blocks.copy_from_slice(pose.blocks),
                _ => self.mix_blocks(pose.blocks, mean, &mut out.blocks),
            }
        }
        if mean.count == 0 {
            out.blocks.fill(SoaTransform::IDENTITY);
        }
        Ok(())
    }

    /// Applies a layer to the sample pose `pose`, in local space: each node relative to its parent.
    pub fn overlay(self, layer: Overlay<'_>, pose: &mut HierarchyPose) -> Result<(), Error> {
        layer.check(pose.node_count())?;
        let weights = LayerWeights { weight: layer.weight.min(1.0), mask: layer.mask.map(Mask::blocks) };
        self.overlay_blocks(layer.pose.blocks, layer.reference.map(|pose| pose.blocks), weights, &mut pose.blocks);
        Ok(())
    }
}
