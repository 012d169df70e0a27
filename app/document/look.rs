//! What is drawn, and in what light.

use glam::{Quat, Vec3};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Look {
    pub mesh: bool,
    /// The bones, seen through the mesh. A figure with no mesh showing always has them.
    pub skeleton: bool,
    /// The same for the joints.
    pub handles: bool,
    pub names: bool,
    pub axes: bool,
    pub wireframe: bool,
    pub ground: bool,
    pub captions: bool,
    pub dual_quaternions: bool,
    /// Degrees about +Y from +Z, and above the horizon.
    pub sun: [f32; 2],
    /// sRGB.
    pub sun_color: [u8; 3],
    /// sRGB.
    pub background: [u8; 3],
}

impl Default for Look {
    fn default() -> Self {
        Self {
            mesh: true,
            skeleton: false,
            handles: false,
            names: false,
            axes: false,
            wireframe: false,
            ground: true,
            captions: true,
            dual_quaternions: false,
            sun: [-30.0, 55.0],
            sun_color: [255, 247, 235],
            background: [38, 42, 50],
        }
    }
}

impl Look {
    pub fn toward_sun(&self) -> Vec3 {
        let [around, above] = self.sun.map(f32::to_radians);
        Quat::from_rotation_y(around) * Quat::from_rotation_x(-above) * Vec3::Z
    }

    pub fn is_on(mut self, toggle: Toggle) -> bool {
        *self.switch(toggle)
    }

    pub fn switch(&mut self, toggle: Toggle) -> &mut bool {
        match toggle {
            Toggle::Mesh => &mut self.mesh,
            Toggle::Skeleton => &mut self.skeleton,
            Toggle::Handles => &mut self.handles,
            Toggle::Names => &mut self.names,
            Toggle::Axes => &mut self.axes,
            Toggle::Wireframe => &mut self.wireframe,
            Toggle::Ground => &mut self.ground,
            Toggle::Captions => &mut self.captions,
            Toggle::DualQuaternions => &mut self.dual_quaternions,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Toggle {
    Mesh,
    Skeleton,
    #[value(name = "joints")]
    Handles,
    Names,
    Axes,
    Wireframe,
    Ground,
    Captions,
    DualQuaternions,
}

impl Toggle {
    pub const ALL: [Self; 9] = [
        Self::Axes,
        Self::Names,
        Self::Mesh,
        Self::Skeleton,
        Self::Handles,
        Self::Wireframe,
        Self::Ground,
        Self::Captions,
        Self::DualQuaternions,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mesh => "Mesh",
            Self::Skeleton => "Skeleton",
            Self::Handles => "Joints",
            Self::Names => "Names",
            Self::Axes => "Axes",
            Self::Wireframe => "Wireframe",
            Self::Ground => "Ground",
            Self::Captions => "Captions",
            Self::DualQuaternions => "Dual quaternions",
        }
    }
}
