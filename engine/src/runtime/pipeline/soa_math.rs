//! Vectors, quaternions and matrices of eight nodes at once.
//!
//! Everything here must be inlined into a function compiled for the chosen instruction set.
//! That is why components are spelled out: a closure would be compiled for the baseline.

use fearless_simd::{Simd, f32x4, f32x8, mask32x8, prelude::*};

use super::shuffle::transpose;
use crate::model::pose::{LANES, Lanes, Matrix, SoaTransform};

#[derive(Clone, Copy)]
pub(super) struct Vec3x8<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Vec3x8<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        let all = f32x8::splat(simd, value);
        Self { x: all, y: all, z: all }
    }

    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &[Lanes; 3]) -> Self {
        Self { x: f32x8::load_array_ref(simd, x), y: f32x8::load_array_ref(simd, y), z: f32x8::load_array_ref(simd, z) }
    }

    /// One lane's value in every lane.
    #[inline(always)]
    pub fn splat_lane(simd: S, [x, y, z]: &[Lanes; 3], lane: usize) -> Self {
        Self { x: f32x8::splat(simd, x[lane]), y: f32x8::splat(simd, y[lane]), z: f32x8::splat(simd, z[lane]) }
    }

    #[inline(always)]
    pub fn to_lanes(self) -> [Lanes; 3] {
        [self.x.to_array(), self.y.to_array(), self.z.to_array()]
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }

    /// Component by component.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self { x: self.x * other.x, y: self.y * other.y, z: self.z * other.z }
    }

    #[inline(always)]
    pub fn scaled(self, factor: f32x8<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }

    /// `self + other * factor`.
    #[inline(always)]
    pub fn plus_scaled(self, other: Self, factor: f32x8<S>) -> Self {
        Self {
            x: other.x.mul_add(factor, self.x),
            y: other.y.mul_add(factor, self.y),
            z: other.z.mul_add(factor, self.z),
        }
    }

    #[inline(always)]
    pub fn lerp(self, other: Self, t: f32x8<S>) -> Self {
        self.plus_scaled(other.minus(self), t)
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y.mul_sub(other.z, self.z * other.y),
            y: self.z.mul_sub(other.x, self.x * other.z),
            z: self.x.mul_sub(other.y, self.y * other.x),
        }
    }

    #[inline(always)]
    pub fn select(mask: mask32x8<S>, yes: Self, no: Self) -> Self {
        Self { x: mask.select(yes.x, no.x), y: mask.select(yes.y, no.y), z: mask.select(yes.z, no.z) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Quatx8<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
    pub w: f32x8<S>,
}

impl<S: Simd> Quatx8<S> {
    #[inline(always)]
    pub fn load(simd: S, [x, y, z, w]: &[Lanes; 4]) -> Self {
        Self {
            x: f32x8::load_array_ref(simd, x),
            y: f32x8::load_array_ref(simd, y),
            z: f32x8::load_array_ref(simd, z),
            w: f32x8::load_array_ref(simd, w),
        }
    }

    /// Undoes [`stereographic`](crate::pose::stereographic). The length is 1 - w.
    #[inline(always)]
    pub fn from_stereographic(point: Vec3x8<S>) -> Self {
        Self { x: point.x, y: point.y, z: point.z, w: point.dot(point).mul_add(-0.5, 0.5) }
    }

    #[inline(always)]
    pub fn to_lanes(self) -> [Lanes; 4] {
        [self.x.to_array(), self.y.to_array(), self.z.to_array(), self.w.to_array()]
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8<S> {
        self.x.mul_add(other.x, self.y * other.y) + self.z.mul_add(other.z, self.w * other.w)
    }

    #[inline(always)]
    pub fn scaled(self, factor: f32x8<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor, w: self.w * factor }
    }

    /// `self + other * factor`.
    #[inline(always)]
    pub fn plus_scaled(self, other: Self, factor: f32x8<S>) -> Self {
        Self {
            x: other.x.mul_add(factor, self.x),
            y: other.y.mul_add(factor, self.y),
            z: other.z.mul_add(factor, self.z),
            w: other.w.mul_add(factor, self.w),
        }
    }

    /// The same rotations, each in the same hemisphere as `other`.
    #[inline(always)]
    pub fn nearest_to(self, other: Self) -> Self {
        self.scaled(f32x8::splat(self.x.simd, 1.0).copysign(self.dot(other)))
    }

    #[inline(always)]
    pub fn conjugate(self) -> Self {
        Self { x: -self.x, y: -self.y, z: -self.z, w: self.w }
    }

    /// The Hamilton product.
    #[inline(always)]
    pub fn times(self, b: Self) -> Self {
        let a = self;
        Self {
            x: a.w.mul_add(b.x, a.x.mul_add(b.w, a.y.mul_sub(b.z, a.z * b.y))),
            y: a.w.mul_add(b.y, a.y.mul_add(b.w, a.z.mul_sub(b.x, a.x * b.z))),
            z: a.w.mul_add(b.z, a.z.mul_add(b.w, a.x.mul_sub(b.y, a.y * b.x))),
            w: a.w.mul_sub(b.w, a.x.mul_add(b.x, a.y.mul_add(b.y, a.z * b.z))),
        }
    }

    #[inline(always)]
    pub fn select(mask: mask32x8<S>, yes: Self, no: Self) -> Self {
        Self {
            x: mask.select(yes.x, no.x),
            y: mask.select(yes.y, no.y),
            z: mask.select(yes.z, no.z),
            w: mask.select(yes.w, no.w),
        }
    }
}

/// A [`SoaTransform`] in registers.
#[derive(Clone, Copy)]
pub(super) struct Trsx8<S: Simd> {
    pub rotation: Quatx8<S>,
    pub translation: Vec3x8<S>,
    pub scale: Vec3x8<S>,
}

impl<S: Simd> Trsx8<S> {
    #[inline(always)]
    pub fn load(simd: S, block: &SoaTransform) -> Self {
        Self {
            rotation: Quatx8::load(simd, &block.rotation),
            translation: Vec3x8::load(simd, &block.translation),
            scale: Vec3x8::load(simd, &block.scale),
        }
    }

    #[inline(always)]
    pub fn splat(simd: S, block: &SoaTransform, lane: usize) -> Self {
        let [xyz @ .., w] = &block.rotation;
        let Vec3x8 { x, y, z } = Vec3x8::splat_lane(simd, xyz, lane);
        Self {
            rotation: Quatx8 { x, y, z, w: f32x8::splat(simd, w[lane]) },
            translation: Vec3x8::splat_lane(simd, &block.translation, lane),
            scale: Vec3x8::splat_lane(simd, &block.scale, lane),
        }
    }

    #[inline(always)]
    pub fn select(mask: mask32x8<S>, yes: Self, no: Self) -> Self {
        Self {
            rotation: Quatx8::select(mask, yes.rotation, no.rotation),
            translation: Vec3x8::select(mask, yes.translation, no.translation),
            scale: Vec3x8::select(mask, yes.scale, no.scale),
        }
    }

    #[inline(always)]
    pub fn to_block(self) -> SoaTransform {
        SoaTransform {
            rotation: self.rotation.to_lanes(),
            translation: self.translation.to_lanes(),
            scale: self.scale.to_lanes(),
        }
    }
}

/// Eight affine matrices, by column.
#[derive(Clone, Copy)]
pub(super) struct Matrixx8<S: Simd> {
    pub x: Vec3x8<S>,
    pub y: Vec3x8<S>,
    pub z: Vec3x8<S>,
    pub translation: Vec3x8<S>,
}

impl<S: Simd> Matrixx8<S> {
    /// Gathers up to eight matrices; the identity fills the lanes past them.
    #[inline(always)]
    pub fn load(simd: S, matrices: &[Matrix]) -> Self {
        let mut columns = [[[0.0; LANES]; 3]; 4];
        for lane in 0..LANES {
            let matrix = matrices.get(lane).unwrap_or(&Matrix::IDENTITY);
            for (row, values) in matrix.rows.iter().enumerate() {
                for (column, &value) in columns.iter_mut().zip(values) {
                    column[row][lane] = value;
                }
            }
        }
        Columns(columns).load(simd)
    }

    #[inline(always)]
    pub fn row(self, row: usize) -> [f32x8<S>; 4] {
        match row {
            0 => [self.x.x, self.y.x, self.z.x, self.translation.x],
            1 => [self.x.y, self.y.y, self.z.y, self.translation.y],
            _ => [self.x.z, self.y.z, self.z.z, self.translation.z],
        }
    }

    #[inline(always)]
    pub fn to_columns(self) -> Columns {
        Columns([self.x.to_lanes(), self.y.to_lanes(), self.z.to_lanes(), self.translation.to_lanes()])
    }

    #[inline(always)]
    pub fn to_matrices(self) -> [Matrix; LANES] {
        let rows = [transpose(self.row(0)), transpose(self.row(1)), transpose(self.row(2))];
        let mut matrices = [Matrix::IDENTITY; LANES];
        for (row, pairs) in rows.into_iter().enumerate() {
            for (lane, pair) in pairs.into_iter().enumerate() {
                let (low, high): (f32x4<S>, f32x4<S>) = pair.split();
                matrices[lane].rows[row] = low.to_array();
                matrices[lane + 4].rows[row] = high.to_array();
            }
        }
        matrices
    }

    /// Writes as many matrices as `out` holds, up to eight.
    #[inline(always)]
    pub fn store(self, out: &mut [Matrix]) {
        for (out, matrix) in out.iter_mut().zip(self.to_matrices()) {
            *out = matrix;
        }
    }
}

/// A [`Matrixx8`] in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Columns(pub [[Lanes; 3]; 4]);

impl Columns {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Matrixx8<S> {
        let [x, y, z, translation] = &self.0;
        Matrixx8 {
            x: Vec3x8::load(simd, x),
            y: Vec3x8::load(simd, y),
            z: Vec3x8::load(simd, z),
            translation: Vec3x8::load(simd, translation),
        }
    }

    /// One lane's matrix in every lane.
    #[inline(always)]
    pub fn splat<S: Simd>(&self, simd: S, lane: usize) -> Matrixx8<S> {
        let [x, y, z, translation] = &self.0;
        Matrixx8 {
            x: Vec3x8::splat_lane(simd, x, lane),
            y: Vec3x8::splat_lane(simd, y, lane),
            z: Vec3x8::splat_lane(simd, z, lane),
            translation: Vec3x8::splat_lane(simd, translation, lane),
        }
    }
}
