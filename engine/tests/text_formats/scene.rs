//! The `scen` section of a .sinew file.

use std::sync::Arc;

use sinew_engine::glam::Vec3;
use sinew_engine::scene::StoredScene;

use crate::common::*;
use crate::sinew::{sealed, sections};

const NAME: &str = "a.sinew";
/// An arm and a blade, put together by hand from docs/formats/sinew.md. It must never be written again.
pub const SCENE_1: &[u8] = include_bytes!("files/scene_1.sinew");

/// The sample, with another body in its scene section.
fn with_body(change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut sections = sections(SCENE_1);
    change(&mut sections.iter_mut().find(|(tag, _)| tag == b"scen").unwrap().1);
    sealed(&sections)
}

#[test]
fn a_scene_reads_as_its_main_character_and_is_written_back_whole() {
    let arm = read(NAME, SCENE_1);
    assert_place(&arm, frame(1), "wrist", [0.0, 2.0, 0.0]);
    let StoredScene { others, stage, .. } = arm.scene.as_ref().unwrap();
    assert_eq!((others.len(), others[0].meshes[0].geometry().positions[2]), (1, Vec3::Y * 100.0));
    assert!(stage.starts_with(r#"{"version":1,"actors":[{"name":"left""#));
    assert_eq!(save(&arm, NAME), (SCENE_1.to_vec(), String::new()));
}

#[test]
fn other_formats_list_the_scene_as_lost() {
    let arm = read(NAME, SCENE_1);
    assert_says(&save(&arm, "a.bvh").1, &["only .sinew holds a scene", "other characters (1)"]);
    #[cfg(feature = "gltf")]
    assert_says(&save(&arm, "a.glb").1, &["only .sinew holds a scene", "other characters (1)"]);
}

#[test]
fn a_newer_scene_is_skipped_with_a_warning() {
    let arm = read_warned(NAME, with_body(|body| *body = vec![2, 9, 9]), &["version 2", "main character"]);
    assert!(arm.scene.is_none() && names(&arm) == ["shoulder", "elbow", "wrist"]);
}

#[test]
fn a_damaged_scene_is_refused_by_name_even_under_a_good_checksum() {
    let length = sections(SCENE_1).iter().find(|(tag, _)| tag == b"scen").unwrap().1.len();
    for place in 0..length {
        assert_refused(NAME, with_body(|body| body.truncate(place)), &["scen", "damaged"]);
    }
    assert_refused(NAME, with_body(|body| body[0] = 0), &["scen", "version 0"]);
    assert_refused(NAME, with_body(|body| body[1..5].fill(0xff)), &["scen", "damaged"]);
    assert_refused(NAME, with_body(|body| body[40] ^= 1), &["scen", "INFO", "checksum"]);
}

#[test]
fn scenes_do_not_nest() {
    let inner = [&[1, 1, 0, 0, 0], &(SCENE_1.len() as u32).to_le_bytes()[..], SCENE_1, &[0; 4]].concat();
    assert_refused(NAME, with_body(|body| *body = inner), &["scene of its own"]);
    let mut arm = read(NAME, SCENE_1);
    arm.scene = Some(StoredScene::new(vec![Arc::new(arm.clone())], String::new()));
    assert_says(&try_save(&arm, NAME, None).unwrap_err().to_string(), &["scene of its own"]);
}
