//! The base pose and the key poses of one hierarchy.

use std::sync::Arc;

use glam::Vec3;

use super::channels::Channels;
use super::euler::EulerOrder;
use super::hierarchy_pose::HierarchyPoseRef;
use super::pages::Pages;
use super::soa_transform::{LANES, SoaTransform};
use super::spatial::SpatialPose;
use super::trs::Trs;
use crate::model::error::{Error, check_index};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::limits;

/// Every pose of one hierarchy.
///
/// Pose 0 is the base pose (the rest pose). The others are key poses: deltas from it. A pose takes
/// 12 bytes a node for the angles as typed, and 40 for what the kernels read, in blocks of eight
/// nodes. Clones share their poses, and an edit copies only the page of about 400 KB that it touches.
#[derive(Clone, Debug, PartialEq)]
pub struct PosePool {
    hierarchy: Arc<Hierarchy>,
    poses: Pages,
    /// What the base pose stands for when it is sampled as a key.
    identity: Vec<SoaTransform>,
    default_order: EulerOrder,
    orders: Vec<EulerOrder>,
    channels: Vec<Channels>,
    /// The union over each block's nodes, by which the kernels skip what never moves.
    block_channels: Vec<Channels>,
}

impl PosePool {
    /// A pool with only a base pose, which is the identity. Every node starts with `order`.
    pub fn new(hierarchy: impl Into<Arc<Hierarchy>>, order: EulerOrder) -> Self {
        let hierarchy = hierarchy.into();
        let nodes = hierarchy.node_count();
        let identity = vec![SoaTransform::IDENTITY; nodes.div_ceil(LANES)];
        Self {
            hierarchy,
            poses: Pages::new(nodes),
            default_order: order,
            orders: vec![order; nodes],
            channels: vec![Channels::NONE; nodes],
            block_channels: vec![Channels::NONE; identity.len()],
            identity,
        }
    }

    /// The hierarchy that every pose here is for.
    #[inline]
    pub fn hierarchy(&self) -> &Arc<Hierarchy> {
        &self.hierarchy
    }

    /// The number of nodes in each pose.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.orders.len()
    }

    /// The number of whole poses, the base pose included.
    #[inline]
    pub fn pose_count(&self) -> usize {
        self.poses.count()
    }

    /// Poses times nodes.
    pub fn spatial_pose_count(&self) -> usize {
        self.pose_count() * self.node_count()
    }

    /// The bytes of poses that this pool does not share with `other`, its clone or its original.
    pub fn unshared_bytes(&self, other: &Self) -> usize {
        self.poses.unshared_bytes(&other.poses)
    }

    /// A pool with the same hierarchy, Euler orders and base pose, and no key poses or channels.
    pub fn base_only(&self) -> Self {
        let mut pool = Self { orders: self.orders.clone(), ..Self::new(self.hierarchy.clone(), self.default_order) };
        for node in (0..self.node_count()).map(NodeIndex::at) {
            let value = self.get(PoseIndex::BASE, node);
            pool.poses.set(0, node.get(), value.orientation, value.to_trs());
        }
        pool
    }

    /// The order of the nodes that have none of their own.
    pub fn default_order(&self) -> EulerOrder {
        self.default_order
    }

    /// The order of one node's angles.
    ///
    /// # Panics
    /// If `node` is not in the hierarchy.
    #[inline]
    pub fn order(&self, node: NodeIndex) -> EulerOrder {
        self.orders[node.get()]
    }

    /// Gives a node its own order. Its angles are rewritten, so that every pose looks the same.
    pub fn set_order(&mut self, node: NodeIndex, order: EulerOrder) -> Result<(), Error> {
        check_index("node", node.get(), self.node_count())?;
        let old = std::mem::replace(&mut self.orders[node.get()], order);
        for pose in (0..self.pose_count()).map(PoseIndex::at) {
            self.set(pose, node, SpatialPose { order: old, ..self.get(pose, node) })?;
        }
        Ok(())
    }

    /// The channels that a node uses: those declared, and those that a key pose has moved.
    ///
    /// # Panics
    /// If `node` is not in the hierarchy.
    pub fn channels(&self, node: NodeIndex) -> Channels {
        self.channels[node.get()]
    }

    /// Declares that a node uses these channels, whether or not a key pose moves them.
    #[inline]
    pub fn add_channels(&mut self, node: NodeIndex, channels: Channels) -> Result<(), Error> {
        check_index("node", node.get(), self.node_count())?;
        self.channels[node.get()] |= channels;
        self.block_channels[node.get() / LANES] |= channels;
        Ok(())
    }

    /// Appends `count` key poses, each the identity, and returns the first one's index.
    /// Fails past [`limits::SPATIAL_POSES`].
    pub fn add_poses(&mut self, count: usize) -> Result<PoseIndex, Error> {
        let first = self.pose_count();
        let poses = first.saturating_add(count);
        let stored = poses.saturating_mul(self.identity.len() * LANES);
        limits::check("node poses (nodes times frames)", stored, limits::SPATIAL_POSES)?;
        self.poses.grow_to(poses)?;
        Ok(PoseIndex::at(first))
    }

    /// Removes each key pose that `is_kept` does not mark. The base pose must be marked.
    pub(crate) fn retain_poses(&mut self, is_kept: &[bool]) -> Result<(), Error> {
        self.poses.retain(is_kept)
    }

    /// One whole pose as stored.
    ///
    /// # Panics
    /// If `pose` is not in the pool.
    #[inline]
    pub fn pose(&self, pose: PoseIndex) -> HierarchyPoseRef<'_> {
        let Some(blocks) = self.poses.blocks(pose.get()) else { panic!("pose {pose} is not in the pool") };
        HierarchyPoseRef { blocks, node_count: self.node_count() }
    }

    /// Pose 0.
    #[doc(alias = "rest_pose")]
    #[inline]
    pub fn base(&self) -> HierarchyPoseRef<'_> {
        self.pose(PoseIndex::BASE)
    }

    /// One node's values, exactly as they were set.
    ///
    /// # Panics
    /// If `pose` or `node` is not in the pool.
    pub fn get(&self, pose: PoseIndex, node: NodeIndex) -> SpatialPose {
        let order = self.order(node);
        let Trs { translation, scale, .. } = self.pose(pose).blocks[node.get() / LANES].get(node.get() % LANES);
        SpatialPose { orientation: self.poses.angles(pose.get(), node.get()), order, scale, translation }
    }

    /// Sets one node's values. Angles in the node's [`order`](Self::order) are kept as they are;
    /// angles in another order are converted. Fails if a value is not finite.
    #[inline]
    pub fn set(&mut self, pose: PoseIndex, node: NodeIndex, mut value: SpatialPose) -> Result<(), Error> {
        check_index("node", node.get(), self.node_count())?;
        check_index("pose", pose.get(), self.pose_count())?;
        value.check()?;
        if value.order != self.order(node) {
            value = SpatialPose::from_trs(value.to_trs(), self.order(node));
        }
        if pose != PoseIndex::BASE {
            self.add_channels(node, Channels::moved_by(&value))?;
        }
        self.poses.set(pose.get(), node.get(), value.orientation, value.to_trs());
        Ok(())
    }

    /// As [`set`](Self::set), with the angles that [`EulerOrder::to_angles`] gives.
    pub fn set_trs(&mut self, pose: PoseIndex, node: NodeIndex, value: Trs) -> Result<(), Error> {
        check_index("node", node.get(), self.node_count())?;
        self.set(pose, node, SpatialPose::from_trs(value, self.order(node)))
    }

    /// A hash of a key pose's values. It is 0 for the base pose, and for one that is not in the pool.
    pub(crate) fn fingerprint(&self, pose: PoseIndex) -> u64 {
        self.poses.fingerprint(pose.get()).filter(|_| pose != PoseIndex::BASE).unwrap_or(0)
    }

    /// A pose as a delta, which for the base pose is the identity.
    #[inline]
    pub(crate) fn key_blocks(&self, pose: PoseIndex) -> Result<&[SoaTransform], Error> {
        if pose == PoseIndex::BASE {
            return Ok(&self.identity);
        }
        let blocks = self.poses.blocks(pose.get());
        blocks.ok_or_else(|| Error::OutOfRange { what: "pose", index: pose.get(), count: self.pose_count() })
    }

    /// A node's angles as a delta, which for the base pose are zero.
    pub(crate) fn key_angles(&self, pose: PoseIndex, node: usize) -> Vec3 {
        if pose == PoseIndex::BASE { Vec3::ZERO } else { self.poses.angles(pose.get(), node) }
    }

    #[inline]
    pub(crate) fn block_channels(&self) -> &[Channels] {
        &self.block_channels
    }
}
