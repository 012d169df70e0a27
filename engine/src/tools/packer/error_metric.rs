//! The packer's error metric: the displacement of virtual vertices near each node.

use glam::{Mat3A, Vec3A};

use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::PoseIndex;
use crate::model::pose::Matrix;
use crate::model::time::KeySample;
use crate::runtime::pipeline::{HierarchyState, Kernels};

/// The distance from a node to its virtual vertices.
const SKIN_METRES: f64 = 0.03;

pub(super) struct ErrorMetric {
    pub exact: HierarchyState,
    pub approximate: HierarchyState,
    /// That distance in each node's own frame.
    pub radii: Vec<f32>,
}

impl ErrorMetric {
    pub fn new(character: &Character, kernels: Kernels) -> Result<Self, Error> {
        let mut exact = HierarchyState::with_kernels(character.hierarchy(), kernels);
        exact.update(&character.pool, KeySample::pose(PoseIndex::BASE))?;
        let skin = (SKIN_METRES / character.space.unit.value().metres()) as f32;
        // Under a rest scale of 0.01, the distance is 100 times as large in the node's frame.
        let radius = |rest| Some(skin / size(rest)).filter(|radius| radius.is_finite()).unwrap_or(skin);
        Ok(Self { radii: exact.object().iter().map(radius).collect(), approximate: exact.clone(), exact })
    }

    /// An upper bound on the displacement of any virtual vertex. Infinite if a pose is not finite.
    pub fn error(&self) -> f32 {
        let pairs = self.exact.object().iter().zip(self.approximate.object());
        pairs.zip(&self.radii).fold(0.0, |worst, ((exact, approximate), radius)| {
            let (exact, approximate) = (exact.to_affine(), approximate.to_affine());
            let error = exact.translation.distance(approximate.translation)
                + radius * greatest_stretch(exact.matrix3 - approximate.matrix3);
            if error.is_finite() { error.max(worst) } else { f32::INFINITY }
        })
    }

    /// An error that 32-bit arithmetic alone could make in the exact pose.
    pub fn noise(&self) -> f32 {
        let farthest = self.exact.object().iter().map(|matrix| matrix.translation().abs().max_element());
        let skin = self.exact.object().iter().zip(&self.radii).map(|(matrix, radius)| size(matrix) * radius);
        farthest.chain(skin).fold(0.0, f32::max) * 16.0 * f32::EPSILON
    }
}

/// The length of the longest axis.
pub(super) fn size(matrix: &Matrix) -> f32 {
    let Mat3A { x_axis, y_axis, z_axis } = matrix.to_affine().matrix3;
    Vec3A::new(x_axis.length_squared(), y_axis.length_squared(), z_axis.length_squared()).max_element().sqrt()
}

/// An upper bound on the largest singular value, within a third of it.
fn greatest_stretch(matrix: Mat3A) -> f32 {
    let Mat3A { x_axis, y_axis, z_axis } = matrix.transpose() * matrix;
    (x_axis.length_squared() + y_axis.length_squared() + z_axis.length_squared()).sqrt().sqrt()
}
