//! Why a file could not be read or written.

use std::path::{Path, PathBuf};

use crate::model::message::abridged;

/// Characters of a line that an error shows.
const EXCERPT_CHARS: usize = 100;

/// Names the file and the cause and, in a text format, shows the line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    path: PathBuf,
    fault: Fault,
}

impl FileError {
    /// The file that is at fault.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What is wrong with it.
    pub fn cause(&self) -> &str {
        &self.fault.cause
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.fault.line.as_ref().map(|(number, _)| *number)
    }
}

impl std::fmt::Display for FileError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (path, cause) = (printable(&abridged(&self.path.to_string_lossy())), printable(&self.fault.cause));
        match &self.fault.line {
            Some((number, text)) => write!(f, "{path}, line {number}: {cause}\n  {number} | {}", printable(text)),
            None => write!(f, "{path}: {cause}"),
        }
    }
}

impl std::error::Error for FileError {}

/// Escapes control and bidirectional-override characters, so that text from a file cannot inject
/// terminal escape sequences or line breaks.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => shown.extend(c.escape_unicode()),
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

/// A [`FileError`] without its path: what the readers and writers return.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Fault {
    cause: String,
    line: Option<(usize, String)>,
    /// The file at fault, if it is not the one that was asked for.
    linked_file: Option<PathBuf>,
}

impl Fault {
    pub fn new(cause: impl ToString) -> Self {
        Self { cause: abridged(&cause.to_string()), line: None, linked_file: None }
    }

    /// A fault at byte `offset` of `text`.
    pub fn at(text: &str, offset: usize, cause: impl ToString) -> Self {
        // A fault at the very end belongs to the last line that has anything on it.
        let offset = text.floor_char_boundary(offset.min(text.trim_end().len()));
        let start = text[..offset].rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let line = text[start..].split(['\n', '\r']).next().unwrap_or_default();
        let length = line.chars().count();
        let column = text[start..offset].chars().count();
        let skipped = column.saturating_sub(EXCERPT_CHARS / 2).min(length.saturating_sub(EXCERPT_CHARS));
        let shown: String = line.chars().skip(skipped).take(EXCERPT_CHARS).collect();
        let cut = |is_cut: bool| if is_cut { "..." } else { "" };
        let excerpt =
            format!("{}{}{}", cut(skipped > 0), shown.replace('\t', " ").trim(), cut(skipped + EXCERPT_CHARS < length));
        Self { line: Some((super::text::line_number(text, offset), excerpt)), ..Self::new(cause) }
    }

    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Rewords a fault in the linked file `name` as a fault of the file that refers to it.
    pub fn about(self, name: &str) -> Self {
        Self::new(format!("{name:?} {}", self.cause))
    }

    /// Blames a linked file, so that the error names it and shows its line.
    pub fn in_linked_file(self, path: &Path) -> Self {
        Self { linked_file: Some(path.to_owned()), ..self }
    }

    pub fn in_file(mut self, path: &Path) -> FileError {
        FileError { path: self.linked_file.take().unwrap_or_else(|| path.to_owned()), fault: self }
    }
}

impl From<crate::model::error::Error> for Fault {
    fn from(error: crate::model::error::Error) -> Self {
        Self::new(error)
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::new(error)
    }
}
