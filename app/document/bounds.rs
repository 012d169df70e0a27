//! Axis-aligned bounding boxes.

use glam::{Affine3A, BVec3, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Bounds {
    /// Skips points that are not finite. With none left, it is the origin.
    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        let boxes = points.into_iter().filter(|point| point.is_finite()).map(|point| Self { low: point, high: point });
        boxes.reduce(Self::union).unwrap_or(Self { low: Vec3::ZERO, high: Vec3::ZERO })
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn centre(self) -> Vec3 {
        self.low.midpoint(self.high)
    }

    pub fn size(self) -> Vec3 {
        self.high - self.low
    }

    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|i| Vec3::select(BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.high, self.low))
    }

    pub fn transformed(self, transform: Affine3A) -> Self {
        Self::of(self.corners().map(|corner| transform.transform_point3(corner)))
    }
}
