//! Base colours and their textures.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Vec2};
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, WrappingMode};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};
use serde::Deserialize;

use super::document::{self, Document, item};
use crate::formats::error::Fault;
use crate::formats::linked::{self, Linked};
use crate::formats::reading::Reading;
use crate::formats::surface;
use crate::model::character::{Character, Material, Texture, TextureWrap};

const GLOSSY: &str = "KHR_materials_pbrSpecularGlossiness";

/// A material's UV set and UV transform.
#[derive(Clone, Copy, Default)]
pub(super) struct Mapping {
    pub set: u32,
    pub transform: Affine2,
}

/// KHR_materials_pbrSpecularGlossiness.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Diffuse {
    diffuse_factor: Option<[f32; 4]>,
    diffuse_texture: Option<Info>,
}

/// KHR_texture_transform.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Transform {
    offset: Option<[f32; 2]>,
    rotation: Option<f32>,
    scale: Option<[f32; 2]>,
    tex_coord: Option<u32>,
}

/// Gives the character the file's materials under the same indices, and returns their mappings.
pub(super) fn read(
    document: &Document,
    linked: &mut Linked,
    character: &mut Character,
    reading: &mut Reading<'_>,
) -> Result<Vec<Mapping>, Fault> {
    let mut textures = Textures { document, linked, pictures: HashMap::new(), indices: HashMap::new() };
    let (mut mappings, mut blended) = (Vec::new(), 0);
    for source in &document.root.materials {
        let others = source.extensions.as_ref().map(|extensions| &extensions.others);
        let pbr = &source.pbr_metallic_roughness;
        let (color, info) = match extension::<Diffuse>(others, GLOSSY)? {
            Some(diffuse) => (diffuse.diffuse_factor.unwrap_or([1.0; 4]), diffuse.diffuse_texture),
            None => (pbr.base_color_factor.0, pbr.base_color_texture.clone()),
        };
        let color = color.map(|part| part.clamp(0.0, 1.0));
        let mut material = Material::new(source.name.clone().unwrap_or_default(), color);
        if let Some(info) = &info {
            material.texture = textures.get(info.index, &mut character.textures, reading)?;
        }
        material.alpha_cutoff = match source.alpha_mode {
            Valid(AlphaMode::Mask) => Some(source.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0.clamp(0.0, f32::MAX))),
            // Approximated by alpha testing, at a cutoff that keeps the outline of hair and leaves and
            // keeps glass visible.
            Valid(AlphaMode::Blend) => Some((0.5 * color[3]).max(0.01)),
            _ => None,
        };
        blended += usize::from(source.alpha_mode == Valid(AlphaMode::Blend));
        mappings.push(info.as_ref().map(mapping).transpose()?.unwrap_or_default());
        character.materials.push(material);
    }
    if blended > 0 {
        reading.warn(format!("{blended} translucent materials became solid, with their clearest parts cut away"));
    }
    surface::warn_of_shading(document.root.materials.iter().flat_map(left_out).collect(), reading);
    Ok(mappings)
}

fn left_out(material: &json::Material) -> impl Iterator<Item = &str> {
    let (pbr, others) =
        (&material.pbr_metallic_roughness, material.extensions.iter().flat_map(|all| all.others.keys()));
    let (has_map, is_glossy) = (pbr.metallic_roughness_texture.is_some(), others.clone().any(|name| name == GLOSSY));
    let own = [
        ("normal maps", material.normal_texture.is_some()),
        ("occlusion maps", material.occlusion_texture.is_some()),
        ("emission", material.emissive_factor.0 != [0.0; 3]),
        ("emissive maps", material.emissive_texture.is_some()),
        ("metallic-roughness maps", has_map),
        ("metalness", pbr.metallic_factor.0 > 0.0 && !has_map && !is_glossy),
        ("specular colour and glossiness", is_glossy),
    ];
    let own = own.into_iter().filter_map(|(name, is_there)| is_there.then_some(name));
    own.chain(others.map(String::as_str).filter(|&name| name != GLOSSY))
}

fn extension<T: serde::de::DeserializeOwned>(
    extensions: Option<&serde_json::Map<String, serde_json::Value>>,
    name: &str,
) -> Result<Option<T>, Fault> {
    let found = extensions.and_then(|extensions| extensions.get(name));
    found.map(T::deserialize).transpose().map_err(|error| Fault::new(format!("{name}: {error}")))
}

fn mapping(info: &Info) -> Result<Mapping, Fault> {
    let others = info.extensions.as_ref().map(|extensions| &extensions.others);
    let Some(moved) = extension::<Transform>(others, "KHR_texture_transform")? else {
        return Ok(Mapping { set: info.tex_coord, transform: Affine2::IDENTITY });
    };
    let (scale, offset) = (moved.scale.map_or(Vec2::ONE, Vec2::from), moved.offset.map_or(Vec2::ZERO, Vec2::from));
    // The angle is counter-clockwise in an image whose v points down.
    let transform = Affine2::from_scale_angle_translation(scale, -moved.rotation.unwrap_or(0.0), offset);
    Ok(Mapping { set: moved.tex_coord.unwrap_or(info.tex_coord), transform })
}

/// Loads only the textures that are drawn, and each once.
struct Textures<'a> {
    document: &'a Document,
    linked: &'a mut Linked,
    pictures: HashMap<usize, Option<Arc<[u8]>>>,
    indices: HashMap<(usize, [TextureWrap; 2]), usize>,
}

impl Textures<'_> {
    fn get(
        &mut self,
        index: Index<json::Texture>,
        textures: &mut Vec<Texture>,
        reading: &mut Reading<'_>,
    ) -> Result<Option<usize>, Fault> {
        let root = &self.document.root;
        let texture = item("texture", &root.textures, index)?;
        // The gltf crate's sentinel for a missing source.
        if texture.source.value() == u32::MAX as usize {
            reading.warn(format!("texture {index} was left out: it has no PNG or JPEG image"));
            return Ok(None);
        }
        let sampler = texture.sampler.map(|sampler| item("sampler", &root.samplers, sampler)).transpose()?;
        let wrap = sampler.map_or_else(Default::default, |sampler| {
            [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
                Valid(WrappingMode::ClampToEdge) => TextureWrap::Clamp,
                Valid(WrappingMode::MirroredRepeat) => TextureWrap::Mirror,
                _ => TextureWrap::Repeat,
            })
        });
        let (image, source) = (item("image", &root.images, texture.source)?, texture.source.value());
        if !self.pictures.contains_key(&source) {
            let picture = self.picture(image, source, reading)?;
            self.pictures.insert(source, picture);
        }
        let Some(bytes) = self.pictures[&source].clone() else { return Ok(None) };
        Ok(Some(*self.indices.entry((source, wrap)).or_insert_with(|| {
            let name = image.name.clone().or_else(|| texture.name.clone()).unwrap_or_default();
            textures.push(Texture { wrap, ..Texture::new(name, bytes) });
            textures.len() - 1
        })))
    }

    fn picture(
        &mut self,
        image: &json::Image,
        index: usize,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Arc<[u8]>>, Fault> {
        let found = match (&image.uri, image.buffer_view) {
            (_, Some(view)) => {
                let (bytes, _) = self.document.view(view)?;
                self.document.spend(bytes.len())?;
                Ok(bytes.into())
            }
            (Some(uri), _) => document::fetch(uri, self.linked, reading),
            _ => Err(Fault::new("has no URI and no buffer view")),
        };
        let name = image.uri.as_deref().map_or_else(|| format!("image {index}"), document::label);
        Ok(linked::picture_or_warn(&name, found, reading))
    }
}
