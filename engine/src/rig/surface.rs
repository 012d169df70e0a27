//! Rays against a character's triangles.

use glam::Vec3;

use super::box_tree::{Bounds, BoxTree};
use super::rest::rest_meshes;
use crate::error::check_point;
use crate::{Character, Error, Mesh};

/// The point midway through the first limb that a ray passes through, with the meshes at rest and
/// everything in object space. Shells within the limb, such as a body under clothes, are passed through.
///
/// A ray that meets only one sheet gives that point, and one that meets nothing gives `None`.
/// Fails if the ray is not finite or its direction is zero.
pub fn inside_limb(character: &Character, origin: Vec3, direction: Vec3) -> Result<Option<Vec3>, Error> {
    check_point("a ray's origin", origin)?;
    let refuse = || Error::invalid("a ray's direction", "finite and not zero", direction.to_array());
    let direction = direction.try_normalize().ok_or_else(refuse)?;
    let crossing = |triangle: [Vec3; 3]| {
        let [a, b, c] = triangle;
        Some((hit(triangle, origin, direction).filter(|&at| at >= 0.0)?, (b - a).cross(c - a).dot(direction) < 0.0))
    };
    let mut crossings: Vec<(f32, bool)> = triangles(&rest_meshes(character)?).filter_map(crossing).collect();
    crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A ray through an edge meets both of its triangles, and a two-sided sheet has two at each place.
    crossings.dedup_by(|later, kept| later.0 - kept.0 <= 2e-6 * kept.0);
    let Some(&(entry, inward)) = crossings.first() else { return Ok(None) };
    let mut depth = 0;
    let closing = crossings.iter().find(|(_, facing)| {
        depth += if *facing == inward { 1 } else { -1 };
        depth == 0
    });
    // Where the winding is not consistent the shells never close, and the next crossing has to do.
    let exit = closing.or(crossings.get(1)).map_or(entry, |crossing| crossing.0);
    Ok(Some(origin + direction * entry.midpoint(exit)))
}

/// Every triangle's corners.
pub(super) fn triangles(meshes: &[Mesh]) -> impl Iterator<Item = [Vec3; 3]> {
    meshes.iter().map(Mesh::geometry).flat_map(|geometry| {
        geometry.triangles.iter().map(|triangle| triangle.map(|corner| geometry.positions[corner as usize]))
    })
}

/// Triangles, sorted for many queries.
pub(crate) struct Surface {
    pub triangles: Vec<[Vec3; 3]>,
    pub tree: BoxTree,
}

impl Surface {
    pub fn new(triangles: Vec<[Vec3; 3]>) -> Self {
        let boxes: Vec<Bounds> = triangles.iter().copied().map(Bounds::of).collect();
        Self { tree: BoxTree::new(&boxes), triangles }
    }

    /// The least `t` within `range` at which `origin + t × direction` is on a triangle.
    pub fn first_hit(&self, origin: Vec3, direction: Vec3, range: std::ops::Range<f32>) -> Option<f32> {
        let inverse = direction.recip();
        let entry = |bounds: &Bounds| {
            let (a, b) = ((bounds.low - origin) * inverse, (bounds.high - origin) * inverse);
            // A ray that runs along a face gives NaN, and that axis then rules nothing out.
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

/// Where a line meets a triangle from either side, by Möller and Trumbore's method.
fn hit(triangle: [Vec3; 3], origin: Vec3, direction: Vec3) -> Option<f32> {
    // Triangles overlap by this share of their size, so that no ray slips between two.
    const OVERLAP: f64 = 1e-7;
    let ([a, b, c], direction) = (triangle.map(|corner| corner.as_dvec3()), direction.as_dvec3());
    let (ab, ac, from_a) = (b - a, c - a, origin.as_dvec3() - a);
    let (across, up) = (direction.cross(ac), from_a.cross(ab));
    let scale = ab.dot(across).recip();
    let (u, v) = (from_a.dot(across) * scale, direction.dot(up) * scale);
    (u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP).then(|| (ac.dot(up) * scale) as f32)
}
