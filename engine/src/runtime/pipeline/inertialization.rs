//! Inertialization: the pose offset at a transition, decayed to zero.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};
use glam::{Quat, Vec3};

use super::kernels::Kernels;
use super::soa_math::{Quatx8, Trsx8, Vec3x8};
use crate::model::error::{Error, check_not_negative, check_size};
use crate::model::index::NodeIndex;
use crate::model::pose::{
    Coordinates, HierarchyPose, HierarchyPoseRef, LANES, Lanes, SoaTransform, same_hemisphere, set_coordinates,
    stereographic,
};

/// The offset between two sample poses at a cut, and its velocity. Adding it to the new pose with
/// [`Kernels::inertialize`] hides the cut, and it decays to zero along a quintic.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "Inertialisation")]
pub struct Inertialization {
    node_count: usize,
    /// For each block, the old pose minus the new one at the cut, and that difference's velocity.
    offsets: Vec<[Coordinates; 2]>,
    elapsed: f64,
    seconds: f64,
}

impl Inertialization {
    /// An inactive one, with all the memory that it will need.
    pub fn new(node_count: usize) -> Self {
        let offsets = vec![[Coordinates::default(); 2]; node_count.div_ceil(LANES)];
        Self { node_count, offsets, elapsed: 0.0, seconds: 0.0 }
    }

    /// Starts a transition of `seconds`, in place of any under way. `old` and `new` each hold a
    /// pose at the cut and one `interval` seconds later. To interrupt a transition without a jump,
    /// apply it to the old poses first.
    ///
    /// Fails unless `interval` is from 1 µs to 1,000 s and `seconds` from 0 to 1,000: the longer the
    /// transition, the farther the velocity carries the pose.
    pub fn start(
        &mut self,
        old: [HierarchyPoseRef<'_>; 2],
        new: [HierarchyPoseRef<'_>; 2],
        interval: f64,
        seconds: f64,
    ) -> Result<(), Error> {
        if !(0.0..=1000.0).contains(&seconds) {
            return Err(Error::invalid("a transition's length", "from 0 to 1,000 s", seconds));
        }
        if !(1e-6..=1000.0).contains(&interval) {
            return Err(Error::invalid("the time between two poses", "from 0.000001 to 1,000 s", interval));
        }
        old.iter().chain(&new).try_for_each(|pose| self.check(pose.node_count))?;
        for node in 0..self.node_count {
            let mut near = Quat::IDENTITY;
            let [now, soon]: [[Vec3; 3]; 2] = [0, 1].map(|when| {
                let [old, new] = [old[when], new[when]].map(|pose| pose.trs(NodeIndex::at(node)));
                near = same_hemisphere(new.rotation.conjugate() * old.rotation, near);
                [stereographic(near), old.translation - new.translation, old.scale - new.scale]
            });
            let [offset, velocity] = &mut self.offsets[node / LANES];
            for quantity in 0..3 {
                set_coordinates(offset, quantity, node % LANES, now[quantity]);
                set_coordinates(velocity, quantity, node % LANES, (soon[quantity] - now[quantity]) / interval as f32);
            }
        }
        (self.elapsed, self.seconds) = (0.0, seconds);
        Ok(())
    }

    /// Moves on by `dt` seconds. Fails unless that is finite and 0 or more.
    pub fn advance(&mut self, dt: f64) -> Result<(), Error> {
        check_not_negative("a time step", dt)?;
        self.elapsed = (self.elapsed + dt).min(self.seconds);
        Ok(())
    }

    /// Whether any offset is left.
    #[inline]
    pub fn is_active(&self) -> bool {
        self.elapsed < self.seconds
    }

    pub(crate) fn node_count(&self) -> usize {
        self.node_count
    }

    /// The share of the offset that is left.
    pub(crate) fn decay(&self) -> f64 {
        self.weights(0.0)[0]
    }

    /// The integral of [`decay`](Self::decay) so far, in seconds.
    pub(crate) fn decay_integral(&self) -> f64 {
        decay_integral(self.elapsed, self.seconds)
    }

    /// Adds the offset as it will be `ahead` seconds from now.
    pub(crate) fn apply(&self, kernels: Kernels, ahead: f64, pose: &mut [SoaTransform]) {
        let weights = self.weights(ahead).map(|weight| weight as f32);
        dispatch!(kernels.level, simd => {
            for ([a, b], out) in self.offsets.iter().zip(pose) {
                let pose = Trsx8::load(simd, out);
                *out = Trsx8 {
                    rotation: pose.rotation.times(Quatx8::from_stereographic(sum(simd, &a[0], &b[0], weights))),
                    translation: pose.translation.plus(sum(simd, &a[1], &b[1], weights)),
                    scale: pose.scale.plus(sum(simd, &a[2], &b[2], weights)),
                }
                .to_block();
            }
        });
    }

    pub(crate) fn check(&self, node_count: usize) -> Result<(), Error> {
        check_size("the node count of an inertialised transition", node_count, self.node_count)
    }

    /// The weights of the offset and of its velocity in the quintic that starts with both, and ends
    /// with no offset, velocity or acceleration.
    fn weights(&self, ahead: f64) -> [f64; 2] {
        let elapsed = self.elapsed + ahead;
        let s = if elapsed < self.seconds { elapsed / self.seconds } else { 1.0 };
        let tail = (1.0 - s) * (1.0 - s) * (1.0 - s);
        [tail * (1.0 + 3.0 * s + 6.0 * s * s), tail * (1.0 + 3.0 * s) * elapsed]
    }
}

/// The integral of the offset's share over the first `elapsed` seconds of a transition of `seconds`.
pub(crate) fn decay_integral(elapsed: f64, seconds: f64) -> f64 {
    let s = if elapsed < seconds { elapsed / seconds } else { 1.0 };
    seconds * (s - s * s * s * s * (2.5 - s * (3.0 - s)))
}

impl Kernels {
    /// Adds what is left of an inertialised transition to a sample pose.
    #[doc(alias = "inertialise")]
    pub fn inertialize(self, transition: &Inertialization, pose: &mut HierarchyPose) -> Result<(), Error> {
        transition.check(pose.node_count())?;
        if transition.is_active() {
            transition.apply(self, 0.0, &mut pose.blocks);
        }
        Ok(())
    }
}

#[inline(always)]
fn sum<S: Simd>(simd: S, a: &[Lanes; 3], b: &[Lanes; 3], weights: [f32; 2]) -> Vec3x8<S> {
    let first = Vec3x8::load(simd, a).scaled(f32x8::splat(simd, weights[0]));
    first.plus_scaled(Vec3x8::load(simd, b), f32x8::splat(simd, weights[1]))
}
