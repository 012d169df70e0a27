//! Visibility tests between surface points and bones, by ray casting.

use glam::Vec3;

use super::bones::{Approach, Bones};
use crate::tools::geometry::{Surface, neighbourhood};

/// How many of the nearest bones are tried.
const CANDIDATES: usize = 4;
/// A bone this much farther than the nearest visible one counts as equally near.
const TIE: f32 = 1.0001;

/// The nearest bone that is not occluded from `point`, and any that tie with it.
pub(super) fn nearest_visible(surface: &Surface, bones: &Bones, point: Vec3) -> Vec<Approach> {
    let mut seen: Vec<Approach> = Vec::new();
    for approach in bones.nearest::<CANDIDATES>(point) {
        if seen.first().is_some_and(|first| approach.distance > TIE * first.distance) {
            break;
        }
        // The range leaves out the point's own triangles, and one that the bone ends on.
        let visible =
            approach.distance == 0.0 || surface.first_hit(point, approach.point - point, 1e-3..0.999).is_none();
        if visible && seen.iter().all(|other| other.joint != approach.joint) {
            seen.push(approach);
        }
    }
    seen
}

/// An inside test: whether rays in most directions hit the surface. It tolerates holes and any winding.
pub(super) fn is_inside(surface: &Surface, point: Vec3) -> bool {
    neighbourhood().filter(|way| surface.first_hit(point, way.as_vec3(), 0.0..f32::MAX).is_some()).count() >= 18
}
