//! The parts of a file's JSON that the gltf crate's types leave out: extensions and extras.

use std::collections::HashMap;

use serde_json::Value;

use super::json::objects;

/// Each list has an entry for each of the file's items, and `Null` for what is absent.
pub(super) struct Untyped {
    /// The root's.
    pub extensions: Value,
    /// The root's extras, the asset, and the default scene's extras.
    pub root_extras: Value,
    pub asset: Value,
    pub scene_extras: Value,
    /// Whole, with their extras.
    pub materials: Vec<Value>,
    pub textures: Vec<Value>,
    pub view_extensions: Vec<Value>,
    pub node_extras: Vec<Value>,
    pub animation_extras: Vec<Value>,
    pub meshes: Vec<UntypedMesh>,
    /// For a channel, by animation and position, that animates just one morph weight: which one.
    pub single_weights: HashMap<(usize, usize), usize>,
    /// What the file has that is not read.
    pub unread: Vec<String>,
    pub uses_default_material: bool,
}

pub(super) struct UntypedMesh {
    pub extras: Value,
    /// Each primitive's extras and extensions.
    pub primitives: Vec<[Value; 2]>,
}

impl Untyped {
    pub fn read(root: &mut Value) -> Self {
        let members = |root: &mut Value, list, name| objects(root, list).map(|item| member(item, name)).collect();
        let mesh = |mesh: &mut Value| UntypedMesh {
            extras: member(mesh, "extras"),
            primitives: objects(mesh, "primitives")
                .map(|item| ["extras", "extensions"].map(|name| member(item, name)))
                .collect(),
        };
        let scene = root["scene"].as_u64().unwrap_or(0) as usize;
        let mut unread: Vec<String> = Vec::new();
        unread.extend(objects(root, "cameras").next().map(|_| "cameras".to_owned()));
        for list in ["skins", "images", "samplers", "textures", "accessors", "bufferViews", "buffers"] {
            let has_extras = objects(root, list).any(|item| item.get("extras").is_some());
            unread.extend(has_extras.then(|| format!("the extras of {list}")));
        }
        Self {
            extensions: member(root, "extensions"),
            root_extras: member(root, "extras"),
            asset: member(root, "asset"),
            scene_extras: root
                .get("scenes")
                .and_then(|scenes| scenes.get(scene))
                .map_or(Value::Null, |scene| member(scene, "extras")),
            materials: objects(root, "materials").map(|material| material.clone()).collect(),
            textures: objects(root, "textures").map(|texture| texture.clone()).collect(),
            view_extensions: members(root, "bufferViews", "extensions"),
            node_extras: members(root, "nodes", "extras"),
            animation_extras: members(root, "animations", "extras"),
            meshes: objects(root, "meshes").map(mesh).collect(),
            single_weights: HashMap::new(),
            unread,
            uses_default_material: false,
        }
    }
}

fn member(item: &Value, name: &str) -> Value {
    item[name].clone()
}

/// An index, which a file may write as `1.0`.
pub(super) fn index(value: &Value) -> Option<usize> {
    value.as_f64().filter(|number| *number >= 0.0 && number.fract() == 0.0).map(|number| number as usize)
}
