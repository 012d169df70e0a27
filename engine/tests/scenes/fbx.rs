//! Reading FBX. In arm.fbx the shoulder turns about (1, 0, 0), from a pre-rotation of 90°, at 180° a
//! second. The take is the second and third of the curve's four seconds.

use sinew_engine::formats::{Format, Loaded};
use sinew_engine::glam::{Quat, Vec3};
use sinew_engine::{Axis, Known, Unit};

use crate::support::*;

const ARM: &str = include_str!("arm.fbx");

#[test]
fn parts_and_skins_follow_a_pivot_and_a_pre_rotation() {
    let Loaded { character, format, .. } = load("arm.txt", ARM);
    assert_eq!(format, Format::Fbx);
    for time in [0.0, 0.21, 1.0, 1.75] {
        let turn = Quat::from_rotation_z((90.0 + 180.0 * time as f32).to_radians());
        let turned = |x, y, z| Vec3::X + turn * (Vec3::new(x, y, z) - Vec3::X);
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
    assert_refused("bad.fbx", b"Kaydara FBX Binary  \0\x1a\0\xe8\x1c\0\0\xff\xff\xff\x7f", "cut off");
    for length in 20..ARM.trim_end().len() {
        assert_refused("bad.fbx", &ARM[..length], "cut off");
    }
}

#[test]
fn damage_is_survived() {
    assert_survives_damage("damaged.fbx", ARM.as_bytes());
}
