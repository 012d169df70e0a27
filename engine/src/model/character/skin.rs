//! Skin bindings: which nodes move each vertex, and by how much.

use crate::model::error::{Error, check_index, check_not_negative};
use crate::model::index::NodeIndex;
use crate::model::pose::Matrix;

/// A skin binding: a node, with its inverse bind matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "SkinBinding")]
pub struct Bone {
    /// The node whose object matrix moves the vertices.
    pub node: NodeIndex,
    /// From the mesh's frame to the node's, in the bind pose.
    #[doc(alias = "bind_pose")]
    pub inverse_bind: Matrix,
}

/// One bone's weight on one vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "bytemuck", derive(bytemuck::Pod, bytemuck::Zeroable))]
#[repr(C)]
pub struct Influence {
    /// An index into [`Skin::bones`].
    pub bone: u32,
    /// In a [`Skin`], above 0, and summing to 1 over a vertex.
    pub weight: f32,
}

/// Bones, and any number of influences for each vertex. A rigid part is a skin of one bone.
#[derive(Clone, Debug, PartialEq)]
pub struct Skin {
    bones: Vec<Bone>,
    influences: Vec<Influence>,
    /// Vertex `i` has `influences[starts[i]..starts[i + 1]]`. Empty for a rigid part.
    starts: Vec<u32>,
}

const WHOLLY_FIRST: Influence = Influence { bone: 0, weight: 1.0 };

impl Skin {
    /// Any number of vertices that are given in `node`'s frame and ride on it.
    pub fn rigid(node: NodeIndex) -> Self {
        let bones = vec![Bone { node, inverse_bind: Matrix::IDENTITY }];
        Self { bones, influences: vec![WHOLLY_FIRST], starts: Vec::new() }
    }

    /// Takes each vertex's influences in turn. Weights of 0 are dropped, a repeated bone is merged,
    /// and the rest are sorted, largest first, and scaled to sum to 1. A vertex that is left with
    /// none follows the first bone.
    ///
    /// Fails with no bones, a bone out of range, a negative weight, or a number that is not finite.
    pub fn weighted<V: IntoIterator<Item = Influence>>(
        bones: Vec<Bone>,
        vertices: impl IntoIterator<Item = V>,
    ) -> Result<Self, Error> {
        if bones.is_empty() {
            return Err(Error::invalid("a skin's number of bones", "1 or more", 0));
        }
        if let Some(bad) = bones.iter().find(|bone| !bone.inverse_bind.to_affine().is_finite()) {
            return Err(Error::invalid("an inverse bind matrix", "finite", bad.inverse_bind.rows));
        }
        let (mut influences, mut starts, mut own) = (Vec::new(), vec![0], Vec::new());
        for vertex in vertices {
            own.extend(vertex.into_iter().filter(|influence| influence.weight != 0.0));
            for influence in &own {
                check_not_negative("a vertex's weight", f64::from(influence.weight))?;
                check_index("bone", influence.bone as usize, bones.len())?;
            }
            normalize(&mut own);
            influences.append(&mut own);
            crate::model::limits::check("influences", influences.len(), u32::MAX as usize)?;
            starts.push(influences.len() as u32);
        }
        Ok(Self { bones, influences, starts })
    }

    /// At least one.
    pub fn bones(&self) -> &[Bone] {
        &self.bones
    }

    /// The node that a rigid part rides on; `None` for a weighted skin.
    pub fn rigid_node(&self) -> Option<NodeIndex> {
        self.starts.is_empty().then(|| self.bones[0].node)
    }

    /// One vertex's influences, largest first. There is at least one.
    ///
    /// # Panics
    /// If the skin is weighted and has no such vertex.
    #[inline]
    pub fn influences(&self, vertex: usize) -> &[Influence] {
        if self.starts.is_empty() {
            return &self.influences;
        }
        &self.influences[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    pub(super) fn vertex_count(&self) -> Option<usize> {
        self.starts.len().checked_sub(1)
    }
}

fn normalize(influences: &mut Vec<Influence>) {
    let total: f64 = influences.iter().map(|influence| f64::from(influence.weight)).sum();
    // Weights that already sum to 1 keep their bits, so that saving and loading changes nothing.
    if (total - 1.0).abs() > 1e-6 {
        for influence in influences.iter_mut() {
            influence.weight = (f64::from(influence.weight) / total) as f32;
        }
    }
    influences.retain(|influence| influence.weight > 0.0);
    influences.sort_by_key(|influence| influence.bone);
    influences.dedup_by(|later, kept| {
        let same = later.bone == kept.bone;
        if same {
            kept.weight += later.weight;
        }
        same
    });
    influences.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    if influences.is_empty() {
        influences.push(WHOLLY_FIRST);
    }
}
