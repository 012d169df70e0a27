//! Adaptive subdivision: splits a curved time span until linear interpolation is within an error tolerance.

use glam::Vec3;

use crate::model::error::Error;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::{PosePool, Trs};
use crate::model::time::KeySample;
use crate::runtime::pipeline::{HierarchyState, Kernels};

/// The maximum error summed from a root to a leaf: rotation in radians, translation as a fraction of the skeleton's
/// size, and relative scale. It is well under 0.1% of the height, because a limb can reach further than the height.
const BUDGET: f32 = 4e-4;
const MAX_SUBDIVISIONS: u32 = 10;
/// Where error is measured in a span: the points at which an arched or S-shaped cubic is furthest from its chord.
const PROBES: [f64; 3] = [0.211_324_865, 0.5, 0.788_675_135];

/// The error metric between two sets of local poses.
pub(super) struct Tolerance {
    parents: Vec<i32>,
    /// For each node, one unit of its local translation as a fraction of the skeleton's size.
    per_unit: Vec<f32>,
}

impl Tolerance {
    pub fn new(pool: &PosePool) -> Result<Self, Error> {
        let mut state = HierarchyState::with_kernels(pool.hierarchy(), Kernels::baseline());
        state.update(pool, KeySample::pose(PoseIndex::BASE))?;
        let parents = pool.hierarchy().parents().to_vec();
        let above = |node: usize| usize::try_from(parents[node]).ok().map(|parent| state.object()[parent].to_affine());
        let offset = |node| pool.base().trs(NodeIndex::at(node)).translation;
        let mut bones: Vec<f32> = (0..parents.len())
            .filter_map(|node| Some(above(node)?.transform_vector3(offset(node)).length()))
            .filter(|length| length.is_normal())
            .collect();
        bones.sort_by(f32::total_cmp);
        // The longest bone is a lower bound on the size. It is capped, since it may only be an offset from the origin.
        let size = bones.last().map_or(1.0, |longest| longest.min(10.0 * bones[bones.len() / 2]));
        let scale = |node| above(node).map_or(1.0, |parent| Trs::from_affine(parent).scale.abs().max_element());
        let per_unit = (0..parents.len()).map(|node| scale(node) / size).collect();
        Ok(Self { parents, per_unit })
    }

    /// The times strictly inside a span at which keys are needed, in order. `pose_at` gives every
    /// node's local pose; at `end` it must give the pose just before any discontinuity there.
    pub fn split(
        &self,
        [start, end]: [f64; 2],
        mut pose_at: impl FnMut(f64) -> Result<Vec<Trs>, Error>,
    ) -> Result<Vec<f64>, Error> {
        let mut times = Vec::new();
        let (mut from_time, mut from) = (start, pose_at(start)?);
        let mut pending = vec![(end, pose_at(end)?, 0)];
        while let Some((to_time, to, depth)) = pending.pop() {
            let time = |share: f64| from_time + (to_time - from_time) * share;
            // Near 180°, players disagree about which arc is shortest.
            let mut is_close = from.iter().zip(&to).all(|(a, b)| a.rotation.dot(b.rotation).abs() > 0.1);
            for share in PROBES {
                is_close = is_close && self.is_close(&pose_at(time(share))?, &from, &to, share);
            }
            if is_close || depth == MAX_SUBDIVISIONS {
                times.push(to_time);
                (from_time, from) = (to_time, to);
            } else {
                pending.extend([(to_time, to, depth + 1), (time(0.5), pose_at(time(0.5))?, depth + 1)]);
            }
        }
        times.pop();
        Ok(times)
    }

    fn is_close(&self, exact: &[Trs], from: &[Trs], to: &[Trs], share: f64) -> bool {
        let mut sums = Vec::with_capacity(exact.len());
        for (node, ((exact, from), to)) in exact.iter().zip(from).zip(to).enumerate() {
            let rotation = from.rotation.as_dquat().slerp(to.rotation.as_dquat(), share);
            let turn = 2.0 * (rotation.conjugate() * exact.rotation.as_dquat()).xyz().length() as f32;
            let shift = lerp_error(exact.translation, from.translation, to.translation, share) * self.per_unit[node];
            let largest = from.scale.abs().max(to.scale.abs()).max_element().max(f32::MIN_POSITIVE);
            let stretch = lerp_error(exact.scale, from.scale, to.scale, share) / largest;
            let inherited = usize::try_from(self.parents[node]).map_or(0.0, |parent| sums[parent]);
            // Discount rounding error per node, so that a long chain does not accumulate it into extra keys.
            sums.push(inherited + (turn + shift + stretch - 1e-6).max(0.0));
        }
        sums.iter().all(|&sum| sum <= BUDGET)
    }
}

/// The distance from `exact` to the linear interpolation, less rounding error.
fn lerp_error(exact: Vec3, from: Vec3, to: Vec3, share: f64) -> f32 {
    (exact.distance(from + (to - from) * share as f32) - 2.0 * f32::EPSILON * exact.length()).max(0.0)
}
