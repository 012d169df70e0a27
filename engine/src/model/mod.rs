//! What is stored: the hierarchy, poses, clips, graphs, meshes and skins. It imports from no other layer.

mod cached;
pub(crate) mod character;
pub(crate) mod error;
pub(crate) mod graph;
pub(crate) mod hierarchy;
pub(crate) mod index;
pub mod limits;
pub(crate) mod message;
pub(crate) mod names;
pub(crate) mod portable;
pub(crate) mod pose;
mod sides;
pub(crate) mod space;
pub(crate) mod time;
pub(crate) mod wire;
