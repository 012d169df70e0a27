//! The flags that choose a pose.

use anyhow::{Context, bail};
use clap::Args;
use sinew_engine::{Character, ClipIndex, ClipPool, KeySample, PoseIndex};

#[derive(Args)]
#[command(next_help_heading = "Which pose")]
pub struct Moment {
    /// The rest pose
    #[arg(long, conflicts_with_all = ["clip", "frame", "time"])]
    rest: bool,
    /// A clip, by name or by index from 0 [default: the first that is not empty]
    #[arg(long, value_name = "NAME|INDEX")]
    clip: Option<String>,
    /// One of the file's own samples in the clip, from 0 [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    frame: Option<i64>,
    /// A time, clamped to the clip
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, conflicts_with = "frame")]
    time: Option<f64>,
}

impl Moment {
    /// The chosen clip; `None` for the rest pose, which is also all that a file without clips has.
    pub fn clip(&self, character: &Character) -> anyhow::Result<Option<ClipIndex>> {
        if self.rest { Ok(None) } else { choose_clip(&character.clips, self.clip.as_deref()) }
    }

    /// The poses to blend for the chosen moment.
    pub fn sample(&self, character: &Character) -> anyhow::Result<KeySample> {
        let (clips, frame) = (&character.clips, self.frame.unwrap_or(0));
        let Some(clip) = self.clip(character)? else {
            if frame != 0 {
                bail!("there is no frame {frame}: {:?} has no clips", character.name);
            }
            return Ok(KeySample::pose(PoseIndex::BASE));
        };
        if let Some(seconds) = self.time {
            return Ok(clips.sample(clip, seconds)?);
        }
        let found = usize::try_from(frame).ok().and_then(|frame| clips.frames(clip).nth(frame));
        let (_, keyframe) = found.with_context(|| {
            let (name, count) = (clips[clip].name(), clips.frames(clip).count());
            format!("there is no frame {frame}: the clip {name:?} has {count}, counted from 0")
        })?;
        Ok(KeySample::pose(keyframe.pose()))
    }
}

/// The clip with this name or else this index, or with neither given, the default one.
pub fn choose_clip(clips: &ClipPool, wanted: Option<&str>) -> anyhow::Result<Option<ClipIndex>> {
    let Some(wanted) = wanted else { return Ok(clips.default_clip()) };
    match (clips.find(wanted), wanted.parse()) {
        (Err(_), Ok(index)) => Ok(Some(clips.get(ClipIndex(index))?.index())),
        (named, _) => Ok(Some(named?)),
    }
}
