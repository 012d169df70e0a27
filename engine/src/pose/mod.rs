//! Space: one node's pose, a whole hierarchy's, and the pool that stores many.

mod block;
mod channels;
mod coordinates;
mod euler;
mod hierarchy_pose;
mod matrix;
mod pool;
mod spatial;
mod trs;

pub(crate) use block::{Block, LANES, Lanes};
pub use channels::Channels;
pub(crate) use coordinates::{Coordinates, beside, set_coordinates, stereographic};
pub use euler::EulerOrder;
pub use hierarchy_pose::{HierarchyPose, HierarchyPoseRef};
pub use matrix::Matrix;
pub use pool::PosePool;
pub use spatial::SpatialPose;
pub use trs::Trs;
