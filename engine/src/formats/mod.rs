//! Files. Every format is read into a [`Character`](crate::Character).
//!
//! ```no_run
//! use sinew_engine::formats;
//!
//! let loaded = formats::read("walk.bvh", &Default::default())?;
//! println!("{} nodes, {} warnings", loaded.character.pool.node_count(), loaded.warnings.len());
//! # Ok::<(), formats::FileError>(())
//! ```

mod atomic;
mod bvh;
mod error;
mod format;
mod read;
mod text;

pub use atomic::write_atomically;
pub use error::{FileError, printable};
pub use format::Format;
pub use read::{Loaded, Progress, ReadOptions, read, read_bytes};
