//! Joint limits, measured from the rest pose.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3, Vec3};

use crate::model::error::Error;

/// A bound on a joint's rotation, measured from the rest pose.
///
/// An axis is in the joint's own frame and may have any length but 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Limit {
    /// The joint turns about one axis only, as a knee does.
    Hinge {
        /// Positive angles turn anticlockwise, seen from its tip.
        axis: Vec3,
        /// Degrees, from -180 to `max`.
        min: f32,
        /// Degrees, up to 180.
        max: f32,
    },
    /// An axis stays near where it points at rest, as a thigh does. Twist about it is free.
    Cone {
        /// Usually along the bone.
        axis: Vec3,
        /// The cone's half angle, from 0 to 180.
        degrees: f32,
    },
}

impl Limit {
    pub(super) fn check(self) -> Result<(), Error> {
        let (Self::Hinge { axis, .. } | Self::Cone { axis, .. }) = self;
        unit_axis(axis)?;
        match self {
            Self::Hinge { min, max, .. } if !(-180.0 <= min && min <= max && max <= 180.0) => {
                Err(Error::invalid("a hinge's range", "in order, and within ±180 degrees", min..=max))
            }
            Self::Cone { degrees, .. } if !(0.0..=180.0).contains(&degrees) => {
                Err(Error::invalid("a cone's half angle", "from 0 to 180 degrees", degrees))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn hinge(self) -> Option<Hinge> {
        let Self::Hinge { axis, min, max } = self else { return None };
        let [min, max] = [min, max].map(|degrees| f64::from(degrees).to_radians());
        Some(Hinge { axis: axis.as_dvec3().normalize(), middle: min.midpoint(max), half_range: (max - min) / 2.0 })
    }

    /// The allowed turn from rest that is nearest to `turn`.
    pub(super) fn clamp(self, turn: DQuat) -> DQuat {
        let Self::Cone { axis, degrees } = self else {
            return self.hinge().map_or(turn, |hinge| hinge.nearest(hinge.angle(turn)));
        };
        let axis = axis.as_dvec3().normalize();
        let excess = (turn * axis).angle_between(axis) - f64::from(degrees).to_radians();
        if excess <= 0.0 {
            return turn;
        }
        let back = (turn * axis).cross(axis).normalize_or(axis.any_orthonormal_vector());
        DQuat::from_axis_angle(back, excess) * turn
    }
}

/// A [`Limit::Hinge`] in radians.
pub(super) struct Hinge {
    pub axis: DVec3,
    pub middle: f64,
    half_range: f64,
}

impl Hinge {
    /// The signed part of `turn` that is about the axis.
    pub fn angle(&self, turn: DQuat) -> f64 {
        wrap(2.0 * turn.xyz().dot(self.axis).atan2(turn.w))
    }

    /// Measuring from the middle sends an angle outside the range to the nearer end of the range.
    fn nearest(&self, angle: f64) -> DQuat {
        let allowed = self.middle + wrap(angle - self.middle).clamp(-self.half_range, self.half_range);
        DQuat::from_axis_angle(self.axis, allowed)
    }
}

fn wrap(radians: f64) -> f64 {
    (radians + PI).rem_euclid(TAU) - PI
}

pub(super) fn unit_axis(axis: Vec3) -> Result<DVec3, Error> {
    axis.as_dvec3().try_normalize().ok_or_else(|| Error::invalid("an axis", "finite and not zero", axis.to_array()))
}
