//! Fallback weights for mesh parts from which no bone is visible, such as clothes, buttons and stray vertices.

use glam::Vec3;

use super::bones::segment_parameter;
use super::joint_weights::JointWeights;
use crate::tools::geometry::Welded;

/// Weight transfer: each flagged point takes the interpolated weights of the closest point on the unflagged surface.
pub(super) fn attach(welded: &Welded, needs_fallback: &[bool], shares: &mut [JointWeights]) {
    if !needs_fallback.contains(&true) {
        return;
    }
    let firm: Vec<[usize; 3]> =
        welded.triangles.iter().copied().filter(|triangle| !needs_fallback[triangle[0]]).collect();
    let surface = welded.surface(&firm);
    let mut previous = None;
    for &index in welded.spatial_order.iter().filter(|&&index| needs_fallback[index]) {
        let (point, mut least, mut nearest) = (welded.points[index], f32::INFINITY, None);
        let mut visit = |item: usize| {
            let (distance, blend) = nearest_on_triangle(surface.triangles[item], point);
            if distance < least {
                (least, nearest) = (distance, Some((item, blend)));
            }
            least
        };
        // The previous point's triangle is nearly the nearest, so it prunes most of the search.
        let reach = previous.map_or(f32::INFINITY, &mut visit);
        surface.tree.search(reach, |bounds| bounds.distance_squared(point), visit);
        let Some((item, blend)) = nearest else { continue };
        previous = Some(item);
        let mut mixed = JointWeights::new();
        for (corner, part) in firm[item].into_iter().zip(blend.to_array()) {
            for &(joint, weight) in &shares[corner] {
                match mixed.iter_mut().find(|share| share.0 == joint) {
                    Some(share) => share.1 += part * weight,
                    None => mixed.push((joint, part * weight)),
                }
            }
        }
        shares[index] = mixed;
    }
}

/// The squared distance to a triangle's nearest point, and that point's barycentric coordinates.
fn nearest_on_triangle(corners: [Vec3; 3], point: Vec3) -> (f32, Vec3) {
    let [a, b, c] = corners.map(|corner| corner - point);
    let measured = |blend: Vec3| ((a * blend.x + b * blend.y + c * blend.z).length_squared(), blend);
    let normal = (b - a).cross(c - a).normalize_or_zero();
    let areas = Vec3::new(b.cross(c).dot(normal), c.cross(a).dot(normal), a.cross(b).dot(normal));
    if areas.min_element() > 0.0 {
        return measured(areas / areas.element_sum());
    }
    let on_edge = |[from, to]: [usize; 2]| {
        measured(Vec3::AXES[from].lerp(Vec3::AXES[to], segment_parameter([corners[from], corners[to]], point)))
    };
    [[1, 2], [2, 0]]
        .map(on_edge)
        .into_iter()
        .fold(on_edge([0, 1]), |best, next| if next.0 < best.0 { next } else { best })
}
