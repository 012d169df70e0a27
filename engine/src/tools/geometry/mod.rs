//! Boxes, triangles and rays, for rigging and binding. Nothing here knows of a skeleton.

mod bounds;
mod box_tree;
mod surface;

pub(crate) use bounds::Bounds;
pub(crate) use box_tree::BoxTree;
pub(crate) use surface::{Surface, hit};

use glam::IVec3;

/// The 26 steps from a cell of a grid to those that touch it.
pub(crate) fn neighbourhood() -> impl Iterator<Item = IVec3> {
    (0..27).map(|n| IVec3::new(n % 3, n / 3 % 3, n / 9) - 1).filter(|&step| step != IVec3::ZERO)
}
