//! Takes root motion out of a sample pose, before it is blended.

use glam::{DAffine3, DQuat, DVec3};

use crate::model::index::NodeIndex;
use crate::model::portable;
use crate::model::pose::{LANES, SoaTransform, Trs};

/// A node that is moved to cancel root motion. Its ancestors are constant through the clip.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Carrier {
    node: NodeIndex,
    /// From its sample translation to model space, and back.
    frame: DAffine3,
    inverse: DAffine3,
    /// The up axis, in the frame of its sample rotation.
    axis: DVec3,
}

impl Carrier {
    /// `parent` is its parent's model-space matrix. `None` if that has no inverse.
    pub fn new(node: NodeIndex, parent: DAffine3, base: Trs, up: DVec3) -> Option<Self> {
        let frame = parent * DAffine3::from_translation(base.translation.as_dvec3());
        let inverse = frame.inverse();
        // A mirror reverses the sense of a turn.
        let axis = (inverse.matrix3 * up * frame.matrix3.determinant().signum()).try_normalize()?;
        Some(Self { node, frame, inverse, axis: base.rotation.as_dquat().conjugate() * axis })
    }
}

/// A rigid move in model space, applied to a sample pose through its carriers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RootShift<'a> {
    /// In node order.
    pub carriers: &'a [Carrier],
    /// A turn about the up axis, as a quaternion and in radians.
    pub rotation: DQuat,
    pub angle: f64,
    /// Applied after the turn.
    pub translation: DVec3,
}

impl RootShift<'_> {
    /// How many of a pose's first blocks it may change.
    #[inline]
    pub fn block_count(&self) -> usize {
        self.carriers.last().map_or(0, |last| last.node.get() / LANES + 1)
    }

    /// `blocks` starts at the pose's block `first`.
    pub fn apply(&self, first: usize, blocks: &mut [SoaTransform]) {
        for Carrier { node, frame, inverse, axis } in self.carriers {
            let Some(block) = blocks.get_mut((node.get() / LANES).wrapping_sub(first)) else { continue };
            let mut value = block.get(node.get() % LANES);
            let moved = self.rotation * frame.transform_point3(value.translation.as_dvec3()) + self.translation;
            value.translation = inverse.transform_point3(moved).as_vec3();
            value.rotation = portable::about_axis(*axis, self.angle).as_quat() * value.rotation;
            block.set(node.get() % LANES, value);
        }
    }
}
