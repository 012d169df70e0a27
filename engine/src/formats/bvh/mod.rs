//! Biovision Hierarchy: a tree of joints, each with its own channels, then a row of numbers for each frame.

mod cursor;
mod fold;
mod joints;
mod losses;
mod motion;
mod read;
mod rows;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// Many readers end a name at a space, and then refuse the file. So a space is written as a
/// no-break space, and that is read as a space.
const NAME_SPACE: &str = "\u{a0}";
