//! VRM 0.x, VRM 1.0 and VRM animation: the table of humanoid bones, and the licence.

use serde_json::{Map, Value, json};

use super::extras::Owner;
use super::untyped::index;
use crate::formats::reading::Reading;
use crate::model::character::Character;
use crate::model::index::NodeIndex;
use crate::model::space::{Axis, Known};

const VERSION_0: &str = "VRM";
const VERSION_1: &str = "VRMC_vrm";
const ANIMATION: &str = "VRMC_vrm_animation";
/// The members that refer to nothing by index, and so can be written back as they are.
const KEPT: [&str; 4] = ["specVersion", "exporterVersion", "meta", "humanoid"];
/// The thumb's first two bones in 0.x, and in 1.0.
const THUMB: [[&str; 2]; 2] = [["ThumbProximal", "ThumbMetacarpal"], ["ThumbIntermediate", "ThumbProximal"]];

/// `extensions` are the root's. Entries that name no node are skipped.
pub(super) fn read(
    extensions: &Value,
    nodes: &[Option<NodeIndex>],
    character: &mut Character,
    reading: &mut Reading<'_>,
) {
    let find = |name| Some((name, extensions.get(name)?.as_object()?));
    let Some((name, vrm)) = [VERSION_1, VERSION_0, ANIMATION].into_iter().find_map(find) else { return };
    character.space.forward = Known::Stated(if name == VERSION_0 { Axis::NegZ } else { Axis::Z });

    let bones = vrm.get("humanoid").map_or(&Value::Null, |humanoid| &humanoid["humanBones"]);
    let listed = bones.as_array().into_iter().flatten().filter_map(|entry| Some((entry["bone"].as_str()?, entry)));
    let keyed = bones.as_object().into_iter().flatten().map(|(bone, entry)| (bone.as_str(), entry));
    for (bone, entry) in listed.chain(keyed) {
        if let Some(node) = index(&entry["node"]).and_then(|node| *nodes.get(node)?) {
            let bone = if name == VERSION_0 { rename_thumb(bone, 0) } else { bone.to_owned() };
            character.humanoid.insert(bone, character.pool.hierarchy()[node].name().to_owned());
        }
    }

    let (mut kept, dropped): (Map<_, _>, Map<_, _>) =
        vrm.clone().into_iter().partition(|(name, _)| KEPT.contains(&name.as_str()));
    let mut dropped: Vec<&str> = dropped.keys().map(|name| &name[..name.floor_char_boundary(40)]).take(12).collect();
    kept.get_mut("humanoid").and_then(Value::as_object_mut).map(|humanoid| humanoid.shift_remove("humanBones"));
    for picture in ["texture", "thumbnailImage"] {
        let removed = kept.get_mut("meta").and_then(Value::as_object_mut).and_then(|meta| meta.shift_remove(picture));
        dropped.extend(removed.as_ref().and_then(index).map(|_| "the thumbnail"));
    }
    if !dropped.is_empty() {
        reading
            .warn(format!("of VRM's own data, the bones and the licence are kept; left out: {}", dropped.join(", ")));
    }
    character.notes.insert(Owner::Vrm.note(), json!({name: kept}).to_string());
}

/// Whether the character came from a VRM 0.x file, and so must go on facing −Z.
pub(super) fn is_version_0(character: &Character) -> bool {
    kept(character).is_some_and(|(name, _)| name == VERSION_0)
}

/// Whether it has a VRM model's licence, without which no VRM reader opens a file.
pub(in crate::formats) fn is_model(character: &Character) -> bool {
    kept(character).is_some_and(|(name, _)| name != ANIMATION)
}

/// The root extension to write, with its name. `place` gives a node's index in the file. A table with no
/// licence goes in `VRMC_vrm_animation`, which needs none.
pub(super) fn write(character: &Character, place: impl Fn(NodeIndex) -> usize) -> Option<(&'static str, Value)> {
    let fresh = || (!character.humanoid.is_empty()).then(|| (ANIMATION, json!({"specVersion": "1.0"})));
    let (name, mut vrm) = kept(character).or_else(fresh)?;
    let bones = character
        .humanoid
        .iter()
        .filter_map(|(bone, node)| Some((bone, place(character.hierarchy().find(node).ok()?))));
    if !character.humanoid.is_empty() {
        if !vrm["humanoid"].is_object() {
            vrm["humanoid"] = json!({});
        }
        vrm["humanoid"]["humanBones"] = if name == VERSION_0 {
            bones
                .map(|(bone, node)| json!({"bone": rename_thumb(bone, 1), "node": node, "useDefaultValues": true}))
                .collect()
        } else {
            Value::Object(bones.map(|(bone, node)| (bone.clone(), json!({"node": node}))).collect())
        };
    }
    Some((name, vrm))
}

fn kept(character: &Character) -> Option<(&'static str, Value)> {
    let note: Value = serde_json::from_str(character.notes.get(&Owner::Vrm.note())?).ok()?;
    [VERSION_1, VERSION_0, ANIMATION]
        .into_iter()
        .find(|name| note[name].is_object())
        .map(|name| (name, note[name].clone()))
}

/// From one version's name for a bone to the other's.
fn rename_thumb(bone: &str, from_version: usize) -> String {
    let renamed = THUMB
        .iter()
        .find_map(|names| Some(format!("{}{}", bone.strip_suffix(names[from_version])?, names[1 - from_version])));
    renamed.unwrap_or_else(|| bone.to_owned())
}
