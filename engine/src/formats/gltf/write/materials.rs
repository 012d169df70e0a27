//! Materials, under the character's own indices, and their textures.

use std::borrow::Cow;
use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;

use gltf::json::texture::{self, CLAMP_TO_EDGE, MIRRORED_REPEAT, REPEAT};
use serde_json::{Value, json};

use super::output::Output;
use crate::formats::gltf::material_json;
use crate::formats::picture;
use crate::model::character::{Character, Texture, TextureFilter, TextureWrap};
use crate::model::error::Error;

/// Returns the materials as written.
pub(super) fn write(character: &Character, out: &mut Output, losses: &mut Vec<String>) -> Vec<Value> {
    let (mut images, mut textures) = (HashMap::new(), Vec::new());
    for texture in &character.textures {
        let image = *images.entry(Arc::as_ptr(&texture.bytes)).or_insert_with(|| {
            let lost = |error| losses.push(format!("the texture {:?} was left out: {error}", texture.name));
            let (kind, bytes) = portable(texture).map_err(lost).ok()?;
            let view = out.view(bytes.iter().copied(), None);
            Some(out.push("images", json!({"name": texture.name, "mimeType": kind, "bufferView": view})))
        });
        textures.push(image.map(|image| {
            let sampler = out.push("samplers", sampler(texture));
            out.push("textures", json!({"source": image, "sampler": sampler}))
        }));
    }
    let entries = character.materials.iter().map(|material| {
        let mut entry = material_json::to_json(material);
        let Ok(()) = material_json::renumber_textures(&mut entry, |texture| {
            Ok::<_, Infallible>(textures.get(texture).copied().flatten())
        });
        out.use_extensions_in(&entry);
        out.push("materials", entry.clone());
        entry
    });
    entries.collect()
}

/// WebP and KTX2 become PNG, which needs no extension.
fn portable(texture: &Texture) -> Result<(&'static str, Cow<'_, [u8]>), Error> {
    Ok(match texture.decode()? {
        Some(pixels) => ("image/png", picture::to_png(&pixels)?.into()),
        None => (picture::media_type(&texture.bytes).unwrap_or_default(), Cow::Borrowed(&*texture.bytes)),
    })
}

fn sampler(texture: &Texture) -> Value {
    let [across, down] = texture.wrap.map(|wrap| match wrap {
        TextureWrap::Repeat => REPEAT,
        TextureWrap::Mirror => MIRRORED_REPEAT,
        TextureWrap::Clamp => CLAMP_TO_EDGE,
    });
    // Each filter's code for magnification, which has no mipmaps, and for minification.
    let codes = |filter| match filter {
        TextureFilter::Nearest => [texture::NEAREST; 2],
        TextureFilter::Linear => [texture::LINEAR; 2],
        TextureFilter::NearestMipmapNearest => [texture::NEAREST, texture::NEAREST_MIPMAP_NEAREST],
        TextureFilter::LinearMipmapNearest => [texture::LINEAR, texture::LINEAR_MIPMAP_NEAREST],
        TextureFilter::NearestMipmapLinear => [texture::NEAREST, texture::NEAREST_MIPMAP_LINEAR],
        TextureFilter::LinearMipmapLinear => [texture::LINEAR, texture::LINEAR_MIPMAP_LINEAR],
    };
    let mut sampler = json!({"wrapS": across, "wrapT": down});
    for (side, name) in ["magFilter", "minFilter"].into_iter().enumerate() {
        texture.filters[side].into_iter().for_each(|filter| sampler[name] = json!(codes(filter)[side]));
    }
    sampler
}
