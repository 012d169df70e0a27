//! The pose that retargeting takes as a character's rest, for tools to show and to measure from.

use glam::{Mat3, Vec3};

use super::body::{self, Body};
use super::retarget_rig::RetargetRig;
use crate::model::character::Character;
use crate::model::error::{Error, check_index};
use crate::model::index::NodeIndex;
use crate::model::pose::Matrix;
use crate::runtime::ik::{Aim, Up};

/// A character's bind pose, or its rest pose, or if that does not stand, the best frame of its default clip.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReferencePose {
    /// Each node in model space.
    pub object: Vec<Matrix>,
    /// The body's left, up and forward in this pose, as columns. A biped's are measured, whatever its file declares.
    pub stance: Mat3,
    up: Vec3,
}

impl ReferencePose {
    /// Fails as [`Character::validate`] does.
    pub fn of(character: &Character) -> Result<Self, Error> {
        character.validate()?;
        let (tree, limbs) = body::analyse(character);
        let RetargetRig { reference, stance, .. } = RetargetRig::new(&tree, Body::of(limbs));
        let object = reference.nodes().map(|node| reference.model(node).object.into()).collect();
        Ok(Self { object, stance, up: tree.up() })
    }

    /// A look-at for a head, an eye or a chest: the side of `node` that faces forward in this pose is
    /// aimed, and its top is kept toward the character's up axis. Fails if there is no such node.
    pub fn look_at(&self, node: NodeIndex) -> Result<Aim, Error> {
        check_index("node", node.get(), self.object.len())?;
        let to_node = Mat3::from(self.object[node.get()].to_affine().matrix3).inverse();
        let mut aim = Aim::new(node, to_node * self.stance.z_axis);
        aim.up = Some(Up { axis: to_node * self.stance.y_axis, toward: self.up });
        Ok(aim)
    }
}
