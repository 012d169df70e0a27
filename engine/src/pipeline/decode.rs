//! Phase 1 for a packed clip: quantised key poses become the sample pose.

use fearless_simd::{Simd, f32x8, i32x8, prelude::*};

use super::interpolate::Keys;
use super::shuffle::permute;
use super::wide::{Quatx8, Trsx8, Vec3x8};
use crate::pack::{Group, Plane};
use crate::pose::{LANES, Lanes};
use crate::{Error, KeySample, Pack};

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
        let clip = pack.clip_of(sample.from())?;
        let (from, to) = (clip.row(sample.from())?, clip.row(sample.to())?);
        Ok(Self { groups: &clip.groups, planes: &clip.planes, from, to, t: sample.eased() })
    }

    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, index: usize) -> Trsx8<S> {
        let Group { origins: [rotation, translation, scale], bounds } = &self.groups[index];
        let [start, translations, scales, end] = *bounds;
        let t = f32x8::splat(simd, self.t);
        let rotation = if start < translations {
            let (a, b) = self.decode(simd, rotation, start, translations);
            let (a, b) = (Quatx8::from_stereographic(a), Quatx8::from_stereographic(b));
            // Each length is 1 - w. Weighting each key by the other's makes this a true nlerp.
            let rest = f32x8::splat(simd, 1.0) - t;
            let (a_share, b_share) = ((-b.w).mul_add(rest, rest), (-a.w).mul_add(t, t));
            a.scaled(a_share).plus_scaled(b, b_share.copysign(a.dot(b)))
        } else {
            Quatx8::from_stereographic(Vec3x8::load(simd, rotation))
        };
        if translations == end {
            return Trsx8 { rotation, translation: Vec3x8::load(simd, translation), scale: Vec3x8::load(simd, scale) };
        }
        let (from, to) = self.decode(simd, translation, translations, scales);
        let translation = from.lerp(to, t);
        let (from, to) = self.decode(simd, scale, scales, end);
        Trsx8 { rotation, translation, scale: from.lerp(to, t) }
    }
}

impl PackedKeys<'_> {
    /// One quantity of eight nodes, in both keys.
    #[inline(always)]
    fn decode<S: Simd>(&self, simd: S, origin: &[Lanes; 3], start: u32, end: u32) -> (Vec3x8<S>, Vec3x8<S>) {
        let (mut from, mut to) = (Vec3x8::load(simd, origin), Vec3x8::load(simd, origin));
        for plane in &self.planes[start as usize..end as usize] {
            from = add_plane(simd, from, plane, self.from);
            to = add_plane(simd, to, plane, self.to);
        }
        (from, to)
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
