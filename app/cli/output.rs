//! Standard output and standard error: nothing here panics on a closed pipe, or lets a name steer the terminal.

use std::cell::Cell;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Context;

use crate::paths::shown_text;

/// Work that is quicker than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

/// Calls `fill` to write the command's result.
pub fn result(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    written(fill(&mut out).and_then(|()| out.flush()))
}

/// What a write to standard output means for the command.
pub fn written(result: io::Result<()>) -> anyhow::Result<()> {
    match result {
        // A closed pipe means that the reader has all it needs.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("standard output cannot be written"),
    }
}

/// Writes the command's result as one line of JSON.
pub fn json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    result(|out| {
        value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Ascii))?;
        writeln!(out)
    })
}

/// JSON need escape only the first 32 controls, which would leave the rest, and bidi overrides, to the terminal.
struct Ascii;

impl serde_json::ser::Formatter for Ascii {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        fragment.encode_utf16().try_for_each(|unit| match unit {
            0x20..0x7f => out.write_all(&[unit as u8]),
            _ => write!(out, "\\u{unit:04x}"),
        })
    }
}

/// Writes each warning about a file to standard error.
pub fn warn(path: &Path, warnings: &[String]) {
    for warning in warnings {
        note(&format!("warning: {}: {warning}", path.display()));
    }
}

/// Writes an error and its causes to standard error. It may have lines of its own, so a name in it must have none.
pub fn error(error: &anyhow::Error) {
    format!("error: {error:#}").lines().for_each(note);
}

/// Shows how far a video has got, if a person is watching.
pub fn progress(frame: u32, count: u32) {
    if io::IsTerminal::is_terminal(&io::stderr()) {
        // The cursor is left at the line's start, for whatever comes next to write over.
        let _ = write!(io::stderr(), "frame {} of {count}{}", frame + 1, if frame + 1 == count { '\n' } else { '\r' });
    }
}

/// A callback that shows how far an edit has got, if a person is watching and it takes a while.
pub fn percent(what: &str) -> impl Fn(f32) -> bool {
    let (is_watched, due) = (io::IsTerminal::is_terminal(&io::stderr()), Cell::new(Instant::now() + PATIENCE));
    move |fraction| {
        if is_watched && Instant::now() >= due.get() {
            due.set(Instant::now() + PATIENCE / 5);
            let _ = write!(io::stderr(), "{what}: {:.0}%\r", fraction * 100.0);
        }
        true
    }
}

/// A failure to write standard error cannot be reported.
fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{}", shown_text(line));
}
