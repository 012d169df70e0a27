//! The files that a file refers to: buffers, material libraries and textures.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::error::Fault;
use super::read::{Reading, file_bytes};

/// Opens each file once, however often and by whatever path it is named.
#[derive(Default)]
pub(super) struct Linked {
    opened: HashMap<PathBuf, Arc<[u8]>>,
}

impl Linked {
    /// The regular file at a path that is relative to the file being read. Anything else is refused.
    pub fn open(&mut self, relative: &str, reading: &mut Reading<'_>) -> Result<Arc<[u8]>, Fault> {
        let relative = relative.replace('\\', "/");
        let has_scheme_or_drive = relative.split('/').next().is_some_and(|first| first.contains(':'));
        if has_scheme_or_drive || Path::new(&relative).components().next() == Some(Component::RootDir) {
            return Err(Fault::new("is refused: it is not a relative path"));
        }
        let path = reading.path.parent().unwrap_or(Path::new("")).join(relative);
        let real = path.canonicalize().map_err(|error| Fault::new(format!("cannot be read: {error}")))?;
        if let Some(bytes) = self.opened.get(&real) {
            return Ok(bytes.clone());
        }
        // The system's own pseudo-files pass for empty regular ones, and reading some never ends.
        if real.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == 0) {
            return Err(Fault::new("is empty"));
        }
        let bytes: Arc<[u8]> = file_bytes(&real)?.into();
        reading.sources.push(path);
        self.opened.insert(real, bytes.clone());
        Ok(bytes)
    }

    /// For formats whose paths are often those of the machine that wrote them: tries the path if it
    /// is relative, and then its last part in the places where such files are kept.
    pub fn search(&mut self, path: &str, reading: &mut Reading<'_>) -> Result<Arc<[u8]>, Fault> {
        self.open(path, reading).or_else(|fault| {
            let folders = [".".to_owned(), format!("{}.fbm", reading.stem()), "textures".into(), "Textures".into()];
            let mut found = folders.iter().map(|folder| self.open(&format!("{folder}/{}", file_name(path)), reading));
            found.find(Result::is_ok).unwrap_or(Err(fault))
        })
    }
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The media type of a PNG or JPEG file, the two kinds that a [`Texture`](crate::Texture) can hold.
pub(super) fn picture_type(bytes: &[u8]) -> Result<&'static str, Fault> {
    match bytes {
        [0x89, b'P', b'N', b'G', b'\r', b'\n', 0x1a, b'\n', ..] => Ok("image/png"),
        [0xff, 0xd8, 0xff, ..] => Ok("image/jpeg"),
        _ => Err(Fault::new("is neither a PNG nor a JPEG")),
    }
}

/// The picture, or else a warning: a figure without its texture is still worth having.
pub(super) fn picture_or_warn(
    name: &str,
    found: Result<Arc<[u8]>, Fault>,
    reading: &mut Reading<'_>,
) -> Option<Arc<[u8]>> {
    let picture = found.and_then(|bytes| picture_type(&bytes).map(|_| bytes));
    picture.map_err(|fault| reading.warn(format!("a texture was left out: {}", fault.about(name).cause()))).ok()
}
