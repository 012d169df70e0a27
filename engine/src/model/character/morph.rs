//! Morph targets, and the weights that drive them.

use glam::Vec3;

use crate::model::error::{Error, check_index, check_size};
use crate::model::time::Clip;

/// Offsets that are added to some of a mesh's vertices, times a weight, before skinning.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[doc(alias = "BlendShape", alias = "ShapeKey")]
pub struct MorphTarget {
    /// As the file has it. It may be empty.
    pub name: String,
    /// The indices of the vertices that it changes, in rising order.
    pub vertices: Vec<u32>,
    /// An offset for each of those vertices.
    pub positions: Vec<Vec3>,
    /// Empty, or an offset for each of their normals.
    pub normals: Vec<Vec3>,
    /// The same for their tangents, which are kept only for export.
    pub(crate) tangents: Vec<Vec3>,
}

impl MorphTarget {
    /// A target from pairs of a vertex index and its offset, in rising order of index.
    pub fn new(name: impl Into<String>, offsets: impl IntoIterator<Item = (u32, Vec3)>) -> Self {
        let (vertices, positions) = offsets.into_iter().unzip();
        Self { name: name.into(), vertices, positions, ..Self::default() }
    }

    pub(super) fn validate(&self, vertex_count: usize) -> Result<(), Error> {
        check_size("the number of a morph target's offsets", self.vertices.len(), self.positions.len())?;
        for offsets in [&self.normals, &self.tangents].into_iter().filter(|offsets| !offsets.is_empty()) {
            check_size("the number of a morph target's normals or tangents", self.vertices.len(), offsets.len())?;
        }
        if let Some(pair) = self.vertices.windows(2).find(|pair| pair[0] >= pair[1]) {
            return Err(Error::invalid("a morph target's vertices", "in rising order", pair));
        }
        let mut offsets = self.positions.iter().chain(&self.normals).chain(&self.tangents);
        if let Some(bad) = offsets.find(|offset| !offset.is_finite()) {
            return Err(Error::invalid("a morph target's offset", "finite", bad.to_array()));
        }
        self.vertices.last().map_or(Ok(()), |&last| check_index("vertex", last as usize, vertex_count))
    }
}

/// What sets one morph target's weight. Meshes that name the same curve move together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MorphWeight {
    /// The name of the [float curve](crate::clip::Curve) that animates it.
    pub curve: String,
    /// The weight at rest, and in a clip without that curve. Finite.
    pub default: f32,
}

impl MorphWeight {
    /// A weight with that curve and default.
    pub fn new(curve: impl Into<String>, default: f32) -> Self {
        Self { curve: curve.into(), default }
    }

    /// The weight at a time in seconds, which is clamped to the clip.
    /// [`Animator::morph_weights`](crate::Animator::morph_weights) blends several clips.
    pub fn at(&self, clip: &Clip, seconds: f64) -> f32 {
        let curve = clip.annotations().curve(&self.curve);
        curve.map_or(self.default, |curve| curve.value_at(seconds.min(clip.duration()).max(0.0)))
    }
}
