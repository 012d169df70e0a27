//! What a glTF file keeps on its way through a save and an export: materials, extras and VRM data.

use serde_json::{Value, json};
use sinew_engine::{Axis, Known};

use crate::gltf_file::*;
use crate::support::*;

/// The JSON of the GLB that a file becomes, by way of a .sinew.
fn exported(name: &str, file: &File) -> (Value, Vec<String>) {
    let (glb, losses) = written(name, &through("a.sinew", &file.load().character));
    (json_of(&glb), losses)
}

fn node<'a>(json: &'a Value, name: &str) -> (usize, &'a Value) {
    json["nodes"].as_array().unwrap().iter().enumerate().find(|(_, node)| node["name"] == name).unwrap()
}

#[test]
fn materials_samplers_and_further_attributes_are_kept() {
    let mut file = File::new();
    let pictures = [b"1", b"2", b"3"].map(|tail| file.view(&[PNG, tail].concat()));
    file.json["images"] =
        pictures.map(|view| json!({"bufferView": view, "mimeType": "image/png", "name": view.to_string()})).into();
    file.json["samplers"] = json!([{"magFilter": 9728, "minFilter": 9985, "wrapS": 33071, "wrapT": 33648}]);
    file.json["textures"] = json!([{"source": 0}, {"source": 1, "sampler": 0}, {"source": 2}]);
    let material = json!({
        "name": "brass", "alphaMode": "BLEND", "emissiveFactor": [1, 0.5, 0], "extras": {"tag": 7},
        "pbrMetallicRoughness": {"roughnessFactor": 0.25, "metallicRoughnessTexture": {"index": 2, "texCoord": 1}},
        "normalTexture": {"index": 1, "scale": 2},
        "extensions": {"KHR_materials_clearcoat": {"clearcoatTexture": {"index": 0}}},
    });
    file.json["materials"] = json!([material]);
    file.primitive()["material"] = json!(0);
    for name in ["TEXCOORD_0", "TEXCOORD_1"] {
        file.primitive()["attributes"][name] = json!(file.floats("VEC2", &[[0.5, 0.25]; 3]));
    }

    let (mut json, losses) = exported("a.glb", &file);
    assert_eq!(losses, [""; 0]);
    let places = [
        "/extensions/KHR_materials_clearcoat/clearcoatTexture",
        "/normalTexture",
        "/pbrMetallicRoughness/metallicRoughnessTexture",
    ];
    for (old, place) in places.into_iter().enumerate() {
        let index = std::mem::replace(&mut json["materials"][0].pointer_mut(place).unwrap()["index"], json!(old));
        let texture = &json["textures"][index.as_u64().unwrap() as usize];
        assert_eq!(json["images"][texture["source"].as_u64().unwrap() as usize]["name"], pictures[old].to_string());
        let sampler = &json["samplers"][texture["sampler"].as_u64().unwrap() as usize];
        assert_eq!(*sampler == file.json["samplers"][0], old == 1);
    }
    assert_eq!(json["materials"][0], material);
    assert_eq!(json["extensionsUsed"], json!(["KHR_materials_clearcoat"]));
    assert!(json["meshes"][0]["primitives"][0]["attributes"]["TEXCOORD_1"].is_number());
}

#[test]
fn extras_are_kept_by_every_owner() {
    let mut file = File::skinned();
    file.json["scenes"] = json!([{"nodes": [0, 2]}]);
    let owners = ["", "/asset", "/scenes/0", "/meshes/0", "/meshes/0/primitives/0", "/animations/0"];
    for owner in owners.into_iter().chain(["/nodes/1"]) {
        file.json.pointer_mut(owner).unwrap()["extras"] = json!({"of": owner});
    }
    file.json["asset"]["copyright"] = json!("CC0");
    let (json, _) = exported("a.glb", &file);
    for owner in owners {
        assert_eq!(json.pointer(owner).unwrap()["extras"]["of"], owner);
    }
    assert_eq!(
        (&node(&json, "tip").1["extras"]["of"], &json["asset"]["copyright"]),
        (&json!("/nodes/1"), &json!("CC0"))
    );
}

#[test]
fn each_vrm_version_keeps_its_bones_its_licence_and_its_facing() {
    let meta = json!({"title": "doll", "licenseName": "CC_BY"});
    let old = json!({"meta": meta, "humanoid": {"humanBones": [{"bone": "leftThumbProximal", "node": 1}]}, "secondaryAnimation": {}});
    let new = json!({"meta": meta, "humanoid": {"humanBones": {"leftThumbMetacarpal": {"node": 1}}}});
    for (extension, vrm, forward) in
        [("VRM", old, Axis::NegZ), ("VRMC_vrm", new.clone(), Axis::Z), ("VRMC_vrm_animation", new, Axis::Z)]
    {
        let mut file = File::skinned();
        file.json["extensions"] = json!({extension: vrm});
        let loaded = load("a.vrm", file.glb());
        assert_eq!(loaded.warnings.iter().any(|warning| warning.contains("secondaryAnimation")), extension == "VRM");
        for character in [through("a.glb", &loaded.character), loaded.character] {
            assert_eq!(Vec::from_iter(character.humanoid), [("leftThumbMetacarpal".to_owned(), "tip".to_owned())]);
            assert_eq!(character.space.forward, Known::Stated(forward));
        }
        let (json, _) = exported("a.glb", &file);
        assert_eq!(json["extensions"][extension]["meta"], meta);
        if extension == "VRM" {
            let bone = &json["extensions"]["VRM"]["humanoid"]["humanBones"][0];
            assert_eq!((&bone["bone"], &bone["node"]), (&json!("leftThumbProximal"), &json!(node(&json, "tip").0)));
        }
    }
}

#[test]
fn a_bare_skeleton_is_written_as_a_skin() {
    let character = load("arm.bvh", include_str!("../text_formats/files/arm.bvh")).character;
    let json = json_of(&written("a.glb", &character).0);
    assert_eq!(json["skins"][0]["joints"].as_array().unwrap().len(), character.pool.node_count());
}

#[test]
fn a_primitive_with_the_default_material_keeps_it() {
    let (json, losses) = exported("a.glb", &File::new());
    assert!(json["meshes"][0]["primitives"][0].get("material").is_none() && losses.is_empty(), "{losses:?}");
}
