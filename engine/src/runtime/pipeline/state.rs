//! One instance of a hierarchy, with the result of every phase kept.

use std::sync::Arc;

use super::kernels::Kernels;
use super::layer::Layer;
use super::pose_mut::PoseMut;
use super::source::PoseSource;
use crate::model::character::{Bone, Character};
use crate::model::error::{Error, check_size};
use crate::model::hierarchy::Hierarchy;
use crate::model::pose::{HierarchyPose, HierarchyPoseRef, Matrix};
use crate::model::time::KeySample;

/// The sample, local, object and object-inverse poses of one instance.
///
/// Change any of the first three, then call the `update_from_…` method of the same name to
/// update the others. None of them allocates.
#[derive(Clone, Debug)]
pub struct HierarchyState {
    hierarchy: Arc<Hierarchy>,
    kernels: Kernels,
    sample: HierarchyPose,
    local: HierarchyPose,
    local_matrices: Vec<Matrix>,
    object: Vec<Matrix>,
    object_inverse: Vec<Matrix>,
}

impl HierarchyState {
    /// A state in which every pose is the identity, run by the best kernels.
    pub fn new(hierarchy: &Arc<Hierarchy>) -> Self {
        Self::with_kernels(hierarchy, Kernels::default())
    }

    /// As [`new`](Self::new), with a chosen SIMD level.
    pub fn with_kernels(hierarchy: &Arc<Hierarchy>, kernels: Kernels) -> Self {
        let nodes = hierarchy.node_count();
        Self {
            hierarchy: Arc::clone(hierarchy),
            kernels,
            sample: HierarchyPose::new(nodes),
            local: HierarchyPose::new(nodes),
            local_matrices: vec![Matrix::IDENTITY; nodes],
            object: vec![Matrix::IDENTITY; nodes],
            object_inverse: vec![Matrix::IDENTITY; nodes],
        }
    }

    /// The hierarchy that this is an instance of.
    pub fn hierarchy(&self) -> &Arc<Hierarchy> {
        &self.hierarchy
    }

    /// The kernels that run it.
    #[inline]
    pub fn kernels(&self) -> Kernels {
        self.kernels
    }

    /// The result of interpolating: a delta from the base pose.
    pub fn sample(&self) -> HierarchyPoseRef<'_> {
        self.sample.view()
    }

    /// The result of concatenating: each node relative to its parent.
    pub fn local(&self) -> HierarchyPoseRef<'_> {
        self.local.view()
    }

    /// The result of converting: the local pose as matrices.
    pub fn local_matrices(&self) -> &[Matrix] {
        &self.local_matrices
    }

    /// The result of forward kinematics: each node in model space.
    #[doc(alias = "model", alias = "model_space")]
    pub fn object(&self) -> &[Matrix] {
        &self.object
    }

    /// The inverses of the object matrices, as of the last
    /// [`update_object_inverse`](Self::update_object_inverse) or
    /// [`update_from_object`](Self::update_from_object). Playing does not need them.
    pub fn object_inverse(&self) -> &[Matrix] {
        &self.object_inverse
    }

    /// The sample pose, to change before [`update_from_sample`](Self::update_from_sample).
    pub fn sample_mut(&mut self) -> &mut HierarchyPose {
        &mut self.sample
    }

    /// The local pose, to change before [`update_from_local`](Self::update_from_local).
    pub fn local_mut(&mut self) -> &mut HierarchyPose {
        &mut self.local
    }

    /// The object matrices, to change before [`update_from_object`](Self::update_from_object).
    pub fn object_mut(&mut self) -> &mut [Matrix] {
        &mut self.object
    }

    /// Borrows the pose for [IK](crate::ik) or for an edit. Each change updates the sample, local
    /// and object poses of the subtree that it moves.
    pub fn pose_mut<'a>(&'a mut self, poses: &'a impl PoseSource) -> Result<PoseMut<'a>, Error> {
        let (stages, hierarchy) = (Some((&mut self.sample, &mut *self.local_matrices)), &*self.hierarchy);
        Ok(PoseMut { stages, hierarchy, ..PoseMut::new(self.kernels, poses, &mut self.local, &mut self.object)? })
    }

    /// Writes each bone's object matrix times its inverse bind matrix, ready for a vertex shader.
    /// `bones` are a [`Skin`](crate::Skin)'s or a [`PackedSkin`](crate::clip::PackedSkin)'s.
    /// Fails unless there is a matrix for each bone, and each bone's node is in the hierarchy.
    pub fn skinning_palette(&self, bones: &[Bone], palette: &mut [Matrix]) -> Result<(), Error> {
        self.kernels.skinning_palette(bones, &self.object, palette)
    }

    /// Runs the four phases: interpolate, concatenate, convert and forward kinematics.
    pub fn update(&mut self, poses: &impl PoseSource, sample: KeySample) -> Result<(), Error> {
        self.kernels.interpolate(poses, sample, &mut self.sample)?;
        self.update_from_sample(poses)
    }

    /// As [`update`](Self::update), from a [blend](Kernels::blend) of layers.
    pub fn blend(&mut self, poses: &impl PoseSource, layers: &[Layer<'_>]) -> Result<(), Error> {
        self.kernels.blend(poses, layers, &mut self.sample)?;
        self.update_from_sample(poses)
    }

    /// Concatenates, converts and runs forward kinematics.
    pub fn update_from_sample(&mut self, poses: &impl PoseSource) -> Result<(), Error> {
        self.kernels.concatenate(poses.source().rest().base(), self.sample.view(), &mut self.local)?;
        self.place_local()
    }

    /// Converts and runs forward kinematics, and deconcatenates to find the sample pose.
    pub fn update_from_local(&mut self, poses: &impl PoseSource) -> Result<(), Error> {
        self.kernels.deconcatenate(poses.source().rest().base(), self.local.view(), &mut self.sample)?;
        self.place_local()
    }

    /// Runs backwards: object-inverse, object to local, restore and deconcatenate.
    pub fn update_from_object(&mut self, poses: &impl PoseSource) -> Result<(), Error> {
        check_size("the poses' node count", self.object.len(), poses.hierarchy().node_count())?;
        self.update_object_inverse()?;
        self.kernels.object_to_local(&self.hierarchy, &self.object, &self.object_inverse, &mut self.local_matrices)?;
        self.kernels.restore(&self.local_matrices, &mut self.local)?;
        self.kernels.deconcatenate(poses.source().rest().base(), self.local.view(), &mut self.sample)
    }

    /// Inverts the object matrices.
    pub fn update_object_inverse(&mut self) -> Result<(), Error> {
        self.kernels.object_inverse(&self.object, &mut self.object_inverse)
    }

    fn place_local(&mut self) -> Result<(), Error> {
        self.kernels.convert(self.local.view(), &mut self.local_matrices)?;
        self.kernels.forward_kinematics(&self.hierarchy, &self.local_matrices, &mut self.object)
    }
}

impl Character {
    /// A new state that shows `sample`, at the SIMD level that every CPU has, so that tools give the
    /// same result everywhere. To play, make a [`HierarchyState`] and keep it.
    pub fn state_at(&self, sample: KeySample) -> Result<HierarchyState, Error> {
        let mut state = HierarchyState::with_kernels(self.pool.hierarchy(), Kernels::baseline());
        state.update(&self.pool, sample)?;
        Ok(state)
    }
}
