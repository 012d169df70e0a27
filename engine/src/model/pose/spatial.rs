//! One node's transform, with Euler angles.

use glam::{Affine3A, Mat4, Vec3};

use super::euler::EulerOrder;
use super::trs::Trs;
use crate::model::error::Error;

/// Euler orientation, scale and translation. The default is the identity.
///
/// ```
/// # use sinew_engine::{SpatialPose, glam::Vec3};
/// let turned = SpatialPose { orientation: Vec3::new(0.0, 0.0, 90.0), ..SpatialPose::IDENTITY };
/// assert!(turned.transform().transform_point3(Vec3::X).abs_diff_eq(Vec3::Y, 1e-6));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpatialPose {
    /// Degrees about x, y and z, of any size.
    pub orientation: Vec3,
    /// How the three angles compose.
    pub order: EulerOrder,
    /// Along the node's own axes. A negative component mirrors.
    pub scale: Vec3,
    /// In the parent's frame.
    pub translation: Vec3,
}

impl SpatialPose {
    /// The identity.
    pub const IDENTITY: Self =
        Self { orientation: Vec3::ZERO, order: EulerOrder::Zyx, scale: Vec3::ONE, translation: Vec3::ZERO };

    /// The matrix T·R·S. It is worked out on request, so it cannot be stale.
    pub fn transform(&self) -> Mat4 {
        self.to_trs().to_affine().into()
    }

    /// Restores the values from a matrix, as [`Trs::from_affine`] and [`EulerOrder::to_angles`] do.
    pub fn from_transform(transform: Mat4, order: EulerOrder) -> Self {
        Self::from_trs(Trs::from_affine(Affine3A::from_mat4(transform)), order)
    }

    /// The same pose with a quaternion.
    #[inline]
    pub fn to_trs(&self) -> Trs {
        Trs { translation: self.translation, rotation: self.order.to_quat(self.orientation), scale: self.scale }
    }

    /// The same pose with angles in the given order.
    pub fn from_trs(trs: Trs, order: EulerOrder) -> Self {
        Self { orientation: order.to_angles(trs.rotation), order, scale: trs.scale, translation: trs.translation }
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        let parts =
            [("an orientation", self.orientation), ("a scale", self.scale), ("a translation", self.translation)];
        match parts.into_iter().find(|(_, value)| !value.is_finite()) {
            Some((what, value)) => Err(Error::invalid(what, "finite", value.to_array())),
            None => Ok(()),
        }
    }
}

impl Default for SpatialPose {
    fn default() -> Self {
        Self::IDENTITY
    }
}
