//! Visibility tests between surface points and bones, by ray casting.

use glam::Vec3;

use super::bones::{Bones, ClosestPoint};
use crate::tools::geometry::{Surface, Welded, neighbourhood};

/// How many of the nearest bones are tried.
const CANDIDATES: usize = 4;
/// A bone this much farther than the nearest visible one counts as equally near.
const TIE: f32 = 1.0001;

/// For each point, the nearest bone that is not occluded, and any that tie with it.
pub(super) fn nearest_visible(welded: &Welded, surface: &Surface, bones: &Bones) -> Vec<Vec<ClosestPoint>> {
    let (mut seen, mut occluders) = (vec![Vec::new(); welded.points.len()], [None; CANDIDATES]);
    for &point in &welded.spatial_order {
        seen[point] = visible_from(welded.points[point], surface, bones, &mut occluders);
    }
    seen
}

/// `occluders` is a shadow cache: what blocked the previous point's rays usually blocks this one's.
fn visible_from(point: Vec3, surface: &Surface, bones: &Bones, occluders: &mut [Option<usize>]) -> Vec<ClosestPoint> {
    let mut seen: Vec<ClosestPoint> = Vec::new();
    for (candidate, occluder) in bones.nearest::<CANDIDATES>(point).zip(occluders) {
        if seen.first().is_some_and(|first| candidate.distance > TIE * first.distance) {
            break;
        }
        // The range leaves out the point's own triangles, and one that the bone ends on.
        let visible =
            candidate.distance == 0.0 || !surface.any_hit(point, candidate.point - point, 1e-3..0.999, occluder);
        if visible && seen.iter().all(|other| other.joint != candidate.joint) {
            seen.push(candidate);
        }
    }
    seen
}

/// An inside test: whether rays in most directions hit the surface. It tolerates holes and any winding.
pub(super) fn is_inside(surface: &Surface, point: Vec3) -> bool {
    neighbourhood().filter(|way| surface.any_hit(point, way.as_vec3(), 0.0..f32::MAX, &mut None)).count() >= 18
}
