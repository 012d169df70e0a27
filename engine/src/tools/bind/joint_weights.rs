//! Skin weights by joint, before they become a [`Skin`](crate::Skin).

use crate::model::index::NodeIndex;

/// One vertex's joints and their weights, which need not sum to 1.
pub(super) type JointWeights = Vec<(NodeIndex, f32)>;

/// Each joint that has a weight, once and in order.
pub(super) fn joints_of(shares: &[JointWeights]) -> Vec<NodeIndex> {
    let mut joints: Vec<NodeIndex> = shares.iter().flatten().map(|share| share.0).collect();
    joints.sort_unstable();
    joints.dedup();
    joints
}
