//! Makes small glTF files.

use std::f32::consts::FRAC_1_SQRT_2;

use serde_json::{Value, json};
use sinew_engine::formats::Loaded;
use sinew_engine::glam::Vec3;

use crate::support::load;

pub const QUARTER_TURN: [f32; 4] = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

/// A root with a child 1 above it, and a node that shows one triangle.
#[derive(Clone)]
pub struct File {
    pub json: Value,
    pub bin: Vec<u8>,
}

impl File {
    pub fn new() -> Self {
        let json = json!({
            "asset": {"version": "2.0"},
            "nodes": [{"name": "root", "children": [1]}, {"name": "tip", "translation": [0, 1, 0]}, {"name": "shape", "mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "accessors": [], "bufferViews": [],
        });
        let mut file = Self { json, bin: Vec::new() };
        file.floats("VEC3", &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]]);
        file
    }

    /// With a skin of two joint sets, and a clip.
    pub fn skinned() -> Self {
        let mut file = Self::new();
        let bind = |y: f32| sinew_engine::glam::Mat4::from_translation(Vec3::Y * -y).to_cols_array();
        file.json["skins"] =
            json!([{"joints": [0, 1], "inverseBindMatrices": file.floats("MAT4", &[bind(0.0), bind(1.0)])}]);
        file.json["nodes"][2] = json!({"name": "shape", "mesh": 0, "skin": 0, "translation": [50, 0, 0]});
        let sets =
            [("JOINTS_0", [0; 3]), ("WEIGHTS_0", [255, 100, 0]), ("JOINTS_1", [1; 3]), ("WEIGHTS_1", [0, 100, 255])];
        for (name, first) in sets {
            let accessor = file.accessor(first.map(|first| [first, 0, 0, 0]).as_flattened(), 5121, "VEC4", 3);
            file.json["accessors"][accessor]["normalized"] = json!(name.starts_with('W'));
            file.primitive()["attributes"][name] = json!(accessor);
        }
        file.animate(1, "rotation", "LINEAR", &[0.0, 1.0], &[[0.0, 0.0, 0.0, 1.0], QUARTER_TURN]);
        file
    }

    pub fn push(list: &mut Value, item: Value) -> usize {
        let mut items = list.as_array().cloned().unwrap_or_default();
        items.push(item);
        *list = json!(items);
        items.len() - 1
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.bin.len(), "byteLength": bytes.len()});
        self.bin.extend(bytes);
        self.bin.resize(self.bin.len().next_multiple_of(4), 0);
        self.json["buffers"] = json!([{"byteLength": self.bin.len()}]);
        Self::push(&mut self.json["bufferViews"], view)
    }

    pub fn accessor(&mut self, bytes: &[u8], component: u32, shape: &str, count: usize) -> usize {
        let accessor =
            json!({"bufferView": self.view(bytes), "componentType": component, "type": shape, "count": count});
        Self::push(&mut self.json["accessors"], accessor)
    }

    pub fn floats<const N: usize>(&mut self, shape: &str, items: &[[f32; N]]) -> usize {
        let bytes: Vec<u8> = items.as_flattened().iter().flat_map(|part| part.to_le_bytes()).collect();
        self.accessor(&bytes, 5126, shape, items.len())
    }

    pub fn animate<const N: usize>(&mut self, node: usize, path: &str, mode: &str, times: &[f32], values: &[[f32; N]]) {
        let (input, output) =
            (self.floats::<1>("SCALAR", times.as_chunks().0), self.floats(&format!("VEC{N}"), values));
        if self.json["animations"].is_null() {
            self.json["animations"] = json!([{}]);
        }
        let animation = &mut self.json["animations"][0];
        let sampler =
            Self::push(&mut animation["samplers"], json!({"input": input, "output": output, "interpolation": mode}));
        Self::push(&mut animation["channels"], json!({"sampler": sampler, "target": {"node": node, "path": path}}));
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.json.to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let [two, total, text, bin] =
            [2, 28 + json.len() + self.bin.len(), json.len(), self.bin.len()].map(|n| (n as u32).to_le_bytes());
        [b"glTF", &two[..], &total, &text, b"JSON", &json, &bin, b"BIN\0", &self.bin].concat()
    }

    pub fn with_uri(&self, uri: &str) -> String {
        let mut json = self.json.clone();
        json["buffers"][0]["uri"] = json!(uri);
        json.to_string()
    }

    pub fn load(&self) -> Loaded {
        load("made.glb", self.glb())
    }
}

/// The JSON chunk of a GLB.
pub fn json_of(glb: &[u8]) -> Value {
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    serde_json::from_slice(&glb[20..20 + length]).unwrap()
}
