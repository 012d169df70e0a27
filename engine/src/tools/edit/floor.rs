//! The floor under a clip, and the turns that keep a foot's sole above it.

use glam::{Affine3A, Quat, Vec3};

use crate::tools::retarget::{Biped, Foot};

/// Planted soles that are this near a known floor stand on it, in leg lengths.
const NEAR: f32 = 0.08;
/// A toe joint with no mesh is at most this high over its floor, in leg lengths.
const HIGHEST_TOE: f32 = 0.15;
/// The most that a foot or a toe is turned to clear the floor, in radians.
const MOST_PITCH: f32 = 1.2;

#[derive(Clone, Copy)]
pub(crate) struct Floor {
    pub up: Vec3,
    pub height: f32,
    /// The height of a planted toe joint.
    pub toe_level: f32,
}

impl Floor {
    /// `measured` is the median height of the toe joints while they are down.
    pub fn new(biped: &Biped, up: Vec3, measured: f32) -> Self {
        let Some(sole) = biped.sole else {
            let is_above_zero = (-NEAR..HIGHEST_TOE).contains(&(measured / biped.leg));
            let (height, toe_level) =
                if is_above_zero { (0.0, measured.max(0.0)) } else { (measured - 0.03 * biped.leg, measured) };
            return Self { up, height, toe_level };
        };
        let own = measured - sole.below_toe;
        let known = [0.0, sole.rest_height].into_iter().min_by(|a, b| (a - own).abs().total_cmp(&(b - own).abs()));
        let height = known.filter(|known| (known - own).abs() < NEAR * biped.leg).unwrap_or(own);
        Self { up, height, toe_level: height + sole.below_toe }
    }

    /// Two rotations about the toe joint, which has been moved from `toe` to `target`: the foot's,
    /// which lifts its heel out of the floor, and then the toe's, which lifts its tip.
    pub fn clear(&self, foot: &Foot, [ankle_frame, toe_frame]: [Affine3A; 2], toe: Vec3, target: Vec3) -> [Quat; 2] {
        let ahead = ankle_frame.transform_vector3(foot.forward);
        let side = ankle_frame.transform_vector3(foot.left);
        // Turning about this by a positive angle lifts the toes, whichever way the foot is mirrored.
        let axis = side.normalize_or_zero() * ahead.cross(ankle_frame.transform_vector3(foot.up)).dot(side).signum();
        let room = target.dot(self.up) - self.height;
        let lift = |frame: Affine3A, points: &[Vec3], axis: Vec3| {
            let needed =
                points.iter().map(|&point| self.angle_to_clear(frame.transform_point3(point) - toe, axis, room));
            Quat::from_scaled_axis(axis * needed.fold(0.0, f32::max))
        };
        [lift(ankle_frame, &foot.heel, -axis), lift(toe_frame, &foot.tip, axis)]
    }

    /// The turn about `axis` that lifts a point at `arm` from the pivot to the floor, which is `room` below the pivot.
    fn angle_to_clear(&self, arm: Vec3, axis: Vec3, room: f32) -> f32 {
        let (height, rise) = (arm.dot(self.up), axis.cross(arm).dot(self.up));
        if height >= -room || rise <= 0.0 {
            return 0.0;
        }
        // Its height is `height` × cos + `rise` × sin. A point nearly under the pivot cannot be lifted, so it fades out.
        let radius = height.hypot(rise);
        let angle = (-room / radius).clamp(-1.0, 1.0).asin() - height.atan2(rise);
        angle.clamp(0.0, MOST_PITCH) * (3.0 * rise / radius - 0.5).clamp(0.0, 1.0)
    }
}
