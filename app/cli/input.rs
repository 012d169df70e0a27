//! The flags of every command that reads a character.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::Args;
use sinew_engine::clip::Animations;
use sinew_engine::formats::{self, Loaded, ReadOptions};
use sinew_engine::graph::Graph;
use sinew_engine::{Axis, Character, Pack, Space, Unit, limits};

use super::output;
use crate::paths::shown;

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
    /// An animation graph's text form, in place of the file's own graph
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,
    #[arg(from_global)]
    capture_fps: Option<f64>,
}

impl Reading {
    pub fn describes_a_file(&self) -> bool {
        self.unit.is_some() || self.up.is_some() || self.clips.is_some() || self.graph.is_some()
    }

    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.unit = self.unit;
        options.up = self.up;
        options.clips.clone_from(&self.clips);
        options.graph.clone_from(&self.graph);
        options.capture_rate = self.capture_fps;
        options
    }

    /// Reads a file, and passes on its warnings.
    pub fn read(&self, path: &Path) -> anyhow::Result<Loaded> {
        let loaded = formats::read(path, &self.options())?;
        output::warn(path, &loaded.warnings);
        Ok(loaded)
    }

    /// Reads a pack as it is, unless a flag needs it unpacked.
    pub fn read_playable(&self, path: &Path) -> anyhow::Result<Playable> {
        if self.clips.is_none() && self.graph.is_none() && is_pack(path) {
            let read = || anyhow::Ok(Pack::from_bytes(&std::fs::read(path)?)?);
            return Ok(Playable::Packed(read().with_context(|| shown(path))?));
        }
        Ok(Playable::Unpacked(self.read(path)?.character))
    }
}

pub enum Playable {
    Packed(Pack),
    Unpacked(Character),
}

impl Playable {
    pub fn animations(&self) -> Animations<'_> {
        match self {
            Self::Packed(pack) => pack.animations(),
            Self::Unpacked(character) => character.animations(),
        }
    }

    pub fn space(&self) -> Space {
        match self {
            Self::Packed(pack) => pack.space(),
            Self::Unpacked(character) => character.space,
        }
    }

    pub fn graph(&self) -> anyhow::Result<Graph> {
        let definition = match self {
            Self::Packed(pack) => pack.graph(),
            Self::Unpacked(character) => character.graph.as_ref(),
        };
        let definition = definition.context("it has no graph: `sinew locomotion` makes one, and --graph reads one")?;
        Ok(Graph::new(definition.clone(), self.animations())?)
    }
}

/// A file that cannot be read is left to the general reader, which says why.
fn is_pack(path: &Path) -> bool {
    let mut start = [0; Pack::MAGIC.len()];
    path.metadata().is_ok_and(|file| file.is_file() && file.len() <= limits::FILE_BYTES as u64)
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *Pack::MAGIC
}
