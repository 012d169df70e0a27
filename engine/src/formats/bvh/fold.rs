//! Converts poses for BVH, whose skeleton has no scale and no rest rotation.
//!
//! Model-space joint positions are preserved, in the rest pose and in motion. Each joint's rest axes
//! become the model axes, and scale is baked into the translations of its descendants.

use glam::{DMat3, DQuat, DVec3};

use crate::model::error::Error;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::{HierarchyPose, PosePool};
use crate::model::time::KeySample;
use crate::runtime::pipeline::Kernels;

/// One joint relative to its parent, as BVH has it.
#[derive(Clone, Copy, Default)]
pub(super) struct Folded {
    pub position: DVec3,
    pub rotation: DQuat,
}

pub(super) struct PoseConverter<'a> {
    pool: &'a PosePool,
    /// Each node's model-space rotation in the rest pose.
    rest: Vec<DQuat>,
    sample: HierarchyPose,
    /// The scale and shear of each node's model-space matrix.
    stretch: Vec<DMat3>,
    folded: Vec<Folded>,
}

impl<'a> PoseConverter<'a> {
    pub fn new(pool: &'a PosePool) -> Self {
        let count = pool.node_count();
        let mut rest = Vec::<DQuat>::with_capacity(count);
        for node in pool.hierarchy().nodes() {
            let above = node.parent().map_or(DQuat::IDENTITY, |parent| rest[parent.get()]);
            rest.push((above * pool.base().trs(node.index()).rotation.as_dquat()).normalize());
        }
        let (stretch, folded) = (vec![DMat3::IDENTITY; count], vec![Folded::default(); count]);
        Self { pool, rest, sample: HierarchyPose::new(count), stretch, folded }
    }

    /// Whether a node's Euler angles can be written unchanged: its model-space rest rotation is the identity.
    pub fn keeps_angles(&self, node: NodeIndex) -> bool {
        self.rest[node.get()].xyz().length() < 1e-7
    }

    /// Each node's OFFSET.
    pub fn offsets(&mut self) -> Result<Vec<DVec3>, Error> {
        Ok(self.fold(KeySample::pose(PoseIndex::BASE))?.iter().map(|joint| joint.position).collect())
    }

    /// Every node's local transform at `sample`.
    pub fn fold(&mut self, sample: KeySample) -> Result<&[Folded], Error> {
        Kernels::baseline().interpolate(self.pool, sample, &mut self.sample)?;
        for (index, node) in self.pool.hierarchy().nodes().iter().enumerate() {
            let (base, delta) = (self.pool.base().trs(node.index()), self.sample.view().trs(node.index()));
            let above = node.parent().map(|parent| (self.rest[parent.get()], self.stretch[parent.get()]));
            let (rest_above, stretch_above) = above.unwrap_or((DQuat::IDENTITY, DMat3::IDENTITY));
            let turn = delta.rotation.as_dquat().normalize();
            let local = DMat3::from_quat((base.rotation.as_dquat() * turn).normalize());
            let scale = DMat3::from_diagonal(base.scale.as_dvec3() * delta.scale.as_dvec3());
            self.stretch[index] = local.transpose() * stretch_above * local * scale;
            self.folded[index] = Folded {
                position: rest_above * (stretch_above * (base.translation.as_dvec3() + delta.translation.as_dvec3())),
                rotation: self.rest[index] * turn * self.rest[index].conjugate(),
            };
        }
        Ok(&self.folded)
    }
}
