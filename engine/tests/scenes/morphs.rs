//! Morph targets: read from glTF, animated, blended, saved, packed and exported.

use serde_json::json;
use sinew_engine::clip::{Curve, CurveKey};
use sinew_engine::glam::Vec3;
use sinew_engine::mesh::MorphTarget;
use sinew_engine::*;

use crate::gltf_file::*;
use crate::support::*;

/// "wide" moves every vertex 1 along x. "peak" is sparse, and moves the last 4 along z.
fn morphed(mut file: File) -> File {
    let wide = file.floats("VEC3", &[[1.0, 0.0, 0.0]; 3]);
    let (indices, values) = (file.view(&[2]), file.view([0f32, 0.0, 4.0].map(f32::to_le_bytes).as_flattened()));
    let sparse = json!({"count": 1, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}});
    let peak = json!({"componentType": 5126, "type": "VEC3", "count": 3, "sparse": sparse});
    let peak = File::push(&mut file.json["accessors"], peak);
    file.primitive()["targets"] = json!([{"POSITION": wide}, {"POSITION": peak, "NORMAL": -1}]);
    file.json["meshes"][0]["extras"] = json!({"targetNames": ["wide", "peak"]});
    file
}

fn with_weights(mut file: File, mode: &str, times: &[f32], values: &[f32]) -> File {
    file.animate::<1>(2, "weights", mode, times, values.as_chunks().0);
    file.json["accessors"].as_array_mut().unwrap().last_mut().unwrap()["type"] = json!("SCALAR");
    file
}

fn triangle(wide: f32, peak: f32) -> [[f32; 3]; 3] {
    [[wide, 0.0, 0.0], [1.0 + wide, 0.0, 0.0], [wide, 2.0, 4.0 * peak]]
}

#[test]
fn targets_are_stored_sparse_and_a_nodes_defaults_outrank_its_meshs() {
    let mut file = morphed(File::new());
    file.json["meshes"][0]["weights"] = json!([0.5, 0.25]);
    let character = file.load().character;
    let targets = &character.meshes[0].geometry().targets;
    assert_eq!((&*targets[1].name, &*targets[1].vertices, targets[0].vertices.len()), ("peak", &[2][..], 3));
    assert_near(&vertices_at(&character, 0.0), &triangle(0.5, 0.25), 0.0);

    file.json["nodes"][2]["weights"] = json!([-1, 0]);
    assert_near(&vertices_at(&file.load().character, 0.0), &triangle(-1.0, 0.0), 0.0);
}

#[test]
fn weights_follow_each_interpolation_through_a_save_and_an_export() {
    // The cubic leaves 0 with slope 3 and arrives at 1 with slope 0, so it is 1 − (1 − t)³.
    let cubic = [0.0, 0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0];
    let cases = [
        ("LINEAR", &[0.0, 1.0, 1.0, 0.0][..], triangle(0.25, 0.75)),
        ("STEP", &[0.0, 1.0, 1.0, 0.0], triangle(0.0, 1.0)),
        ("CUBICSPLINE", &cubic, triangle(1.0 - 0.75f32.powi(3), 0.0)),
    ];
    for (mode, values, expected) in cases {
        let character = with_weights(morphed(File::new()), mode, &[0.0, 1.0], values).load().character;
        assert!(through("a.sinew", &character) == character, "{mode}");
        for character in [through("a.glb", &character), character] {
            assert_near(&vertices_at(&character, 0.25), &expected, 1e-3);
        }
    }
}

#[test]
fn a_vertex_is_morphed_before_it_is_skinned() {
    let character =
        with_weights(morphed(File::skinned()), "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 1.0, 0.0]).load().character;
    // (1, 2, 0), turned a quarter about (0, 1, 0).
    assert_near(&vertices_at(&character, 1.0)[2..], &[[-1.0, 2.0, 0.0]], 1e-5);
}

#[test]
fn an_animation_pointer_reaches_nodes_and_single_weights() {
    let mut file = with_weights(morphed(File::new()), "LINEAR", &[0.0, 1.0], &[0.0, 1.0]);
    file.animate(0, "translation", "LINEAR", &[0.0, 1.0], &[[0.0; 3], [6.0, 0.0, 0.0]]);
    for (channel, pointer) in ["/nodes/2/weights/1", "/nodes/0/translation"].into_iter().enumerate() {
        file.json["animations"][0]["channels"][channel]["target"] =
            json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}});
    }
    let loaded = file.load();
    assert_near(&vertices_at(&loaded.character, 0.5), &triangle(0.0, 0.5), 1e-6);
    assert_near(&[position(&loaded, "tip", 0.5)], &[[3.0, 1.0, 0.0]], 1e-6);
}

#[test]
fn a_pack_blends_weights_and_falls_back_on_the_defaults() {
    let mut file = with_weights(morphed(File::skinned()), "LINEAR", &[0.0, 1.0], &[0.0, 0.5, 1.0, 0.5]);
    file.json["meshes"][0]["weights"] = json!([0.2, 0.5]);
    let mut character = file.load().character;
    let other = character.clips.add_sampled("other", [PoseIndex::BASE; 2], 1.0).unwrap();
    let peak = Curve::new("peak", [CurveKey::new(0.0, 0.9, Interpolation::Linear)]).unwrap();
    character.clips.annotations_mut(other).unwrap().set_curve(peak);

    let pack = Pack::from_bytes(&Pack::new(&character, None).unwrap().to_bytes()).unwrap();
    let mut tracks = [Track::new(ClipIndex(0)), Track::new(other)];
    tracks[0].set_weight(3.0).unwrap();
    let (mut animator, mut weights) = (Animator::new(tracks), [0.0; 2]);
    animator.update(pack.clips(), 0.6).unwrap();
    animator.morph_weights(pack.clips(), &pack.skins()[0].morphs, &mut weights).unwrap();
    let expected = [0.75 * 0.6 + 0.25 * 0.2, 0.75 * 0.5 + 0.25 * 0.9];
    assert!(weights.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-5), "{weights:?}");
}

#[test]
fn bad_targets_and_weights_are_refused_by_name() {
    let short = with_weights(morphed(File::new()), "LINEAR", &[0.0, 1.0], &[0.0; 3]);
    assert_refused("a.glb", short.glb(), "2 key times of 2 morph weights cannot have 3 values");
    for (offsets, cause) in [([(3, Vec3::X), (4, Vec3::X)], "vertex"), ([(1, Vec3::X), (0, Vec3::X)], "rising order")] {
        let mut geometry = Geometry::new(vec![Vec3::ZERO; 3], Vec::new());
        geometry.targets.push(MorphTarget::new("bad", offsets));
        let error = Mesh::new("", geometry, Skin::rigid(NodeIndex(0))).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_survives_damage("a.glb", &with_weights(morphed(File::new()), "STEP", &[0.0, 1.0], &[0.5; 4]).glb());
}

#[test]
fn stored_files_with_morph_targets_still_open() {
    let character = load("a.sinew", include_bytes!("morphs.sinew")).character;
    assert_near(&vertices_at(&character, 0.25), &triangle(0.25, 0.75), 1e-6);
    assert_eq!(character.humanoid["hips"], "root");
    assert!(!character.materials[0].double_sided);
    let pack = Pack::from_bytes(include_bytes!("morphs.sinewpack")).unwrap();
    assert_eq!(pack.skins()[0].morphs[1].at(&pack.clips()[ClipIndex(0)], 0.25), 0.75);
}
