//! Ray-triangle intersection.

use std::ops::Range;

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
    pub fn first_hit(&self, origin: Vec3, direction: Vec3, range: Range<f32>) -> Option<f32> {
        let mut first = range.end;
        self.tree.search(first, entry(origin, direction, range.start), |item| {
            first =
                hit(self.triangles[item], origin, direction).filter(|&at| at > range.start).unwrap_or(first).min(first);
            first
        });
        (first < range.end).then_some(first)
    }

    /// Whether there is a [first hit](Self::first_hit). It stops at any hit, so its cost does not grow with the
    /// number of layers that the ray crosses. `occluder` is a triangle to try first, and is set to the one hit.
    #[cfg(feature = "bind")]
    pub fn any_hit(&self, origin: Vec3, direction: Vec3, range: Range<f32>, occluder: &mut Option<usize>) -> bool {
        let is_hit = |item: usize| {
            hit(self.triangles[item], origin, direction).is_some_and(|at| range.start < at && at < range.end)
        };
        if occluder.is_some_and(is_hit) {
            return true;
        }
        let (entry, mut found) = (entry(origin, direction, range.start), None);
        // Farthest first: a box round the origin often holds only triangles that are behind it.
        let priority =
            |bounds: &Bounds| Some(range.end - entry(bounds)).filter(|&left| left >= 0.0).unwrap_or(f32::INFINITY);
        self.tree.search(f32::MAX, priority, |item| {
            found = found.or_else(|| is_hit(item).then_some(item));
            if found.is_some() { f32::NEG_INFINITY } else { f32::MAX }
        });
        *occluder = found.or(*occluder);
        found.is_some()
    }
}

/// The slab test: the least `t` from `start` at which a ray is in a box, or infinity.
fn entry(origin: Vec3, direction: Vec3, start: f32) -> impl Fn(&Bounds) -> f32 {
    let inverse = direction.recip();
    move |bounds| {
        let (a, b) = ((bounds.low - origin) * inverse, (bounds.high - origin) * inverse);
        // A ray in the plane of a box face gives NaN, and that axis is then ignored.
        let along = a.is_nan_mask() | b.is_nan_mask();
        let near = Vec3::select(along, Vec3::MIN, a.min(b)).max_element().max(start);
        let far = Vec3::select(along, Vec3::MAX, a.max(b)).min_element();
        if near <= far * 1.00001 { near } else { f32::INFINITY }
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
