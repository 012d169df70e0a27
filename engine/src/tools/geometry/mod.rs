//! Bounding boxes and ray casting, for rigging and binding. Independent of skeletons.

mod bounds;
mod box_tree;
mod surface;

pub(crate) use bounds::Bounds;
pub(crate) use box_tree::BoxTree;
pub(crate) use surface::{Surface, hit};

use glam::IVec3;

/// The offsets of a grid cell's 26 neighbours.
pub(crate) fn neighbourhood() -> impl Iterator<Item = IVec3> {
    (0..27).map(|n| IVec3::new(n % 3, n / 3 % 3, n / 9) - 1).filter(|&step| step != IVec3::ZERO)
}
