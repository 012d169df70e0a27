//! The binary encoding that .sinew and .sinewpack share.
//!
//! Users keep these files, so nothing here may change what it writes. A table of codes may only grow.

mod annotations;
mod bytes;
mod graph;
mod sections;
mod values;

pub(crate) use bytes::{Reader, Writer};
pub(crate) use sections::{Sections, take_version};
pub(crate) use values::MODES;
