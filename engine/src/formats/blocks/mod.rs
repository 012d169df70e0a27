//! Block characters: `*.asset.json` is a skeleton with rigid parts, and `*.motion.json` a clip.

mod character;
mod motion;
mod smpl;

pub(super) use character::read_character;
pub(super) use motion::read_motion;

use crate::model::space::{Axis, Known, Space, Unit};

/// What the format states for both kinds of file.
const SPACE: Space =
    Space { up: Known::Stated(Axis::Z), forward: Known::Stated(Axis::Y), unit: Known::Stated(Unit::METRE) };
