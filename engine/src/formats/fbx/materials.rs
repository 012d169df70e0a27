//! Base colours, and textures that are in the file or near it.

use std::collections::HashMap;

use ufbx::{Scene, WrapMode};

use crate::formats::linked::{self, Linked};
use crate::formats::reading::Reading;
use crate::formats::surface;
use crate::model::character::{Character, Material, Texture, TextureWrap};

/// Gives the character the scene's materials under the same indices.
pub(super) fn read(scene: &Scene, character: &mut Character, reading: &mut Reading<'_>) {
    let (mut linked, mut pictures, mut indices) = (Linked::default(), HashMap::new(), HashMap::new());
    for source in &scene.materials {
        let texture = base_texture(source).and_then(|texture| {
            let names = [&texture.relative_filename, &texture.absolute_filename, &texture.element.name];
            let path: &str = names.into_iter().find(|name| !name.is_empty()).map_or("", |name| name);
            let picture = pictures.entry((texture.file_index, path)).or_insert_with(|| {
                // Of the textures that share a file, only one need carry its content.
                let shared = scene.texture_files.get(texture.file_index as usize).map(|file| &file.content);
                let content = [Some(&texture.content), shared].into_iter().flatten().find(|blob| !blob.is_empty());
                let found = content.map_or_else(|| linked.search(path, reading), |blob| Ok(blob[..].into()));
                linked::picture_or_warn(path, found, reading)
            });
            let bytes = picture.clone()?;
            let wrap = [texture.wrap_u, texture.wrap_v].map(|mode| match mode {
                WrapMode::Repeat => TextureWrap::Repeat,
                WrapMode::Clamp => TextureWrap::Clamp,
            });
            Some(*indices.entry((texture.file_index, path, wrap)).or_insert_with(|| {
                character.textures.push(Texture { wrap, ..Texture::new(linked::file_name(path), bytes) });
                character.textures.len() - 1
            }))
        });
        // A texture replaces the colour that it is connected to.
        let color = if texture.is_some() { [1.0; 4] } else { color(source) };
        character.materials.push(Material { texture, ..Material::new(&*source.element.name, color) });
    }
    surface::warn_of_shading(scene.materials.iter().map(AsRef::as_ref).flat_map(left_out).collect(), reading);
}

/// The material properties, such as `NormalMap`, that use a texture other than the base texture.
fn left_out(material: &ufbx::Material) -> impl Iterator<Item = &str> {
    let kept = base_texture(material).map(|texture| texture.element.element_id);
    let lost = material
        .textures
        .iter()
        .filter(move |map| map.texture.file_textures.iter().any(|texture| Some(texture.element.element_id) != kept));
    // A shader's properties have paths, such as `3dsMax|Parameters|bump_map`.
    lost.filter_map(|map| map.material_prop.rsplit('|').next())
}

/// The first file texture of a material's base colour, which may be a layered texture or a shader.
pub(super) fn base_texture(material: &ufbx::Material) -> Option<&ufbx::Texture> {
    let texture = material.pbr.base_color.texture.as_ref().or(material.fbx.diffuse_color.texture.as_ref())?;
    texture.file_textures.first().map(AsRef::as_ref)
}

fn color(material: &ufbx::Material) -> [f32; 4] {
    let (color, factor) = (&material.pbr.base_color, &material.pbr.base_factor);
    let ufbx::Vec4 { x, y, z, .. } = color.value_vec4;
    let factor = if factor.has_value { factor.value_vec4.x } else { 1.0 };
    let [red, green, blue] = [x, y, z]
        .map(|part| part * factor)
        .map(|part| if color.has_value && part.is_finite() { part.clamp(0.0, 1.0) as f32 } else { 0.8 });
    [red, green, blue, 1.0]
}
