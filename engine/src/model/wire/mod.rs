//! What .sinew and .sinewpack share: how numbers, and the values made of them, are laid out in bytes.
//!
//! Users keep these files, so nothing here may change what it writes. A table of codes may only grow.

mod bytes;
mod values;

pub(crate) use bytes::{Reader, Writer};
pub(crate) use values::{MODES, check_version};
