//! A material as JSON. It is kept whole, and Sinew's own members are read from it and written over it.

use glam::{Affine2, Vec2};
use serde::Deserialize;
use serde_json::{Value, json};

use super::json::objects;
use super::untyped::index;
use crate::formats::error::Fault;
use crate::model::character::Material;

const GLOSSY: &str = "KHR_materials_pbrSpecularGlossiness";
const PBR: &str = "pbrMetallicRoughness";

/// The base colour's UV set and UV transform.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Mapping {
    pub set: u32,
    pub transform: Affine2,
}

/// KHR_texture_transform.
#[derive(Deserialize)]
struct Transform {
    offset: Option<[f32; 2]>,
    rotation: Option<f32>,
    scale: Option<[f32; 2]>,
}

/// The base colour's factor and its texture reference, in either workflow.
pub(super) fn base_color(material: &Value) -> (&Value, &Value) {
    match material["extensions"].get(GLOSSY) {
        Some(glossy) => (&glossy["diffuseFactor"], &glossy["diffuseTexture"]),
        None => (&material[PBR]["baseColorFactor"], &material[PBR]["baseColorTexture"]),
    }
}

/// The members that Sinew draws. The texture index is the JSON's.
pub(super) fn summary(source: &Value) -> Result<Material, Fault> {
    let (factor, texture) = base_color(source);
    let color =
        Option::<[f32; 4]>::deserialize(factor).map_err(|error| Fault::new(format!("a base colour: {error}")))?;
    let color = color.unwrap_or([1.0; 4]).map(|part| part.clamp(0.0, 1.0));
    let alpha_cutoff = match source["alphaMode"].as_str() {
        Some("MASK") => Some(source["alphaCutoff"].as_f64().map_or(0.5, |cutoff| (cutoff as f32).clamp(0.0, f32::MAX))),
        // Drawn by alpha testing, at a cutoff that keeps the outline of hair and leaves and keeps glass visible.
        Some("BLEND") => Some((0.5 * color[3]).max(0.01)),
        _ => None,
    };
    let (texture, double_sided) = (index(&texture["index"]), source["doubleSided"] == true);
    Ok(Material {
        texture,
        alpha_cutoff,
        double_sided,
        ..Material::new(source["name"].as_str().unwrap_or_default(), color)
    })
}

pub(super) fn mapping(material: &Value) -> Result<Mapping, Fault> {
    let (_, texture) = base_color(material);
    let moved = &texture["extensions"]["KHR_texture_transform"];
    let set = index(&moved["texCoord"]).or(index(&texture["texCoord"])).unwrap_or(0) as u32;
    let moved = Option::<Transform>::deserialize(moved);
    let Some(moved) = moved.map_err(|error| Fault::new(format!("KHR_texture_transform: {error}")))? else {
        return Ok(Mapping { set, transform: Affine2::IDENTITY });
    };
    let (scale, offset) = (moved.scale.map_or(Vec2::ONE, Vec2::from), moved.offset.map_or(Vec2::ZERO, Vec2::from));
    // The angle is counter-clockwise in an image whose v points down.
    Ok(Mapping { set, transform: Affine2::from_scale_angle_translation(scale, -moved.rotation.unwrap_or(0.0), offset) })
}

/// The material's kept JSON, with each member that has been changed since written over it.
pub(super) fn to_json(material: &Material) -> Value {
    let kept = material.gltf.as_deref().and_then(|text| serde_json::from_str::<Value>(text).ok());
    let kept = kept.filter(|kept| kept.is_object() && (kept[PBR].is_object() || kept[PBR].is_null()));
    let old = kept.as_ref().and_then(|kept| summary(kept).ok());
    // glTF's default is fully metallic.
    let mut entry = kept.filter(|_| old.is_some()).unwrap_or(json!({"name": "", PBR: {"metallicFactor": 0}}));
    let changed = |same: &dyn Fn(&Material) -> bool| !old.as_ref().is_some_and(same);
    if changed(&|old| old.name == material.name) {
        entry["name"] = json!(material.name);
    }
    if changed(&|old| old.color == material.color && old.texture == material.texture) {
        let mut texture = Some(base_color(&entry).1.clone()).filter(Value::is_object).unwrap_or(json!({}));
        texture["index"] = json!(material.texture);
        entry.get_mut("extensions").and_then(Value::as_object_mut).map(|all| all.remove(GLOSSY));
        let color = material.color.map(|part| if part.is_nan() { 1.0 } else { part.clamp(0.0, 1.0) });
        entry[PBR]["baseColorFactor"] = json!(color);
        set(&mut entry[PBR], "baseColorTexture", material.texture.map(|_| texture));
    }
    if changed(&|old| old.double_sided == material.double_sided) {
        entry["doubleSided"] = json!(material.double_sided);
    }
    if changed(&|old| old.alpha_cutoff == material.alpha_cutoff) {
        let cutoff = material.alpha_cutoff.filter(|cutoff| !cutoff.is_nan());
        set(&mut entry, "alphaMode", cutoff.map(|_| json!("MASK")));
        set(&mut entry, "alphaCutoff", cutoff.map(|cutoff| json!(cutoff.clamp(0.0, f32::MAX))));
    }
    entry
}

/// Gives each texture reference a new index, or removes it for `None`. By glTF's convention, these
/// are the members whose names end in `Texture`, in extensions too.
pub(super) fn renumber_textures<E>(
    material: &mut Value,
    mut new_index: impl FnMut(usize) -> Result<Option<usize>, E>,
) -> Result<(), E> {
    let mut open = vec![material];
    while let Some(Value::Object(members)) = open.pop() {
        let mut lost = Vec::new();
        for (name, member) in members.iter_mut().filter(|(name, _)| name.ends_with("Texture")) {
            match index(&member["index"]).map(&mut new_index).transpose()? {
                Some(Some(new)) => member["index"] = json!(new),
                Some(None) => lost.push(name.clone()),
                None => {}
            }
        }
        members.retain(|name, _| !lost.contains(name));
        let inner = members.iter_mut().filter(|(name, member)| *name != "extras" && member.is_object());
        open.extend(inner.map(|(_, member)| member));
    }
    Ok(())
}

fn set(object: &mut Value, name: &str, value: Option<Value>) {
    match value {
        Some(value) => object[name] = value,
        None => object.as_object_mut().into_iter().for_each(|members| members.retain(|other, _| other != name)),
    }
}

/// The fallback material, written last, for meshes that have none: glTF's default is metallic and single-sided.
pub(super) fn plain_material() -> Value {
    json!({"name": "sinew_plain", "pbrMetallicRoughness": {"metallicFactor": 0}, "doubleSided": true})
}

/// Whether a primitive names no material, and so has glTF's default.
pub(super) fn uses_default(root: &mut Value) -> bool {
    objects(root, "meshes")
        .flat_map(|mesh| objects(mesh, "primitives"))
        .any(|primitive| primitive.get("material").is_none())
}

/// Removes the fallback material on import, unless it has been edited.
pub(super) fn remove_plain_material(root: &mut Value) {
    let Some(materials) = root.get_mut("materials").and_then(Value::as_array_mut) else { return };
    let Some(index) = materials.pop_if(|last| *last == plain_material()).map(|_| materials.len()) else { return };
    let primitives = objects(root, "meshes").flat_map(|mesh| objects(mesh, "primitives"));
    primitives.filter(|primitive| primitive["material"] == index).for_each(|plain| plain["material"] = Value::Null);
}
