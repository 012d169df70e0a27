//! A camera that orbits a point, with +Y up.

use std::f32::consts::FRAC_PI_2;

use glam::{Quat, Vec2, Vec3};
use serde::{Deserialize, Serialize};

use super::lens::{FIELD_OF_VIEW, Lens};
use crate::document::Bounds;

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
    /// From the target. It sets the scale of an orthographic view too.
    pub distance: f32,
    /// Stored only when set, so that a perspective camera is written as version 1 wrote it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub orthographic: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self { target: [0.0, 0.9, 0.0], yaw: 0.28, pitch: 0.2, distance: 5.0, orthographic: false }
    }
}

impl Camera {
    fn rotation(&self) -> Quat {
        Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch)
    }

    pub fn orbit(&mut self, radians: Vec2) {
        self.yaw -= radians.x;
        self.pitch = (self.pitch + radians.y).clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    /// Turns to an orthographic view of the same target.
    pub fn look_from(&mut self, viewpoint: Viewpoint) {
        let toward = viewpoint.toward_camera();
        (self.yaw, self.pitch, self.orthographic) = (toward.x.atan2(toward.z), toward.y * FRAC_PI_2, true);
    }

    /// The axis that it looks along, if it does.
    pub fn viewpoint(&self) -> Option<Viewpoint> {
        let toward = self.rotation() * Vec3::Z;
        Viewpoint::ALL.into_iter().find(|viewpoint| viewpoint.toward_camera().abs_diff_eq(toward, 1e-4))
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
        let lean = if self.orthographic { Vec2::ZERO } else { slope };
        let [low, high] = [-1.0, 1.0].map(|side| {
            let reach = corners.clone().map(|seen| side * seen.truncate() + lean * seen.z);
            side * reach.fold(Vec2::MIN, Vec2::max)
        });
        let depth = Bounds::of(corners).centre().z;
        let distance = ((high - low) / (2.0 * slope)).max_element() - if self.orthographic { 0.0 } else { depth };
        let target = self.rotation() * low.midpoint(high).extend(depth);
        if distance.is_finite() && target.is_finite() {
            (self.distance, self.target) = (distance.clamp(0.5, 1e5), target.to_array());
        }
    }

    /// The camera as it maps the world onto a picture of `size`.
    pub fn lens(&self, size: Vec2) -> Lens {
        Lens::new(self.target.into(), self.rotation(), self.distance, self.orthographic, size)
    }
}

/// A view along an axis, named after the side of the figure that it shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Viewpoint {
    Front,
    Back,
    #[value(alias = "side")]
    Left,
    Right,
    Top,
    Bottom,
}

impl Viewpoint {
    /// In opposite pairs.
    pub const ALL: [Self; 6] = [Self::Front, Self::Back, Self::Left, Self::Right, Self::Top, Self::Bottom];

    pub fn name(self) -> &'static str {
        ["Front", "Back", "Left", "Right", "Top", "Bottom"][self as usize]
    }

    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }

    pub fn toward_camera(self) -> Vec3 {
        [Vec3::Z, Vec3::NEG_Z, Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y][self as usize]
    }
}
