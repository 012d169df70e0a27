//! The flags that choose a pose.

use anyhow::{Context, bail, ensure};
use clap::Args;
use sinew_engine::{Character, ClipIndex, ClipPool, KeySample, PoseIndex};

use super::motion::Motion;

#[derive(Args)]
#[command(next_help_heading = "Which pose")]
pub struct Moment {
    /// The rest pose
    #[arg(long, conflicts_with_all = ["clip", "frame", "time", "motion"])]
    rest: bool,
    /// A clip, by name or by index from 0 [default: the first that is not empty]
    #[arg(long, value_name = "NAME|INDEX")]
    clip: Option<String>,
    /// One of the file's own samples in the clip, from 0 [default: 0]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    frame: Option<i64>,
    /// A time, clamped to the clip
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, conflicts_with = "frame")]
    time: Option<f64>,
    #[command(flatten)]
    motion: Motion,
}

impl Moment {
    /// Adds the clip of `--motion`, if that was given, and makes it the chosen one.
    pub fn add_motion(&mut self, character: &mut Character) -> anyhow::Result<()> {
        if let Some(added) = self.motion.add_to(character, self.clip.as_deref())? {
            self.clip = Some(character.clips[added].name().to_owned());
        }
        Ok(())
    }

    /// Whether the flags name a clip, a frame of one, or the rest pose.
    pub fn chooses_clip(&self) -> bool {
        self.rest || self.clip.is_some() || self.frame.is_some()
    }

    /// The chosen clip; `None` for the rest pose, which is also all that a file without clips has.
    pub fn clip(&self, character: &Character) -> anyhow::Result<Option<ClipIndex>> {
        if self.rest { Ok(None) } else { choose_clip(&character.clips, self.clip.as_deref()) }
    }

    /// The chosen moment as a time in its clip, if one was chosen.
    pub fn seconds(&self, character: &Character) -> anyhow::Result<Option<f64>> {
        // For its errors, such as a frame that is not there.
        self.sample(character)?;
        let frame = self.clip(character)?.and_then(|clip| character.clips.frames(clip).nth(self.frame? as usize));
        Ok(self.time.or(frame.map(|(seconds, _)| seconds)))
    }

    /// The poses to blend for the chosen moment.
    pub fn sample(&self, character: &Character) -> anyhow::Result<KeySample> {
        let (clips, frame) = (&character.clips, self.frame.unwrap_or(0));
        let seconds = self.time.unwrap_or(0.0);
        ensure!(seconds.is_finite(), "a time must be a finite number, not {seconds}");
        let Some(clip) = self.clip(character)? else {
            if frame != 0 {
                bail!("there is no frame {frame}: {:?} has no clips", character.name);
            }
            return Ok(KeySample::pose(PoseIndex::BASE));
        };
        if self.time.is_some() {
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
