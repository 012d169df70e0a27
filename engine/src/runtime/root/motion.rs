//! A root-motion delta.

use glam::{Affine3A, DQuat, DVec3};

use crate::model::portable;

/// A root-motion delta: travel over the ground, then a turn about the up axis. The default is none.
///
/// It is in f64, so that a sum over hours does not drift.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[doc(alias = "RootMotionDelta")]
pub struct Motion {
    /// In model space as it was before the move.
    pub travel: DVec3,
    /// The up axis times the angle in radians, which may be many whole turns.
    pub turn: DVec3,
}

impl Motion {
    /// This move, and then `next` from where it ends.
    #[inline]
    pub fn then(self, next: Self) -> Self {
        Self { travel: self.travel + self.rotation() * next.travel, turn: self.turn + next.turn }
    }

    /// The move that undoes this one.
    pub fn inverse(self) -> Self {
        Self { travel: self.rotation().conjugate() * -self.travel, turn: -self.turn }
    }

    /// The turn as a quaternion.
    #[inline]
    pub fn rotation(self) -> DQuat {
        portable::rotation(self.turn)
    }

    /// Multiply a character's placement by this, on the right, to make the move.
    pub fn to_affine(self) -> Affine3A {
        Affine3A::from_rotation_translation(self.rotation().as_quat(), self.travel.as_vec3())
    }

    pub(super) fn repeated(mut self, mut times: u64) -> Self {
        let mut total = Self::default();
        while times > 0 {
            if times & 1 == 1 {
                total = total.then(self);
            }
            (self, times) = (self.then(self), times >> 1);
        }
        total
    }

    #[inline]
    pub(crate) fn plus_scaled(self, other: Self, factor: f64) -> Self {
        Self { travel: self.travel + other.travel * factor, turn: self.turn + other.turn * factor }
    }

    pub(super) fn lerp(self, other: Self, t: f64) -> Self {
        Self { travel: self.travel.lerp(other.travel, t), turn: self.turn.lerp(other.turn, t) }
    }
}
