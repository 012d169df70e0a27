//! Restates poses for a skeleton that has no scale, and no rotation at rest.
//!
//! Every joint keeps its place, at rest and in motion. Its axes become the object's axes at rest,
//! and what scale does to the bones below it goes into their positions.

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

pub(super) struct Folder<'a> {
    pool: &'a PosePool,
    /// Each node's rotation in object space, at rest.
    rest: Vec<DQuat>,
    sample: HierarchyPose,
    /// What is left of each node's object matrix without its rotation and translation.
    stretch: Vec<DMat3>,
    folded: Vec<Folded>,
}

impl<'a> Folder<'a> {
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

    /// Whether a node's own angles mean the same in BVH.
    pub fn keeps_angles(&self, node: NodeIndex) -> bool {
        self.rest[node.get()].xyz().length() < 1e-7
    }

    /// Each node's OFFSET.
    pub fn offsets(&mut self) -> Result<Vec<DVec3>, Error> {
        Ok(self.fold(KeySample::pose(PoseIndex::BASE))?.iter().map(|joint| joint.position).collect())
    }

    /// Every node at one moment.
    pub fn fold(&mut self, sample: KeySample) -> Result<&[Folded], Error> {
        Kernels::default().interpolate(self.pool, sample, &mut self.sample)?;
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
