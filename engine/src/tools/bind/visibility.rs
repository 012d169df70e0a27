//! Visibility tests between surface points and bones, by ray casting.

use glam::Vec3;

use super::bones::{Bones, ClosestPoint};
use crate::tools::geometry::{Surface, neighbourhood};

/// How many of the nearest bones are tried.
const CANDIDATES: usize = 4;
/// A bone this much farther than the nearest visible one counts as equally near.
const TIE: f32 = 1.0001;

/// The nearest bone that is not occluded from `point`, and any that tie with it.
pub(super) fn nearest_visible(surface: &Surface, bones: &Bones, point: Vec3) -> Vec<ClosestPoint> {
    let mut seen: Vec<ClosestPoint> = Vec::new();
    for candidate in bones.nearest::<CANDIDATES>(point) {
        if seen.first().is_some_and(|first| candidate.distance > TIE * first.distance) {
            break;
        }
        // The range leaves out the point's own triangles, and one that the bone ends on.
        let visible = candidate.distance == 0.0 || !surface.any_hit(point, candidate.point - point, 1e-3..0.999);
        if visible && seen.iter().all(|other| other.joint != candidate.joint) {
            seen.push(candidate);
        }
    }
    seen
}

/// An inside test: whether rays in most directions hit the surface. It tolerates holes and any winding.
pub(super) fn is_inside(surface: &Surface, point: Vec3) -> bool {
    neighbourhood().filter(|way| surface.any_hit(point, way.as_vec3(), 0.0..f32::MAX)).count() >= 18
}
