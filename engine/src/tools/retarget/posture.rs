//! A pose in both local and model space, for retargeting.

use glam::{Affine3A, Mat3, Quat, Vec3};

use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::model::pose::{HierarchyPoseRef, Trs};

/// A node's model-space transform.
#[derive(Clone, Copy)]
pub(super) struct ModelTransform {
    pub object: Affine3A,
    /// The node's axes at unit length. Unlike a quaternion, they can be mirrored.
    pub axes: Mat3,
}

impl ModelTransform {
    const ORIGIN: Self = Self { object: Affine3A::IDENTITY, axes: Mat3::IDENTITY };

    /// The local rotation that gives these axes to a child that has this scale.
    pub fn rotation_for(&self, axes: Mat3, scale: Vec3) -> Quat {
        Quat::from_mat3(&(self.axes.transpose() * axes * Mat3::from_diagonal(scale.signum()))).normalize()
    }

    /// Converts a model-space offset to this node's local space; zero if the node has zero scale.
    pub fn step_for(&self, step: Vec3) -> Vec3 {
        Some(Mat3::from(self.object.matrix3).inverse() * step).filter(|step| step.is_finite()).unwrap_or_default()
    }
}

/// Every node's local and model-space transform.
#[derive(Clone)]
pub(super) struct Posture<'a> {
    hierarchy: &'a Hierarchy,
    local: Vec<Trs>,
    model: Vec<ModelTransform>,
}

impl<'a> Posture<'a> {
    pub fn new(hierarchy: &'a Hierarchy, local: HierarchyPoseRef<'_>) -> Self {
        let count = hierarchy.node_count();
        let mut posture =
            Self { hierarchy, local: vec![Trs::IDENTITY; count], model: vec![ModelTransform::ORIGIN; count] };
        posture.nodes().for_each(|node| posture.set(node, local.trs(node)));
        posture
    }

    /// Parents first.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeIndex> + use<> {
        (0..self.local.len()).map(NodeIndex::at)
    }

    /// Sets a node's local transform. Its descendants' model-space transforms are stale until they are set too.
    pub fn set(&mut self, node: NodeIndex, local: Trs) {
        let parent = self.parent(node);
        let axes = parent.axes * Mat3::from_quat(local.rotation) * Mat3::from_diagonal(local.scale.signum());
        self.model[node.get()] = ModelTransform { object: parent.object * local.to_affine(), axes };
        self.local[node.get()] = local;
    }

    /// Rotates a node to these model-space axes. Descendants are not updated.
    pub fn turn(&mut self, node: NodeIndex, axes: Mat3) {
        let local = self.local(node);
        self.set(node, Trs { rotation: self.parent(node).rotation_for(axes, local.scale), ..local });
    }

    /// Translates a node by a model-space offset. Descendants are not updated.
    pub fn shift(&mut self, node: NodeIndex, step: Vec3) {
        let local = self.local(node);
        self.set(node, Trs { translation: local.translation + self.parent(node).step_for(step), ..local });
    }

    /// Forward kinematics: recomputes every model-space transform.
    pub fn update_model_space(&mut self) {
        self.nodes().for_each(|node| self.set(node, self.local(node)));
    }

    pub fn local(&self, node: NodeIndex) -> Trs {
        self.local[node.get()]
    }

    pub fn model(&self, node: NodeIndex) -> ModelTransform {
        self.model[node.get()]
    }

    pub fn parent(&self, node: NodeIndex) -> ModelTransform {
        self.hierarchy[node].parent().map_or(ModelTransform::ORIGIN, |parent| self.model(parent))
    }

    pub fn axes(&self, node: NodeIndex) -> Mat3 {
        self.model(node).axes
    }

    pub fn position(&self, node: NodeIndex) -> Vec3 {
        self.model(node).object.translation.into()
    }

    pub fn span(&self, from: NodeIndex, to: NodeIndex) -> Vec3 {
        self.position(to) - self.position(from)
    }

    pub fn midpoint(&self, [a, b]: [NodeIndex; 2]) -> Vec3 {
        self.position(a).midpoint(self.position(b))
    }
}

/// The shortest-arc rotation from one direction to another; the identity if either is zero.
pub(super) fn swing(from: Vec3, to: Vec3) -> Mat3 {
    let arc = from.try_normalize().zip(to.try_normalize()).map(|(from, to)| Quat::from_rotation_arc(from, to));
    Mat3::from_quat(arc.unwrap_or_default().normalize())
}

/// The orthonormal frame with y along `up`, x as near `left` as possible, and z forward. `None` if they
/// are zero or nearly parallel.
pub(super) fn frame(left: Vec3, up: Vec3) -> Option<Mat3> {
    let up = up.try_normalize()?;
    let forward = left.try_normalize()?.cross(up);
    let forward = (forward.length() > 0.1).then(|| forward.normalize())?;
    Some(Mat3::from_cols(up.cross(forward), up, forward))
}
