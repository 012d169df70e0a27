//! From a file's bytes to its JSON and its binary chunk.

use std::borrow::Cow;
use std::sync::Arc;

use gltf::Glb;
use gltf::json::Root;
use serde_json::{Value, json};

use crate::formats::error::Fault;
use crate::formats::text;

const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

/// The extensions that are read, and then those that change only what is not drawn.
const EXTENSIONS: [&str; 5] = [
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_lights_punctual",
];

type Chunk = Option<Arc<[u8]>>;

pub(super) fn split(bytes: &[u8]) -> Result<(Root, Chunk), Fault> {
    if !bytes.starts_with(super::MAGIC) {
        return Ok((parse(&text::decode(bytes))?, None));
    }
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let (Some(version), Some(length), Some(json_length)) = (word(4), word(8), word(HEADER_BYTES)) else {
        return Err(Fault::new("the file is cut off in its GLB header"));
    };
    if version != 2 {
        return Err(Fault::new(format!("is GLB version {version}; only version 2 can be read")));
    }
    if length > bytes.len() {
        return Err(Fault::new(format!("the file is cut off: it has {} of its {length} bytes", bytes.len())));
    }
    let json_end = json_length.saturating_add(HEADER_BYTES + CHUNK_HEADER_BYTES);
    if json_end > length {
        return Err(Fault::new(format!("its JSON chunk ends at byte {json_end}, but the file ends at {length}")));
    }
    // The gltf crate refuses a second chunk of an unknown kind, which a reader must pass over.
    let mut known = Cow::Borrowed(&bytes[..length]);
    if known.get(json_end + 4..json_end + CHUNK_HEADER_BYTES).is_some_and(|kind| kind != b"BIN\0") {
        known = [&bytes[..8], &(json_end as u32).to_le_bytes(), &bytes[HEADER_BYTES..json_end]].concat().into();
    }
    let glb = Glb::from_slice(&known).map_err(|error| Fault::new(format!("is not a sound GLB: {error}")))?;
    Ok((parse(text::decode(&glb.json).trim_end_matches('\0'))?, glb.bin.map(Arc::from)))
}

fn parse(text: &str) -> Result<Root, Fault> {
    let mut value: Value = serde_json::from_str(text).map_err(|error| json_fault(text, &error))?;
    check_support(&value)?;
    fill_in_defaults(&mut value);
    make_integers(&mut value);
    serde_json::from_value(value).map_err(|error| {
        // Only the text knows the line.
        match serde_json::from_str::<Root>(text) {
            Err(placed) if placed.to_string().starts_with(&error.to_string()) => json_fault(text, &placed),
            _ => Fault::new(format!("is not valid glTF: {error}")),
        }
    })
}

fn json_fault(text: &str, error: &serde_json::Error) -> Fault {
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let kind = if error.is_eof() { "the file is cut off" } else { "is not valid glTF" };
    Fault::at(text, line_start + error.column().saturating_sub(1), format!("{kind}: {cause}"))
}

fn check_support(root: &Value) -> Result<(), Fault> {
    let asset = &root["asset"];
    let version = asset["version"].as_str().ok_or_else(|| Fault::new("is not glTF: it has no asset.version"))?;
    let needed = asset["minVersion"].as_str();
    if version.split('.').next() != Some("2") || needed.is_some_and(|needed| needed != "2.0") {
        return Err(Fault::new(format!("is glTF {}; only 2.0 can be read", needed.unwrap_or(version))));
    }
    let required = root["extensionsRequired"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let lacking: Vec<&str> = required.filter(|name| !EXTENSIONS.contains(name)).collect();
    if !lacking.is_empty() {
        return Err(Fault::new(format!("needs an extension that is not supported: {}", lacking.join(", "))));
    }
    Ok(())
}

/// The gltf crate insists on members that the specification leaves optional.
fn fill_in_defaults(root: &mut Value) {
    fn objects<'a>(parent: &'a mut Value, name: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
        parent.get_mut(name).and_then(Value::as_array_mut).into_iter().flatten().filter(|item| item.is_object())
    }
    for scene in objects(root, "scenes").filter(|scene| scene["nodes"].is_null()) {
        scene["nodes"] = json!([]);
    }
    for channel in objects(root, "animations").flat_map(|animation| objects(animation, "channels")) {
        if channel["target"]["node"].is_null() {
            // A path that is not known is passed over before its node is looked at.
            channel["target"] = json!({"node": 0, "path": "none"});
        }
    }
    // Cameras are not read, so a faulty one need not stop the rest.
    root.as_object_mut().map(|members| members.remove("cameras"));
}

/// The specification lets an integer be written as `1.0` or `1e2`, which the gltf crate refuses.
fn make_integers(root: &mut Value) {
    let mut open = vec![root];
    while let Some(value) = open.pop() {
        let whole = value.as_f64().filter(|number| number.to_bits() == f64::from(*number as u32).to_bits());
        match (value, whole) {
            (Value::Array(items), _) => open.extend(items),
            (Value::Object(members), _) => open.extend(members.values_mut()),
            (value, Some(whole)) => *value = json!(whole as u32),
            _ => {}
        }
    }
}
