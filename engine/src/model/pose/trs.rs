//! One node's pose with its rotation as a quaternion.

use glam::{Affine3A, DMat3, DQuat, DVec3, Quat, Vec3};

/// Translation, rotation and scale: a [`SpatialPose`](crate::SpatialPose) as the kernels see it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "Transform")]
pub struct Trs {
    /// Applied last.
    pub translation: Vec3,
    /// Of unit length.
    pub rotation: Quat,
    /// Applied first.
    pub scale: Vec3,
}

impl Trs {
    /// The identity.
    pub const IDENTITY: Self = Self { translation: Vec3::ZERO, rotation: Quat::IDENTITY, scale: Vec3::ONE };

    /// T·R·S.
    #[inline]
    pub fn to_affine(&self) -> Affine3A {
        Affine3A::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }

    /// Decomposes a matrix. A mirror becomes a negative x scale. Shear is dropped, keeping the
    /// direction of x. An axis that is scaled to nothing is rebuilt from the others.
    pub fn from_affine(affine: Affine3A) -> Self {
        let mut axes = affine.matrix3.to_cols_array_2d().map(|axis| Vec3::from(axis).as_dvec3());
        let mut scale = DVec3::from(axes.map(DVec3::length));
        if axes[0].cross(axes[1]).dot(axes[2]) < 0.0 {
            axes[0] = -axes[0];
            scale.x = -scale.x;
        }
        let rotation = DQuat::from_mat3(&orthonormal(axes)).normalize().as_quat();
        Self { translation: affine.translation.into(), rotation, scale: scale.as_vec3() }
    }

    /// The delta that, concatenated onto `base`, gives this pose. Where the base's scale is 0,
    /// the delta's is 1.
    pub fn delta_from(&self, base: &Self) -> Self {
        Self {
            translation: self.translation - base.translation,
            rotation: base.rotation.conjugate() * self.rotation,
            scale: Vec3::select(base.scale.cmpeq(Vec3::ZERO), Vec3::ONE, self.scale / base.scale),
        }
    }
}

impl Default for Trs {
    fn default() -> Self {
        Self::IDENTITY
    }
}

/// A right-handed frame that follows the first two usable axes.
fn orthonormal(axes: [DVec3; 3]) -> DMat3 {
    let units = axes.map(DVec3::normalize_or_zero);
    let Some(first) = (0..3).find(|&axis| units[axis] != DVec3::ZERO) else {
        return DMat3::IDENTITY;
    };
    let (next, last) = ((first + 1) % 3, (first + 2) % 3);
    let across = |axis: usize| {
        let rest = units[axis].reject_from_normalized(units[first]);
        (rest.length_squared() > 1e-12).then(|| rest.normalize())
    };
    let mut frame = units;
    frame[next] = across(next)
        .or_else(|| across(last).map(|last| last.cross(units[first])))
        .unwrap_or_else(|| DQuat::from_rotation_arc(DVec3::AXES[first], units[first]) * DVec3::AXES[next]);
    frame[last] = frame[first].cross(frame[next]);
    DMat3::from_cols(frame[0], frame[1], frame[2])
}
