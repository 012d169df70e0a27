//! The file that a command writes: checked before the work, and never written over an input without a copy.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use sinew_engine::formats;

use super::output;
use crate::document::keeping_original;
use crate::interrupt;
use crate::paths::{has_extension, shown};

/// Fails unless `path` has one of `extensions` and can be written.
pub fn check(path: &Path, extensions: &[&str]) -> anyhow::Result<()> {
    ensure!(
        extensions.iter().any(|extension| has_extension(path, extension)),
        "{}: cannot be written: its extension must be {}.{}",
        shown(path),
        if extensions.len() > 1 { "one of " } else { "" },
        extensions.join(", .")
    );
    Ok(formats::check_writable(path)?)
}

/// Calls `write`, which writes `path`, and prints the warnings that it returns. If that replaces one of `inputs`, the
/// original is kept.
pub fn write(
    path: &Path,
    inputs: &[PathBuf],
    write: impl FnOnce() -> Result<Vec<String>, formats::FileError>,
) -> anyhow::Result<()> {
    // A deferred signal ends the process as soon as this returns, so the warnings are printed inside it.
    interrupt::after(path, || {
        keeping_original(path, inputs, || Ok(write()?)).map(|warnings| output::warn(path, &warnings))
    })
}
