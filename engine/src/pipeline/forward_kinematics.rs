//! Phase 4: local matrices become object matrices. And its reverse.

use fearless_simd::{Simd, dispatch, f32x4, f32x8, prelude::*};

use super::wide::shuffle;
use crate::error::check_size;
use crate::{Error, Hierarchy, Kernels, Matrix};

impl Kernels {
    /// Phase 4: object = parent's object × local, in one pass.
    pub fn forward_kinematics(
        self,
        hierarchy: &Hierarchy,
        local: &[Matrix],
        object: &mut [Matrix],
    ) -> Result<(), Error> {
        check_sizes(hierarchy, local, object)?;
        dispatch!(self.level, simd => forward_kinematics(simd, hierarchy.parents(), local, object, 0));
        Ok(())
    }

    /// Phase 4 backwards: local = parent's object-inverse × object.
    pub fn object_to_local(
        self,
        hierarchy: &Hierarchy,
        object: &[Matrix],
        object_inverse: &[Matrix],
        local: &mut [Matrix],
    ) -> Result<(), Error> {
        check_sizes(hierarchy, local, object)?;
        check_size("the number of object-inverse matrices", object.len(), object_inverse.len())?;
        dispatch!(self.level, simd => {
            for ((&parent, object), out) in hierarchy.parents().iter().zip(object).zip(local) {
                *out = under(simd, object_inverse, parent, object);
            }
        });
        Ok(())
    }
}

fn check_sizes(hierarchy: &Hierarchy, local: &[Matrix], object: &[Matrix]) -> Result<(), Error> {
    check_size("the number of local matrices", hierarchy.node_count(), local.len())?;
    check_size("the number of object matrices", hierarchy.node_count(), object.len())
}

/// Places the nodes from `first` on, whose local matrices `local` holds.
#[inline(always)]
pub(super) fn forward_kinematics<S: Simd>(
    simd: S,
    parents: &[i32],
    local: &[Matrix],
    object: &mut [Matrix],
    first: usize,
) {
    let object = &mut object[..parents.len()];
    for (node, local) in (first..parents.len()).zip(local) {
        object[node] = under(simd, object, parents[node], local);
    }
}

/// `matrices[parent] × child`, or `child` itself for a root.
#[inline(always)]
fn under<S: Simd>(simd: S, matrices: &[Matrix], parent: i32, child: &Matrix) -> Matrix {
    // A root's -1 is out of range, so the bounds check is also the test for a root.
    let Some(parent) = matrices.get(parent as usize) else { return *child };
    let [x, y, z] = &child.rows;
    let (x, y, z) = (f32x4::load_array_ref(simd, x), f32x4::load_array_ref(simd, y), f32x4::load_array_ref(simd, z));

    // The first two rows share a register.
    let top = f32x8::from_slice(simd, &parent.rows.as_flattened()[..8]);
    let top = shuffle(top, top, [2; 4]).mul_add(
        z.combine(z),
        shuffle(top, top, [1; 4]).mul_add(
            y.combine(y),
            shuffle(top, top, [0; 4]).mul_add(x.combine(x), shuffle(f32x8::splat(simd, 0.0), top, [0, 1, 2, 7])),
        ),
    );
    let [a, b, c, d] = parent.rows[2];
    let bottom = z.mul_add(c, y.mul_add(b, x.mul_add(a, f32x4::load_array(simd, [0.0, 0.0, 0.0, d]))));

    let mut product = Matrix::IDENTITY;
    top.store_slice(&mut product.rows.as_flattened_mut()[..8]);
    product.rows[2] = bottom.to_array();
    product
}
