//! .sinew, our own document: a version, then tagged and checksummed sections.
//! docs/formats/sinew.md gives the layout. Each section's writer and reader sit side by side.

mod additions;
mod channels;
mod clips;
mod document;
mod meshes;
mod poses;
mod scene;

pub(super) use document::{MAGIC, read, write};
