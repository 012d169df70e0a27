//! Import and export. Every format is read into, and written from, a [`Character`](crate::Character).
//!
//! ```no_run
//! use sinew_engine::formats;
//!
//! let loaded = formats::read("walk.bvh", &Default::default())?;
//! println!("{} nodes, {} warnings", loaded.character.pool.node_count(), loaded.warnings.len());
//! for loss in formats::write("walk.sinew", &loaded.character, &Default::default())? {
//!     println!("{loss}");
//! }
//! # Ok::<(), formats::FileError>(())
//! ```

mod asf;
mod atomic;
mod blocks;
mod bvh;
mod clip_set;
mod error;
#[cfg(feature = "fbx")]
mod fbx;
mod format;
#[cfg(feature = "gltf")]
mod gltf;
mod htr;
mod joint_map;
mod json;
mod lines;
mod linked;
mod mesh;
#[cfg(any(feature = "fbx", feature = "gltf"))]
mod morphs;
mod picture;
mod polygon;
mod read;
mod reading;
#[cfg(any(feature = "fbx", feature = "gltf"))]
mod resample;
mod sinew;
mod skeleton;
mod surface;
mod text;
#[cfg(any(feature = "fbx", feature = "gltf"))]
mod tolerance;
#[cfg(any(feature = "fbx", feature = "gltf"))]
mod track;
mod unsupported;
mod write;

pub use crate::model::message::abridged;
pub use atomic::{check_writable, write_atomically};
pub use clip_set::{apply_clip_set, is_clip_set};
pub use error::{FileError, printable};
pub use format::Format;
pub use joint_map::read_joint_map;
pub use picture::Pixels;
pub use read::{Loaded, ReadOptions, read, read_bytes};
pub use reading::Progress;
pub use write::{WRITTEN_EXTENSIONS, WriteOptions, write};
