//! Changes to a character. Each is an undo step, or part of one.

use sinew_engine::{Character, ClipIndex, Interpolation, NodeIndex, PoseIndex, SpatialPose, Transition};

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// One node's values in the base pose or in a key pose.
    Node(PoseIndex, NodeIndex, SpatialPose),
    Transitions(ClipIndex, [Transition; 2]),
    /// The mode of every keyframe of a clip.
    Interpolation(ClipIndex, Interpolation),
}

impl Edit {
    /// What the Undo menu calls it.
    pub(in crate::document) fn name(&self) -> &'static str {
        match self {
            Self::Node(..) => "node edit",
            Self::Transitions(..) => "end action",
            Self::Interpolation(..) => "interpolation",
        }
    }

    pub(in crate::document) fn apply(self, character: &mut Character) -> anyhow::Result<()> {
        match self {
            Self::Node(pose, node, value) => character.pool.set(pose, node, value)?,
            Self::Transitions(clip, transitions) => character.clips.set_transitions(clip, transitions)?,
            Self::Interpolation(clip, mode) => character.clips.set_interpolation(clip, mode)?,
        }
        Ok(())
    }
}
