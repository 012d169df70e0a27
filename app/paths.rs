//! What the commands, the window and the exporters all ask of a path.

use std::path::Path;

use sinew_engine::formats::printable;

/// A path as a message may hold it.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// In any letter case.
pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted))
}
