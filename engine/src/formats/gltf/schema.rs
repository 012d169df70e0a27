//! Parses JSON into the gltf crate's types, which are stricter than the specification.

use gltf::json::Root;
use serde_json::{Value, json};

use super::extras::{self, Extras};
use super::json::objects;
use crate::formats::error::Fault;

/// The extensions that are read, then those that only affect things Sinew does not draw.
const EXTENSIONS: [&str; 5] = [
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_lights_punctual",
];

pub(super) fn parse(text: &str) -> Result<(Root, Extras), Fault> {
    let mut value: Value = crate::formats::json::parse(text)?;
    check_support(&value)?;
    fill_in_defaults(&mut value);
    extras::remove_plain_material(&mut value);
    let extras = Extras::read(&mut value);
    tidy(&mut value);
    let root = serde_json::from_value(value).map_err(|error| {
        // A `Value` has no line numbers, so parse the text again to locate the error.
        match crate::formats::json::parse::<Root>(text) {
            Err(placed) if error.to_string().starts_with(placed.cause()) => placed,
            _ => Fault::new(format!("is not valid glTF: {error}")),
        }
    })?;
    Ok((root, extras))
}

pub(super) fn is_supported(extension: &str) -> bool {
    EXTENSIONS.contains(&extension)
}

fn check_support(root: &Value) -> Result<(), Fault> {
    let asset = &root["asset"];
    let version = asset["version"].as_str().ok_or_else(|| Fault::new("is not glTF: it has no asset.version"))?;
    let needed = asset["minVersion"].as_str();
    if version.split('.').next() != Some("2") || needed.is_some_and(|needed| needed != "2.0") {
        return Err(Fault::new(format!("is glTF {}; only 2.0 can be read", needed.unwrap_or(version))));
    }
    let required = root["extensionsRequired"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let lacking: Vec<&str> = required.filter(|name| !is_supported(name)).collect();
    if !lacking.is_empty() {
        return Err(Fault::new(format!("needs an extension that is not supported: {}", lacking.join(", "))));
    }
    Ok(())
}

/// Adds the members that the specification leaves optional.
fn fill_in_defaults(root: &mut Value) {
    for scene in objects(root, "scenes").filter(|scene| scene["nodes"].is_null()) {
        scene["nodes"] = json!([]);
    }
    if root["nodes"].is_null() {
        // Such a file is a library of meshes.
        let node = |(index, mesh): (usize, &mut Value)| json!({"name": mesh["name"], "mesh": index});
        root["nodes"] = objects(root, "meshes").enumerate().map(node).collect();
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
