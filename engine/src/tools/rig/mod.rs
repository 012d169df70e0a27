//! Making and editing a [`Character`](crate::Character)'s skeleton.
//!
//! Each edit is atomic. It keeps every pose and clip, and the shape of the meshes at rest; weights stay
//! as they were until the character is bound again. Nodes are sorted by depth, so an edit may change any
//! index: each returns the new index of the joint concerned, and states and IK chains must be rebuilt.
//! The [humanoid table](crate::Character::humanoid) follows a renamed joint, and drops a deleted one.

mod draft;
mod edit;
mod humanoid;
mod landmarks;
mod mirror;
mod place;
mod volume;
mod weights;

pub use edit::{Children, add, delete, move_to, rename, reparent};
pub use humanoid::fit_humanoid;
pub use mirror::mirror;
pub use place::inside_limb;
