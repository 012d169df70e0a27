//! Bounding boxes, ray casting and welding, for rigging and binding. Independent of skeletons.

mod aabb_tree;
mod bounds;
mod surface;
mod weld;

pub(crate) use aabb_tree::AabbTree;
pub(crate) use bounds::Bounds;
pub(crate) use surface::{Surface, hit};
pub(crate) use weld::Welded;

use glam::IVec3;

/// The offsets of a grid cell's 26 neighbours.
pub(crate) fn neighbourhood() -> impl Iterator<Item = IVec3> {
    (0..27).map(|n| IVec3::new(n % 3, n / 3 % 3, n / 9) - 1).filter(|&step| step != IVec3::ZERO)
}
