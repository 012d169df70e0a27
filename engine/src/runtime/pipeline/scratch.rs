//! A pool of temporary poses.

use crate::model::pose::HierarchyPose;

/// Temporary poses for the pose kernels. Once it has held as many as are in use at once, taking
/// one does not allocate. Give each thread its own.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    free: Vec<HierarchyPose>,
}

impl Scratch {
    /// A pool that already holds `poses` poses of `node_count` nodes. The default starts empty.
    pub fn with_capacity(poses: usize, node_count: usize) -> Self {
        Self { free: vec![HierarchyPose::new(node_count); poses] }
    }

    /// The identity pose. [`give_back`](Self::give_back) lets its memory be used again.
    pub fn take(&mut self, node_count: usize) -> HierarchyPose {
        let mut pose = self.free.pop().unwrap_or_else(|| HierarchyPose::new(0));
        pose.reset(node_count);
        pose
    }

    /// Returns a pose to the pool.
    pub fn give_back(&mut self, pose: HierarchyPose) {
        self.free.push(pose);
    }
}
