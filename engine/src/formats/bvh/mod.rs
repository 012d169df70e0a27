//! Biovision Hierarchy: a tree of joints, each with its own channels, then a row of numbers for each frame.

mod cursor;
mod fold;
mod joints;
mod layout;
mod losses;
mod motion;
mod read;
mod rows;
mod wrappers;
mod write;

pub(super) use read::read;
pub(super) use write::write;
