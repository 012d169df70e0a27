//! The files that a file refers to: buffers, material libraries and textures.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::error::Fault;
use super::reading::{Reading, file_bytes};
use crate::model::limits;

/// Opens each file once, however often and by whatever path it is named.
#[derive(Default)]
pub(super) struct Linked {
    opened: HashMap<PathBuf, Arc<[u8]>>,
    /// The total size of `opened`, which has the same limit as a single file.
    bytes: usize,
    /// The files in each folder that has been searched, by their names in lower case.
    listings: HashMap<PathBuf, HashMap<String, PathBuf>>,
}

impl Linked {
    /// The regular file at a path that is relative to the file being read. Anything else is refused.
    pub fn open(&mut self, relative: &str, reading: &mut Reading<'_>) -> Result<Arc<[u8]>, Fault> {
        self.read(beside(reading.path, relative)?, reading)
    }

    /// For formats that often store paths from the author's machine. Tries the path if it is relative,
    /// then its file name in the usual texture folders, ignoring case.
    pub fn search(&mut self, path: &str, reading: &mut Reading<'_>) -> Result<Arc<[u8]>, Fault> {
        let folders = [".".to_owned(), format!("./{}.fbm", reading.stem()), "textures".into(), "Textures".into()];
        let nearby = folders.map(|folder| format!("{folder}/{}", file_name(path)));
        let mut first_fault = None;
        for relative in std::iter::once(path).chain(nearby.iter().map(String::as_str)) {
            let Some(found) = beside(reading.path, relative).ok().and_then(|path| self.in_any_case(path)) else {
                continue;
            };
            match self.read(found, reading) {
                Ok(bytes) => return Ok(bytes),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
        // An error from a file that exists is more useful than "not found".
        first_fault.map_or_else(|| self.open(path, reading), Err)
    }

    fn read(&mut self, path: PathBuf, reading: &mut Reading<'_>) -> Result<Arc<[u8]>, Fault> {
        let real = path.canonicalize().map_err(|error| Fault::new(format!("cannot be read: {error}")))?;
        if let Some(bytes) = self.opened.get(&real) {
            return Ok(bytes.clone());
        }
        if let Some(length) = real.metadata().ok().filter(|found| found.is_file()).map(|found| found.len()) {
            // Pseudo-files, as in /proc, look like empty regular files, and reading some never ends.
            if length == 0 {
                return Err(Fault::new("is empty"));
            }
            let total = usize::try_from(length).unwrap_or(usize::MAX).saturating_add(self.bytes);
            let fits = limits::check("bytes of linked files", total, limits::FILE_BYTES);
            fits.map_err(|error| Fault::new(format!("is too large: {error}")))?;
        }
        let bytes: Arc<[u8]> = file_bytes(&real)?.into();
        self.bytes += bytes.len();
        reading.sources.push(path);
        self.opened.insert(real, bytes.clone());
        Ok(bytes)
    }

    /// `path` if it exists, or else a file whose name differs only in case, as Windows and macOS allow.
    fn in_any_case(&mut self, path: PathBuf) -> Option<PathBuf> {
        if path.exists() {
            return Some(path);
        }
        let lower = |path: &Path| Some(path.file_name()?.to_str()?.to_lowercase());
        let listing = self.listings.entry(path.with_file_name(".").canonicalize().ok()?).or_insert_with_key(|folder| {
            let mut files: Vec<PathBuf> =
                folder.read_dir().into_iter().flatten().flatten().map(|file| file.path()).collect();
            files.sort();
            files.into_iter().filter_map(|file| Some((lower(&file)?, file))).collect()
        });
        listing.get(&lower(&path)?).cloned()
    }
}

fn beside(file: &Path, relative: &str) -> Result<PathBuf, Fault> {
    let relative = relative.replace('\\', "/");
    let has_scheme_or_drive = relative.split('/').next().is_some_and(|first| first.contains(':'));
    if has_scheme_or_drive || Path::new(&relative).components().next() == Some(Component::RootDir) {
        return Err(Fault::new("is refused: it is not a relative path"));
    }
    Ok(file.parent().unwrap_or(Path::new("")).join(relative))
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The image's bytes, or `None` and a warning: a missing texture should not fail the import.
pub(super) fn picture_or_warn(
    name: &str,
    found: Result<Arc<[u8]>, Fault>,
    reading: &mut Reading<'_>,
) -> Option<Arc<[u8]>> {
    let picture = found.and_then(|bytes| super::picture::media_type(&bytes).map(|_| bytes));
    picture.map_err(|fault| reading.warn(format!("a texture was left out: {}", fault.about(name).cause()))).ok()
}
