//! The floor under a clip, and how far a foot must flatten to stay above it.

use glam::{Affine3A, Quat, Vec3};

use crate::tools::retarget::{Biped, Foot, FootPart};

/// Planted soles that are this near a known floor stand on it, in leg lengths.
const NEAR: f32 = 0.08;
/// A toe joint with no mesh is at most this high over its floor, in leg lengths.
const HIGHEST_TOE: f32 = 0.15;
/// A sole may sink this far, in leg lengths, so that a flat one is not disturbed by rounding.
const GIVE: f32 = 0.001;

#[derive(Clone, Copy)]
pub(crate) struct Floor {
    pub up: Vec3,
    pub height: f32,
    /// The height of a planted toe joint.
    pub toe_level: f32,
    give: f32,
}

impl Floor {
    /// From the median heights of the toe joints, and of the feet's lowest points, while the toes are down.
    pub fn new(biped: &Biped, up: Vec3, [toe, lowest]: [f32; 2]) -> Self {
        let (height, toe_level) = match biped.sole {
            Some(sole) => {
                let distance = |known: &f32| (known - lowest).abs();
                let known = [0.0, sole.rest_height].into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                let height = known.filter(|known| distance(known) < NEAR * biped.leg).unwrap_or(lowest);
                (height, height + sole.below_toe)
            }
            None if (-NEAR..HIGHEST_TOE).contains(&(toe / biped.leg)) => (0.0, toe.max(0.0)),
            None => (lowest.min(toe - 0.03 * biped.leg), toe),
        };
        Self { up, height, toe_level, give: GIVE * biped.leg }
    }

    /// The model-space turn that would lay a part of a foot flat.
    pub fn flattening(&self, part: &FootPart, frame: Affine3A) -> Quat {
        let own = frame.transform_vector3(part.up).try_normalize();
        own.map_or(Quat::IDENTITY, |own| Quat::from_rotation_arc(own, self.up))
    }

    /// The least share of its flattening, about the toe joint, that keeps a part above the floor
    /// once that joint has been moved from `toe` to `target`.
    pub fn share_to_clear(&self, part: &FootPart, frame: Affine3A, toe: Vec3, target: Vec3) -> f32 {
        let (flattening, room) = (self.flattening(part, frame), target.dot(self.up) - self.height + self.give);
        let clears = |share: f32| {
            let up = Quat::IDENTITY.slerp(flattening, share).conjugate() * self.up;
            part.points.iter().all(|&point| (frame.transform_point3(point) - toe).dot(up) >= -room)
        };
        if clears(0.0) {
            return 0.0;
        }
        (1..=10).fold(1.0, |share, halving| {
            Some(share - 0.5_f32.powi(halving)).filter(|&less| clears(less)).unwrap_or(share)
        })
    }
}

/// The height of a foot's lowest point, given the frames of its ankle and its toe.
pub(crate) fn lowest_point(foot: &Foot, frames: [Affine3A; 2], up: Vec3) -> f32 {
    let points = foot
        .parts
        .iter()
        .zip(frames)
        .flat_map(|(part, frame)| part.points.iter().map(move |&point| frame.transform_point3(point)));
    points.map(|point| point.dot(up)).reduce(f32::min).unwrap_or(frames[1].translation.dot(up.into()))
}
