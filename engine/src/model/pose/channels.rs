//! Which of a node's nine values its key poses move.

use glam::{BVec3, Vec3};

use super::spatial::SpatialPose;

/// A set of channels: rotation about, translation along and scale along each axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Channels(u16);

impl Channels {
    /// No channel.
    pub const NONE: Self = Self(0);
    /// The three rotations.
    pub const ROTATION: Self = Self(0o007);
    /// The three translations.
    pub const TRANSLATION: Self = Self(0o070);
    /// The three scales.
    pub const SCALE: Self = Self(0o700);
    /// All nine.
    pub const ALL: Self = Self(0o777);

    const NAMES: [&str; 9] = ["rx", "ry", "rz", "tx", "ty", "tz", "sx", "sy", "sz"];

    /// The channels named by their axes.
    #[inline]
    pub fn new(rotation: BVec3, translation: BVec3, scale: BVec3) -> Self {
        Self((rotation.bitmask() | translation.bitmask() << 3 | scale.bitmask() << 6) as u16)
    }

    /// The channels in which `delta` is not the identity.
    #[inline]
    pub(crate) fn moved_by(delta: &SpatialPose) -> Self {
        Self::new(
            delta.orientation.cmpne(Vec3::ZERO),
            delta.translation.cmpne(Vec3::ZERO),
            delta.scale.cmpne(Vec3::ONE),
        )
    }

    /// The axes of rotation in the set.
    pub fn rotation(self) -> BVec3 {
        self.axes(0)
    }

    /// The axes of translation in the set.
    pub fn translation(self) -> BVec3 {
        self.axes(3)
    }

    /// The axes of scale in the set.
    pub fn scale(self) -> BVec3 {
        self.axes(6)
    }

    fn axes(self, shift: u32) -> BVec3 {
        BVec3::from([1, 2, 4].map(|bit| self.0 >> shift & bit != 0))
    }

    /// Whether the sets share a channel.
    #[inline]
    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Each channel's short name: `rx`, `ry`, `rz`, `tx` and so on to `sz`.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        (0..9).filter(move |bit| self.0 >> bit & 1 != 0).map(|bit| Self::NAMES[bit])
    }
}

impl std::ops::BitOr for Channels {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for Channels {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
