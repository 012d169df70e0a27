//! Atomic file writes.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use super::FileError;
use super::error::Fault;

/// Calls `fill` to write a temporary file beside `path`, and renames it into place only on success. An
/// existing file keeps its permissions, a read-only one is refused, and a symbolic link is followed.
pub fn write_atomically(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<(), FileError> {
    let path = path.as_ref();
    replace(path, fill).map_err(|error| unwritable(path, &error))
}

/// Fails as [`write_atomically`] would before it has written anything, and changes nothing. Call it before long work.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), FileError> {
    let path = path.as_ref();
    let probe = Target::of(path).and_then(|target| tempfile::tempfile_in(target.folder));
    probe.map(drop).map_err(|error| unwritable(path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> FileError {
    Fault::new(format!("cannot be written: {error}")).in_file(path)
}

/// Where a write will land, with links followed.
struct Target {
    path: PathBuf,
    folder: PathBuf,
    /// Of the file that is there now.
    old: Option<fs::Metadata>,
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        let path = follow_links(path)?;
        let old = match fs::metadata(&path) {
            Err(error) if error.kind() == io::ErrorKind::InvalidFilename => return Err(error),
            found => found.ok(),
        };
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        // A rename ignores the old file's permissions, so check them here.
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        let folder = path.parent().filter(|folder| folder.is_dir());
        let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?.to_owned();
        Ok(Self { path, folder, old })
    }
}

fn replace(path: &Path, fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> io::Result<()> {
    let Target { path, folder, old } = Target::of(path)?;
    // Unlike `tempfile_in`, this leaves the permissions to the user's umask.
    let temporary = tempfile::Builder::new().prefix(".sinew-").make_in(folder, |path| File::create_new(path))?;
    let mut writer = BufWriter::new(temporary.as_file());
    fill(&mut writer)?;
    let file = writer.into_inner().map_err(io::IntoInnerError::into_error)?;
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    file.sync_all()?;
    temporary.persist(&path)?;
    Ok(())
}

/// Unlike `fs::canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MAX_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(&path).join(target);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
