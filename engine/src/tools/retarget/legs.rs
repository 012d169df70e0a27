//! A biped's legs, for the tools that work on feet.

use super::body::{Body, analyse};
use super::label::{LEFT, RIGHT};
use super::limb::Limb;
use crate::model::character::Character;
use crate::model::index::NodeIndex;

/// A biped's leg. A leg of one bone has only a hip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Leg {
    pub hip: NodeIndex,
    pub knee: Option<NodeIndex>,
    /// In a rig made for IK, it may not be below the knee in the hierarchy.
    pub ankle: Option<NodeIndex>,
    pub toe: Option<NodeIndex>,
}

/// The left leg and the right, if the character is a biped.
pub(crate) fn legs(character: &Character) -> Option<[Leg; 2]> {
    let (tree, limbs) = analyse(character);
    let body = Body::of(limbs)?;
    Some([LEFT, RIGHT].map(|side| {
        let Limb { upper, lower, end, .. } = body.legs[side];
        Leg { hip: upper, knee: lower, ankle: end, toe: body.toe(&tree, side) }
    }))
}
