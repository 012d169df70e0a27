//! Moves a mesh's vertices with its skeleton.

use glam::Vec3;

use crate::error::{check_index, check_size};
use crate::{Error, Matrix, Mesh};

impl Mesh {
    /// Writes every vertex in object space by linear blend, given each node's object matrix.
    pub fn skin_linear(&self, object: &[Matrix], positions: &mut [Vec3]) -> Result<(), Error> {
        let (rest, skin) = (&self.geometry().positions, self.skin());
        check_size("the number of skinned positions", rest.len(), positions.len())?;
        let mut palette = Vec::with_capacity(skin.bones().len());
        for bone in skin.bones() {
            check_index("node", bone.node.get(), object.len())?;
            palette.push(object[bone.node.get()].to_affine() * bone.inverse_bind.to_affine());
        }
        for (vertex, (out, &rest)) in positions.iter_mut().zip(rest).enumerate() {
            let shares = skin.influences(vertex).iter();
            *out = shares.map(|share| palette[share.bone as usize].transform_point3(rest) * share.weight).sum();
        }
        Ok(())
    }
}
