//! Opens a file, picks its reader, and finishes what the reader returns.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::error::Fault;
use super::{FileError, Format, blocks, bvh, clip_set, htr, sinew, skeleton, text};
use crate::{Axis, Character, Error, Known, Pack, Unit, limits};

/// How far a read has got. Clones share one value, so another thread can watch.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<AtomicU32>);

impl Progress {
    /// From 0 to 1.
    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.0.load(Ordering::Relaxed))
    }

    pub(super) fn set(&self, fraction: f32) {
        self.0.store(fraction.to_bits(), Ordering::Relaxed);
    }
}

/// What the caller knows about a file. Start from the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's unit, whatever the file says. No number is changed.
    pub unit: Option<Unit>,
    /// The file's up axis, whatever the file says. No number is changed.
    pub up: Option<Axis>,
    /// A clip set, whose clips replace the file's own: see [`apply_clip_set`](super::apply_clip_set).
    pub clips: Option<PathBuf>,
    /// Set as the read goes on.
    pub progress: Progress,
}

/// A file that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// What it held.
    pub character: Character,
    /// What it turned out to be.
    pub format: Format,
    /// What was assumed or left out. They may quote the file: see [`printable`](super::printable).
    pub warnings: Vec<String>,
    /// Every file that was opened.
    pub sources: Vec<PathBuf>,
}

/// Reads a file of any [`Format`], known by its content or else by its extension.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, FileError> {
    let path = path.as_ref();
    let bytes = file_bytes(path).map_err(|fault| fault.in_file(path))?;
    let mut loaded = read_bytes(&bytes, path, options)?;
    loaded.sources.insert(0, path.to_owned());
    Ok(loaded)
}

/// As [`read`], for a file that is already in memory. `path` names it in errors, and is where
/// the files that it refers to are looked for.
pub fn read_bytes(bytes: &[u8], path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, FileError> {
    let path = path.as_ref();
    let reading =
        Reading { path, bytes: bytes.len(), progress: &options.progress, warnings: Vec::new(), sources: Vec::new() };
    let mut loaded = reading.run(bytes, options).map_err(|fault| fault.in_file(path))?;
    if let Some(clips) = &options.clips {
        loaded.warnings.extend(clip_set::apply_clip_set(&mut loaded.character, clips)?);
        loaded.sources.push(clips.clone());
    }
    options.progress.set(1.0);
    Ok(loaded)
}

/// All of a regular file. A pipe or a device might never end, so it is refused.
pub(super) fn file_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    let unreadable = |error| Fault::new(format!("cannot be read: {error}"));
    let metadata = std::fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(Fault::new(if metadata.is_dir() { "is a folder, not a file" } else { "is not a regular file" }));
    }
    limits::check("bytes", usize::try_from(metadata.len()).unwrap_or(usize::MAX), limits::FILE_BYTES)?;
    std::fs::read(path).map_err(unreadable)
}

/// What a reader is given besides the bytes, and where it leaves its remarks.
pub(super) struct Reading<'a> {
    pub path: &'a Path,
    /// The size of the file, with any others that hold its numbers.
    pub bytes: usize,
    pub progress: &'a Progress,
    pub warnings: Vec<String>,
    /// The further files that it opened.
    pub sources: Vec<PathBuf>,
}

impl Reading<'_> {
    /// The file's name without its extension: the name of what has none of its own.
    pub fn stem(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let bare = [".asset", ".motion"].into_iter().find_map(|kind| stem.strip_suffix(kind));
        bare.unwrap_or(&stem).to_owned()
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// Call before making room for `poses` key poses. A node that stands still costs the file
    /// nothing in a frame, but takes as much memory as one that moves.
    pub fn check_poses(&self, nodes: usize, poses: usize) -> Result<(), Error> {
        let stored = nodes.saturating_mul(poses);
        limits::check("node poses (nodes times frames)", stored, limits::SPATIAL_POSES)?;
        limits::check("node poses (nodes times frames) from so small a file", stored, limits::allowance(self.bytes))
    }

    fn run(mut self, bytes: &[u8], options: &ReadOptions) -> Result<Loaded, Fault> {
        if text::is_blank(bytes) {
            return Err(Fault::new("the file is empty"));
        }
        if clip_set::begins(&text::head(bytes)) {
            return Err(Fault::new("is a clip set, which names another file's frames: open it with that file"));
        }
        let format = Format::of(self.path, bytes).ok_or_else(|| {
            let known: Vec<String> = Format::ALL.iter().map(Format::to_string).collect();
            Fault::new(format!("is in none of the formats that can be read: {}", known.join(", ")))
        })?;
        let mut character = match format {
            Format::Bvh => bvh::read(&text::decode(bytes), &mut self)?,
            Format::Htr => htr::read(&text::decode(bytes), options.unit.is_some(), &mut self)?,
            #[cfg(feature = "gltf")]
            Format::Gltf | Format::Glb => super::gltf::read(bytes, &mut self)?,
            #[cfg(feature = "fbx")]
            Format::Fbx => super::fbx::read(bytes, &mut self)?,
            Format::Obj => super::mesh::read_obj(&text::decode(bytes), &mut self)?,
            Format::Off => super::mesh::read_off(&text::decode(bytes), &mut self)?,
            Format::Sinew => sinew::read(bytes, &mut self)?,
            Format::SinewPack => {
                let pack = Pack::from_bytes(bytes)?;
                self.check_poses(pack.rest().node_count(), pack.unpacked_poses())?;
                pack.unpack()?
            }
            Format::BlockCharacter => blocks::read_character(&text::decode(bytes), &mut self)?,
            Format::BlockMotion => blocks::read_motion(&text::decode(bytes), &mut self)?,
            Format::SkeletonJson => skeleton::read(&text::decode(bytes), &mut self)?,
        };
        self.warnings.extend(text::encoding_warning(bytes));
        self.warn_of_renames(&character);
        character.space.unit = options.unit.map_or(character.space.unit, Known::Stated);
        character.space.up = options.up.map_or(character.space.up, Known::Stated);
        // A document comes back as it was saved, guesses and all.
        if matches!(format, Format::Sinew | Format::SinewPack) && options.up.is_none() {
            character.validate()?;
        } else {
            character.guess_space()?;
        }
        Ok(Loaded { character, format, warnings: self.warnings, sources: self.sources })
    }

    fn warn_of_renames(&mut self, character: &Character) {
        const LISTED: usize = 5;
        let renames = character.hierarchy().renames();
        if renames.is_empty() {
            return;
        }
        let mut list: Vec<_> =
            renames.iter().take(LISTED).map(|name| format!("{:?} is {:?}", name.from, name.to)).collect();
        if renames.len() > LISTED {
            list.push(format!("and {} more", renames.len() - LISTED));
        }
        self.warn(format!("names that were missing, repeated or too long were made unique: {}", list.join(", ")));
    }
}
