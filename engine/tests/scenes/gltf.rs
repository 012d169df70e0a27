//! Reading glTF. Expected values follow from the specification's formulas.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use serde_json::{Value, json};
use sinew_engine::formats::Loaded;
use sinew_engine::glam::{Vec2, Vec3};
use sinew_engine::{Axis, ClipIndex, Known, TextureWrap, Unit};

use crate::gltf_file::{File, QUARTER_TURN};
use crate::support::*;

#[test]
fn a_skin_takes_every_joint_set_and_ignores_its_own_node() {
    let Loaded { character, .. } = File::skinned().load();
    // The tip turns about (0, 1): it takes (1, 0) to (1, 2), and (0, 2) to (-1, 1).
    assert_near(&vertices_at(&character, 1.0), &[[0.0, 0.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]], 1e-5);
    assert_eq!((character.space.up, character.space.unit), (Known::Stated(Axis::Y), Known::Stated(Unit::METRE)));
}

#[test]
fn a_quantised_skin_has_its_scale_and_offset_moved_into_the_vertices() {
    // The same triangle, stored as 1000 × (position + 1).
    let mut file = File::skinned();
    file.json["extensionsUsed"] = json!(["KHR_mesh_quantization"]);
    let stored = [1000_u16, 1000, 1000, 2000, 1000, 1000, 1000, 3000, 1000].map(u16::to_le_bytes);
    file.primitive()["attributes"]["POSITION"] = json!(file.accessor(stored.as_flattened(), 5123, "VEC3", 3));
    file.primitive()["targets"] = json!([{"POSITION": file.floats("VEC3", &[[0.0, 0.0, 500.0]; 3])}]);
    let bind = |y: f32| [1e-3, 0.0, 0.0, 0.0, 0.0, 1e-3, 0.0, 0.0, 0.0, 0.0, 1e-3, 0.0, -1.0, -1.0 - y, -1.0, 1.0];
    file.json["skins"][0]["inverseBindMatrices"] = json!(file.floats("MAT4", &[bind(0.0), bind(1.0)]));

    let Loaded { character, .. } = file.load();
    let mesh = &character.meshes[0];
    assert_near(&mesh.geometry().positions, &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]], 1e-5);
    assert_near(&mesh.geometry().targets[0].positions, &[[0.0, 0.0, 0.5]; 3], 1e-5);
    let tip = mesh.skin().bones()[1].inverse_bind.to_affine();
    assert!(tip.abs_diff_eq(sinew_engine::glam::Affine3A::from_translation(-Vec3::Y), 1e-5), "{tip}");
    assert_near(&vertices_at(&character, 1.0), &[[0.0, 0.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]], 1e-5);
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
    assert_says(&warnings, "neither a node nor a morph target");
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
fn a_bad_map_that_is_not_drawn_is_only_a_warning() {
    let mut file = File::new();
    file.json["materials"] = json!([{"normalTexture": {"index": 4}}]);
    assert_says(&file.load().warnings, "a map of material 0 was left out: there is no texture 4");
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
fn extras_may_be_of_any_type() {
    for extras in [json!("text"), json!([1, 2]), json!(5), json!(null), json!({"sinewName": 1, "sinewFrames": "x"})] {
        let mut file = File::skinned();
        for owner in ["", "/asset", "/nodes/0", "/meshes/0/primitives/0", "/animations/0", "/skins/0"] {
            file.json.pointer_mut(owner).unwrap()["extras"] = extras.clone();
        }
        let [mut character, plain] = [file, File::skinned()].map(|file| file.load().character);
        character.notes.clone_from(&plain.notes);
        assert_eq!(character, plain);
    }
}

#[test]
fn a_library_of_meshes_gets_a_node_for_each() {
    let mut file = File::new();
    file.json.as_object_mut().unwrap().remove("nodes");
    file.json["meshes"][0]["name"] = json!("sail");
    assert_eq!(file.load().character.meshes[0].name, "sail");
}

#[test]
fn only_the_first_buffer_is_the_binary_chunk() {
    let mut file = File::new();
    File::push(&mut file.json["buffers"], json!({"byteLength": 36}));
    assert_eq!(file.load().character, File::new().load().character);
    file.json["buffers"][0] = json!({"byteLength": 1, "uri": "data:,x"});
    file.json["bufferViews"][0]["buffer"] = json!(1);
    assert_refused("bad.glb", file.glb(), "buffer 1 has no URI and no GLB chunk");
}

#[test]
fn repeated_channels_spare_corners_and_extensions_of_nodes_get_a_warning() {
    let mut file = File::new();
    file.animate(0, "translation", "LINEAR", &[0.0, 9.0], &[[1.0; 3]; 2]);
    file.animate(0, "translation", "LINEAR", &[0.0, 1.0], &[[2.0; 3]; 2]);
    file.primitive()["indices"] = json!(file.accessor(&[0, 1, 2, 0], 5121, "SCALAR", 4));
    file.json["nodes"][2]["extensions"] = json!({"EXT_mesh_gpu_instancing": {}});
    let loaded = file.load();
    assert_eq!(position(&loaded, "root", 0.0), Vec3::splat(2.0));
    assert_eq!(loaded.character.clips[ClipIndex(0)].duration(), 1.0);
    for words in ["the same target", "no whole triangle", "EXT_mesh_gpu_instancing"] {
        assert_says(&loaded.warnings, words);
    }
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
    let mut file = File::new();
    file.primitive()["indices"] = json!(file.accessor(&[0, 1, 3], 5121, "SCALAR", 3));
    assert_refused("bad.glb", file.glb(), "no vertex 3");
    file.json["extensionsRequired"] = json!(["ACME_mesh_format"]);
    assert_refused("bad.glb", file.glb(), "ACME_mesh_format");
    assert_refused("bad.gltf", "{\"asset\": {\"version\": \"2.0\"},\n\"nodes\": [{\"mesh\": -1}]}", "line 2");
    let nested = |depth| {
        format!(r#"{{"asset":{{"version":"2.0"}},"nodes":[{{}}],"extras":{}{}}}"#, "[".repeat(depth), "]".repeat(depth))
    };
    load("deep.gltf", nested(126));
    assert_refused("bad.gltf", nested(127), "nested deeper than the limit of 127");
}

#[test]
fn a_chunk_of_an_unknown_kind_is_passed_over() {
    let file = File { json: json!({"asset": {"version": "2.0"}, "nodes": [{"name": "only"}]}), bin: Vec::new() };
    let mut bytes = file.glb();
    bytes.splice(bytes.len() - 4.., *b"XTRA");
    assert_eq!(load("odd.glb", bytes).character.hierarchy().nodes()[0].name(), "only");
}

#[test]
fn damage_is_survived() {
    assert_survives_damage("damaged.glb", &File::skinned().glb());
}
