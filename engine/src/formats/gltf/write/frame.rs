//! Converts a character's axes and unit to glTF's (Y up, metres), where they are stated rather than guessed.

use glam::{Quat, Vec3};

use crate::formats::gltf::vrm;
use crate::model::character::Character;
use crate::model::hierarchy::Node;
use crate::model::pose::{Matrix, Trs};
use crate::model::space::{Axis, Known, Space, Unit};

/// Every length is scaled and the roots are rotated, so that no node is added and none gains a scale.
pub(super) struct Frame {
    turn: Quat,
    metres: f32,
}

impl Frame {
    pub fn new(character: &Character, losses: &mut Vec<String>) -> Self {
        let Space { up, forward, unit } = character.space;
        if up.stated().is_none() && up.value() != Axis::Y {
            losses.push(format!("glTF is Y up, but {} was only a guess: state the up axis to convert it", up.value()));
        }
        if unit.stated().is_none() && unit.value() != Unit::METRE {
            losses.push(format!(
                "glTF is in metres, but {} was only a guess: state the unit to convert it",
                unit.value()
            ));
        }
        let turn = up.stated().map_or(Quat::IDENTITY, |axis| {
            let forward = forward.stated().filter(|_| !vrm::is_version_0(character));
            let forward = Known::Stated(forward.unwrap_or(axis.usual_forward()));
            Space { up, forward, unit }.upright()
        });
        Self { turn, metres: unit.stated().map_or(1.0, |unit| unit.metres() as f32) }
    }

    /// Converts a point in any node's or mesh's local space to metres.
    pub fn point(&self, point: Vec3) -> Vec3 {
        point * self.metres
    }

    pub fn local(&self, node: &Node, pose: Trs) -> Trs {
        let turn = if node.parent().is_none() { self.turn } else { Quat::IDENTITY };
        Trs { translation: turn * self.point(pose.translation), rotation: (turn * pose.rotation).normalize(), ..pose }
    }

    pub fn inverse_bind(&self, matrix: &Matrix) -> [f32; 16] {
        let mut matrix = matrix.to_mat4();
        matrix.w_axis = self.point(matrix.w_axis.truncate()).extend(1.0);
        matrix.to_cols_array()
    }
}
