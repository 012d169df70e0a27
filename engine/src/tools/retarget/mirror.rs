//! Pose mirroring.

use glam::{Mat3, Vec3};

use super::body::{self, Body};
use super::label::{LEFT, RIGHT};
use super::posture::Posture;
use super::retarget_rig::RetargetRig;
use super::tree::Tree;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::pose::{HierarchyPose, HierarchyPoseRef, Trs};
use crate::runtime::pipeline::Kernels;

/// The mirror image of a pose, left for right. Both are deltas from the rest pose, as a key pose or a
/// state's [`sample`](crate::HierarchyState::sample) is. Mirroring twice gives the pose back.
///
/// The mirror plane is the character's sagittal plane in the rest pose. Joints may have any local axes.
/// Fails if the character is not valid, or if `pose` has the wrong number of nodes.
pub fn mirror_pose(character: &Character, pose: HierarchyPoseRef<'_>) -> Result<HierarchyPose, Error> {
    character.validate()?;
    Mirror::new(character).apply(pose)
}

/// A character's analysis, kept to mirror many poses.
pub(crate) struct Mirror<'a> {
    character: &'a Character,
    rig: RetargetRig<'a>,
    twins: Vec<NodeIndex>,
}

impl<'a> Mirror<'a> {
    pub fn new(character: &'a Character) -> Self {
        let (tree, limbs) = body::analyse(character);
        let rig = RetargetRig::new(&tree, Body::of(limbs));
        Self { character, twins: twins(&tree, rig.body), rig }
    }

    pub fn apply(&self, pose: HierarchyPoseRef<'_>) -> Result<HierarchyPose, Error> {
        let (base, rig) = (self.character.pool.base(), &self.rig);
        let mut result = HierarchyPose::new(base.node_count());
        Kernels::baseline().concatenate(base, pose, &mut result)?;
        let before = Posture::new(self.character.hierarchy(), result.view());

        let flip = Mat3::from_diagonal(Vec3::new(-1.0, 1.0, 1.0));
        let mirror = rig.stance * flip * rig.stance.transpose();
        let mut after = before.clone();
        for (node, &twin) in before.nodes().zip(&self.twins) {
            let (own, other) = (rig.reference.local(node), before.local(twin).delta_from(&rig.reference.local(twin)));
            let axes = rig.axes_for(node, mirror * rig.frame_in(&before, twin) * flip);
            let step = mirror * before.parent(twin).object.transform_vector3(other.translation);
            // Each scale component goes to the axis of this node that lines up with the twin's.
            let like = (axes.transpose() * mirror * before.axes(twin)).abs().transpose();
            let scale = own.scale * Vec3::from([0, 1, 2].map(|axis| other.scale.abs()[like.col(axis).max_position()]));
            let parent = after.parent(node);
            let translation = own.translation + parent.step_for(step);
            after.set(node, Trs { translation, rotation: parent.rotation_for(axes, scale), scale });
            result.set_trs(node, after.local(node).delta_from(&base.trs(node)))?;
        }
        Ok(result)
    }
}

/// Each node's counterpart on the other side. A centre node maps to itself.
fn twins(tree: &Tree<'_>, body: Option<Body>) -> Vec<NodeIndex> {
    let mut pairs = tree.character.hierarchy().mirror_pairs();
    // Limbs with no side in their names are paired node for node, from where they leave the trunk.
    for [left, right] in body.iter().flat_map(|body| [body.shoulders(), Some(body.hip_joints())]).flatten() {
        let fork = tree.common_ancestor(left, right);
        let branch =
            |node| tree.upward(node).take_while(|&n| Some(n) != fork).last().map_or(&[][..], |n| tree.subtree(n));
        let branches = [branch(left), branch(right)];
        if branches[LEFT].len() == branches[RIGHT].len() {
            pairs.extend(branches[LEFT].iter().zip(branches[RIGHT]).map(|(&left, &right)| [left, right]));
        }
    }
    let mut twins: Vec<_> = tree.posture.nodes().collect();
    for [left, right] in pairs {
        if twins[left.get()] == left && twins[right.get()] == right {
            twins.swap(left.get(), right.get());
        }
    }
    twins
}
