//! Phases 2 to 4 with eight instances across the lanes, in place of eight nodes.
//!
//! The arithmetic is identical, but no lane depends on another's matrix, and a node that has the
//! same pose in all eight is converted only once.

use fearless_simd::{Simd, f32x4, f32x8, i32x8, prelude::*};

use super::concatenate::{concatenate, has_rotation};
use super::convert::convert;
use super::forward_kinematics::row_across;
use super::shuffle::{prefetch, transpose};
use super::soa_math::{Columns, Trsx8};
use crate::model::pose::{LANES, Lanes, Matrix, SoaTransform};

/// The scratch matrices start with one block's local matrices, node by node, and then the first
/// instance's. The rest is a ring of the latest object matrices.
const FIRST: usize = LANES;
const RING: usize = FIRST + 1;

/// Enough scratch matrices for every node to find its parent's still in the ring.
pub(super) fn scratch_size(parents: &[i32]) -> usize {
    let gaps = (0..).zip(parents).filter(|&(_, &parent)| parent >= 0).map(|(node, parent)| (node - parent) as usize);
    RING + gaps.max().unwrap_or(1).next_power_of_two()
}

/// `samples` and `object` hold eight instances, one after another.
#[inline(always)]
pub(super) fn place_across_instances<S: Simd>(
    simd: S,
    (parents, base): (&[i32], &[SoaTransform]),
    samples: &[SoaTransform],
    (transposed, scratch): (&mut [SoaTransform; LANES], &mut [Columns]),
    object: &mut [Matrix],
) {
    let (nodes, wrap) = (parents.len(), scratch.len() - RING - 1);
    let mut next_group = object.as_ptr_range().end.cast::<u8>();
    let mut rest = object;
    let mut object: [&mut [Matrix]; LANES] = std::array::from_fn(|_| rest.split_off_mut(..nodes).unwrap_or_default());
    assert!(object.iter().all(|object| object.len() == nodes));
    for (index, parents) in parents.chunks(LANES).enumerate() {
        let blocks = std::array::from_fn(|instance| &samples[instance * base.len() + index]);
        let varied = make_local(simd, &base[index], blocks, transposed, scratch);
        for (lane, &parent) in parents.iter().enumerate() {
            let node = index * LANES + lane;
            let [a, b, c, d, e, f, g, h] = &mut object;
            let mut out = [
                &mut a[node],
                &mut b[node],
                &mut c[node],
                &mut d[node],
                &mut e[node],
                &mut f[node],
                &mut g[node],
                &mut h[node],
            ];
            let (own, above) = (RING + (node & wrap), RING + (parent as usize & wrap));
            // One row at a time, so that the working set fits in sixteen registers.
            if parent < 0 {
                for row in 0..3 {
                    let local = if varied >> lane & 1 != 0 {
                        scratch[lane].load(simd)
                    } else {
                        scratch[FIRST].splat(simd, lane)
                    };
                    write_row(local.row(row), row, &mut scratch[own], &mut out);
                }
            } else if varied >> lane & 1 != 0 {
                for row in 0..3 {
                    let placed = row_across(scratch[above].load(simd).row(row), scratch[lane].load(simd));
                    write_row(placed, row, &mut scratch[own], &mut out);
                }
            } else {
                for row in 0..3 {
                    let placed = row_across(scratch[above].load(simd).row(row), scratch[FIRST].splat(simd, lane));
                    write_row(placed, row, &mut scratch[own], &mut out);
                }
            }
            // Eight short streams of writes defeat the processor's own prefetching.
            for _ in 0..size_of::<[Matrix; LANES]>() / 64 {
                prefetch(simd, next_group);
                next_group = next_group.wrapping_add(64);
            }
        }
    }
}

/// Phases 2 and 3 for one block. Returns a bit for each node that differs among the instances.
#[inline(always)]
fn make_local<S: Simd>(
    simd: S,
    base: &SoaTransform,
    blocks: [&SoaTransform; LANES],
    transposed: &mut [SoaTransform; LANES],
    local: &mut [Columns],
) -> u64 {
    let (moves, scales) =
        (differing(simd, blocks, |block| &block.translation), differing(simd, blocks, |block| &block.scale));
    let varied = differing(simd, blocks, |block| &block.rotation) | moves | scales;
    let base_has_rotation = has_rotation(simd, base);
    let first = concatenate(Trsx8::load(simd, base), base_has_rotation, Trsx8::load(simd, blocks[0]));
    if varied != 0xff {
        local[FIRST] = convert(first).to_columns();
    }
    if varied == 0 {
        return 0;
    }
    let first = first.to_block();
    transpose_instances(simd, blocks, transposed, |block| &block.rotation, |block| &mut block.rotation);
    if moves | scales != 0 {
        transpose_instances(simd, blocks, transposed, |block| &block.translation, |block| &mut block.translation);
    }
    if scales != 0 {
        transpose_instances(simd, blocks, transposed, |block| &block.scale, |block| &mut block.scale);
    }
    for lane in (0..LANES).filter(|lane| varied >> lane & 1 != 0) {
        let joined =
            concatenate(Trsx8::splat(simd, base, lane), base_has_rotation, Trsx8::load(simd, &transposed[lane]));
        let shared = Trsx8::splat(simd, &first, lane);
        local[lane] = if scales >> lane & 1 != 0 {
            convert(joined).to_columns()
        } else if moves >> lane & 1 != 0 {
            convert(Trsx8 { scale: shared.scale, ..joined }).to_columns()
        } else {
            convert(Trsx8 { rotation: joined.rotation, ..shared }).to_columns()
        };
    }
    varied
}

#[inline(always)]
fn write_row<S: Simd>(values: [f32x8<S>; 4], row: usize, kept: &mut Columns, out: &mut [&mut Matrix; LANES]) {
    for (column, values) in kept.0.iter_mut().zip(values) {
        column[row] = values.to_array();
    }
    for (instance, pair) in transpose(values).into_iter().enumerate() {
        let (low, high) = pair.split();
        out[instance].rows[row] = low.to_array();
        out[instance + 4].rows[row] = high.to_array();
    }
}

/// Transposes eight instances of eight nodes into eight nodes of eight instances, for one part of the pose.
#[inline(always)]
fn transpose_instances<S: Simd, const N: usize>(
    simd: S,
    blocks: [&SoaTransform; LANES],
    transposed: &mut [SoaTransform; LANES],
    part: impl Fn(&SoaTransform) -> &[Lanes; N],
    part_mut: impl Fn(&mut SoaTransform) -> &mut [Lanes; N],
) {
    for component in 0..N {
        for half in [0, 4] {
            let mut rows = [f32x8::splat(simd, 0.0); 4];
            for (instance, row) in rows.iter_mut().enumerate() {
                let [low, high] = [instance, instance + 4].map(|block| &part(blocks[block])[component][half..half + 4]);
                *row = f32x4::from_slice(simd, low).combine(f32x4::from_slice(simd, high));
            }
            for (node, values) in transpose(rows).into_iter().enumerate() {
                part_mut(&mut transposed[half + node])[component] = values.to_array();
            }
        }
    }
}

#[inline(always)]
fn differing<S: Simd, const N: usize>(
    simd: S,
    blocks: [&SoaTransform; LANES],
    part: impl Fn(&SoaTransform) -> &[Lanes; N],
) -> u64 {
    let mut bits = i32x8::splat(simd, 0);
    for component in 0..N {
        let first: i32x8<S> = f32x8::load_array_ref(simd, &part(blocks[0])[component]).bitcast();
        for block in &blocks[1..] {
            bits |= first ^ f32x8::load_array_ref(simd, &part(block)[component]).bitcast::<i32x8<S>>();
        }
    }
    !bits.simd_eq(0).to_bitmask() & 0xff
}
