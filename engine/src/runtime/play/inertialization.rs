//! The difference that a cut left behind, dying away.

use glam::{Quat, Vec3};

use crate::model::index::NodeIndex;
use crate::model::pose::{
    Coordinates, HierarchyPose, LANES, SoaTransform, same_hemisphere, set_coordinates, stereographic,
};
use crate::runtime::pipeline::Kernels;

#[derive(Clone, Debug)]
pub(super) struct Inertialization {
    pub node_count: usize,
    /// For each block, the old pose less the new one at the cut, and that difference's velocity.
    offsets: Vec<[Coordinates; 2]>,
    elapsed: f64,
    seconds: f64,
}

impl Inertialization {
    /// Each side is its pose at the cut, and `instant` seconds later.
    pub fn new(old: &[HierarchyPose; 2], new: &[HierarchyPose; 2], instant: f64, seconds: f64) -> Self {
        let node_count = old[0].node_count();
        let mut offsets = vec![[Coordinates::default(); 2]; node_count.div_ceil(LANES)];
        for node in 0..node_count {
            let mut near = Quat::IDENTITY;
            let [now, soon]: [[Vec3; 3]; 2] = [0, 1].map(|when| {
                let [old, new] = [&old[when], &new[when]].map(|pose| pose.view().trs(NodeIndex::at(node)));
                near = same_hemisphere(new.rotation.conjugate() * old.rotation, near);
                [stereographic(near), old.translation - new.translation, old.scale - new.scale]
            });
            let [offset, velocity] = &mut offsets[node / LANES];
            for quantity in 0..3 {
                set_coordinates(offset, quantity, node % LANES, now[quantity]);
                set_coordinates(velocity, quantity, node % LANES, (soon[quantity] - now[quantity]) / instant as f32);
            }
        }
        Self { node_count, offsets, elapsed: 0.0, seconds }
    }

    /// Whether anything is left.
    pub fn advance(&mut self, dt: f64) -> bool {
        self.elapsed += dt;
        self.elapsed < self.seconds
    }

    /// The quintic that starts with the offset and its velocity, and ends with no offset, velocity
    /// or acceleration.
    pub fn apply(&self, kernels: Kernels, pose: &mut [SoaTransform]) {
        if self.elapsed < self.seconds {
            let s = self.elapsed / self.seconds;
            let tail = (1.0 - s).powi(3);
            let weights = [tail * (1.0 + 3.0 * s + 6.0 * s * s), tail * (1.0 + 3.0 * s) * self.elapsed];
            kernels.add_offsets(&self.offsets, weights.map(|weight| weight as f32), pose);
        }
    }
}
