//! glTF 2.0, as JSON or in its binary container, GLB.

mod accessor;
mod animations;
mod container;
mod dequantise;
mod document;
mod draco;
mod extras;
mod json;
mod material_json;
mod materials;
mod meshes;
mod meshopt;
mod morphs;
mod nodes;
mod schema;
mod shape;
mod textures;
mod untyped;
mod vertices;
mod vrm;
mod weights;
mod write;

pub(super) use container::MAGIC;
pub(super) use vrm::is_model as is_vrm_model;
pub(super) use write::write;

use super::error::Fault;
use super::reading::Reading;
use super::resample;
use crate::model::character::Character;
use crate::model::space::{Axis, Known, Unit};

pub(super) fn read(bytes: &[u8], motion_only: bool, reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let mut linked = super::linked::Linked::default();
    let document = document::Document::open(bytes, &mut linked, reading)?;
    let (pool, nodes) = nodes::read(&document.root, reading)?;
    let mut character = Character::new(reading.stem(), pool);
    character.space.up = Known::Stated(Axis::Y);
    character.space.unit = Known::Stated(Unit::METRE);
    vrm::read(&document.untyped.extensions, &nodes, &mut character, reading);
    let mut weights = weights::Weights::new(&document, &nodes, character.hierarchy())?;
    let mut takes = animations::read(&document, &nodes, &mut weights, reading)?;
    let morphs = weights.into_curves(&mut takes)?;
    let is_compressed = document.root.extensions_required.iter().any(|name| name.ends_with("_compression"));
    character.meshes = if motion_only && is_compressed {
        meshes::read_bones(&document, &nodes)?
    } else {
        let mappings = (!motion_only).then(|| materials::read(&document, &mut linked, &mut character, reading));
        let mappings = mappings.transpose()?;
        meshes::read(&document, &nodes, (mappings.as_deref(), &morphs), character.hierarchy(), reading)?
    };
    dequantise::bake(&document, &mut character)?;
    reading.progress.set(0.5);
    resample::add_clips(&mut character, takes, reading)?;
    extras::keep(&document, &nodes, &mut character);
    Ok(character)
}
