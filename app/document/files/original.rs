//! Keeps an input file that an output is about to replace.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::paths::{is_same_file, shown};

/// Calls `write`, which replaces `output` by renaming and returns warnings. If `output` is one of `inputs`, by any
/// path, the old file stays beside it as `NAME.original.EXT`, and a further warning says so.
pub fn keeping_original(
    output: &Path,
    inputs: &[PathBuf],
    write: impl FnOnce() -> anyhow::Result<Vec<String>>,
) -> anyhow::Result<Vec<String>> {
    if !inputs.iter().any(|input| is_same_file(input, output)) {
        return write();
    }
    let kept = keep(output)
        .with_context(|| format!("{}: was not replaced: it is an input, and no copy could be kept", shown(output)))?;
    // After a failure the original is still in its place.
    let mut warnings = write().inspect_err(|_| drop(fs::remove_file(&kept)))?;
    if have_same_bytes(&kept, output) && fs::remove_file(&kept).is_ok() {
        return Ok(warnings);
    }
    warnings.push(format!("this file was an input, so the original is kept as {}", kept.display()));
    Ok(warnings)
}

/// Gives the file a second name that was free. It is beside the file itself, not beside a link to it, so that the
/// files that it refers to are still found.
fn keep(path: &Path) -> io::Result<PathBuf> {
    let real = if path.is_symlink() { path.canonicalize()? } else { path.to_owned() };
    for number in 1..u32::MAX {
        let mut kept = real.with_extension(if number == 1 { "original".into() } else { format!("original-{number}") });
        kept.add_extension(real.extension().unwrap_or_default());
        match fs::hard_link(&real, &kept).or_else(|_| copy_to_new(&real, &kept)) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            result => return result.map(|()| kept),
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

/// For file systems that have no hard links.
fn copy_to_new(from: &Path, to: &Path) -> io::Result<()> {
    let (mut original, mut copy) = (File::open(from)?, File::create_new(to)?);
    io::copy(&mut original, &mut copy).and_then(|_| copy.sync_all()).inspect_err(|_| drop(fs::remove_file(to)))
}

fn have_same_bytes(a: &Path, b: &Path) -> bool {
    let length = |path: &Path| path.metadata().ok().map(|found| found.len());
    length(a) == length(b) && matches!((fs::read(a), fs::read(b)), (Ok(a), Ok(b)) if a == b)
}
