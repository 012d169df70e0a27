//! Poses: one node's, a whole hierarchy's, and the pool that stores many.

mod channels;
mod coordinates;
mod euler;
mod hierarchy_pose;
mod matrix;
mod pages;
mod pool;
mod soa_transform;
mod spatial;
mod trs;

pub use channels::Channels;
pub(crate) use coordinates::{Coordinates, same_hemisphere, set_coordinates, stereographic};
pub use euler::EulerOrder;
pub use hierarchy_pose::{HierarchyPose, HierarchyPoseRef};
pub use matrix::Matrix;
pub(crate) use pages::mix;
pub use pool::PosePool;
pub(crate) use soa_transform::{LANES, Lanes, SoaTransform};
pub use spatial::SpatialPose;
pub use trs::Trs;
