//! What runs once, offline: editing, retargeting, rigging, binding and packing.

#[cfg(feature = "bind")]
pub mod bind;
pub mod edit;
mod facing;
mod geometry;
mod guess_space;
pub(crate) mod locomotion;
mod packer;
pub(crate) mod rest;
pub mod retarget;
pub mod rig;
