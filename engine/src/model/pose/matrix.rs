//! The matrix that the pipeline produces.

use glam::{Affine3A, Mat4, Vec3};

/// An affine transform as the top three rows of a 4x4 matrix, for column vectors.
///
/// A slice of these can go to the GPU as it is: in WGSL each is a `mat3x4<f32>`,
/// applied as `vec4(point, 1) * matrix`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "bytemuck", derive(bytemuck::Pod, bytemuck::Zeroable))]
#[repr(C, align(16))]
pub struct Matrix {
    /// Each row ends with its component of the translation.
    pub rows: [[f32; 4]; 3],
}

impl Matrix {
    /// The identity.
    pub const IDENTITY: Self = Self { rows: [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]] };

    /// Where the origin goes.
    #[inline]
    pub fn translation(&self) -> Vec3 {
        Vec3::from(self.rows.map(|row| row[3]))
    }

    /// The same transform as glam's affine type.
    #[inline]
    pub fn to_affine(&self) -> Affine3A {
        Affine3A::from_cols_array_2d(&[0, 1, 2, 3].map(|column| self.rows.map(|row| row[column])))
    }

    /// The same transform with its fourth row.
    #[inline]
    pub fn to_mat4(&self) -> Mat4 {
        self.to_affine().into()
    }
}

impl Default for Matrix {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl From<Affine3A> for Matrix {
    #[inline]
    fn from(affine: Affine3A) -> Self {
        let columns = affine.to_cols_array_2d();
        Self { rows: [0, 1, 2].map(|row| columns.map(|column| column[row])) }
    }
}
