//! Projection and picking, in perspective and in orthographic views.

use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, Quat, Vec2, Vec3, Vec4Swizzles};

pub(super) const FIELD_OF_VIEW: f32 = 0.5;

/// Between the world and a picture whose origin is its top left corner.
#[derive(Clone, Copy, Debug)]
pub struct Lens {
    pub eye: Vec3,
    pub forward: Vec3,
    pub size: Vec2,
    /// Reversed Z: depth is 1 at the near plane, and falls to 0.
    pub clip_from_world: Mat4,
    pub orthographic: bool,
    rotation: Quat,
    /// From the eye to the target, where both projections have the same scale.
    distance: f32,
}

impl Lens {
    pub(super) fn new(target: Vec3, rotation: Quat, distance: f32, orthographic: bool, size: Vec2) -> Self {
        let forward = rotation * Vec3::NEG_Z;
        let (eye, aspect) = (target - forward * distance, size.x / size.y);
        let projection = if orthographic {
            let (top, depth) = (distance * (FIELD_OF_VIEW / 2.0).tan(), half_depth(distance));
            directx::orthographic(-top * aspect, top * aspect, -top, top, depth, -depth)
        } else {
            directx::perspective_infinite_reverse(FIELD_OF_VIEW, aspect, distance / 100.0)
        };
        let clip_from_world = projection * view::look_to_mat4(eye, forward, rotation * Vec3::Y);
        Self { eye, forward, size, clip_from_world, orthographic, rotation, distance }
    }

    /// `None` behind a perspective camera, and for a point that is not finite.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let clip = self.clip_from_world * point.extend(1.0);
        (clip.w > 1e-6)
            .then(|| (clip.xy() / clip.w * Vec2::new(0.5, -0.5) + 0.5) * self.size)
            .filter(|at| at.is_finite())
    }

    /// The ray through a point of the picture. It starts before all that is drawn.
    pub fn ray(&self, at: Vec2) -> Ray {
        let from_centre = Vec3::new(at.x - self.size.x / 2.0, self.size.y / 2.0 - at.y, 0.0);
        let aside = self.rotation * from_centre * self.unit_at_depth(self.distance);
        if self.orthographic {
            Ray { origin: self.eye + aside - self.forward * half_depth(self.distance), direction: self.forward }
        } else {
            Ray { origin: self.eye, direction: (self.forward * self.distance + aside).normalize_or(self.forward) }
        }
    }

    /// The length in the world that covers one unit of the picture, at `point`.
    pub fn unit_at(&self, point: Vec3) -> f32 {
        self.unit_at_depth(if self.orthographic { self.distance } else { (point - self.eye).dot(self.forward) })
    }

    /// A direction of the world as the camera has it: x right, y up and z toward the viewer.
    pub fn seen(&self, direction: Vec3) -> Vec3 {
        self.rotation.inverse() * direction
    }

    /// Whether a sphere may be in the picture.
    pub fn sees(&self, centre: Vec3, radius: f32) -> bool {
        let half = self.size / 2.0 * self.unit_at(centre + self.forward * radius);
        self.seen(centre - self.eye).truncate().abs().cmple(half + radius).all()
    }

    fn unit_at_depth(&self, depth: f32) -> f32 {
        2.0 * depth * (FIELD_OF_VIEW / 2.0).tan() / self.size.y
    }
}

/// An orthographic view reaches as far behind the eye as before it, so that zooming in cuts nothing away.
fn half_depth(distance: f32) -> f32 {
    20.0 * distance + 40.0
}

/// In the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    pub origin: Vec3,
    /// Of unit length.
    pub direction: Vec3,
}

impl Ray {
    /// Where it crosses the plane through `point`, relative to that point. Not finite if the two are parallel.
    pub fn on_plane(&self, point: Vec3, normal: Vec3) -> Vec3 {
        let offset = point - self.origin;
        self.direction * (offset.dot(normal) / self.direction.dot(normal)) - offset
    }
}
