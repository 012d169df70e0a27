//! Making and editing a [`Character`](crate::Character)'s skeleton.
//!
//! An edit happens whole or not at all. It keeps every pose and clip, and the shape of the meshes at
//! rest; weights stay as they were until the character is bound again. Nodes are sorted by depth, so
//! an edit may change any index: each returns the new index of the joint concerned, and states and
//! chains have to be made again.

pub(crate) mod box_tree;
mod draft;
mod edit;
pub(crate) mod humanoid;
mod landmarks;
mod mirror;
pub(crate) mod rest;
pub(crate) mod surface;
mod volume;

pub use edit::{Children, add, delete, move_to, rename, reparent};
pub use humanoid::fit_humanoid;
pub use mirror::mirror;
pub use surface::inside_limb;
