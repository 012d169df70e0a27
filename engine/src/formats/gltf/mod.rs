//! glTF 2.0, as JSON or in its binary container, GLB.

mod accessor;
mod animations;
mod container;
mod document;
mod extras;
mod json;
mod materials;
mod meshes;
mod nodes;
mod schema;
mod shape;
mod write;

pub(super) use container::MAGIC;
pub(super) use write::write;

use super::error::Fault;
use super::reading::Reading;
use super::resample;
use crate::model::character::Character;
use crate::model::space::{Axis, Known, Unit};

pub(super) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let mut linked = super::linked::Linked::default();
    let document = document::Document::open(bytes, &mut linked, reading)?;
    let (pool, nodes) = nodes::read(&document.root, reading)?;
    let mut character = Character::new(reading.stem(), pool);
    character.space.up = Known::Stated(Axis::Y);
    character.space.unit = Known::Stated(Unit::METRE);
    let mappings = materials::read(&document, &mut linked, &mut character, reading)?;
    character.meshes = meshes::read(&document, &nodes, &mappings, character.hierarchy(), reading)?;
    reading.progress.set(0.5);
    let takes = animations::read(&document, &nodes, reading)?;
    resample::add_clips(&mut character, takes, reading)?;
    Ok(character)
}
