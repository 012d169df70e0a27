//! Blend layers: a sample, its weight, its blend mode and its mask.

use std::sync::Arc;

use crate::model::error::{Error, check_index, check_size};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{ClipIndex, NodeIndex, PoseIndex};
use crate::model::pose::{HierarchyPose, LANES, Lanes};
use crate::model::time::KeySample;
use crate::model::time::ticks::Ticks;

/// One of several samples to be blended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer<'a> {
    /// The key poses to interpolate.
    pub sample: KeySample,
    /// Finite, and 0 or more. [`Blend`] says how it counts.
    pub weight: f32,
    /// Its blend mode.
    pub blend: &'a Blend,
}

impl<'a> Layer<'a> {
    /// A layer that is [mixed](Blend::Mix).
    pub fn new(sample: KeySample, weight: f32) -> Self {
        Self { sample, weight, blend: &Blend::Mix }
    }

    /// The same layer, blended another way.
    pub fn with_blend(self, blend: &'a Blend) -> Self {
        Self { blend, ..self }
    }
}

/// A layer's blend mode. Wherever they stand in the list, the `Mix` layers apply first, then the
/// override layers in order, then the additive layers in order. Rotations blend by nlerp.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Blend {
    /// Part of a weighted mean over every node. Only its share of the mixed layers' weights
    /// counts. With no weight among them, the mean is the base pose.
    #[default]
    Mix,
    /// Override: moves each node toward this layer by its weight times the mask's. At 1 the node
    /// is replaced exactly, and at 0 it is untouched. A weight above 1 counts as 1.
    #[doc(alias = "override")]
    Over(Mask),
    /// As [`Additive`](Self::Additive), with the reference as a pose index. Prefer that variant: a
    /// pack numbers its poses differently from its source, and no root motion is taken out of this one.
    #[doc(alias = "additive")]
    Add {
        /// A pose of the pool or pack that is played.
        reference: PoseIndex,
        /// Scales the weight for each node. `None` is 1 for all.
        mask: Option<Mask>,
    },
    /// Adds the layer's difference from a reference pose: translations add, scales multiply, and
    /// the rotation becomes beneath × reference⁻¹ × layer. A weight above 1 counts as 1.
    /// [`Animations::additive`](crate::clip::Animations::additive) makes one.
    Additive(Additive),
}

/// An additive layer's reference, which is a clip's pose at some time, and its mask. It holds the
/// pose itself, so it serves a character and the pack made from it alike. Clones share it.
#[derive(Clone, Debug, PartialEq)]
pub struct Additive(pub(crate) Arc<AdditiveReference>);

#[derive(Debug, PartialEq)]
pub(crate) struct AdditiveReference {
    pub clip: ClipIndex,
    pub time: Ticks,
    /// With its root motion still in it.
    pub pose: HierarchyPose,
    pub mask: Option<Mask>,
}

impl Additive {
    /// Scales the weight for each node. `None` is 1 for all.
    pub fn mask(&self) -> Option<&Mask> {
        self.0.mask.as_ref()
    }
}

/// A weight from 0 to 1 for each node. Clones share their weights.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "BoneMask")]
pub struct Mask(Arc<Weights>);

#[derive(Debug, PartialEq)]
struct Weights {
    blocks: Vec<Lanes>,
    node_count: usize,
}

impl Mask {
    /// One weight for each node, by index. Fails unless each is from 0 to 1.
    pub fn new(weights: &[f32]) -> Result<Self, Error> {
        if let Some(bad) = weights.iter().find(|weight| !(0.0..=1.0).contains(*weight)) {
            return Err(Error::invalid("a mask's weight", "from 0 to 1", bad));
        }
        let mut blocks = vec![[0.0; LANES]; weights.len().div_ceil(LANES)];
        blocks.as_flattened_mut()[..weights.len()].copy_from_slice(weights);
        Ok(Self(Arc::new(Weights { blocks, node_count: weights.len() })))
    }

    /// 1 for `top` and everything below it, and 0 for the rest.
    pub fn subtree(hierarchy: &Hierarchy, top: NodeIndex) -> Result<Self, Error> {
        check_index("node", top.get(), hierarchy.node_count())?;
        let mut weights = vec![0.0; hierarchy.node_count()];
        weights[top.get()] = 1.0;
        for node in &hierarchy.nodes()[top.get() + 1..] {
            weights[node.index().get()] = node.parent().map_or(0.0, |parent| weights[parent.get()]);
        }
        Self::new(&weights)
    }

    /// Each node's weight.
    pub fn weights(&self) -> &[f32] {
        &self.0.blocks.as_flattened()[..self.0.node_count]
    }

    pub(crate) fn check(&self, node_count: usize) -> Result<(), Error> {
        check_size("a mask's node count", node_count, self.0.node_count)
    }

    #[inline]
    pub(super) fn blocks(&self) -> &[Lanes] {
        &self.0.blocks
    }
}
