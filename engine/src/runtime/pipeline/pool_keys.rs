//! Phase 1 for a pose pool: interpolates unquantised key poses.

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec3;

use super::keys::{Blocks, Keys};
use super::soa_math::{Quatx8, Vec3x8};
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::pose::{Channels, LANES, Lanes, PosePool, SoaTransform};
use crate::model::time::{ClipKind, Interpolation, KeySample};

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
    from: &'a [SoaTransform],
    to: &'a [SoaTransform],
    /// The poses before and after, for Catmull-Rom.
    outer: Option<[&'a [SoaTransform]; 2]>,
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
}

impl Blocks for PoolKeys<'_> {
    #[inline(always)]
    fn rotation<S: Simd>(&self, simd: S, index: usize) -> Quatx8<S> {
        let (from, to) = (Quatx8::load(simd, &self.from[index].rotation), Quatx8::load(simd, &self.to[index].rotation));
        let rotation = match self.outer {
            None => self.slerp(from, to),
            Some([before, after]) => {
                let [w_before, w_from, w_to, w_after] = self.curve_weights();
                let before = Quatx8::load(simd, &before[index].rotation).nearest_to(from);
                let to = to.nearest_to(from);
                let after = Quatx8::load(simd, &after[index].rotation).nearest_to(to);
                from.scaled(f32x8::splat(simd, w_from))
                    .plus_scaled(before, f32x8::splat(simd, w_before))
                    .plus_scaled(to, f32x8::splat(simd, w_to))
                    .plus_scaled(after, f32x8::splat(simd, w_after))
            }
        };
        if self.sample.kind == ClipKind::Authored && self.t > 0.0 && self.t < 1.0 {
            return Quatx8::load(simd, &self.with_typed_turns(index, rotation.to_lanes()));
        }
        rotation
    }

    #[inline(always)]
    fn translation<S: Simd>(&self, simd: S, index: usize) -> Vec3x8<S> {
        let moves = self.pool.block_channels()[index].intersects(Channels::TRANSLATION);
        if moves { self.vector(simd, |pose| &pose[index].translation) } else { Vec3x8::splat(simd, 0.0) }
    }

    #[inline(always)]
    fn scale<S: Simd>(&self, simd: S, index: usize) -> Vec3x8<S> {
        let scales = self.pool.block_channels()[index].intersects(Channels::SCALE);
        if scales { self.vector(simd, |pose| &pose[index].scale) } else { Vec3x8::splat(simd, 1.0) }
    }
}

impl PoolKeys<'_> {
    #[inline(always)]
    fn slerp<S: Simd>(&self, a: Quatx8<S>, b: Quatx8<S>) -> Quatx8<S> {
        let (one, cosine) = (f32x8::splat(a.x.simd, 1.0), a.dot(b));
        let y = one - cosine.abs();
        let [c1, c2, c3, c4, c5, ..] = self.adjustment;
        let adjusted = y.mul_add(c5, c4).mul_add(y, c3).mul_add(y, c2).mul_add(y, c1).mul_add(y, self.t);
        a.scaled(one - adjusted).plus_scaled(b, adjusted.copysign(cosine))
    }

    #[inline(always)]
    fn vector<S: Simd>(&self, simd: S, part: impl Fn(&[SoaTransform]) -> &[Lanes; 3]) -> Vec3x8<S> {
        let from = Vec3x8::load(simd, part(self.from));
        let Some([before, after]) = self.outer else {
            return from.lerp(Vec3x8::load(simd, part(self.to)), f32x8::splat(simd, self.t));
        };
        let [w_before, _, w_to, w_after] = self.curve_weights();
        let mut sum = from;
        for (key, weight) in [(before, w_before), (self.to, w_to), (after, w_after)] {
            // Summing differences keeps a value that does not change exactly as it is.
            sum = sum.plus_scaled(Vec3x8::load(simd, part(key)).minus(from), f32x8::splat(simd, weight));
        }
        sum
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
            let blended = self.pool.order(NodeIndex::at(node)).to_quat(angles);
            for (lanes, component) in rotation.iter_mut().zip(blended.to_array()) {
                lanes[node - first] = component;
            }
        }
        rotation
    }
}
