//! One pose for every node: owned, or borrowed from a pool or a state.

use super::euler::EulerOrder;
use super::soa_transform::{LANES, SoaTransform};
use super::spatial::SpatialPose;
use super::trs::Trs;
use crate::model::error::{Error, check_index, check_size};
use crate::model::index::NodeIndex;

/// A borrowed [`HierarchyPose`]: what a pool lends and a kernel reads.
#[derive(Clone, Copy, Debug)]
pub struct HierarchyPoseRef<'a> {
    pub(crate) blocks: &'a [SoaTransform],
    pub(crate) node_count: usize,
}

impl HierarchyPoseRef<'_> {
    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// One node's pose.
    ///
    /// # Panics
    /// If `node` is not in this pose.
    #[inline]
    pub fn trs(&self, node: NodeIndex) -> Trs {
        assert!(node.get() < self.node_count, "node {node} is not in a pose of {}", self.node_count);
        let stored = self.blocks[node.get() / LANES].get(node.get() % LANES);
        Trs { rotation: stored.rotation.normalize(), ..stored }
    }

    /// One node's pose, with angles worked out from its quaternion.
    /// [`PosePool::get`](crate::PosePool::get) has them as they were typed.
    ///
    /// # Panics
    /// If `node` is not in this pose.
    pub fn get(&self, node: NodeIndex, order: EulerOrder) -> SpatialPose {
        SpatialPose::from_trs(self.trs(node), order)
    }
}

/// One pose for every node of a hierarchy, laid out by component.
#[derive(Clone, Debug, PartialEq)]
pub struct HierarchyPose {
    /// Rotations need not be of unit length: converting divides by it, which spares a square root.
    pub(crate) blocks: Vec<SoaTransform>,
    node_count: usize,
}

impl HierarchyPose {
    /// The identity for each of `node_count` nodes.
    pub fn new(node_count: usize) -> Self {
        Self { blocks: vec![SoaTransform::IDENTITY; node_count.div_ceil(LANES)], node_count }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// Borrows the pose, to read it or to give it to a kernel.
    #[inline]
    pub fn view(&self) -> HierarchyPoseRef<'_> {
        HierarchyPoseRef { blocks: &self.blocks, node_count: self.node_count }
    }

    /// Sets one node's pose. Fails if a value is not finite.
    pub fn set(&mut self, node: NodeIndex, value: SpatialPose) -> Result<(), Error> {
        value.check()?;
        self.set_trs(node, value.to_trs())
    }

    /// Sets one node's pose. Fails if a value is not finite or the quaternion is zero.
    #[inline]
    pub fn set_trs(&mut self, node: NodeIndex, value: Trs) -> Result<(), Error> {
        check_index("node", node.get(), self.node_count)?;
        let rotation = value.rotation.normalize();
        if !(rotation.is_normalized() && value.translation.is_finite() && value.scale.is_finite()) {
            return Err(Error::invalid("a pose", "finite, with a quaternion that is not zero", value));
        }
        self.blocks[node.get() / LANES].set(node.get() % LANES, Trs { rotation, ..value });
        Ok(())
    }

    /// Becomes the identity for `node_count` nodes, in the memory that it has if that is enough.
    pub(crate) fn reset(&mut self, node_count: usize) {
        self.blocks.clear();
        self.blocks.resize(node_count.div_ceil(LANES), SoaTransform::IDENTITY);
        self.node_count = node_count;
    }

    /// Copies a pose of the same size, without allocating.
    pub fn copy_from(&mut self, other: HierarchyPoseRef<'_>) -> Result<(), Error> {
        check_size("the copied pose's node count", self.node_count, other.node_count)?;
        self.blocks.copy_from_slice(other.blocks);
        Ok(())
    }
}

impl From<HierarchyPoseRef<'_>> for HierarchyPose {
    fn from(view: HierarchyPoseRef<'_>) -> Self {
        Self { blocks: view.blocks.to_vec(), node_count: view.node_count }
    }
}
