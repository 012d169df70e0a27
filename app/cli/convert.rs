//! `sinew convert`.

use std::path::PathBuf;

use clap::Args;
use sinew_engine::formats::{self, Format, Loaded, WriteOptions};

use super::input::Reading;
use super::motion::Motion;
use super::{destination, moment, output};
use crate::paths::has_extension;

/// Save a file in another format, and say what that format could not hold
#[derive(Args)]
pub struct Convert {
    /// Any file that can be read
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// A .sinew, .bvh, .glb or .vrm; or a .graph, for only the graph's text form
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Write only this clip, by name or by index from 0 [default: all; in BVH, the first that is not empty]
    #[arg(long, value_name = "NAME|INDEX")]
    clip: Option<String>,
    /// Add this file's clips, retargeted, beside the character's own; an only clip is named after its file. Repeatable
    #[arg(long, value_name = "FILE", group = "motions")]
    add: Vec<PathBuf>,
    #[command(flatten)]
    motion: Motion,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub fn run(self) -> anyhow::Result<()> {
        destination::check(&self.output, formats::WRITTEN_EXTENSIONS)?;
        let Loaded { mut character, format, warnings, mut sources, .. } = self.reading.read(&self.input)?;
        let read_whole = format == Format::Sinew && warnings.is_empty() && sources.len() == 1;
        let mut options = WriteOptions::default();
        let own = character.clips.clips().len();
        options.clip = self.motion.add_to(&mut character, self.clip.as_deref())?;
        if options.clip.is_some() && own > 0 {
            let warning = format!("--motion leaves out the character's own clips ({own}); --add FILE keeps them");
            output::warn(&self.output, &[warning]);
        }
        self.add.iter().try_for_each(|path| self.motion.add_all(&mut character, path))?;
        if options.clip.is_none() && self.clip.is_some() {
            options.clip = moment::choose_clip(&character.clips, self.clip.as_deref())?;
        }
        // Only a document saved as a document is sure to keep all that it held.
        if read_whole && options.clip.is_none() && has_extension(&self.output, "sinew") {
            sources.clear();
        }
        sources.extend(self.motion.files().chain(self.add));
        destination::write(&self.output, &sources, || formats::write(&self.output, &character, &options))
    }
}
