//! The flags of every command that reads a character.

use std::path::{Path, PathBuf};

use clap::Args;
use sinew_engine::formats::{self, Loaded, ReadOptions};
use sinew_engine::{Axis, Unit};

use super::output;

#[derive(Args)]
#[command(next_help_heading = "About the input")]
pub struct Reading {
    /// The file's unit: m, dm, cm, mm, in, ft, cmu, or a number of metres
    #[arg(long, allow_hyphen_values = true)]
    unit: Option<Unit>,
    /// The file's up axis: x, y or z, with or without a sign
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    up: Option<Axis>,
    /// A clip set: named clips over the file's frames, in place of its own
    #[arg(long, value_name = "FILE")]
    clips: Option<PathBuf>,
    #[arg(from_global)]
    capture_fps: Option<f64>,
}

impl Reading {
    pub fn describes_a_file(&self) -> bool {
        self.unit.is_some() || self.up.is_some() || self.clips.is_some()
    }

    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.unit = self.unit;
        options.up = self.up;
        options.clips.clone_from(&self.clips);
        options.capture_rate = self.capture_fps;
        options
    }

    /// Reads a file, and passes on its warnings.
    pub fn read(&self, path: &Path) -> anyhow::Result<Loaded> {
        let loaded = formats::read(path, &self.options())?;
        output::warn(path, &loaded.warnings);
        Ok(loaded)
    }
}
