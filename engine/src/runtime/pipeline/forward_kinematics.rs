//! Phase 4: local matrices become model-space matrices, and its inverse.

use fearless_simd::{Simd, dispatch, f32x4, f32x8, i32x8, prelude::*};

use super::kernels::Kernels;
use super::shuffle::spread;
use super::soa_math::{Matrixx8, Vec3x8};
use crate::model::character::Bone;
use crate::model::error::{Error, check_index, check_size};
use crate::model::hierarchy::Hierarchy;
use crate::model::pose::Matrix;

impl Kernels {
    /// Phase 4: object = parent's object × local, in one pass.
    #[doc(alias = "local_to_model")]
    pub fn forward_kinematics(
        self,
        hierarchy: &Hierarchy,
        local: &[Matrix],
        object: &mut [Matrix],
    ) -> Result<(), Error> {
        check_sizes(hierarchy, local, object)?;
        dispatch!(self.level, simd => forward_kinematics(simd, hierarchy.parents(), local, object));
        Ok(())
    }

    /// As [`HierarchyState::skinning_palette`](crate::HierarchyState::skinning_palette), from any
    /// object matrices, such as one instance's in a [`Crowd`](crate::Crowd).
    pub fn skinning_palette(self, bones: &[Bone], object: &[Matrix], palette: &mut [Matrix]) -> Result<(), Error> {
        check_size("the number of palette matrices", bones.len(), palette.len())?;
        bones.iter().try_for_each(|bone| check_index("node", bone.node.get(), object.len()))?;
        dispatch!(self.level, simd => {
            for (bone, out) in bones.iter().zip(palette) {
                *out = product(simd, &object[bone.node.get()], &bone.inverse_bind);
            }
        });
        Ok(())
    }

    /// Multiplies every matrix by `parent`, on the left.
    pub(crate) fn transform(self, parent: &Matrix, matrices: &mut [Matrix]) {
        dispatch!(self.level, simd => {
            for matrix in matrices {
                *matrix = product(simd, parent, matrix);
            }
        });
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
                *out = match object_inverse.get(parent as usize) {
                    Some(inverse) => product(simd, inverse, object),
                    None => *object,
                };
            }
        });
        Ok(())
    }
}

fn check_sizes(hierarchy: &Hierarchy, local: &[Matrix], object: &[Matrix]) -> Result<(), Error> {
    check_size("the number of local matrices", hierarchy.node_count(), local.len())?;
    check_size("the number of object matrices", hierarchy.node_count(), object.len())
}

#[inline(always)]
pub(super) fn forward_kinematics<S: Simd>(simd: S, parents: &[i32], local: &[Matrix], object: &mut [Matrix]) {
    let (local, object) = (&local[..parents.len()], &mut object[..parents.len()]);
    for (node, &parent) in parents.iter().enumerate() {
        // A root's -1 is out of range, so the bounds check is also the test for a root.
        object[node] = match object.get(parent as usize) {
            Some(parent) => product(simd, parent, &local[node]),
            None => local[node],
        };
    }
}

#[inline(always)]
pub(super) fn product<S: Simd>(simd: S, parent: &Matrix, child: &Matrix) -> Matrix {
    let [x, y, z] = &child.rows;
    let (x, y, z) = (f32x4::load_array_ref(simd, x), f32x4::load_array_ref(simd, y), f32x4::load_array_ref(simd, z));
    let child = [x.combine(x), y.combine(y), z.combine(z)];
    // The first two rows share a register, and the third has one to itself.
    let bottom = f32x4::load_array_ref(simd, &parent.rows[2]);
    let mut product = Matrix::IDENTITY;
    two_rows(f32x8::from_slice(simd, &parent.rows.as_flattened()[..8]), child)
        .store_slice(&mut product.rows.as_flattened_mut()[..8]);
    product.rows[2] = two_rows(bottom.combine(bottom), child).split().0.to_array();
    product
}

#[inline(always)]
fn two_rows<S: Simd>(parent: f32x8<S>, [x, y, z]: [f32x8<S>; 3]) -> f32x8<S> {
    let last: f32x8<S> =
        (parent.bitcast::<i32x8<S>>() & i32x8::load_array(parent.simd, [0, 0, 0, -1, 0, 0, 0, -1])).bitcast();
    let sum = spread::<S, 0>(parent).mul_add(x, last);
    spread::<S, 2>(parent).mul_add(z, spread::<S, 1>(parent).mul_add(y, sum))
}

/// One row of the same product in each of eight lanes, rounded the same way.
#[inline(always)]
pub(super) fn row_across<S: Simd>([x, y, z, last]: [f32x8<S>; 4], child: Matrixx8<S>) -> [f32x8<S>; 4] {
    let (row, zero) = (Vec3x8 { x, y, z }, f32x8::splat(last.simd, 0.0));
    [
        along(zero, row, child.x),
        along(zero, row, child.y),
        along(zero, row, child.z),
        along(last, row, child.translation),
    ]
}

#[inline(always)]
fn along<S: Simd>(start: f32x8<S>, row: Vec3x8<S>, column: Vec3x8<S>) -> f32x8<S> {
    row.z.mul_add(column.z, row.y.mul_add(column.y, row.x.mul_add(column.x, start)))
}
