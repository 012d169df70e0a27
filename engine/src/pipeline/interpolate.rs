//! Phase 1: key poses become the sample pose.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*};
use glam::Vec3;

use super::decode::PackedKeys;
use super::source::Source;
use super::wide::{Quatx8, Trsx8, Vec3x8};
use crate::error::check_size;
use crate::pose::{Block, LANES, Lanes};
use crate::{
    Channels, ClipKind, Error, HierarchyPose, Interpolation, Kernels, KeySample, NodeIndex, PosePool, PoseSource,
};

impl Kernels {
    /// Phase 1: blends the key poses that `sample` names into `out`.
    pub fn interpolate(self, poses: &impl PoseSource, sample: KeySample, out: &mut HierarchyPose) -> Result<(), Error> {
        check_size("the sample pose's node count", poses.hierarchy().node_count(), out.node_count())?;
        self.interpolate_blocks(poses.source(), &sample, &mut out.blocks)
    }

    #[inline]
    pub(crate) fn interpolate_blocks(
        self,
        source: Source<'_>,
        sample: &KeySample,
        out: &mut [Block],
    ) -> Result<(), Error> {
        match source {
            Source::Pool(pool) => {
                dispatch!(self.level, simd => interpolate::<_, PoolKeys<'_>>(simd, pool, sample, out))
            }
            Source::Pack(pack) => {
                dispatch!(self.level, simd => interpolate::<_, PackedKeys<'_>>(simd, pack, sample, out))
            }
        }
    }
}

#[inline(always)]
fn interpolate<'a, S: Simd, K: Keys<'a>>(
    simd: S,
    source: &'a K::Source,
    sample: &'a KeySample,
    out: &mut [Block],
) -> Result<(), Error> {
    let keys = K::new(simd, source, sample)?;
    for (index, out) in out.iter_mut().enumerate() {
        *out = keys.block(simd, index).to_block();
    }
    Ok(())
}

/// A [`KeySample`] with all that is the same for every node worked out.
pub(super) trait Keys<'a>: Sized {
    type Source;

    fn new<S: Simd>(simd: S, source: &'a Self::Source, sample: &'a KeySample) -> Result<Self, Error>;

    /// The sample pose of one block of nodes.
    fn block<S: Simd>(&self, simd: S, index: usize) -> Trsx8<S>;
}

/// Slerp is a normalised lerp at an adjusted parameter. With u = 2t − 1 and y = 1 − |a·b|, the
/// adjustment is (tan(uφ) / tan φ − u) / 2, where φ = acos(1 − y) / 2. This is a minimax fit of it
/// as u(1 − u²) Σ c[j][i] u^2j y^(i+1), which is off by at most 2.5e-6 radians of rotation.
const SLERP_FIT: [Lanes; 4] = [
    [-0.083_391_8, -0.016_108_336, -0.006_721_344, 0.001_519_358, -0.002_592_001, 0.0, 0.0, 0.0],
    [-0.000_861_426, -0.009_122_168, -0.027_738_807, 0.023_002_965, -0.011_967_826, 0.0, 0.0, 0.0],
    [0.001_847_193, -0.015_357_836, 0.037_875_636, -0.045_881_77, 0.015_517_892, 0.0, 0.0, 0.0],
    [-0.001_724_864, 0.014_993_97, -0.043_052_935, 0.050_378_163, -0.023_270_6, 0.0, 0.0, 0.0],
];

pub(super) struct PoolKeys<'a> {
    pool: &'a PosePool,
    sample: &'a KeySample,
    from: &'a [Block],
    to: &'a [Block],
    /// The poses before and after, for Catmull-Rom.
    outer: Option<[&'a [Block]; 2]>,
    /// The parameter after stepping or easing.
    t: f32,
    /// The coefficients of y, y², ... in the adjustment to `t`.
    adjustment: Lanes,
}

impl<'a> Keys<'a> for PoolKeys<'a> {
    type Source = PosePool;

    #[inline(always)]
    fn new<S: Simd>(simd: S, pool: &'a PosePool, sample: &'a KeySample) -> Result<Self, Error> {
        let [before, from, to, after] = sample.poses;
        let (mut from, to) = (pool.key_blocks(from)?, pool.key_blocks(to)?);
        let (t, mut outer) = (sample.eased(), None);
        // a + (b - a) can round away from b, and a key must be met exactly.
        if t == 1.0 {
            from = to;
        } else if sample.interpolation == Interpolation::CatmullRom {
            outer = Some([pool.key_blocks(before)?, pool.key_blocks(after)?]);
        }
        let u = 2.0 * t - 1.0;
        let mut sum = f32x8::splat(simd, 0.0);
        for row in SLERP_FIT.iter().rev() {
            sum = sum.mul_add(u * u, f32x8::load_array_ref(simd, row));
        }
        Ok(Self { pool, sample, from, to, outer, t, adjustment: (sum * (u * (1.0 - u * u))).to_array() })
    }

    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, index: usize) -> Trsx8<S> {
        let mut pose = match self.outer {
            None => self.linear(simd, index),
            Some(outer) => self.curve(simd, index, outer),
        };
        if self.sample.kind == ClipKind::Authored && self.t > 0.0 && self.t < 1.0 {
            pose.rotation = Quatx8::load(simd, &self.with_typed_turns(index, pose.rotation.to_lanes()));
        }
        pose
    }
}

impl PoolKeys<'_> {
    #[inline(always)]
    fn linear<S: Simd>(&self, simd: S, index: usize) -> Trsx8<S> {
        let (from, to) = (&self.from[index], &self.to[index]);
        let t = f32x8::splat(simd, self.t);
        let (a, b) = (Quatx8::load(simd, &from.rotation), Quatx8::load(simd, &to.rotation));
        let cosine = a.dot(b);
        let y = f32x8::splat(simd, 1.0) - cosine.abs();
        let [c1, c2, c3, c4, c5, ..] = self.adjustment;
        let adjusted = y.mul_add(c5, c4).mul_add(y, c3).mul_add(y, c2).mul_add(y, c1).mul_add(y, t);
        let rotation = a.scaled(f32x8::splat(simd, 1.0) - adjusted).plus_scaled(b, adjusted.copysign(cosine));

        let mut pose = Trsx8 { rotation, translation: Vec3x8::splat(simd, 0.0), scale: Vec3x8::splat(simd, 1.0) };
        let channels = self.pool.block_channels()[index];
        if channels.intersects(Channels::TRANSLATION) {
            pose.translation = Vec3x8::load(simd, &from.translation).lerp(Vec3x8::load(simd, &to.translation), t);
        }
        if channels.intersects(Channels::SCALE) {
            pose.scale = Vec3x8::load(simd, &from.scale).lerp(Vec3x8::load(simd, &to.scale), t);
        }
        pose
    }

    #[inline(always)]
    fn curve<S: Simd>(&self, simd: S, index: usize, [before, after]: [&[Block]; 2]) -> Trsx8<S> {
        let from = Trsx8::load(simd, &self.from[index]);
        let mut to = Trsx8::load(simd, &self.to[index]);
        let mut before = Trsx8::load(simd, &before[index]);
        let mut after = Trsx8::load(simd, &after[index]);
        before.rotation = before.rotation.nearest_to(from.rotation);
        to.rotation = to.rotation.nearest_to(from.rotation);
        after.rotation = after.rotation.nearest_to(to.rotation);

        let [w_before, w_from, w_to, w_after] = self.curve_weights();
        let mut pose = Trsx8 { rotation: from.rotation.scaled(f32x8::splat(simd, w_from)), ..from };
        for (key, weight) in [(before, w_before), (to, w_to), (after, w_after)] {
            let weight = f32x8::splat(simd, weight);
            pose.rotation = pose.rotation.plus_scaled(key.rotation, weight);
            // Summing differences keeps a value that does not change exactly as it is.
            pose.translation = pose.translation.plus_scaled(key.translation.minus(from.translation), weight);
            pose.scale = pose.scale.plus_scaled(key.scale.minus(from.scale), weight);
        }
        pose
    }

    /// The Hermite basis, with each tangent spread over the two poses that make it.
    #[inline(always)]
    fn curve_weights(&self) -> [f32; 4] {
        let (t, [leaving, arriving]) = (self.t, self.sample.tangents);
        let ease = t * t * (3.0 - 2.0 * t);
        let (start, end) = (leaving * t * (t - 1.0) * (t - 1.0), arriving * t * t * (t - 1.0));
        [-start, 1.0 - ease - end, ease + start, end]
    }

    /// A quaternion cannot hold a turn of more than 180°, so nodes keyed that way blend their angles.
    #[inline(never)]
    fn with_typed_turns(&self, index: usize, mut rotation: [Lanes; 4]) -> [Lanes; 4] {
        let first = index * LANES;
        for node in first..self.pool.node_count().min(first + LANES) {
            let [_, from, to, _] = self.sample.poses;
            let (from, to) = (self.pool.key_angles(from, node), self.pool.key_angles(to, node));
            if (to - from).abs().max_element() <= 180.0 {
                continue;
            }
            let angles = if self.outer.is_some() {
                let keys = self.sample.poses.map(|pose| self.pool.key_angles(pose, node));
                keys.into_iter().zip(self.curve_weights()).map(|(key, weight)| key * weight).sum::<Vec3>()
            } else {
                from.lerp(to, self.t)
            };
            let turned = self.pool.order(NodeIndex::at(node)).to_quat(angles);
            for (lanes, component) in rotation.iter_mut().zip(turned.to_array()) {
                lanes[node - first] = component;
            }
        }
        rotation
    }
}
