//! Making and editing a [`Character`](crate::Character)'s skeleton, and painting its skin weights.
//!
//! Each edit of the skeleton is atomic. It keeps every pose and clip, and the shape of the meshes at rest; weights stay
//! as they were until the character is bound again. Nodes are sorted by depth, so an edit may change any
//! index: each returns the new index of the joint concerned, and states and IK chains must be rebuilt.
//! The [humanoid table](crate::Character::humanoid) follows a renamed joint, and drops a deleted one.

mod brush;
mod canvas;
mod draft;
mod edit;
mod humanoid;
mod landmarks;
mod mirror;
mod paint;
mod place;
mod topology;
mod volume;
mod weights;

pub use brush::{Brush, BrushMode, Dab};
pub use edit::{Children, add, delete, move_to, rename, reparent};
pub use humanoid::fit_humanoid;
pub use mirror::mirror;
pub use paint::{WeightPainter, on_surface, twin};
pub use place::inside_limb;
