//! Standard output and standard error, without the panic that `println!` gives on a closed pipe.

use std::io::{self, BufWriter, Write};

use sinew_engine::formats::printable;

/// Has `fill` write the command's result.
pub fn result(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    fill(&mut out)?;
    Ok(out.flush()?)
}

/// Writes the command's result as one line of JSON.
pub fn json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    result(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub fn note(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Writes each warning about a file to standard error.
pub fn warn(path: &std::path::Path, warnings: &[String]) {
    for warning in warnings {
        note(printable(&format!("warning: {}: {warning}", path.display())));
    }
}
