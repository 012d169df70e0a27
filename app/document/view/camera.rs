//! A camera that orbits a point, with +Y up.

use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, Quat, Vec2, Vec3, Vec4Swizzles};
use serde::{Deserialize, Serialize};

use crate::document::Bounds;

const FIELD_OF_VIEW: f32 = 0.5;
/// The share of the picture that framed things fill, which leaves room for their captions.
const FILL: Vec2 = Vec2::new(0.97, 0.78);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Camera {
    pub target: [f32; 3],
    /// Radians about +Y, from looking along −Z.
    pub yaw: f32,
    /// Radians above the horizon.
    pub pitch: f32,
    pub distance: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self { target: [0.0, 0.9, 0.0], yaw: 0.28, pitch: 0.2, distance: 5.0 }
    }
}

impl Camera {
    fn rotation(&self) -> Quat {
        Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch)
    }

    pub fn orbit(&mut self, radians: Vec2) {
        self.yaw -= radians.x;
        self.pitch = (self.pitch + radians.y).clamp(-1.55, 1.55);
    }

    /// Drags the scene by a share of the picture's height, with y down.
    pub fn pan(&mut self, share: Vec2) {
        let height = 2.0 * self.distance * (FIELD_OF_VIEW / 2.0).tan();
        self.shift(self.rotation() * Vec3::new(-share.x, share.y, 0.0) * height);
    }

    pub fn shift(&mut self, by: Vec3) {
        if by.is_finite() {
            self.target = (Vec3::from(self.target) + by).to_array();
        }
    }

    pub fn zoom(&mut self, factor: f32) {
        self.distance = (self.distance / factor).clamp(0.02, 1e5);
    }

    /// Moves in as close as it can while all of the boxes are in the picture.
    pub fn frame(&mut self, boxes: &[Bounds], aspect: f32) {
        let slope = (FIELD_OF_VIEW / 2.0).tan() * Vec2::new(aspect, 1.0) * FILL;
        let corners = boxes.iter().flat_map(|bounds| bounds.corners()).map(|corner| self.rotation().inverse() * corner);
        // Each side of the view is a plane, pushed in until it touches a corner.
        let [low, high] = [-1.0, 1.0].map(|side| {
            let reach = corners.clone().map(|seen| side * seen.truncate() + slope * seen.z);
            side * reach.fold(Vec2::MIN, Vec2::max)
        });
        let depth = Bounds::of(corners).centre().z;
        let distance = ((high - low) / (2.0 * slope)).max_element() - depth;
        let target = self.rotation() * low.midpoint(high).extend(depth);
        if distance.is_finite() && target.is_finite() {
            (self.distance, self.target) = (distance.clamp(0.5, 1e5), target.to_array());
        }
    }

    /// The camera as it maps the world onto a picture of `size`.
    pub fn lens(&self, size: Vec2) -> Lens {
        let target = Vec3::from(self.target);
        let forward = self.rotation() * Vec3::NEG_Z;
        let eye = target - forward * self.distance;
        let projection = directx::perspective_infinite_reverse(FIELD_OF_VIEW, size.x / size.y, self.distance / 100.0);
        Lens { eye, forward, size, clip_from_world: projection * view::look_to_mat4(eye, forward, Vec3::Y) }
    }
}

/// Between the world and a picture whose origin is its top left corner.
#[derive(Clone, Copy, Debug)]
pub struct Lens {
    pub eye: Vec3,
    pub forward: Vec3,
    pub size: Vec2,
    /// Depth is 1 at the near plane and 0 at infinity.
    pub clip_from_world: Mat4,
}

impl Lens {
    /// `None` behind the camera, and for a point that is not finite.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let clip = self.clip_from_world * point.extend(1.0);
        (clip.w > 1e-6)
            .then(|| (clip.xy() / clip.w * Vec2::new(0.5, -0.5) + 0.5) * self.size)
            .filter(|at| at.is_finite())
    }

    /// The direction from the eye through a point of the picture.
    pub fn ray(&self, at: Vec2) -> Vec3 {
        let clip = ((at / self.size - 0.5) * Vec2::new(2.0, -2.0)).extend(0.01);
        (self.clip_from_world.inverse().project_point3(clip) - self.eye).normalize_or(self.forward)
    }

    /// The length in the world that covers one unit of the picture, at `point`.
    pub fn unit_at(&self, point: Vec3) -> f32 {
        2.0 * (point - self.eye).dot(self.forward) * (FIELD_OF_VIEW / 2.0).tan() / self.size.y
    }
}
