//! Reading FBX. In arm.fbx the shoulder turns about (1, 0, 0), from a pre-rotation of 90°, at 180° a
//! second. The take is the second and third of the curve's four seconds.

use sinew_engine::formats::{self, Format, Loaded};
use sinew_engine::glam::{Quat, Vec3};
use sinew_engine::{Axis, ClipIndex, Geometry, Known, Unit};

use crate::support::*;

const ARM: &str = include_str!("arm.fbx");
const HIDDEN: &str = "P: \"Visibility\", \"Visibility\", \"\", \"A\",0";

/// A file with further objects and connections.
fn with(file: &str, objects: &str, connections: &str) -> String {
    file.replace("}\nConnections: {", &format!("{objects}\n}}\nConnections: {{\n{connections}"))
}

/// A file with a property added to the model of this name.
fn with_property(file: &str, model: &str, property: &str) -> String {
    let start = file.find(&format!("Model::{model}")).unwrap();
    let (before, after) = file.split_at(start + file[start..].find('\n').unwrap());
    let rest = after.strip_prefix("\n\t\tProperties70: {").map_or(format!("\n}}{after}"), str::to_owned);
    format!("{before}\n\t\tProperties70: {{\n{property}{rest}")
}

/// A file with a straight-line curve, whose keys are each a frame of the take "turn" and a value.
fn with_curve(file: &str, model: u32, property: &str, part: &str, keys: &[(f64, f64)]) -> String {
    let (count, id) = (keys.len(), file.len());
    let list = |item: fn(&(f64, f64)) -> f64| Vec::from_iter(keys.iter().map(|key| item(key).to_string())).join(",");
    let (times, values) = (list(|key| ((30.0 + key.0) * 1_539_538_600.0).round()), list(|key| key.1));
    let objects = format!(
        "AnimationCurveNode: {id}0, \"AnimCurveNode::\", \"\" {{\n}}\nAnimationCurve: {id}1, \"AnimCurve::\", \"\" {{
        KeyTime: *{count} {{\na: {times}\n}}\nKeyValueFloat: *{count} {{\na: {values}\n}}\nKeyAttrFlags: *1 {{\na: 4\n}}
        KeyAttrDataFloat: *4 {{\na: 0,0,0,0\n}}\nKeyAttrRefCount: *1 {{\na: {count}\n}}\n}}"
    );
    let links =
        format!("C: \"OO\",{id}0,41\nC: \"OP\",{id}0,{model}, \"{property}\"\nC: \"OP\",{id}1,{id}0, \"{part}\"");
    with(file, &objects, &links)
}

/// A point of the shoulder's frame, at a time in the take "turn".
fn turned(seconds: f64, x: f32, y: f32, z: f32) -> Vec3 {
    Vec3::X + Quat::from_rotation_z((90.0 + 180.0 * seconds as f32).to_radians()) * (Vec3::new(x, y, z) - Vec3::X)
}

fn mesh_names(loaded: &Loaded) -> Vec<&str> {
    loaded.character.meshes.iter().map(|mesh| mesh.name.as_str()).collect()
}

#[test]
fn keys_between_frames_shape_the_motion_but_are_not_frames() {
    let frames = |loaded: &Loaded| loaded.character.clips.frames(ClipIndex(0)).count();
    let spike = [(0.0, 0.0), (10.0, 0.0), (10.2, 0.0), (10.5, 9.0), (11.0, 0.0), (60.0, 0.0)];
    let spiked = with_curve(ARM, 3, "Lcl Translation", "d|X", &spike);
    // The pivot gives the shoulder two tracks. With as many off the frames, the rate may not be the capture's.
    assert_eq!(frames(&load("arm.fbx", with_curve(&spiked, 2, "Lcl Translation", "d|X", &spike))), 63);

    let loaded = load("arm.fbx", spiked);
    assert_eq!(frames(&loaded), 61);
    assert_near(&vertices_at(&loaded.character, 10.5 / 30.0)[2..3], &[[16.0, 7.0, 7.0]], 1e-3);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("arm.bvh");
    assert_says(&formats::write(&path, &loaded.character, &Default::default()).unwrap(), "2 keys between frames");
    assert!(std::fs::read_to_string(path).unwrap().contains("Frames: 61\nFrame Time: 0.03333"));
}

#[test]
fn hidden_meshes_are_left_out_unless_all_are() {
    let layer = "CollectionExclusive: 60, \"DisplayLayer::off\", \"DisplayLayer\" {
        Properties70: {\nP: \"Show\", \"bool\", \"\", \"\",0\n}\n}";
    let (own, inherited) = (with_property(ARM, "hand", HIDDEN), with_property(ARM, "shoulder", HIDDEN));
    for file in [&own, &inherited, &with(ARM, layer, "C: \"OO\",2,60")] {
        let loaded = load("arm.fbx", file);
        assert_eq!((mesh_names(&loaded), loaded.character.pool.node_count()), (vec!["sleeve"], 3));
        assert_says(&loaded.warnings, "hidden meshes were left out: 1, the first being \"hand\"");
    }
    let kept = [
        with_property(&own, "sleeve", HIDDEN),
        with_property(&inherited, "hand", "P: \"Visibility Inheritance\", \"Visibility Inheritance\", \"\", \"\",0"),
        with_curve(&own, 2, "Visibility", "d|Visibility", &[(0.0, 0.0), (30.0, 1.0)]),
    ];
    kept.iter().for_each(|file| assert_eq!(mesh_names(&load("arm.fbx", file)), ["sleeve", "hand"]));
    assert_says(&load("arm.fbx", &kept[0]).warnings, "only hidden meshes");
}

#[test]
fn only_the_first_level_of_detail_is_kept_even_if_it_is_switched_off() {
    let objects = "NodeAttribute: 60, \"NodeAttribute::\", \"LodGroup\" {\n}\nModel: 61, \"Model::far\", \"Mesh\" {\n}";
    let file = with(ARM, objects, "C: \"OO\",60,1\nC: \"OO\",10,61").replace(",2,1\n", ",2,1\nC: \"OO\",61,1\n");
    let loaded = load("arm.fbx", with_property(&file, "hand", HIDDEN));
    assert_eq!(mesh_names(&loaded), ["sleeve", "hand"]);
    assert_says(&loaded.warnings, "levels of detail were left out: 1, the first being \"far\"");
}

#[test]
fn what_is_not_kept_gets_a_warning() {
    let moved = "the movement of models such as \"sleeve\"";
    let cache = "Deformer: 60, \"Deformer::\", \"VertexCacheDeformer\" {\n}";
    let map = "Texture: 60, \"Texture::bumps\", \"\" {\nRelativeFilename: \"bumps.png\"\n}";
    let cases = [
        (with(ARM, cache, "C: \"OO\",60,10"), "vertex caches"),
        (ARM.replace("\"Skin\" {", "\"Skin\" {\nSkinningType: \"DualQuaternion\""), "dual quaternions"),
        (ARM.replace("\"Integer\", \"\",-1", "\"Integer\", \"\",1"), "left-handed"),
        (with(ARM, map, "C: \"OP\",60,30, \"NormalMap\""), "left out: NormalMap"),
        (with_curve(ARM, 3, "Lcl Translation", "d|X", &[(0.0, 0.0), (60.0, 1.0)]), moved),
        (with_property(ARM, "sleeve", "P: \"Lcl Translation\", \"Lcl Translation\", \"\", \"A\",0,2,0"), moved),
    ];
    for (file, words) in cases {
        assert_says(&load("arm.fbx", file).warnings, words);
    }
    // Under its own bone a model moves only as the skin does, and one at the origin is taken to be in
    // place. The one warning is of the missing texture.
    let under_its_bone = ARM.replace("C: \"OO\",3,0", "C: \"OO\",3,1");
    for file in [ARM, &under_its_bone, &ARM.replace("0,-1,0,0,1", "0,-5,0,0,1")] {
        assert_eq!(load("arm.fbx", file).warnings.len(), 1);
    }
}

#[test]
fn a_skin_from_maya_moves_with_its_model_too() {
    let maya = "FBXVersion: 7400\nSceneInfo: \"SceneInfo::GlobalInfo\", \"UserData\" {
        Properties70: {\nP: \"LastSaved|ApplicationName\", \"KString\", \"\", \"\", \"Maya\"\n}\n}";
    // The sleeve was bound at x = -4, and now slides from 0 at 3 a second.
    let file = ARM.replace("FBXVersion: 7400", maya).replace("0,-1,0,0,1", "0,-5,0,0,1");
    let loaded = load("arm.fbx", with_curve(&file, 3, "Lcl Translation", "d|X", &[(0.0, 0.0), (60.0, 6.0)]));
    for time in [0.0, 0.5, 1.3] {
        let slide = Vec3::X * 3.0 * time as f32;
        let [first, second] = [-3.0, -1.0].map(|x| turned(time, x, 0.0, 0.0) + Vec3::X * 4.0 + slide);
        assert_near(&vertices_at(&loaded.character, time)[..3], &[first, second, Vec3::splat(7.0) + slide], 1e-4);
        assert_near(&[position(&loaded, "hand", time)], &[turned(time, 3.0, 0.0, 0.0)], 1e-4);
    }
    assert_says(&loaded.warnings, "\"sleeve\" move apart from their bones");
    assert_eq!(load("arm.fbx", ARM.replace("FBXVersion: 7400", maya)).character.pool.node_count(), 3);
}

#[test]
fn a_take_may_start_before_time_zero() {
    let loaded = load("arm.fbx", ARM.replace("\"\",46186158000", "\"\",-46186158000"));
    assert_eq!(loaded.character.clips[ClipIndex(0)].duration(), 4.0);
    // The curve starts a second in, and `turned` counts from a second after that.
    let found = [0.5, 2.5].map(|time| position(&loaded, "hand", time));
    assert_near(&found, &[-1.0, 0.5].map(|time| turned(time, 3.0, 0.0, 0.0)), 1e-4);
}

#[test]
fn a_child_that_refuses_a_moving_scale_is_still_placed_by_it_in_a_late_take() {
    let file = ARM.replace(r#""enum", "", "",1"#, r#""enum", "", "",2"#);
    let loaded = load("arm.fbx", with_curve(&file, 1, "Lcl Scaling", "d|X", &[(0.0, 1.0), (60.0, 3.0)]));
    for time in [0.0, 0.5, 1.5] {
        assert_near(&[position(&loaded, "hand", time)], &[turned(time, 3.0 + 3.0 * time as f32, 0.0, 0.0)], 1e-4);
    }
}

#[test]
fn a_curve_may_repeat_past_its_keys() {
    let file = with_curve(ARM, 2, "Lcl Translation", "d|X", &[(0.0, 3.0), (10.0, 4.0)]);
    for (kind, x) in [("C", 4.0), ("R", 3.2), ("M", 3.8), ("A", 6.2)] {
        let repeat = format!("a: 2\n}}\nPost-Extrapolation: {{\nType: {kind}\nRepetition: -1\n}}");
        let (loaded, time) = (load("arm.fbx", file.replace("a: 2\n}", &repeat)), 32.0 / 30.0);
        assert_near(&[position(&loaded, "hand", time)], &[turned(time, x, 0.0, 0.0)], 1e-4);
    }
}

#[test]
fn a_mirrored_part_keeps_its_outside() {
    let file = with_property(ARM, "hand", "P: \"GeometricScaling\", \"Vector3D\", \"Vector\", \"\",-1,1,1");
    let mut hand = Geometry::clone(load("arm.fbx", file).character.meshes[1].geometry());
    hand.smooth_normals();
    assert_eq!((hand.positions[1].x, hand.normals[0]), (-1.0, Vec3::Z));
}

#[test]
fn lines_may_end_in_a_lone_carriage_return() {
    assert_eq!(load("arm.fbx", ARM.replace('\n', "\r")).character, load("arm.fbx", ARM).character);
}

#[test]
fn parts_and_skins_follow_a_pivot_and_a_pre_rotation() {
    let Loaded { character, format, .. } = load("arm.txt", ARM);
    assert_eq!(format, Format::Fbx);
    for time in [0.0, 0.21, 1.0, 1.75] {
        let turned = |x, y, z| turned(time, x, y, z);
        // The sleeve's last vertex has no weight, and stays with its node.
        let sleeve = [turned(1.0, 0.0, 0.0), turned(3.0, 0.0, 0.0), Vec3::splat(7.0)];
        let hand = [turned(3.0, 0.0, 5.0), turned(4.0, 0.0, 5.0), turned(3.0, 1.0, 5.0)];
        assert_near(&vertices_at(&character, time), &[sleeve, hand].concat(), 3e-3);
    }
}

#[test]
fn every_take_is_a_clip_and_the_space_is_stated() {
    let Loaded { character, .. } = load("arm.fbx", ARM);
    let clips: Vec<_> = character.clips.clips().iter().map(|c| (c.name(), c.duration(), c.keyframe_count())).collect();
    assert_eq!(clips, [("turn", 2.0, 61), ("empty", 0.0, 1)]);
    assert_eq!(character.space.up, Known::Stated(Axis::Z));
    assert_eq!(character.space.unit.stated().unwrap().to_string(), Unit::INCH.to_string());
}

#[test]
fn a_child_may_refuse_its_parents_scale() {
    let scaled = ARM.replace(
        r#""RotationPivot", "Vector3D", "Vector", "",1,0,0"#,
        r#""Lcl Scaling", "Lcl Scaling", "", "A",2,3,4"#,
    );
    let Loaded { character, .. } = load("arm.fbx", scaled.replace(r#""enum", "", "",1"#, r#""enum", "", "",2"#));
    assert_near(&vertices_at(&character, 0.0)[3..], &[[0.0, 6.0, 5.0], [0.0, 7.0, 5.0], [-1.0, 6.0, 5.0]], 1e-5);
}

#[test]
fn a_texture_is_embedded_or_nearby_or_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("arm.fbx");
    let missing = load(&path, ARM);
    assert_says(&missing.warnings, "wood.png");
    assert_eq!(missing.character.materials[0].color, [1.0, 0.5, 0.0, 1.0]);

    let video = "Video: 32, \"Video::wood\", \"Clip\" {\nContent: , \"iVBORw0KGgpub3QgZGVjb2RlZA==\"\n}\nTexture: 31";
    let embedded = ARM.replace("Texture: 31", video).replace("C: \"OO\",1,0", "C: \"OO\",1,0\nC: \"OO\",32,31");
    assert_eq!(&*load(&path, embedded).character.textures[0].bytes, PNG);

    std::fs::write(folder.path().join("wood.png"), PNG).unwrap();
    assert_eq!(&*load(&path, ARM).character.textures[0].bytes, PNG);
}

#[test]
fn each_fault_is_named() {
    assert_refused("bad.fbx", ARM.replace("0,1,-3", "0,7,-3"), "out of range");
    assert_refused("bad.fbx", ARM.replace("C: \"OO\",1,0", "C: \"OO\",1,2"), "its own ancestor");
    let nested = "A: {\n".repeat(33) + &"}\n".repeat(33);
    assert_refused("bad.fbx", with(ARM, &nested, ""), "nested over 32 deep");
    assert_refused("bad.fbx", b"Kaydara FBX Binary  \0\x1a\0\xe8\x1c\0\0\xff\xff\xff\x7f", "cut off");
    for length in 20..ARM.trim_end().len() {
        assert_refused("bad.fbx", &ARM[..length], "cut off");
    }
}

#[test]
fn damage_is_survived() {
    assert_survives_damage("damaged.fbx", ARM.as_bytes());
}

#[test]
fn a_blend_channel_passes_through_its_in_between_shape() {
    let shape = |id, offset| {
        format!(
            "Geometry: {id}, \"Geometry::s{id}\", \"Shape\" {{\nIndexes: *1 {{\na: 2\n}}\nVertices: *3 {{\na: {offset}\n}}\n}}\n"
        )
    };
    let channel = "Deformer: 60, \"Deformer::\", \"BlendShape\" {\n}
        Deformer: 61, \"SubDeformer::puff\", \"BlendShapeChannel\" {\nDeformPercent: 25\nFullWeights: *2 {\na: 50,100\n}\n}\n";
    let links = "C: \"OO\",60,11\nC: \"OO\",61,60\nC: \"OO\",62,61\nC: \"OO\",63,61\n";
    let still = with(ARM, &[channel, &shape(62, "2,0,0"), &shape(63, "0,4,0")].concat(), links);
    // The sleeve's last vertex, which no bone moves.
    let last = |file: &str, seconds| vertices_at(&load("arm.fbx", file).character, seconds)[2];
    assert_near(&[last(&still, 0.0)], &[[8.0, 7.0, 7.0]], 1e-4);

    let moving = with_curve(&still, 61, "DeformPercent", "d|DeformPercent", &[(0.0, 0.0), (60.0, 100.0)]);
    let expected = [[7.0, 7.0, 7.0], [9.0, 7.0, 7.0], [8.0, 9.0, 7.0], [7.0, 11.0, 7.0]];
    assert_near(&[0.0, 1.0, 1.5, 2.0].map(|seconds| last(&moving, seconds)), &expected, 1e-3);
}
