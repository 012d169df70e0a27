//! The analytic solver for a limb: bend the middle joint, swing the first, roll toward the pole.

use glam::{DQuat, DVec3};

use super::joint::{Joint, angle_about};
use super::linkage::Linkage;

impl Linkage<'_> {
    /// Does nothing unless there are two joints. The pole is in model space.
    pub fn two_bone(&mut self, pole: Option<DVec3>) {
        let [upper, lower] = &mut *self.joints else { return };
        let target = upper.to_pivot(self.target);
        let start = upper.link.inverse().translation;
        let scale = upper.link.matrix3.determinant().abs().cbrt();
        bend(lower, start, target.length() / scale);

        upper.swing(upper.rotation * upper.link.transform_point3(lower.bone()), target);
        if let (Some(pole), Some(axis)) = (pole, target.try_normalize()) {
            upper.turn(axis, angle_about(axis, upper.bone(), upper.to_pivot(pole)));
        }
        self.untwist();
    }
}

/// Turns the middle joint until the end is `distance` from `start`, all in its pivot space.
fn bend(joint: &mut Joint, start: DVec3, distance: f64) {
    let bone = joint.bone();
    let (Some(back), Some(ahead)) = (start.try_normalize(), bone.try_normalize()) else { return };
    let normal = |ahead: DVec3| Some(ahead.cross(back)).filter(|normal| normal.length() > 1e-5);
    // A straight limb has no plane of its own, so it bends as it does at rest.
    let at_rest = (joint.rest * joint.link.translation).normalize();
    let plane = normal(ahead).or(normal(at_rest)).and_then(|normal| normal.reject_from(back).try_normalize());
    let axis = joint.hinge().map_or(plane.unwrap_or(back.any_orthonormal_vector()), |(axis, _)| axis);

    // The law of cosines, on the parts of the bones that are square to the axis.
    let [flat_start, flat_bone] = [start, bone].map(|vector| vector.reject_from_normalized(axis).length());
    let wanted_dot = (start.length_squared() + bone.length_squared() - distance * distance) / 2.0;
    let cosine = (wanted_dot - start.dot(axis) * bone.dot(axis)) / (flat_start * flat_bone);
    if !cosine.is_finite() {
        return;
    }
    let (folded, opening) = (angle_about(axis, bone, start), cosine.clamp(-1.0, 1.0).acos());
    let opening = if folded < 0.0 && joint.hinge().is_some() { -opening } else { opening };
    let [same_side, other_side] = [folded - opening, folded + opening].map(|angle| {
        let mut bent = joint.clone();
        bent.turn(axis, angle);
        bent.rotation
    });
    let miss = |rotation: DQuat| ((rotation * joint.link.translation).distance(start) - distance).abs();
    // Both reach, unless a limit refuses one.
    let refused = miss(same_side) > miss(other_side) + 1e-6 * bone.length();
    joint.rotation = if refused { other_side } else { same_side };
}
