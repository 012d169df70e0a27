//! The light and the camera, as the undo history holds them.

use glam::Vec3;

use super::{Camera, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Look {
    /// The sun's angles and colour, and the background.
    Light([f32; 2], [u8; 3], [u8; 3]),
    /// With where the followed joint was, since it may travel on before the step is undone.
    Camera(Camera, Option<Vec3>),
}

impl Look {
    /// What the Undo menu calls a change to it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Light(..) => "light",
            Self::Camera(..) => "camera move",
        }
    }
}

impl View {
    /// The light, then the camera.
    pub(in crate::document) fn looks(&self) -> [Look; 2] {
        let light = Look::Light(self.display.sun, self.display.sun_color, self.display.background);
        [light, Look::Camera(self.camera, self.anchor())]
    }

    pub(in crate::document) fn swap_look(&mut self, look: &mut Look) {
        let [light, camera] = self.looks();
        match *look {
            Look::Light(sun, color, background) => {
                (self.display.sun, self.display.sun_color, self.display.background) = (sun, color, background);
                *look = light;
            }
            Look::Camera(earlier, anchor) => {
                self.camera = earlier;
                self.camera.shift(self.anchor().zip(anchor).map_or(Vec3::ZERO, |(now, then)| now - then));
                self.hold_still();
                *look = camera;
            }
        }
    }

    fn anchor(&self) -> Option<Vec3> {
        self.followed.map(|followed| followed.last * followed.axes)
    }
}
