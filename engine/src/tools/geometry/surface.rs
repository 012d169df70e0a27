//! Ray-triangle intersection.

use glam::Vec3;

use super::{AabbTree, Bounds};

/// Triangles with an AABB tree over them.
pub(crate) struct Surface {
    pub triangles: Vec<[Vec3; 3]>,
    pub tree: AabbTree,
}

impl Surface {
    pub fn new(triangles: Vec<[Vec3; 3]>) -> Self {
        let boxes: Vec<Bounds> = triangles.iter().copied().map(Bounds::of).collect();
        Self { tree: AabbTree::new(&boxes), triangles }
    }

    /// The least `t` within `range` at which `origin + t × direction` is on a triangle.
    pub fn first_hit(&self, origin: Vec3, direction: Vec3, range: std::ops::Range<f32>) -> Option<f32> {
        let inverse = direction.recip();
        let entry = |bounds: &Bounds| {
            let (a, b) = ((bounds.low - origin) * inverse, (bounds.high - origin) * inverse);
            // Slab test. A ray in the plane of a box face gives NaN, and that axis is then ignored.
            let along = a.is_nan_mask() | b.is_nan_mask();
            let near = Vec3::select(along, Vec3::MIN, a.min(b)).max_element().max(range.start);
            let far = Vec3::select(along, Vec3::MAX, a.max(b)).min_element();
            if near <= far * 1.00001 { near } else { f32::INFINITY }
        };
        let mut first = range.end;
        self.tree.search(first, entry, |item| {
            first =
                hit(self.triangles[item], origin, direction).filter(|&at| at > range.start).unwrap_or(first).min(first);
            first
        });
        (first < range.end).then_some(first)
    }
}

/// Two-sided Möller-Trumbore intersection. Returns the line's parameter, which may be negative.
pub(crate) fn hit(triangle: [Vec3; 3], origin: Vec3, direction: Vec3) -> Option<f32> {
    // Barycentric tolerance, so that no ray slips between adjacent triangles.
    const OVERLAP: f64 = 1e-7;
    let ([a, b, c], direction) = (triangle.map(|corner| corner.as_dvec3()), direction.as_dvec3());
    let (ab, ac, from_a) = (b - a, c - a, origin.as_dvec3() - a);
    let (across, up) = (direction.cross(ac), from_a.cross(ab));
    let scale = ab.dot(across).recip();
    let (u, v) = (from_a.dot(across) * scale, direction.dot(up) * scale);
    (u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP).then(|| (ac.dot(up) * scale) as f32)
}
