//! What every reader is given: the file's bytes, its limits, and a place for progress and warnings.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::error::Fault;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::limits;
use crate::model::space::{Known, Unit};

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

/// A reader's context: its inputs other than the bytes, and where it reports progress and warnings.
pub(super) struct Reading<'a> {
    pub path: &'a Path,
    /// The size of the file, plus that of any external buffers.
    pub bytes: usize,
    pub progress: &'a Progress,
    pub warnings: Vec<String>,
    /// The linked files that were opened.
    pub sources: Vec<PathBuf>,
}

impl Reading<'_> {
    /// The file's name without its extension: the default name for characters and clips.
    pub fn stem(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let bare = [".asset", ".motion"].into_iter().find_map(|kind| stem.strip_suffix(kind));
        bare.unwrap_or(&stem).to_owned()
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// Takes a file's word for its unit, unless that gives a whole body an absurd size. `field` names the file's setting.
    pub fn state_unit_if_likely(&mut self, character: &mut Character, unit: Unit, field: &str) -> Result<(), Error> {
        let metres = f64::from(character.size()?) * unit.metres();
        // Too few nodes to be a whole body say nothing about the unit.
        if (0.5..=10.0).contains(&metres) || metres == 0.0 || character.pool.node_count() < 10 {
            character.space.unit = Known::Stated(unit);
        } else {
            self.warn(format!("{field} is {unit}, which makes a figure of {metres:.2} m; the unit was guessed"));
        }
        Ok(())
    }

    /// Checks the pose limits; call it before allocating `poses` key poses. A static node takes no
    /// space per frame in the file, but as much memory as an animated one.
    pub fn check_poses(&self, nodes: usize, poses: usize) -> Result<(), Error> {
        let stored = nodes.saturating_mul(poses);
        limits::check("node poses (nodes times frames)", stored, limits::SPATIAL_POSES)?;
        limits::check("node poses (nodes times frames) from so small a file", stored, limits::allowance(self.bytes))
    }
}
