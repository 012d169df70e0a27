//! `sinew edit`.

use std::path::PathBuf;

use anyhow::Context;
use clap::Args;
use clap::builder::Resettable;
use serde_json::json;
use sinew_engine::edit;
use sinew_engine::formats::{self, Loaded, WriteOptions, printable};

use super::input::Reading;
use super::moment::choose_clip;
use super::motion::Motion;
use super::steps::Steps;
use super::{destination, output};
use crate::paths::{has_extension, shown};

/// Prepare one clip: trim, cut, mirror, smooth, loop, resample, lock the feet
#[derive(Args)]
#[command(mut_arg("lock_feet", |flag| flag.requires(Resettable::Reset).help_heading(super::steps::HEADING).display_order(20)))]
pub struct Edit {
    /// Any file that can be read
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// A .sinew, .bvh, .glb or .vrm. It keeps the other clips if it can hold them
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The clip to change, by name or by index from 0 [default: the first that is not empty]
    #[arg(long, value_name = "NAME|INDEX")]
    clip: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    motion: Motion,
    #[command(flatten)]
    steps: Steps,
    #[command(flatten)]
    reading: Reading,
}

impl Edit {
    pub fn run(self) -> anyhow::Result<()> {
        destination::check(&self.output, formats::WRITTEN_EXTENSIONS)?;
        let Loaded { mut character, mut sources, .. } = self.reading.read(&self.input)?;
        let (wanted, lock_feet) = (self.clip.as_deref(), self.motion.lock_feet);
        let clip = match self.motion.add_unlocked(&mut character, wanted, lock_feet)? {
            Some(added) => added,
            None => choose_clip(&character.clips, wanted)?
                .with_context(|| format!("{}: it has no clip", shown(&self.input)))?,
        };
        let operations = self.steps.operations(&character, clip, lock_feet)?;
        edit::apply(&mut character, clip, &operations, output::percent("editing"))
            .with_context(|| shown(&self.input))?;

        self.steps.reduce.map(|metres| edit::channels::reduce(&mut character, clip, metres)).transpose()?;

        let mut options = WriteOptions::default();
        options.clip = has_extension(&self.output, "bvh").then_some(clip);
        let others = options.clip.map_or(0, |_| character.clips.clips().len() - 1);
        let left_out = (others > 0).then(|| format!("BVH holds one clip, so the others ({others}) were left out"));
        let speed = edit::ground_speed(&character, clip)? * character.space.unit.value().metres();
        sources.extend(self.motion.files());
        destination::write(&self.output, &sources, || {
            Ok(formats::write(&self.output, &character, &options)?.into_iter().chain(left_out).collect())
        })?;

        let (clips, name) = (&character.clips, character.clips[clip].name());
        let (frames, seconds, fps) =
            (clips.frames(clip).count(), clips[clip].duration(), edit::frame_rate(clips, clip));
        if self.json {
            return output::json(
                &json!({"clip": name, "frames": frames, "seconds": seconds, "fps": fps, "speed": speed}),
            );
        }
        let (name, fps) = (printable(name), (fps * 100.0).round() / 100.0);
        output::result(|out| writeln!(out, "{name}: {frames} frames at {fps} fps, {seconds:.3} s, {speed:.2} m/s"))
    }
}
