//! Sinew's glTF `extras`, which let a file round-trip. Other programs can ignore them.

use serde::Deserialize;
use serde_json::{Value, json};

use super::json::objects;

/// In an animation's extras: the times of its frames, where they are not just its key times.
pub(super) const FRAMES: &str = "sinewFrames";
/// In a primitive's extras: its name, where that is not its node's.
pub(super) const NAME: &str = "sinewName";

/// A malformed member is treated as absent.
pub(super) struct Extras {
    /// For each animation.
    frames: Vec<Option<Vec<f32>>>,
    /// For each primitive of each mesh.
    names: Vec<Vec<Option<String>>>,
}

impl Extras {
    pub fn read(root: &mut Value) -> Self {
        let frames = |animation: &mut Value| Vec::deserialize(animation.get("extras")?.get(FRAMES)?).ok();
        let name = |primitive: &mut Value| String::deserialize(primitive.get("extras")?.get(NAME)?).ok();
        Self {
            frames: objects(root, "animations").map(frames).collect(),
            names: objects(root, "meshes").map(|mesh| objects(mesh, "primitives").map(name).collect()).collect(),
        }
    }

    pub fn frames(&self, animation: usize) -> Option<&[f32]> {
        self.frames.get(animation)?.as_deref()
    }

    pub fn name(&self, mesh: usize, primitive: usize) -> Option<&str> {
        self.names.get(mesh)?.get(primitive)?.as_deref()
    }
}

/// The fallback material, written last, for meshes that have none: glTF's default is metallic and single-sided.
pub(super) fn plain_material() -> Value {
    json!({"name": "sinew_plain", "pbrMetallicRoughness": {"metallicFactor": 0}, "doubleSided": true})
}

/// Removes the fallback material on import, unless it has been edited.
pub(super) fn remove_plain_material(root: &mut Value) {
    let Some(materials) = root.get_mut("materials").and_then(Value::as_array_mut) else { return };
    let Some(index) = materials.pop_if(|last| *last == plain_material()).map(|_| materials.len()) else { return };
    let primitives = objects(root, "meshes").flat_map(|mesh| objects(mesh, "primitives"));
    primitives.filter(|primitive| primitive["material"] == index).for_each(|plain| plain["material"] = Value::Null);
}
