//! The flags of every command that reads a character.

use std::path::{Path, PathBuf};

use clap::Args;
use sinew_engine::formats::{self, Loaded, ReadOptions};
use sinew_engine::{Axis, Unit};

use super::output;

#[derive(Args, Default, PartialEq)]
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
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.unit = self.unit;
        options.up = self.up;
        options.clips.clone_from(&self.clips);
        options
    }

    /// Reads a file, and passes on its warnings.
    pub fn read(&self, path: &Path) -> anyhow::Result<Loaded> {
        let loaded = formats::read(path, &self.options())?;
        output::warn(path, &loaded.warnings);
        Ok(loaded)
    }
}
