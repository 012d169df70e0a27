//! Reads the materials whole, with every texture that they use.

use super::document::Document;
use super::material_json::{self, Mapping};
use super::textures::Textures;
use super::untyped::index;
use crate::formats::error::Fault;
use crate::formats::linked::Linked;
use crate::formats::reading::Reading;
use crate::model::character::Character;

/// Gives the character the file's materials under the same indices, and returns their mappings.
pub(super) fn read(
    document: &Document,
    linked: &mut Linked,
    character: &mut Character,
    reading: &mut Reading<'_>,
) -> Result<Vec<Mapping>, Fault> {
    let (sources, mut textures) = (&document.untyped.materials, Textures::new(document, linked));
    let mut load = |texture| textures.get(texture, &mut character.textures, reading);
    // Base colours come first, so that their indices do not depend on the other maps.
    for texture in sources.iter().filter_map(|source| index(&material_json::base_color(source).1["index"])) {
        load(texture)?;
    }
    let mut mappings = Vec::new();
    for mut source in sources.iter().cloned() {
        material_json::renumber_textures(&mut source, &mut load)?;
        let mut material = material_json::summary(&source)?;
        if source != material_json::to_json(&material) {
            material.gltf = Some(source.to_string().into());
        }
        mappings.push(material_json::mapping(&source)?);
        character.materials.push(material);
    }
    Ok(mappings)
}
