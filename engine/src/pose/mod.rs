//! Space: one node's pose, a whole hierarchy's, and the pool that stores many.

mod block;
mod channels;
mod euler;
mod hierarchy_pose;
mod matrix;
mod pool;
mod spatial;
mod trs;

pub(crate) use block::{Block, LANES, Lanes};
pub use channels::Channels;
pub use euler::EulerOrder;
pub use hierarchy_pose::{HierarchyPose, HierarchyPoseRef};
pub use matrix::Matrix;
pub use pool::PosePool;
pub use spatial::SpatialPose;
pub use trs::Trs;
