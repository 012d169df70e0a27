//! Axis-aligned bounding boxes.

use glam::Vec3;

/// An axis-aligned bounding box (AABB).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Bounds {
    /// With no points, `low` is above `high`.
    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        let empty = Self { low: Vec3::MAX, high: Vec3::MIN };
        points
            .into_iter()
            .fold(empty, |so_far, point| Self { low: so_far.low.min(point), high: so_far.high.max(point) })
    }

    pub fn size(&self) -> Vec3 {
        self.high - self.low
    }

    pub fn centre(&self) -> Vec3 {
        self.low.midpoint(self.high)
    }

    pub fn distance_squared(&self, point: Vec3) -> f32 {
        point.distance_squared(point.max(self.low).min(self.high))
    }
}
