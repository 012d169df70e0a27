//! What is written as GLB reads back as the same figure in the same motion.

use serde_json::{Value, json};
use sinew_engine::glam::{Affine3A, Vec2, Vec3};
use sinew_engine::*;

use crate::gltf_file::File;
use crate::support::*;

const ROOT: NodeIndex = NodeIndex(0);
const TIP: NodeIndex = NodeIndex(1);

/// A triangle on the tip of an arm, and a key pose for each angle of the root.
fn arm(angles: &[f32]) -> Character {
    let mut pool = PosePool::new(Hierarchy::new([("root", None), ("tip", Some(0))]).unwrap(), EulerOrder::Zyx);
    pool.set(PoseIndex::BASE, TIP, SpatialPose { translation: Vec3::X, ..SpatialPose::IDENTITY }).unwrap();
    for &angle in angles {
        let pose = pool.add_poses(1).unwrap();
        let turned =
            SpatialPose { orientation: Vec3::Z * angle, translation: Vec3::Z * angle / 360.0, ..SpatialPose::IDENTITY };
        pool.set(pose, ROOT, turned).unwrap();
    }
    let mut character = Character::new("arm", pool);
    character.meshes.push(Mesh::new("hand", triangle(), Skin::rigid(TIP)).unwrap());
    character
}

fn triangle() -> Geometry {
    Geometry::new(vec![Vec3::ZERO, Vec3::Y * 0.25, Vec3::Z * 0.25], vec![[0, 1, 2]])
}

struct Saved {
    again: Character,
    json: Value,
    losses: Vec<String>,
}

fn frames(character: &Character) -> Vec<f64> {
    character.clips.frames(ClipIndex(0)).map(|(time, _)| time).collect()
}

fn save(character: &Character) -> Saved {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.glb");
    let losses = formats::write(&path, character, &Default::default()).unwrap();
    let bytes = std::fs::read(&path).unwrap();
    let json = serde_json::Deserializer::from_slice(&bytes[20..]).into_iter().next().unwrap().unwrap();
    Saved { again: load(path, &bytes).character, json, losses }
}

#[test]
fn authored_clips_play_the_same_in_every_mode() {
    for &mode in Interpolation::ALL {
        for transitions in [Transition::LOOP, [Transition::STOP; 2]] {
            let mut character = arm(&[0.0, 70.0, 250.0, 1690.0, -30.0]);
            let keys = [(1, 0.5), (2, 0.25), (3, 1.0), (4, 0.0), (5, 0.25)];
            let keys = keys.map(|(pose, seconds)| Key::new(PoseIndex(pose), seconds, mode));
            let clip = character.clips.add("swing", ClipKind::Authored, keys).unwrap();
            character.clips.set_transitions(clip, transitions).unwrap();
            let Saved { again, losses, .. } = save(&character);
            assert_eq!(again.clips[clip].duration(), 2.0);
            for time in (0..=256).map(|step| f64::from(step) / 128.0).flat_map(|time| [time - 1e-5, time]) {
                assert_near(&vertices_at(&again, time), &vertices_at(&character, time), 1e-3);
            }
            assert_eq!(frames(&again), [0.0, 0.5, 0.75, 1.75, 1.75], "{mode}");
            assert_says(&losses, "Euler angles");
            assert_eq!(losses.iter().any(|loss| loss.contains("transitions")), transitions != Transition::LOOP);
        }
    }
}

#[test]
fn samples_are_written_one_for_one_and_a_jump_stays_sharp() {
    let mut character = arm(&[0.0, 90.0, 180.0, 270.0]);
    let key = |(pose, seconds)| Key::new(PoseIndex(pose), seconds, Interpolation::Linear);
    character.clips.add("jump", ClipKind::Sampled, [(1, 1.0), (2, 0.0), (3, 1.0), (4, 0.0)].map(key)).unwrap();
    let Saved { again, json, losses } = save(&character);
    let times = json["animations"][0]["samplers"][0]["input"].as_u64().unwrap();
    assert_eq!(json["accessors"][times as usize]["count"], 4);
    let found = [0.999_999, 1.0].map(|time| vertices_at(&again, time)[0]);
    assert_near(&found, &[[0.0, 1.0, 0.25], [-1.0, 0.0, 0.5]], 1e-5);
    assert_eq!((frames(&again), losses), (vec![0.0, 1.0, 1.0, 2.0], vec![]));
}

#[test]
fn only_a_stated_axis_and_unit_are_converted() {
    let mut character = arm(&[90.0]);
    character.clips.add_sampled("held", [PoseIndex(1)], 1.0).unwrap();
    let bone = Bone { node: TIP, inverse_bind: Affine3A::from_translation(Vec3::Z).into() };
    let skin = Skin::weighted(vec![bone], [[Influence { bone: 0, weight: 1.0 }]; 3]).unwrap();
    character.meshes.push(Mesh::new("glove", triangle(), skin).unwrap());
    let before = vertices_at(&character, 0.0);

    (character.space.up, character.space.unit) = (Known::Guessed(Axis::Z), Known::Guessed(Unit::CENTIMETRE));
    let Saved { again, losses, .. } = save(&character);
    assert_near(&vertices_at(&again, 0.0), &before, 1e-6);
    assert_says(&losses, "+Z was only a guess");
    assert_says(&losses, "cm was only a guess");

    (character.space.up, character.space.unit) = (Known::Stated(Axis::Z), Known::Stated(Unit::CENTIMETRE));
    let upright: Vec<Vec3> = before.iter().map(|point| Vec3::new(point.x, point.z, -point.y) / 100.0).collect();
    assert_near(&vertices_at(&save(&character).again, 0.0), &upright, 1e-7);
}

#[test]
fn a_skin_is_made_to_keep_the_rules_of_gltf() {
    let hierarchy = Hierarchy::new([("left", None), ("right", None)]).unwrap();
    let mut character = Character::new("pair", PosePool::new(hierarchy, EulerOrder::Zyx));
    // Six bones, on two nodes that have no common root.
    let bone =
        |i: u32| Bone { node: NodeIndex(i % 2), inverse_bind: Affine3A::from_translation(Vec3::X * i as f32).into() };
    let shares = [0, 1, 2, 3, 4, 5].map(|bone| Influence { bone, weight: 1.0 });
    let skin = Skin::weighted((0..6).map(bone).collect(), [shares; 3]).unwrap();
    character.meshes.push(Mesh::new("cloth", triangle(), skin).unwrap());
    let Saved { again, json, .. } = save(&character);
    assert_near(&vertices_at(&again, 0.0), &[[2.5, 0.0, 0.0], [2.5, 0.25, 0.0], [2.5, 0.0, 0.25]], 1e-6);
    let joints: std::collections::HashSet<_> = json["skins"][0]["joints"].as_array().unwrap().iter().collect();
    assert_eq!(joints.len(), 6);
    assert_eq!(again.hierarchy().children(again.hierarchy().find("common_root").unwrap()).len(), 2);
    assert_eq!(save(&again).again.hierarchy(), again.hierarchy());
}

#[test]
fn surfaces_come_back_as_they_were() {
    let (mut character, mut geometry) = (arm(&[]), triangle());
    geometry.smooth_normals();
    (geometry.uvs, geometry.colors) = (vec![Vec2::new(0.25, 3.0); 3], vec![[0.1, 0.2, 0.3, 0.4]; 3]);
    character.meshes[0] = Mesh::new("tip", geometry, Skin::rigid(TIP)).unwrap();
    character.meshes[0].material = Some(0);
    let (mut material, mut texture) =
        (Material::new("\"skin\"\n", [0.1, 0.5, 1.0, 1.0]), Texture::new("freckles", PNG));
    (material.texture, material.alpha_cutoff) = (Some(0), Some(0.3));
    texture.wrap = [TextureWrap::Mirror, TextureWrap::Clamp];
    (character.materials, character.textures) = (vec![material], vec![texture]);
    character.notes.insert("rig".into(), "text".into());
    let Saved { again, losses, .. } = save(&character);
    assert_eq!(
        (again.meshes, again.materials, again.textures),
        (character.meshes, character.materials, character.textures)
    );
    assert_says(&losses, "notes");
}

#[test]
fn helper_keys_are_not_frames_when_read_back() {
    let mut file = File::new();
    file.animate(0, "translation", "STEP", &[0.5, 1.0], &[[0.0; 3], [8.0; 3]]);
    file.animate(1, "translation", "CUBICSPLINE", &[0.5, 2.5], &[0.0, 0.0, 0.0, 0.0, 2.0, 0.0].map(|x| [x; 3]));
    let Saved { again, json, .. } = save(&file.load().character);
    assert!(again.clips[ClipIndex(0)].keyframe_count() > 10);
    assert_eq!(frames(&again), [0.5, 1.0, 2.5]);

    // Another program has kept the list, but changed the keys.
    let mut file = File::new();
    file.animate(0, "translation", "LINEAR", &[0.0, 0.5, 3.0], &[[0.0; 3]; 3]);
    file.json["animations"][0]["extras"] = json["animations"][0]["extras"].clone();
    assert_eq!(frames(&file.load().character), [0.0, 0.5, 3.0]);
}

#[test]
fn names_stay_text() {
    for name in ["say \"hi\"", "{a}]", "two\r\nlines", "../a\\b/", "\u{1b}[31m\0", "\u{202e}骨", " "] {
        let [node, skinned, rigid] = ["", "1", "2"].map(|tail| format!("{name}{tail}"));
        let mut character =
            Character::new(name, PosePool::new(Hierarchy::new([(node, None)]).unwrap(), EulerOrder::Zyx));
        character.clips.add_sampled(name, [PoseIndex::BASE], 1.0).unwrap();
        let bone = Bone { node: ROOT, inverse_bind: Matrix::IDENTITY };
        let skin = Skin::weighted(vec![bone], [[Influence { bone: 0, weight: 1.0 }]; 3]).unwrap();
        let meshes = [(name, Skin::rigid(ROOT)), (&rigid, Skin::rigid(ROOT)), (&skinned, skin)];
        character.meshes = meshes.map(|(name, skin)| Mesh::new(name, triangle(), skin).unwrap()).into();
        character.materials.push(Material::new(name, [1.0; 4]));
        let again = save(&character).again;
        assert_eq!([again.hierarchy()[ROOT].name(), again.clips[ClipIndex(0)].name()], [name; 2]);
        assert_eq!((again.meshes, again.materials), (character.meshes, character.materials));
    }
}

#[test]
fn a_mesh_with_no_material_is_neither_metal_nor_one_sided() {
    let Saved { again, json, .. } = save(&arm(&[]));
    let material = &json["materials"][json["meshes"][0]["primitives"][0]["material"].as_u64().unwrap() as usize];
    assert_eq!(
        [&material["pbrMetallicRoughness"]["metallicFactor"], &material["doubleSided"]],
        [&json!(0), &json!(true)]
    );
    assert_eq!((again.materials.len(), again.meshes[0].material), (0, None));
}

#[test]
fn nodes_that_share_a_shape_still_share_it() {
    let mut file = File::new();
    file.json["nodes"][0]["mesh"] = json!(0);
    let meshes = save(&file.load().character).again.meshes;
    assert!(std::sync::Arc::ptr_eq(meshes[0].geometry(), meshes[1].geometry()));
    assert_eq!([&meshes[0].name, &meshes[1].name], ["root", "shape"]);
}

#[test]
fn a_deep_chain_is_read_and_written_on_a_small_stack() {
    let round_trip = || {
        let mut file = File::skinned();
        let link = |node: usize| json!({"name": node.to_string(), "translation": [1, 0, 0], "children": [node + 1]});
        let tip = json!({"name": "tip", "mesh": 0, "skin": 0});
        file.json["nodes"] = (0..10_000).map(link).chain([tip]).collect();
        let again = save(&file.load().character).again;
        // The second node makes a quarter turn.
        let tip = object_at(&again, 1.0)[again.hierarchy().find("tip").unwrap().get()].translation();
        assert_near(&[tip], &[[2.0, 9998.0, 0.0]], 0.1);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(round_trip).unwrap().join().unwrap();
}
