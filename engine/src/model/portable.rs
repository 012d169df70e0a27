//! Trigonometry that gives the same bits on every CPU. The system's may pick its code by the CPU that it runs on.

use glam::{DQuat, DVec3, Quat, Vec3};

pub(crate) use libm::{acosf, atan2, atan2f, exp, hypot};

/// `axis` is of unit length.
#[inline]
pub(crate) fn about_axis(axis: DVec3, radians: f64) -> DQuat {
    if radians == 0.0 {
        return DQuat::IDENTITY;
    }
    let (sin, cos) = libm::sincos(radians / 2.0);
    DQuat::from_vec4((axis * sin).extend(cos))
}

/// From the axis times the angle in radians.
#[inline]
pub(crate) fn rotation(scaled_axis: DVec3) -> DQuat {
    let radians = scaled_axis.length();
    if radians == 0.0 { DQuat::IDENTITY } else { about_axis(scaled_axis / radians, radians) }
}

/// A share of the shortest turn from one direction to another; none if either is zero or they are opposite.
pub(crate) fn swing(from: Vec3, to: Vec3, share: f32) -> Quat {
    let normal = from.cross(to);
    rotation((normal.normalize_or_zero() * atan2f(normal.length(), from.dot(to)) * share).as_dvec3()).as_quat()
}
