//! Parses JSON into the gltf crate's types, which are stricter than the specification.

use std::collections::HashMap;

use gltf::json::Root;
use serde_json::{Value, json};

use super::json::objects;
use super::material_json;
use super::untyped::Untyped;
use crate::formats::error::Fault;

const POINTER: &str = "KHR_animation_pointer";
/// The extensions that are read, besides those of materials, which are kept whole.
const EXTENSIONS: [&str; 11] = [
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "EXT_texture_webp",
    "KHR_texture_basisu",
    POINTER,
    "VRM",
    "VRMC_vrm",
    "VRMC_vrm_animation",
];
/// A file that requires one of these can be read without it.
const NOT_NEEDED: [&str; 4] =
    ["KHR_lights_punctual", "VRMC_springBone", "VRMC_node_constraint", "KHR_materials_variants"];

pub(super) fn parse(text: &str) -> Result<(Root, Untyped), Fault> {
    let mut value: Value = crate::formats::json::parse(text)?;
    check_support(&value)?;
    let single_weights = resolve_pointers(&mut value);
    add_missing_nodes(&mut value);
    let uses_default_material = material_json::uses_default(&mut value);
    material_json::remove_plain_material(&mut value);
    let mut untyped = Untyped { single_weights, uses_default_material, ..Untyped::read(&mut value) };
    untyped.unread.extend(names(&value["extensionsUsed"]).filter(|name| !is_supported(name)).map(str::to_owned));
    fill_in_defaults(&mut value);
    tidy(&mut value);
    let root = serde_json::from_value(value).map_err(|error| {
        // A `Value` has no line numbers, so parse the text again to locate the error.
        match crate::formats::json::parse::<Root>(text) {
            Err(placed) if error.to_string().starts_with(placed.cause()) => placed,
            _ => Fault::new(format!("is not valid glTF: {error}")),
        }
    })?;
    Ok((root, untyped))
}

pub(super) fn is_supported(extension: &str) -> bool {
    EXTENSIONS.contains(&extension) || (extension.contains("_materials_") && !NOT_NEEDED.contains(&extension))
}

fn names(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

fn check_support(root: &Value) -> Result<(), Fault> {
    let asset = &root["asset"];
    let version = asset["version"].as_str().ok_or_else(|| Fault::new("is not glTF: it has no asset.version"))?;
    let needed = asset["minVersion"].as_str();
    if version.split('.').next() != Some("2") || needed.is_some_and(|needed| needed != "2.0") {
        return Err(Fault::new(format!("is glTF {}; only 2.0 can be read", needed.unwrap_or(version))));
    }
    let lacking: Vec<&str> =
        names(&root["extensionsRequired"]).filter(|name| !(is_supported(name) || NOT_NEEDED.contains(name))).collect();
    if !lacking.is_empty() {
        return Err(Fault::new(format!("needs an extension that is not supported: {}", lacking.join(", "))));
    }
    Ok(())
}

/// Rewrites each `KHR_animation_pointer` to a node's transform or weights as an ordinary target.
/// Returns the channels, by animation and position, that name one weight, and which one.
fn resolve_pointers(root: &mut Value) -> HashMap<(usize, usize), usize> {
    let mut single_weights = HashMap::new();
    for (animation, source) in objects(root, "animations").enumerate() {
        for (place, channel) in objects(source, "channels").enumerate() {
            let pointer = channel.get("target").and_then(|target| target["extensions"][POINTER]["pointer"].as_str());
            let (node, path, weight) = match pointer.unwrap_or_default().split('/').collect::<Vec<_>>()[..] {
                ["", "nodes", node, path @ ("translation" | "rotation" | "scale" | "weights")] => (node, path, None),
                ["", "nodes", node, "weights", weight] => (node, "weights", Some(weight.parse().unwrap_or(usize::MAX))),
                _ => continue,
            };
            let Ok(node) = node.parse::<u32>() else { continue };
            single_weights.extend(weight.map(|weight| ((animation, place), weight)));
            channel["target"] = json!({"node": node, "path": path});
        }
    }
    single_weights
}

/// A file with no nodes is a library of meshes.
fn add_missing_nodes(root: &mut Value) {
    if root["nodes"].is_null() {
        let node = |(index, mesh): (usize, &mut Value)| json!({"name": mesh["name"], "mesh": index});
        root["nodes"] = objects(root, "meshes").enumerate().map(node).collect();
    }
}

/// Adds the members that the specification leaves optional, and removes those that need not stop the rest.
fn fill_in_defaults(root: &mut Value) {
    for scene in objects(root, "scenes").filter(|scene| scene["nodes"].is_null()) {
        scene["nodes"] = json!([]);
    }
    for primitive in objects(root, "meshes").flat_map(|mesh| objects(mesh, "primitives")) {
        // An early VRM exporter wrote -1 for an absent accessor.
        for target in objects(primitive, "targets").filter_map(Value::as_object_mut) {
            target.retain(|_, accessor| accessor.as_f64() != Some(-1.0));
        }
    }
    for channel in objects(root, "animations").flat_map(|animation| objects(animation, "channels")) {
        if channel["target"]["node"].is_null() {
            // A channel with an unknown path is skipped before its node is looked up.
            channel["target"] = json!({"node": 0, "path": "none"});
        }
    }
    // Cameras are not read, so a faulty one need not stop the rest.
    root.as_object_mut().map(|members| members.remove("cameras"));
}

/// Normalizes what the gltf crate would reject: integers written as `1.0` or `1e2`, and extras, which
/// may be of any type.
fn tidy(root: &mut Value) {
    let mut open = vec![root];
    while let Some(value) = open.pop() {
        let whole = value.as_f64().filter(|number| number.to_bits() == f64::from(*number as u32).to_bits());
        match (value, whole) {
            (Value::Array(items), _) => open.extend(items),
            (Value::Object(members), _) => {
                members.remove("extras");
                open.extend(members.values_mut());
            }
            (value, Some(whole)) => *value = json!(whole as u32),
            _ => {}
        }
    }
}
