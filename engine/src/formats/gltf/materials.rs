//! Reads the materials whole, with every texture that they use.

use std::convert::Infallible;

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
    // Base colours come first, so that their indices do not depend on the other maps.
    for texture in sources.iter().filter_map(|source| index(&material_json::base_color(source).1["index"])) {
        textures.get(texture, &mut character.textures, reading)?;
    }
    let mut mappings = Vec::new();
    for (place, mut source) in sources.iter().cloned().enumerate() {
        // The other maps are not drawn, so a bad one does not stop the file.
        let Ok(()) = material_json::renumber_textures(&mut source, |texture| {
            let found = textures.get(texture, &mut character.textures, reading).unwrap_or_else(|fault| {
                reading.warn(format!("a map of material {place} was left out: {}", fault.cause()));
                None
            });
            Ok::<_, Infallible>(found)
        });
        let mut material = material_json::summary(&source)?;
        if source != material_json::to_json(&material) {
            material.gltf = Some(source.to_string().into());
        }
        mappings.push(material_json::mapping(&source)?);
        character.materials.push(material);
    }
    Ok(mappings)
}
