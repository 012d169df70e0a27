//! Which way a standing mesh faces.

use glam::{Mat3, Vec3};

use super::geometry::Bounds;
use super::rest::triangles;
use crate::model::character::Mesh;
use crate::model::space::Axis;

/// The forward axis: perpendicular to the arms, and toward the toes. If the feet are ambiguous, the
/// positive direction in `upright`'s space.
pub(crate) fn facing(meshes: &[Mesh], upright: Mat3) -> Option<Axis> {
    let standing = || triangles(meshes).map(|triangle| triangle.map(|corner| upright * corner));
    let bounds = Bounds::of(standing().flatten());
    let size = bounds.size();
    let section_centre = |share: f32| {
        let height = bounds.low.y + share * size.y;
        let edges = standing().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        let cut = edges.filter(|[from, to]| (from.y < height) != (to.y < height));
        Bounds::of(cut.map(|[from, to]| from.lerp(to, (height - from.y) / (to.y - from.y)))).centre()
    };
    let ahead = if size.z > 1.3 * size.x { Vec3::X } else { Vec3::Z };
    let toes = (section_centre(0.015) - section_centre(0.1)).dot(ahead);
    Axis::nearest(upright.transpose() * if toes < -0.015 * size.y { -ahead } else { ahead })
}
