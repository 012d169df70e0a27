//! Joint placement by ray casting into a mesh.

use glam::Vec3;

use crate::model::character::Character;
use crate::model::error::{Error, check_point};
use crate::tools::geometry::hit;
use crate::tools::rest::{rest_meshes, triangles};

/// The point midway through the first limb that a ray passes through, in the rest pose and in model
/// space. Shells within the limb, such as a body under clothes, are passed through.
///
/// A ray that meets only one sheet gives that point, and one that meets nothing gives `None`.
/// Fails if the ray is not finite or its direction is zero.
pub fn inside_limb(character: &Character, origin: Vec3, direction: Vec3) -> Result<Option<Vec3>, Error> {
    let direction = unit_direction(origin, direction)?;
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
    // With inconsistent winding the shells never close, so fall back to the second crossing.
    let exit = closing.or(crossings.get(1)).map_or(entry, |crossing| crossing.0);
    Ok(Some(origin + direction * entry.midpoint(exit)))
}

/// Checks a ray, and normalises its direction.
pub(super) fn unit_direction(origin: Vec3, direction: Vec3) -> Result<Vec3, Error> {
    check_point("a ray's origin", origin)?;
    let refuse = || Error::invalid("a ray's direction", "finite and not zero", direction.to_array());
    direction.try_normalize().ok_or_else(refuse)
}
