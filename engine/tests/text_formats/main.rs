//! The text formats and .sinew, from outside. Expected places are worked out by hand from right angles.
#![cfg(feature = "formats")]

mod asf;
mod blocks;
mod bvh_portable;
mod bvh_read;
mod bvh_write;
mod clip_sets;
mod common;
mod htr;
mod messages;
mod mutations;
mod proportion;
mod saving;
mod scene;
mod sinew;
mod skeleton;
mod space;
mod spellings;
