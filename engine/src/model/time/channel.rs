//! One of a node's nine animated values, and a key on it.

use super::keyframe::Interpolation;
use crate::model::pose::SpatialPose;

/// One value of a node's change from the base pose. Rotations are Euler angles in degrees, in the node's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Channel {
    RotationX,
    RotationY,
    RotationZ,
    TranslationX,
    TranslationY,
    TranslationZ,
    ScaleX,
    ScaleY,
    ScaleZ,
}

impl Channel {
    /// Every channel. `channel as usize` is its position here.
    pub const ALL: [Self; 9] = {
        use Channel::*;
        [RotationX, RotationY, RotationZ, TranslationX, TranslationY, TranslationZ, ScaleX, ScaleY, ScaleZ]
    };

    /// 0 for x, 1 for y and 2 for z.
    pub fn axis(self) -> usize {
        self as usize % 3
    }

    /// 0 for a rotation, 1 for a translation and 2 for a scale.
    pub fn group(self) -> usize {
        self as usize / 3
    }

    /// This channel's value in a pose.
    pub fn of(self, pose: &SpatialPose) -> f32 {
        [pose.orientation, pose.translation, pose.scale][self.group()][self.axis()]
    }
}

impl std::fmt::Display for Channel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{} {}", ["rotation", "translation", "scale"][self.group()], ["x", "y", "z"][self.axis()]))
    }
}

/// One key of a [`ChannelCurve`](super::ChannelCurve).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChannelKey {
    /// From the clip's start; 0 or more.
    pub seconds: f64,
    /// Finite.
    pub value: f32,
    /// How the value moves toward the next key's. [`Interpolation::CatmullRom`] is a cubic Hermite spline,
    /// and is the only mode that reads the tangents.
    pub interpolation: Interpolation,
    /// The incoming and the outgoing slope, in units a second. `None` is automatic: the slope between the
    /// neighbouring keys, and flat at a peak or an end.
    pub tangents: [Option<f32>; 2],
}

impl ChannelKey {
    /// A key with automatic tangents.
    pub fn new(seconds: f64, value: f32, interpolation: Interpolation) -> Self {
        Self { seconds, value, interpolation, tangents: [None; 2] }
    }
}
