//! Path and message helpers shared by the commands, the window and the exporters.

use std::path::Path;

use sinew_engine::formats::{abridged, printable};

/// A path with control characters escaped, for messages.
pub fn shown(path: &Path) -> String {
    shown_text(&path.to_string_lossy())
}

/// One line of a message, or a name in one: of bounded length, and with control characters escaped.
pub fn shown_text(text: &str) -> String {
    printable(&abridged(text))
}

/// Whether both paths lead to one existing file, through links or however they are spelled.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

/// In any letter case.
pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted))
}
