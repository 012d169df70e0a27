//! Phase 1 for a packed clip: quantised key poses become the sample pose.

use fearless_simd::{Simd, f32x8, i32x8, prelude::*};

use super::keys::{Blocks, Keys};
use super::shuffle::permute;
use super::soa_math::{Quatx8, Vec3x8};
use crate::model::error::Error;
use crate::model::pose::LANES;
use crate::model::time::KeySample;
use crate::runtime::pack::{Group, Pack, Plane};

pub(super) struct PackedKeys<'a> {
    groups: &'a [Group],
    planes: &'a [Plane],
    from: &'a [i32],
    to: &'a [i32],
    t: f32,
}

impl<'a> Keys<'a> for PackedKeys<'a> {
    type Source = Pack;

    #[inline(always)]
    fn new<S: Simd>(_: S, pack: &'a Pack, sample: &'a KeySample) -> Result<Self, Error> {
        let clip = pack.clip_of(sample.current_pose())?;
        let (from, to) = (clip.row(sample.current_pose())?, clip.row(sample.next_pose())?);
        Ok(Self { groups: &clip.groups, planes: &clip.planes, from, to, t: sample.eased() })
    }
}

impl Blocks for PackedKeys<'_> {
    #[inline(always)]
    fn rotation<S: Simd>(&self, simd: S, index: usize) -> Quatx8<S> {
        let group = &self.groups[index];
        let Some((a, b)) = self.decode(simd, group, 0) else {
            return Quatx8::from_stereographic(Vec3x8::load(simd, &group.origins[0]));
        };
        let (a, b) = (Quatx8::from_stereographic(a), Quatx8::from_stereographic(b));
        // Each length is 1 - w. Weighting each key by the other's makes this a true nlerp.
        let (t, rest) = (f32x8::splat(simd, self.t), f32x8::splat(simd, 1.0 - self.t));
        let (a_share, b_share) = ((-b.w).mul_add(rest, rest), (-a.w).mul_add(t, t));
        a.scaled(a_share).plus_scaled(b, b_share.copysign(a.dot(b)))
    }

    #[inline(always)]
    fn translation<S: Simd>(&self, simd: S, index: usize) -> Vec3x8<S> {
        self.vector(simd, &self.groups[index], 1)
    }

    #[inline(always)]
    fn scale<S: Simd>(&self, simd: S, index: usize) -> Vec3x8<S> {
        self.vector(simd, &self.groups[index], 2)
    }
}

impl PackedKeys<'_> {
    #[inline(always)]
    fn vector<S: Simd>(&self, simd: S, group: &Group, quantity: usize) -> Vec3x8<S> {
        match self.decode(simd, group, quantity) {
            Some((from, to)) => from.lerp(to, f32x8::splat(simd, self.t)),
            None => Vec3x8::load(simd, &group.origins[quantity]),
        }
    }

    /// One quantity of eight nodes in both keys. `None` if it is constant.
    #[inline(always)]
    fn decode<S: Simd>(&self, simd: S, group: &Group, quantity: usize) -> Option<(Vec3x8<S>, Vec3x8<S>)> {
        let (start, end) = (group.bounds[quantity] as usize, group.bounds[quantity + 1] as usize);
        if start == end {
            return None;
        }
        let (origin, first) = (Vec3x8::load(simd, &group.origins[quantity]), &self.planes[start]);
        let (mut from, mut to) = (add_plane(simd, origin, first, self.from), add_plane(simd, origin, first, self.to));
        for plane in start + 1..end {
            from = add_plane(simd, from, &self.planes[plane], self.from);
            to = add_plane(simd, to, &self.planes[plane], self.to);
        }
        Some((from, to))
    }
}

#[inline(always)]
fn add_plane<S: Simd>(simd: S, sum: Vec3x8<S>, plane: &Plane, row: &[i32]) -> Vec3x8<S> {
    let start = plane.start as usize;
    let words = permute(i32x8::from_slice(simd, &row[start..start + LANES]), &plane.spread);
    Vec3x8 {
        x: add_field(sum.x, words, plane, 0),
        y: add_field(sum.y, words, plane, 1),
        z: add_field(sum.z, words, plane, 2),
    }
}

/// The field is not shifted down: its step was scaled to make up for that.
#[inline(always)]
fn add_field<S: Simd>(sum: f32x8<S>, words: i32x8<S>, plane: &Plane, axis: usize) -> f32x8<S> {
    let field: f32x8<S> = (words & i32x8::load_array_ref(sum.simd, &plane.masks[axis])).to_float();
    field.mul_add(f32x8::load_array_ref(sum.simd, &plane.steps[axis]), sum)
}
