//! A borrowed pose that is edited a subtree at a time.

use fearless_simd::dispatch;
use glam::DAffine3;

use super::convert::convert;
use super::forward_kinematics::product;
use super::kernels::Kernels;
use super::soa_math::Trsx8;
use super::source::PoseSource;
use crate::model::error::{Error, check_index, check_size};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::model::pose::{HierarchyPose, HierarchyPoseRef, LANES, Matrix, Trs};

/// A local pose and its model-space matrices, borrowed together so that they stay in agreement.
/// [IK](crate::ik) works on one. A change recomputes only the subtree that it moves.
///
/// If the matrices were all moved after forward kinematics, into the world for instance, the
/// recomputed ones keep that move.
#[derive(Debug)]
pub struct PoseMut<'a> {
    pub(super) kernels: Kernels,
    pub(super) hierarchy: &'a Hierarchy,
    pub(super) base: HierarchyPoseRef<'a>,
    pub(super) local: &'a mut HierarchyPose,
    pub(super) model: &'a mut [Matrix],
    /// A [`HierarchyState`](crate::HierarchyState)'s sample pose and local matrices.
    pub(super) stages: Option<(&'a mut HierarchyPose, &'a mut [Matrix])>,
}

impl<'a> PoseMut<'a> {
    /// `model` holds the result of forward kinematics on `local`. Fails unless both have the
    /// size of the hierarchy. [`HierarchyState::pose_mut`](crate::HierarchyState::pose_mut) borrows a state's.
    pub fn new(
        kernels: Kernels,
        poses: &'a impl PoseSource,
        local: &'a mut HierarchyPose,
        model: &'a mut [Matrix],
    ) -> Result<Self, Error> {
        let rest = poses.source().rest();
        check_size("the local pose's node count", rest.node_count(), local.node_count())?;
        check_size("the number of object matrices", rest.node_count(), model.len())?;
        Ok(Self { kernels, hierarchy: rest.hierarchy(), base: rest.base(), local, model, stages: None })
    }

    /// The hierarchy that it is a pose of.
    pub fn hierarchy(&self) -> &'a Hierarchy {
        self.hierarchy
    }

    /// Each node relative to its parent.
    pub fn local(&self) -> HierarchyPoseRef<'_> {
        self.local.view()
    }

    /// Each node in model space.
    #[doc(alias = "model")]
    pub fn object(&self) -> &[Matrix] {
        self.model
    }

    /// Sets one node's local pose, and recomputes the matrices of its subtree. Fails as
    /// [`HierarchyPose::set_trs`] does.
    pub fn set_local(&mut self, node: NodeIndex, value: Trs) -> Result<(), Error> {
        check_index("node", node.get(), self.model.len())?;
        let above = self.matrix_above(node);
        self.write_local(node, value)?;
        self.update_subtree(node, above);
        Ok(())
    }

    pub(crate) fn base(&self) -> HierarchyPoseRef<'a> {
        self.base
    }

    /// What a node's local matrix is multiplied by: its parent's matrix or, for a root, any move
    /// that was applied after forward kinematics. Call it before changing the node.
    pub(crate) fn matrix_above(&self, node: NodeIndex) -> Option<Matrix> {
        if let Some(parent) = self.hierarchy[node].parent() {
            return Some(self.model[parent.get()]);
        }
        let [model, local] = [self.model[node.get()], self.convert_block(node)[node.get() % LANES]];
        let [wide_model, wide_local]: [DAffine3; 2] = [model, local].map(|matrix| matrix.to_affine().as_daffine3());
        let above = (wide_model * wide_local.inverse()).as_affine3a();
        (model != local && above.is_finite()).then(|| above.into())
    }

    /// Leaves the matrices stale, until [`update_subtree`](Self::update_subtree).
    pub(crate) fn write_local(&mut self, node: NodeIndex, value: Trs) -> Result<(), Error> {
        self.local.set_trs(node, value)?;
        if let Some((sample, _)) = &mut self.stages {
            let delta = self.local.view().trs(node).delta_from(&self.base.trs(node));
            sample.blocks[node.get() / LANES].set(node.get() % LANES, delta);
        }
        Ok(())
    }

    /// Phases 3 and 4 for `top` and its descendants, with the same bits as for a whole pose.
    pub(crate) fn update_subtree(&mut self, top: NodeIndex, above: Option<Matrix>) {
        let (mut block, mut converted) = (top.get() / LANES, self.convert_block(top));
        for node in self.hierarchy.subtree(top) {
            if node.get() / LANES != block {
                (block, converted) = (node.get() / LANES, self.convert_block(node));
            }
            let local = converted[node.get() % LANES];
            if let Some((_, local_matrices)) = &mut self.stages {
                local_matrices[node.get()] = local;
            }
            let parent = if node == top { above } else { self.matrix_above(node) };
            self.model[node.get()] = match parent {
                Some(parent) => dispatch!(self.kernels.level, simd => product(simd, &parent, &local)),
                None => local,
            };
        }
    }

    fn convert_block(&self, node: NodeIndex) -> [Matrix; LANES] {
        let block = &self.local.blocks[node.get() / LANES];
        dispatch!(self.kernels.level, simd => convert(Trsx8::load(simd, block)).to_matrices())
    }
}
