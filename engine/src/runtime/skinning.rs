//! Morphing, and linear-blend and dual-quaternion skinning, on the CPU.

use glam::{Affine3A, DQuat, Quat, Vec3, Vec4};

use crate::model::character::{Bone, Influence, Mesh};
use crate::model::error::{Error, check_finite, check_index, check_size};
use crate::model::pose::{Matrix, Trs};

/// How the bones that share a vertex are blended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Skinning {
    /// Blends their matrices. A joint that bends or twists far loses volume.
    #[default]
    Linear,
    /// Blends their rigid motions as dual quaternions, which keeps the volume at any scale.
    DualQuaternion,
}

/// A bone's matrix as a stretch followed by a rigid motion. A slice can go to the GPU as it is.
///
/// To skin a point, sum each bone's members times its weight, first negating `real` and `dual`
/// where `real` has a negative dot product with that of the vertex's first bone. Apply the summed
/// stretch, and then the dual quaternion divided by the length of its real part.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "bytemuck", derive(bytemuck::Pod, bytemuck::Zeroable))]
#[repr(C)]
pub struct DualBone {
    /// The rotation, as x, y, z, w.
    pub real: [f32; 4],
    /// Half of the translation times the rotation, as x, y, z, w.
    pub dual: [f32; 4],
    /// The scale, shear and mirror that a dual quaternion cannot hold.
    pub stretch: Matrix,
}

impl DualBone {
    /// Splits `matrix` so that the stretch takes `pivot` to `scale` times itself.
    fn about(pivot: Vec3, scale: f32, matrix: Affine3A) -> Self {
        let real = nearest_rotation(matrix);
        let translation = matrix.transform_point3(pivot) - real * pivot * scale;
        let dual = Quat::from_vec4(translation.extend(0.0)) * real * 0.5;
        let stretch = Affine3A::from_quat(real.conjugate()) * Affine3A::from_translation(-translation) * matrix;
        Self { real: real.to_array(), dual: dual.to_array(), stretch: stretch.into() }
    }
}

impl Bone {
    /// The skinning matrix, from the mesh's frame to model space, given each node's object matrix.
    ///
    /// # Panics
    /// If `object` has no matrix for this bone's node.
    pub fn matrix(&self, object: &[Matrix]) -> Matrix {
        (object[self.node.get()].to_affine() * self.inverse_bind.to_affine()).into()
    }

    /// [`matrix`](Self::matrix), split so that the stretch applies the scale that the whole skeleton
    /// shares about the origin, and the rest about the bone's own joint.
    ///
    /// # Panics
    /// If `object` has no matrix for this bone's node.
    pub fn dual(&self, object: &[Matrix]) -> DualBone {
        let (matrix, inverse_bind) = (self.matrix(object).to_affine(), self.inverse_bind.to_affine());
        let joint = inverse_bind.as_daffine3().inverse().translation.as_vec3();
        // Neighbouring bones must agree on the shared scale, and a bone sees only the skeleton's matrices.
        // Their median stands for it, unless they are scaled in many ways and this bone is nearer to none.
        let (own, shared) = (uniform_scale(matrix), median_scale(object) * uniform_scale(inverse_bind));
        let scale = if (own / shared).ln().abs() <= own.abs().ln().abs() { shared } else { 1.0 };
        DualBone::about(if joint.is_finite() { joint } else { Vec3::ZERO }, scale, matrix)
    }
}

impl Mesh {
    /// Writes every vertex in model space, given each node's object matrix, with its morph targets
    /// at their default weights. It does not allocate. Fails unless there is one position for each
    /// vertex, and a matrix for each bone's node.
    pub fn skin_vertices(&self, method: Skinning, object: &[Matrix], positions: &mut [Vec3]) -> Result<(), Error> {
        self.morph_and_skin(method, self.morphs().iter().map(|morph| morph.default), object, positions)
    }

    /// As [`skin_vertices`](Self::skin_vertices), with a weight for each morph target. A target
    /// costs nothing at weight 0, and otherwise only the vertices that it changes.
    pub fn deform_vertices(
        &self,
        method: Skinning,
        weights: &[f32],
        object: &[Matrix],
        positions: &mut [Vec3],
    ) -> Result<(), Error> {
        check_size("the number of morph weights", self.morphs().len(), weights.len())?;
        weights.iter().try_for_each(|&weight| check_finite("a morph weight", weight.into()))?;
        self.morph_and_skin(method, weights.iter().copied(), object, positions)
    }

    fn morph_and_skin(
        &self,
        method: Skinning,
        weights: impl Iterator<Item = f32>,
        object: &[Matrix],
        positions: &mut [Vec3],
    ) -> Result<(), Error> {
        let (geometry, skin, bones) = (self.geometry(), self.skin(), self.skin().bones());
        check_size("the number of skinned positions", geometry.positions.len(), positions.len())?;
        bones.iter().try_for_each(|bone| check_index("node", bone.node.get(), object.len()))?;
        positions.copy_from_slice(&geometry.positions);
        for (target, weight) in geometry.targets.iter().zip(weights).filter(|&(_, weight)| weight != 0.0) {
            for (&vertex, &offset) in target.vertices.iter().zip(&target.positions) {
                positions[vertex as usize] += offset * weight;
            }
        }
        let vertices = positions.iter_mut().enumerate();
        match method {
            Skinning::Linear => {
                let mut palette = cached(|bone| bones[bone].matrix(object).to_affine());
                for (vertex, out) in vertices {
                    let (rest, shares) = (*out, skin.influences(vertex).iter());
                    *out = shares.map(|share| palette(share.bone).transform_point3(rest) * share.weight).sum();
                }
            }
            Skinning::DualQuaternion => {
                let mut palette = cached(|bone| {
                    let matrix = bones[bone].matrix(object).to_affine();
                    (nearest_rotation(matrix), matrix)
                });
                for (vertex, out) in vertices {
                    *out = blend_duals(*out, skin.influences(vertex), &mut palette);
                }
            }
        }
        Ok(())
    }
}

/// A direct-mapped cache of the palette, on the stack.
fn cached<T: Copy>(make: impl Fn(usize) -> T) -> impl FnMut(u32) -> T {
    const SLOTS: usize = 256;
    let mut slots = [None; SLOTS];
    move |bone| match &mut slots[bone as usize % SLOTS] {
        Some((held, value)) if *held == bone => *value,
        slot => slot.insert((bone, make(bone as usize))).1,
    }
}

/// Blends the bones' rigid motions about the vertex itself: each is the bone's rotation, and a move
/// to where its matrix takes the vertex. So no scale, whether shared or not, needs a pivot.
fn blend_duals(rest: Vec3, shares: &[Influence], palette: &mut impl FnMut(u32) -> (Quat, Affine3A)) -> Vec3 {
    let (first, matrix) = palette(shares[0].bone);
    // Positions are relative to the first, for precision far from the origin.
    let origin = matrix.transform_point3(rest);
    let (mut real, mut dual) = (Vec4::ZERO, Vec4::ZERO);
    for share in shares {
        let (rotation, matrix) = palette(share.bone);
        let weighted = rotation * share.weight.copysign(first.dot(rotation));
        real += Vec4::from(weighted);
        dual += Vec4::from(Quat::from_vec4((matrix.transform_point3(rest) - origin).extend(0.0)) * weighted);
    }
    // No term points away from the first, so the length is at least the first's weight.
    origin + (Quat::from_vec4(dual) * Quat::from_vec4(real).conjugate()).xyz() / real.length_squared()
}

/// Negative for a mirror.
fn uniform_scale(matrix: Affine3A) -> f32 {
    matrix.as_daffine3().matrix3.determinant().cbrt() as f32
}

/// The median scale of nine evenly spread matrices.
fn median_scale(object: &[Matrix]) -> f32 {
    let mut scales: [f32; 9] = std::array::from_fn(|at| uniform_scale(object[at * object.len() / 9].to_affine()));
    *scales.select_nth_unstable_by(4, f32::total_cmp).1
}

/// The rotation of the polar decomposition, by Newton's iteration. Unlike [`Trs::from_affine`],
/// it favours no axis, so a bone that only stretches does not seem to turn.
fn nearest_rotation(matrix: Affine3A) -> Quat {
    let mut frame = matrix.as_daffine3().matrix3;
    for _ in 0..20 {
        // A negative root also takes the mirror out.
        let size = frame.determinant().cbrt();
        if !size.is_normal() {
            break;
        }
        let unit = frame / size;
        frame = (unit + unit.inverse().transpose()) * 0.5;
        if frame.abs_diff_eq(unit, 1e-5) {
            return DQuat::from_mat3(&frame).normalize().as_quat();
        }
    }
    Trs::from_affine(matrix).rotation
}
