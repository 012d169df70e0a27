//! Override and additive layers whose rotations are in model space.

use glam::Quat;

use super::kernels::Kernels;
use super::pose_kernels::Overlay;
use super::scratch::Scratch;
use super::source::PoseSource;
use crate::model::error::{Error, check_size};
use crate::model::index::NodeIndex;
use crate::model::pose::{HierarchyPose, HierarchyPoseRef, LANES, PosePool, Trs};

impl Kernels {
    /// As [`overlay`](Self::overlay), with rotations in model space. An override gives each masked
    /// node the orientation that it has in the layer, however the nodes above it are turned. An
    /// additive layer turns it about the model's axes. Translations and scales blend in local
    /// space, and a node outside the mask follows its parent.
    ///
    /// It borrows two poses from `scratch`.
    #[doc(alias = "mesh_space")]
    pub fn overlay_in_model_space(
        self,
        poses: &impl PoseSource,
        layer: Overlay<'_>,
        scratch: &mut Scratch,
        pose: &mut HierarchyPose,
    ) -> Result<(), Error> {
        let rest = poses.source().rest();
        check_size("the sample pose's node count", rest.node_count(), pose.node_count())?;
        layer.check(rest.node_count())?;
        let [mut wanted, mut local] = [(); 2].map(|()| scratch.take(rest.node_count()));
        model_rotations(rest, layer.pose, &mut wanted);
        if let Some(reference) = layer.reference {
            model_rotations(rest, reference, &mut local);
            multiply(&mut wanted, &local, Quat::conjugate);
            model_rotations(rest, pose.view(), &mut local);
            multiply(&mut wanted, &local, std::convert::identity);
        }
        to_local_layer(rest, layer, pose.view(), &mut wanted, &mut local);
        let applied = self.overlay(Overlay { pose: local.view(), ..layer }, pose);
        scratch.give_back(local);
        scratch.give_back(wanted);
        applied
    }
}

/// Writes the local-space layer that, at full weight, gives the model-space rotations in `model`.
/// The weight is left to the local kernel, so that a fade is even along a chain.
fn to_local_layer(
    rest: &PosePool,
    layer: Overlay<'_>,
    beneath: HierarchyPoseRef<'_>,
    model: &mut HierarchyPose,
    out: &mut HierarchyPose,
) {
    out.blocks.copy_from_slice(layer.pose.blocks);
    for node in 0..rest.node_count() {
        // Earlier nodes of `model` already hold the result, with the mask applied.
        let frame = frame_above(rest, model.view(), node);
        let (beneath, target) = (rotation(beneath, node), frame.conjugate() * rotation(model.view(), node));
        let share = layer.mask.map_or(1.0, |mask| mask.weights()[node]);
        set_rotation(model, node, frame * beneath.lerp(target, share));
        let from_reference = |reference| rotation(reference, node) * beneath.conjugate() * target;
        set_rotation(out, node, layer.reference.map_or(target, from_reference));
    }
}

/// Forward kinematics on rotations alone.
fn model_rotations(rest: &PosePool, sample: HierarchyPoseRef<'_>, out: &mut HierarchyPose) {
    for node in 0..rest.node_count() {
        set_rotation(out, node, frame_above(rest, out.view(), node) * rotation(sample, node));
    }
}

/// The model-space rotation that a node has when its sample rotation is the identity.
fn frame_above(rest: &PosePool, model: HierarchyPoseRef<'_>, node: usize) -> Quat {
    let parent = usize::try_from(rest.hierarchy().parents()[node]);
    parent.map_or(Quat::IDENTITY, |parent| rotation(model, parent)) * rotation(rest.base(), node)
}

fn multiply(left: &mut HierarchyPose, right: &HierarchyPose, map_right: impl Fn(Quat) -> Quat) {
    for node in 0..left.node_count() {
        set_rotation(left, node, rotation(left.view(), node) * map_right(rotation(right.view(), node)));
    }
}

fn rotation(pose: HierarchyPoseRef<'_>, node: usize) -> Quat {
    pose.trs(NodeIndex::at(node)).rotation
}

fn set_rotation(pose: &mut HierarchyPose, node: usize, rotation: Quat) {
    let block = &mut pose.blocks[node / LANES];
    block.set(node % LANES, Trs { rotation, ..block.get(node % LANES) });
}
