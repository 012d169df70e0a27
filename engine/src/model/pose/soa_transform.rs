//! The structure-of-arrays layout that the kernels read: eight nodes at a time, one register for each component.

use glam::{Quat, Vec3};

use super::trs::Trs;

pub(crate) const LANES: usize = 8;

/// One component of eight nodes.
pub(crate) type Lanes = [f32; LANES];

/// The poses of eight nodes. Lanes past the last node hold the identity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct SoaTransform {
    pub rotation: [Lanes; 4],
    pub translation: [Lanes; 3],
    pub scale: [Lanes; 3],
}

impl SoaTransform {
    pub const IDENTITY: Self = Self {
        rotation: [[0.0; LANES], [0.0; LANES], [0.0; LANES], [1.0; LANES]],
        translation: [[0.0; LANES]; 3],
        scale: [[1.0; LANES]; 3],
    };

    /// The rotation comes back as stored, which after interpolation is not of unit length.
    #[inline]
    pub fn get(&self, lane: usize) -> Trs {
        Trs {
            translation: Vec3::from(self.translation.each_ref().map(|lanes| lanes[lane])),
            rotation: Quat::from_array(self.rotation.each_ref().map(|lanes| lanes[lane])),
            scale: Vec3::from(self.scale.each_ref().map(|lanes| lanes[lane])),
        }
    }

    #[inline]
    pub fn set(&mut self, lane: usize, value: Trs) {
        for (lanes, component) in self.rotation.iter_mut().zip(value.rotation.to_array()) {
            lanes[lane] = component;
        }
        for axis in 0..3 {
            self.translation[axis][lane] = value.translation[axis];
            self.scale[axis][lane] = value.scale[axis];
        }
    }
}
