//! Edits that set one value of a character.

use sinew_engine::clip::RootMode;
use sinew_engine::edit::channels;
use sinew_engine::{Character, ClipIndex, Interpolation, NodeIndex, PoseIndex, SpatialPose, Transition};

use crate::document::AssetKey;
use crate::document::assets::Assets;

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// One node's values in the base pose or in a key pose.
    Node(PoseIndex, NodeIndex, SpatialPose),
    Transitions(ClipIndex, [Transition; 2]),
    /// The mode of every keyframe of a clip.
    Interpolation(ClipIndex, Interpolation),
    /// `None` has it chosen from the motion.
    RootMode(ClipIndex, Option<RootMode>),
    /// Spaces a sampled clip's keyframes evenly, at this many a second.
    CaptureRate(ClipIndex, f64),
}

impl Edit {
    pub(in crate::document) fn apply(self, assets: &mut Assets, asset: AssetKey) -> anyhow::Result<()> {
        assets.edit(asset, self.name(), |character| {
            if let Self::Interpolation(clip, _) = self {
                let advice = "this clip has keys for each channel: pick some under Animate, and set theirs";
                anyhow::ensure!(channels::stored(character, clip).is_none(), advice);
            }
            let Character { pool, clips, .. } = character;
            match self {
                Self::Node(pose, node, value) => pool.set(pose, node, value)?,
                Self::Transitions(clip, transitions) => clips.set_transitions(clip, transitions)?,
                Self::Interpolation(clip, mode) => clips.set_interpolation(clip, mode)?,
                Self::RootMode(clip, mode) => clips.annotations_mut(clip)?.root_mode = mode,
                Self::CaptureRate(clip, rate) => {
                    let steps = clips.get(clip)?.keyframe_count().saturating_sub(1);
                    clips.distribute_duration(clip, steps as f64 / rate)?;
                }
            }
            Ok(())
        })
    }

    /// What the Undo menu calls it.
    fn name(&self) -> &'static str {
        match self {
            Self::Node(..) => "node edit",
            Self::Transitions(..) => "end action",
            Self::Interpolation(..) => "interpolation",
            Self::RootMode(..) => "root motion",
            Self::CaptureRate(..) => "capture rate",
        }
    }
}
