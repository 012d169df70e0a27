//! Materials, under the character's own indices, and their textures.

use std::collections::HashMap;
use std::sync::Arc;

use gltf::json::texture::{CLAMP_TO_EDGE, MIRRORED_REPEAT, REPEAT};
use serde_json::json;

use super::output::Output;
use crate::formats::linked::picture_type;
use crate::model::character::{Character, TextureWrap};

pub(super) fn write(character: &Character, out: &mut Output, losses: &mut Vec<String>) {
    let (mut images, mut textures) = (HashMap::new(), Vec::new());
    for texture in &character.textures {
        let kind = picture_type(&texture.bytes);
        let kind = kind
            .map_err(|fault| losses.push(format!("a texture was left out: {}", fault.about(&texture.name).cause())));
        textures.push(kind.ok().map(|kind| {
            let image = *images.entry(Arc::as_ptr(&texture.bytes)).or_insert_with(|| {
                let view = out.view(texture.bytes.iter().copied(), None);
                out.push("images", json!({"name": texture.name, "mimeType": kind, "bufferView": view}))
            });
            let [across, down] = texture.wrap.map(|wrap| match wrap {
                TextureWrap::Repeat => REPEAT,
                TextureWrap::Mirror => MIRRORED_REPEAT,
                TextureWrap::Clamp => CLAMP_TO_EDGE,
            });
            let sampler = out.push("samplers", json!({"wrapS": across, "wrapT": down}));
            out.push("textures", json!({"source": image, "sampler": sampler}))
        }));
    }
    for material in &character.materials {
        let color = material.color.map(|part| if part.is_nan() { 1.0 } else { part.clamp(0.0, 1.0) });
        // glTF's default is fully metallic.
        let mut pbr = json!({"baseColorFactor": color, "metallicFactor": 0});
        if let Some(texture) = material.texture.and_then(|texture| textures[texture]) {
            pbr["baseColorTexture"] = json!({"index": texture});
        }
        let mut entry = json!({"name": material.name, "pbrMetallicRoughness": pbr, "doubleSided": true});
        if let Some(cutoff) = material.alpha_cutoff.filter(|cutoff| !cutoff.is_nan()) {
            entry["alphaMode"] = json!("MASK");
            entry["alphaCutoff"] = json!(cutoff.clamp(0.0, f32::MAX));
        }
        out.push("materials", entry);
    }
}
