//! Reading glTF. Expected values follow from the specification's formulas.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use serde_json::{Value, json};
use sinew_engine::formats::{Format, Loaded};
use sinew_engine::glam::{Vec2, Vec3};
use sinew_engine::{Axis, ClipIndex, Known, TextureWrap, Unit};

use crate::support::*;

const QUARTER_TURN: [f32; 4] = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

/// A root with a child 1 above it, and a node that shows one triangle.
#[derive(Clone)]
struct File {
    json: Value,
    bin: Vec<u8>,
}

impl File {
    fn new() -> Self {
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
    fn skinned() -> Self {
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

    fn push(list: &mut Value, item: Value) -> usize {
        let mut items = list.as_array().cloned().unwrap_or_default();
        items.push(item);
        *list = json!(items);
        items.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.bin.len(), "byteLength": bytes.len()});
        self.bin.extend(bytes);
        self.bin.resize(self.bin.len().next_multiple_of(4), 0);
        self.json["buffers"] = json!([{"byteLength": self.bin.len()}]);
        Self::push(&mut self.json["bufferViews"], view)
    }

    fn accessor(&mut self, bytes: &[u8], component: u32, shape: &str, count: usize) -> usize {
        let accessor =
            json!({"bufferView": self.view(bytes), "componentType": component, "type": shape, "count": count});
        Self::push(&mut self.json["accessors"], accessor)
    }

    fn floats<const N: usize>(&mut self, shape: &str, items: &[[f32; N]]) -> usize {
        let bytes: Vec<u8> = items.as_flattened().iter().flat_map(|part| part.to_le_bytes()).collect();
        self.accessor(&bytes, 5126, shape, items.len())
    }

    fn animate<const N: usize>(&mut self, node: usize, path: &str, mode: &str, times: &[f32], values: &[[f32; N]]) {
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

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    fn glb(&self) -> Vec<u8> {
        let mut json = self.json.to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let [two, total, text, bin] =
            [2, 28 + json.len() + self.bin.len(), json.len(), self.bin.len()].map(|n| (n as u32).to_le_bytes());
        [b"glTF", &two[..], &total, &text, b"JSON", &json, &bin, b"BIN\0", &self.bin].concat()
    }

    fn with_uri(&self, uri: &str) -> String {
        let mut json = self.json.clone();
        json["buffers"][0]["uri"] = json!(uri);
        json.to_string()
    }

    fn load(&self) -> Loaded {
        load("made.glb", self.glb())
    }
}

fn position(loaded: &Loaded, name: &str, seconds: f64) -> Vec3 {
    object_at(&loaded.character, seconds)[loaded.character.hierarchy().find(name).unwrap().get()].translation()
}

#[test]
fn a_skin_takes_every_joint_set_and_ignores_its_own_node() {
    let Loaded { character, .. } = File::skinned().load();
    // The tip turns about (0, 1): it takes (1, 0) to (1, 2), and (0, 2) to (-1, 1).
    assert_near(&vertices_at(&character, 1.0), &[[0.0, 0.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]], 1e-5);
    assert_eq!((character.space.up, character.space.unit), (Known::Stated(Axis::Y), Known::Stated(Unit::METRE)));
}

#[test]
fn a_matrix_places_a_rigid_part() {
    let mut file = File::new();
    file.json["nodes"][2]["matrix"] = json!([0, 2, 0, 0, 2, 0, 0, 0, 0, 0, 2, 0, 0, 0, 5, 1]);
    assert_near(&vertices_at(&file.load().character, 0.0), &[[0.0, 0.0, 5.0], [0.0, 2.0, 5.0], [4.0, 0.0, 5.0]], 1e-5);
}

#[test]
fn accessors_may_be_quantised_strided_and_sparse() {
    let mut file = File::new();
    file.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    let accessor = file.accessor(&[127, 0, 128, 9, 9, 9, 9, 9, 0, 129, 0, 9], 5120, "VEC3", 3);
    file.json["bufferViews"][1]["byteStride"] = json!(4);
    file.json["accessors"][accessor]["normalized"] = json!(true);
    let (indices, values) = (file.view(&[1]), file.view(&[0, 0, 127]));
    file.json["accessors"][accessor]["sparse"] = json!({"count": 1, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}});
    file.primitive()["attributes"]["POSITION"] = json!(accessor);
    assert_near(&vertices_at(&file.load().character, 0.0), &[[1.0, 0.0, -1.0], [0.0, 0.0, 1.0], [0.0, -1.0, 0.0]], 0.0);
    file.json["accessors"][accessor]["bufferView"] = Value::Null;
    assert_near(&vertices_at(&file.load().character, 0.0), &[Vec3::ZERO, Vec3::Z, Vec3::ZERO], 0.0);
}

#[test]
fn strips_and_fans_wind_as_specified() {
    for (mode, triangles) in [(5, [[0, 1, 2], [1, 3, 2]]), (6, [[1, 2, 0], [2, 3, 0]])] {
        let mut file = File::new();
        *file.primitive() = json!({"mode": mode, "attributes": {"POSITION": file.floats("VEC3", &[[0.0; 3]; 4])}});
        assert_eq!(file.load().character.meshes[0].geometry().triangles, triangles);
    }
}

#[test]
fn a_step_stays_sharp_beside_a_line_and_frames_are_the_files_own() {
    let mut file = File::new();
    file.animate(0, "translation", "STEP", &[0.5, 1.0], &[[0.0; 3], [8.0, 0.0, 0.0]]);
    file.animate(1, "translation", "LINEAR", &[0.5, 2.5], &[[0.0; 3], [0.0, 2.0, 0.0]]);
    let loaded = file.load();
    let found = [0.25, 0.999_999, 1.0, 2.0].map(|time| position(&loaded, "tip", time));
    assert_near(&found, &[[0.0; 3], [0.0, 0.5, 0.0], [8.0, 0.5, 0.0], [8.0, 1.5, 0.0]], 1e-5);
    let frames: Vec<f64> = loaded.character.clips.frames(ClipIndex(0)).map(|(time, _)| time).collect();
    assert_eq!(frames, [0.5, 1.0, 2.5]);
}

#[test]
fn cubic_curves_are_followed_within_a_thousandth() {
    let mut file = File::new();
    // These tangents make x = t³, and ease a quarter turn.
    file.animate(0, "translation", "CUBICSPLINE", &[0.0, 2.0], &[0.0, 0.0, 0.0, 12.0, 8.0, 0.0].map(|x| [x, 0.0, 0.0]));
    let turns = [[0.0; 4], [0.0, 0.0, 0.0, 1.0], [0.0; 4], [0.0; 4], QUARTER_TURN, [0.0; 4]];
    file.animate(0, "rotation", "CUBICSPLINE", &[0.0, 2.0], &turns);
    let loaded = file.load();
    for time in (0..200).map(|step| step as f32 * 0.01003) {
        let ease = 3.0 * (time / 2.0).powi(2) - 2.0 * (time / 2.0).powi(3);
        let angle = 2.0 * (ease * FRAC_1_SQRT_2).atan2(1.0 - ease + ease * FRAC_1_SQRT_2);
        assert_near(&[position(&loaded, "tip", time.into())], &[[time.powi(3) - angle.sin(), angle.cos(), 0.0]], 1e-3);
    }
    assert_eq!(loaded.character.clips.frames(ClipIndex(0)).count(), 2);
}

#[test]
fn a_node_that_rests_at_no_size_can_grow() {
    let mut file = File::new();
    file.json["nodes"][0]["scale"] = json!([0, 0, 0]);
    file.animate(0, "scale", "LINEAR", &[0.0, 1.0], &[[0.0; 3], [4.0; 3]]);
    let loaded = file.load();
    assert_near(&[0.0, 0.5].map(|time| position(&loaded, "tip", time)), &[[0.0; 3], [0.0, 2.0, 0.0]], 1e-6);
    assert_says(&loaded.warnings, "\"root\" rest at a scale of 1");
}

#[test]
fn the_default_scene_brings_the_joints_of_its_skins() {
    let mut file = File::skinned();
    File::push(&mut file.json["nodes"], json!({"name": "elsewhere", "mesh": 0}));
    file.json["scenes"] = json!([{"nodes": [3]}, {"nodes": [2]}, {}]);
    file.json["scene"] = json!(1);
    File::push(&mut file.json["animations"][0]["channels"], json!({"sampler": 0, "target": {"path": "pointer"}}));
    let Loaded { character, warnings, .. } = file.load();
    assert_eq!((character.pool.node_count(), character.meshes.len()), (3, 1));
    assert_says(&warnings, "not in the default scene");
    assert_says(&warnings, "move no node");
}

#[test]
fn a_diffuse_texture_is_read_with_its_transform() {
    let mut file = File::new();
    file.primitive()["attributes"]["TEXCOORD_1"] = json!(file.floats("VEC2", &[[1.0, 0.0]; 3]));
    file.primitive()["material"] = json!(0);
    let transform = json!({"offset": [0, 1], "rotation": FRAC_PI_2, "scale": [0.5, 0.5], "texCoord": 1});
    let texture = json!({"index": 0, "extensions": {"KHR_texture_transform": transform}});
    let diffuse = json!({"diffuseFactor": [0.5, 0.25, 1, 1], "diffuseTexture": texture});
    file.json["materials"] =
        json!([{"alphaMode": "MASK", "extensions": {"KHR_materials_pbrSpecularGlossiness": diffuse}}]);
    file.json["textures"] = json!([{"source": 0, "sampler": 0}]);
    file.json["samplers"] = json!([{"wrapS": 33071}]);
    file.json["images"] = json!([{"bufferView": file.view(PNG)}]);
    let Loaded { character, .. } = file.load();
    // The extension's own example: this transform shows the picture's lower left quarter.
    assert!(character.meshes[0].geometry().uvs[0].abs_diff_eq(Vec2::new(0.0, 0.5), 1e-6));
    assert_eq!((character.materials[0].color, character.materials[0].alpha_cutoff), ([0.5, 0.25, 1.0, 1.0], Some(0.5)));
    assert_eq!(
        (&*character.textures[0].bytes, character.textures[0].wrap),
        (PNG, [TextureWrap::Clamp, TextureWrap::Repeat])
    );

    file.json["images"] = json!([{"uri": "gone.png"}]);
    let loaded = file.load();
    assert_says(&loaded.warnings, "gone.png");
    assert_eq!(loaded.character.materials[0].texture, None);
}

#[test]
fn what_materials_lose_is_named_in_one_warning() {
    let mut file = File::new();
    let plain = json!({"pbrMetallicRoughness": {"metallicFactor": 0}});
    file.json["materials"] = json!([plain]);
    assert_eq!(file.load().warnings, [""; 0]);
    let map = json!({"index": 0});
    let mapped = json!({"normalTexture": map, "pbrMetallicRoughness": {"metallicRoughnessTexture": map}});
    file.json["materials"] = json!([plain, mapped, mapped, {"extensions": {"KHR_materials_specular": {}}}]);
    let warnings = file.load().warnings;
    assert_eq!(warnings.len(), 1);
    assert_says(&warnings, "left out: KHR_materials_specular, metallic-roughness maps, metalness, normal maps");
}

#[test]
fn an_integer_may_have_a_point() {
    let mut file = File::new();
    file.json["nodes"][0]["children"] = json!([1.0]);
    file.json["accessors"][0]["count"] = json!(3.0);
    assert_eq!(file.load().character, File::new().load().character);
    file.json["nodes"][0]["children"] = json!([1.5]);
    assert_refused("made.glb", file.glb(), "1.5");
}

#[test]
fn still_nodes_times_keys_must_be_in_proportion_to_the_file() {
    let mut file = File::new();
    file.json["nodes"] = json!(vec![json!({}); 3000]);
    let times = Vec::from_iter((0..3000).map(|key| key as f32));
    file.animate(0, "translation", "LINEAR", &times, &[[0.0; 3]; 3000]);
    assert_refused("big.glb", file.glb(), "9000000 node poses (nodes times frames) from so small a file");
}

#[test]
fn a_uri_is_data_or_a_relative_path_to_a_regular_file() {
    let (folder, file) = (tempfile::tempdir().unwrap(), File::new());
    let (path, buffer) = (folder.path().join("named.wrongly"), folder.path().join("the buffer.bin"));
    std::fs::write(&buffer, &file.bin).unwrap();
    std::fs::write(folder.path().join("short.bin"), &file.bin[1..]).unwrap();
    let escaped: String = file.bin.iter().map(|byte| format!("%{byte:02x}")).collect();
    let base64 = "data:application/gltf-buffer;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAAEAAAAAA";
    for uri in ["the%20buffer.bin", &format!("data:,{escaped}"), base64] {
        let loaded = load(&path, file.with_uri(uri));
        assert_eq!((loaded.format, loaded.character.meshes), (Format::Gltf, file.load().character.meshes));
    }
    assert_eq!(load(&path, file.with_uri("the buffer.bin")).sources, std::slice::from_ref(&buffer));
    let absolute = buffer.to_str().unwrap();
    for uri in [absolute, &absolute.replace('/', "%2F"), &format!("file://{absolute}"), "scheme:name.bin", "C:\\a.bin"]
    {
        assert_refused(&path, file.with_uri(uri), "not a relative path");
    }
    for (uri, cause) in
        [("gone.bin", "gone.bin"), (".", "folder"), ("short.bin", "35 of its 36"), ("data:;base64,!", "base64")]
    {
        assert_refused(&path, file.with_uri(uri), cause);
    }
}

#[test]
fn each_fault_is_named() {
    let faults = [
        ("/asset/version", json!("1.0"), "is glTF 1.0"),
        ("/nodes/1", json!({"children": [0]}), "its own ancestor"),
        ("/nodes/2", json!({"children": [1]}), "child of both"),
        ("/nodes/0/children/0", json!(7), "no node 7"),
        ("/nodes/2/mesh", json!(7), "no mesh 7"),
        ("/nodes/2/skin", json!(7), "no skin 7"),
        ("/skins/0/joints", json!([0]), "no bone 1"),
        ("/skins/0/joints", json!([0, 1, 2]), "2 inverse bind matrices"),
        ("/accessors/0/count", json!(u64::MAX), "past the end"),
        ("/accessors/0", json!({"count": 4e9 as u64, "type": "VEC3", "componentType": 5126}), "far more numbers"),
        ("/accessors/0/type", json!("VEC2"), "should be VEC3"),
        ("/accessors/2/count", json!(2), "should be 3, not 2"),
        ("/accessors/7/count", json!(1), "need 2 values"),
        ("/bufferViews/0/byteOffset", json!(u64::MAX), "past the end"),
        ("/buffers/0/byteLength", json!(1_u64 << 40), "cut off"),
        ("/animations/0/channels/0/sampler", json!(7), "no sampler 7"),
    ];
    for (pointer, value, cause) in faults {
        let mut file = File::skinned();
        *file.json.pointer_mut(pointer).unwrap() = value;
        assert_refused("bad.glb", file.glb(), cause);
    }
    let mut file = File::new();
    file.animate(0, "scale", "LINEAR", &[1.0, 0.0], &[[1.0; 3]; 2]);
    assert_refused("bad.glb", file.glb(), "in order");
    file.primitive()["indices"] = json!(file.accessor(&[0, 1, 3], 5121, "SCALAR", 3));
    assert_refused("bad.glb", file.glb(), "no vertex 3");
    file.json["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    assert_refused("bad.glb", file.glb(), "KHR_draco_mesh_compression");
    assert_refused("bad.gltf", "{\"asset\": {\"version\": \"2.0\"},\n\"nodes\": [{\"mesh\": -1}]}", "line 2");
}

#[test]
fn a_chunk_of_an_unknown_kind_is_passed_over() {
    let file = File { json: json!({"asset": {"version": "2.0"}, "nodes": [{"name": "only"}]}), bin: Vec::new() };
    let mut bytes = file.glb();
    bytes.splice(bytes.len() - 4.., *b"XTRA");
    assert_eq!(load("odd.glb", bytes).character.hierarchy().nodes()[0].name(), "only");
}

#[test]
fn a_deep_chain_loads() {
    let mut file = File::new();
    let link =
        |next: usize| json!({"translation": [1, 0, 0], "children": if next < 20_000 { vec![next] } else { vec![] }});
    file.json["nodes"] = (1..=20_000).map(link).collect();
    assert_eq!(position(&file.load(), "node_19999", 0.0).x, 20_000.0);
}

#[test]
fn damage_is_survived() {
    assert_survives_damage("damaged.glb", &File::skinned().glb());
}
