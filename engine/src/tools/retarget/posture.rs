//! A pose in both local and model space, for retargeting.

use glam::{Affine3A, Mat3, Quat, Vec3};

use crate::model::character::Character;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::model::pose::{HierarchyPoseRef, Trs};

/// A node, and an offset along its axes.
pub(super) type Point = (NodeIndex, Vec3);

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

    pub fn place(&self, (node, offset): Point) -> Vec3 {
        self.position(node) + self.axes(node) * offset
    }

    pub fn span(&self, from: NodeIndex, to: NodeIndex) -> Vec3 {
        self.position(to) - self.position(from)
    }

    pub fn midpoint(&self, [a, b]: [NodeIndex; 2]) -> Vec3 {
        self.position(a).midpoint(self.position(b))
    }
}

/// Each vertex whose strongest bone `counts`: that bone's node, and the model-space offset from it.
pub(super) fn vertices(
    character: &Character,
    posture: &Posture<'_>,
    counts: impl Fn(NodeIndex) -> bool,
) -> impl Iterator<Item = (NodeIndex, Vec3)> {
    let bound = character.meshes.iter().flat_map(|mesh| {
        let bone = |vertex| &mesh.skin().bones()[mesh.skin().influences(vertex)[0].bone as usize];
        mesh.geometry().positions.iter().enumerate().map(move |(vertex, &position)| (bone(vertex), position))
    });
    bound.filter(move |(bone, _)| counts(bone.node)).map(|(bone, position)| {
        let in_node = bone.inverse_bind.to_affine().transform_point3(position);
        (bone.node, posture.model(bone.node).object.transform_vector3(in_node))
    })
}

/// The distance from a point to a bone. The bone stops just short, so that a point on a joint is
/// nearest the bone that starts there.
pub(super) fn distance_to_bone(point: Vec3, [from, to]: [Vec3; 2]) -> f32 {
    let along = (point - from).dot(to - from) / from.distance_squared(to).max(f32::MIN_POSITIVE);
    point.distance(from.lerp(to, along.clamp(0.0, 0.95)))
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
