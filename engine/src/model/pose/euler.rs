//! Euler angles, to quaternions and back.

use glam::{DMat3, DQuat, DVec3, Quat, Vec3};

use crate::model::error::Error;

/// How three angles make a rotation. The letters are the product from left to right:
/// `Zyx` is Rz·Ry·Rx on column vectors.
///
/// Angles are always degrees, and always listed as x, y, z, whatever the order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum EulerOrder {
    /// Rx·Ry·Rz
    Xyz,
    /// Rx·Rz·Ry
    Xzy,
    /// Ry·Rx·Rz
    Yxz,
    /// Ry·Rz·Rx
    Yzx,
    /// Rz·Rx·Ry
    Zxy,
    /// Rz·Ry·Rx
    #[default]
    Zyx,
}

impl EulerOrder {
    /// The six orders.
    pub const ALL: [Self; 6] = [Self::Xyz, Self::Xzy, Self::Yxz, Self::Yzx, Self::Zxy, Self::Zyx];

    /// The axes from left to right, with x as 0.
    #[inline]
    pub const fn axes(self) -> [usize; 3] {
        match self {
            Self::Xyz => [0, 1, 2],
            Self::Xzy => [0, 2, 1],
            Self::Yxz => [1, 0, 2],
            Self::Yzx => [1, 2, 0],
            Self::Zxy => [2, 0, 1],
            Self::Zyx => [2, 1, 0],
        }
    }

    /// 1 where the axes run x, y, z in a cycle, and -1 where they run against it.
    fn parity(self) -> f64 {
        let [i, j, _] = self.axes();
        if (i + 1) % 3 == j { 1.0 } else { -1.0 }
    }

    /// The rotation that the angles describe.
    pub fn to_quat(self, degrees: Vec3) -> Quat {
        let [i, j, k] = self.axes();
        let half = |axis: usize| (f64::from(degrees[axis]).to_radians() / 2.0).sin_cos();
        let ((si, ci), (sj, cj), (sk, ck)) = (half(i), half(j), half(k));
        let parity = self.parity();
        let mut q = [0.0; 4];
        q[i] = si * cj * ck + parity * ci * sj * sk;
        q[j] = ci * sj * ck - parity * si * cj * sk;
        q[k] = ci * cj * sk + parity * si * sj * ck;
        q[3] = ci * cj * ck - parity * si * sj * sk;
        DQuat::from_array(q).as_quat()
    }

    /// Angles that describe `rotation`: the middle one within ±90°, the others within ±180°.
    /// At gimbal lock the last one is 0.
    pub fn to_angles(self, rotation: Quat) -> Vec3 {
        let [i, j, k] = self.axes();
        let matrix = DMat3::from_quat(rotation.as_dquat().normalize());
        let at = |row: usize, column: usize| matrix.col(column)[row];
        let parity = self.parity();
        let cos_middle = at(i, i).hypot(at(i, j));
        let mut radians = DVec3::ZERO;
        radians[j] = (parity * at(i, k)).atan2(cos_middle);
        // Below this, f32 rounding alone would decide how the outer angles share the turn.
        if cos_middle > 1e-6 {
            radians[i] = (-parity * at(j, k)).atan2(at(k, k));
            radians[k] = (-parity * at(i, j)).atan2(at(i, i));
        } else {
            radians[i] = (parity * at(k, j)).atan2(at(j, j));
        }
        // Adding zero turns -0 into 0.
        radians.map(f64::to_degrees).as_vec3() + Vec3::ZERO
    }

    /// Of all the angles that describe `rotation`, those closest to `near`.
    /// Use it to keep a curve continuous past ±180°.
    pub fn to_angles_near(self, rotation: Quat, near: Vec3) -> Vec3 {
        let principal = self.to_angles(rotation);
        let middle = self.axes()[1];
        let mut flipped = principal + 180.0;
        flipped[middle] = 180.0 - principal[middle];
        let [a, b] = [principal, flipped].map(|angles| angles + ((near - angles) / 360.0).round() * 360.0);
        if a.distance_squared(near) <= b.distance_squared(near) { a } else { b }
    }
}

impl std::fmt::Display for EulerOrder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&self.axes().map(|axis| ["X", "Y", "Z"][axis]).concat())
    }
}

/// Reads three letters, in either case.
impl std::str::FromStr for EulerOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|order| order.to_string().eq_ignore_ascii_case(text));
        found.ok_or_else(|| Error::invalid("an Euler order", "X, Y and Z, each once", text))
    }
}
