//! Path helpers shared by the commands, the window and the exporters.

use std::path::Path;

use sinew_engine::formats::printable;

/// A path with control characters escaped, for messages.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// In any letter case.
pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted))
}
