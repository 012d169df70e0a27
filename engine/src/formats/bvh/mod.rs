//! Biovision Hierarchy: a tree of joints, each with its own channels, then a row of numbers for each frame.

mod joints;
mod motion;
mod read;

pub(super) use read::read;
