//! Display settings: what is drawn, and the lighting.

use glam::{Quat, Vec3};
use serde::{Deserialize, Serialize};
use sinew_engine::Skinning;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct DisplaySettings {
    pub mesh: bool,
    /// The bones, seen through the mesh. A figure with no mesh showing always has them.
    pub skeleton: bool,
    /// The same for the joints.
    pub joints: bool,
    pub names: bool,
    pub axes: bool,
    pub wireframe: bool,
    pub ground: bool,
    pub captions: bool,
    pub dual_quaternions: bool,
    pub bone_frames: bool,
    pub in_place: bool,
    pub surface: Surface,
    /// Degrees about +Y from +Z, and above the horizon.
    pub sun: [f32; 2],
    /// sRGB.
    pub sun_color: [u8; 3],
    /// sRGB.
    pub background: [u8; 3],
}

impl Default for DisplaySettings {
    fn default() -> Self {
        Self {
            mesh: true,
            skeleton: false,
            joints: false,
            names: false,
            axes: false,
            wireframe: false,
            ground: true,
            captions: true,
            dual_quaternions: false,
            bone_frames: false,
            in_place: false,
            surface: Surface::default(),
            sun: [-30.0, 55.0],
            sun_color: [255, 247, 235],
            background: [38, 42, 50],
        }
    }
}

impl DisplaySettings {
    pub fn toward_sun(&self) -> Vec3 {
        let [around, above] = self.sun.map(f32::to_radians);
        Quat::from_rotation_y(around) * Quat::from_rotation_x(-above) * Vec3::Z
    }

    pub fn skinning(&self) -> Skinning {
        if self.dual_quaternions { Skinning::DualQuaternion } else { Skinning::Linear }
    }

    pub fn is_on(mut self, toggle: Toggle) -> bool {
        *self.switch(toggle)
    }

    pub fn switch(&mut self, toggle: Toggle) -> &mut bool {
        match toggle {
            Toggle::Mesh => &mut self.mesh,
            Toggle::Skeleton => &mut self.skeleton,
            Toggle::Joints => &mut self.joints,
            Toggle::Names => &mut self.names,
            Toggle::Axes => &mut self.axes,
            Toggle::Wireframe => &mut self.wireframe,
            Toggle::Ground => &mut self.ground,
            Toggle::Captions => &mut self.captions,
            Toggle::DualQuaternions => &mut self.dual_quaternions,
            Toggle::BoneFrames => &mut self.bone_frames,
            Toggle::InPlace => &mut self.in_place,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Toggle {
    Mesh,
    Skeleton,
    Joints,
    Names,
    Axes,
    Wireframe,
    Ground,
    Captions,
    DualQuaternions,
    BoneFrames,
    InPlace,
}

impl Toggle {
    pub const GENERAL: [Self; 6] =
        [Self::InPlace, Self::Axes, Self::Names, Self::BoneFrames, Self::Ground, Self::Captions];
    /// The rest, which change nothing without a mesh.
    pub const OF_MESHES: [Self; 5] = [Self::Mesh, Self::Skeleton, Self::Joints, Self::Wireframe, Self::DualQuaternions];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mesh => "Mesh",
            Self::Skeleton => "Skeleton",
            Self::Joints => "Joints",
            Self::Names => "Names",
            Self::Axes => "Axes",
            Self::Wireframe => "Wireframe",
            Self::Ground => "Ground",
            Self::Captions => "Captions",
            Self::DualQuaternions => "Dual quaternions",
            Self::BoneFrames => "Bone frames",
            Self::InPlace => "In place",
        }
    }

    pub fn about(self) -> &'static str {
        match self {
            Self::Mesh => "Show the surface",
            Self::Skeleton => "Show the bones through the mesh",
            Self::Joints => "Show the joints through the mesh",
            Self::Names => "Label the joints",
            Self::Axes => "Show each joint's axes: x red, y green, z blue",
            Self::Wireframe => "Show the edges of the triangles",
            Self::Ground => "Show the ground and the shadows on it",
            Self::Captions => "Name each actor, under its figure",
            Self::DualQuaternions => "Skin so that twisted limbs keep their volume",
            Self::BoneFrames => "Show each bone's frame: u red, v green, w blue",
            Self::InPlace => "Take out root motion, as a game does",
        }
    }
}

/// How meshes are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Surface {
    #[default]
    Material,
    JointsAlone,
    Points,
    ByBone,
    Weights,
    BoneLocal,
}

impl Surface {
    pub const ALL: [Self; 6] =
        [Self::Material, Self::JointsAlone, Self::Points, Self::ByBone, Self::Weights, Self::BoneLocal];

    pub fn name(self) -> &'static str {
        match self {
            Self::Material => "Materials",
            Self::JointsAlone => "Joints alone",
            Self::Points => "Points, by depth",
            Self::ByBone => "Colour by bone",
            Self::Weights => "This joint's weights",
            Self::BoneLocal => "Bone-local vertices",
        }
    }
}
