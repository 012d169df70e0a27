//! A pose as nine unconstrained numbers, which can be added, scaled and quantised.

use glam::{Quat, Vec3};

use super::soa_transform::Lanes;

/// The [`stereographic`] rotation, the translation and the scale of eight nodes.
pub(crate) type Coordinates = [[Lanes; 3]; 3];

/// `rotation` or its negation: the one nearer to `near`, unless that is too close to the pole of
/// [`stereographic`].
pub(crate) fn same_hemisphere(rotation: Quat, near: Quat) -> Quat {
    let nearer = rotation * rotation.dot(near).signum();
    if nearer.w < -0.5 { -nearer } else { nearer }
}

/// The axis times the tangent of a quarter of the angle. It takes no square root to undo, and is
/// smooth until the angle nears a whole turn.
pub(crate) fn stereographic(rotation: Quat) -> Vec3 {
    rotation.xyz() / (1.0 + rotation.w)
}

pub(crate) fn set_coordinates(block: &mut Coordinates, quantity: usize, lane: usize, value: Vec3) {
    for (lanes, component) in block[quantity].iter_mut().zip(value.to_array()) {
        lanes[lane] = component;
    }
}
