//! Moves values between lanes. Written element by element, these compile to scalar code, so each
//! has the AVX2 instructions spelled out beside a portable form.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use fearless_simd::{Simd, f32x4, f32x8, i32x8, prelude::*, u8x32};

use crate::model::pose::LANES;

/// A lane permutation: lane `i` gets the word at `picks[i]`.
#[inline(always)]
pub(super) fn permute<S: Simd>(words: i32x8<S>, picks: &[i32; LANES]) -> i32x8<S> {
    let simd = words.simd;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        fearless_simd::kernel!(
            #[inline(always)]
            fn native(avx2: Avx2, words: [i32; LANES], picks: [i32; LANES]) -> [i32; LANES] {
                bytemuck::cast(_mm256_permutevar8x32_epi32(bytemuck::cast(words), bytemuck::cast(picks)))
            }
        );
        return i32x8::load_array(simd, native(avx2, words.to_array(), *picks));
    }
    i32x8::load_array(simd, picks.map(|pick| words.as_array()[pick as usize % LANES]))
}

/// Fills each half with its own element `PICK`.
#[inline(always)]
pub(super) fn spread<S: Simd, const PICK: u8>(values: f32x8<S>) -> f32x8<S> {
    let bytes = const { (0x0302_0100 + 0x0404_0404 * PICK as u32).to_le_bytes() };
    values.swizzle_dyn_within_blocks(u8x32::load_array(values.simd, bytemuck::cast([bytes; LANES])))
}

/// Transposes the low and the high 4x4 halves, each on its own.
#[inline(always)]
pub(super) fn transpose<S: Simd>([a, b, c, d]: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        fearless_simd::kernel!(
            #[inline(always)]
            fn native(avx2: Avx2, rows: [[f32; LANES]; 4]) -> [[f32; LANES]; 4] {
                let [a, b, c, d]: [__m256; 4] = bytemuck::cast(rows);
                let (ab_low, ab_high) = (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
                let (cd_low, cd_high) = (_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
                bytemuck::cast([
                    _mm256_shuffle_ps::<0x44>(ab_low, cd_low),
                    _mm256_shuffle_ps::<0xee>(ab_low, cd_low),
                    _mm256_shuffle_ps::<0x44>(ab_high, cd_high),
                    _mm256_shuffle_ps::<0xee>(ab_high, cd_high),
                ])
            }
        );
        let (simd, [a, b, c, d]) = (a.simd, native(avx2, [a.to_array(), b.to_array(), c.to_array(), d.to_array()]));
        return [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)];
    }
    let (a, b, c, d) = (a.split(), b.split(), c.split(), d.split());
    let (low, high) = (transpose_half([a.0, b.0, c.0, d.0]), transpose_half([a.1, b.1, c.1, d.1]));
    [low[0].combine(high[0]), low[1].combine(high[1]), low[2].combine(high[2]), low[3].combine(high[3])]
}

#[inline(always)]
fn transpose_half<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> [f32x4<S>; 4] {
    let ((ac_low, ac_high), (bd_low, bd_high)) = (a.interleave(c), b.interleave(d));
    [ac_low.zip_low(bd_low), ac_low.zip_high(bd_low), ac_high.zip_low(bd_high), ac_high.zip_high(bd_high)]
}

/// Prefetches memory that will soon be written. The pointer need not be valid.
#[inline(always)]
pub(super) fn prefetch<S: Simd>(simd: S, address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        fearless_simd::kernel!(
            #[inline(always)]
            fn native(avx2: Avx2, address: *const u8) {
                _mm_prefetch::<_MM_HINT_T1>(address.cast());
            }
        );
        native(avx2, address);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, address);
}
