//! Loading a file from memory, and asking where things are.

use std::path::Path;

use sinew_engine::formats::{self, Loaded};
use sinew_engine::glam::Vec3;
use sinew_engine::{Character, ClipIndex, KeySample, Matrix, PoseIndex, Skinning};

/// Enough to pass for a PNG: the engine never decodes one.
pub const PNG: &[u8] = b"\x89PNG\r\n\x1a\nnot decoded";

#[track_caller]
pub fn load(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Loaded {
    formats::read_bytes(bytes.as_ref(), path, &Default::default()).unwrap()
}

#[track_caller]
pub fn assert_refused(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>, cause: &str) {
    let Err(error) = formats::read_bytes(bytes.as_ref(), path, &Default::default()) else {
        panic!("it loaded, and should have said {cause:?}");
    };
    assert!(error.to_string().contains(cause), "{error}\nshould say {cause:?}");
}

#[track_caller]
pub fn assert_says(messages: &[String], words: &str) {
    assert!(messages.iter().any(|message| message.contains(words)), "{messages:?} should say {words:?}");
}

/// Every node's object matrix in the first clip, or at rest if there is none.
pub fn object_at(character: &Character, seconds: f64) -> Vec<Matrix> {
    let sample = character.clips.sample(ClipIndex(0), seconds).unwrap_or(KeySample::pose(PoseIndex::BASE));
    character.state_at(sample).unwrap().object().to_vec()
}

pub fn position(loaded: &Loaded, name: &str, seconds: f64) -> Vec3 {
    object_at(&loaded.character, seconds)[loaded.character.hierarchy().find(name).unwrap().get()].translation()
}

pub fn vertices_at(character: &Character, seconds: f64) -> Vec<Vec3> {
    let object = object_at(character, seconds);
    let skinned = character.meshes.iter().flat_map(|mesh| {
        let mut positions = mesh.geometry().positions.clone();
        let clip = character.clips.clips().first();
        let weights = mesh.morphs().iter().map(|morph| clip.map_or(morph.default, |clip| morph.at(clip, seconds)));
        mesh.deform_vertices(Skinning::Linear, &Vec::from_iter(weights), &object, &mut positions).unwrap();
        positions
    });
    skinned.collect()
}

#[track_caller]
pub fn assert_near(found: &[Vec3], expected: &[impl Into<Vec3> + Copy + std::fmt::Debug], room: f32) {
    let is_near = found.iter().zip(expected).all(|(found, &expected)| found.distance(expected.into()) <= room);
    assert!(is_near && found.len() == expected.len(), "{found:?} should be {expected:?}");
}

/// Cuts a sound file at every length, and changes each byte in turn. Whatever still loads must hold together.
pub fn assert_survives_damage(name: &str, sound: &[u8]) {
    let mut refused = 0;
    let mut attempt = |bytes: &[u8]| match formats::read_bytes(bytes, name, &Default::default()) {
        Ok(loaded) => loaded.character.validate().unwrap(),
        Err(_) => refused += 1,
    };
    for place in 0..sound.len() {
        attempt(&sound[..place]);
        let mut changed = sound.to_vec();
        changed[place] = if sound[place].is_ascii_digit() { b'9' } else { [0xff, b'-', 0x7f][place % 3] };
        attempt(&changed);
    }
    assert!(refused > sound.len() / 2, "only {refused} were refused");
}

/// The bytes of a character written under that name, and what the writer says was lost.
pub fn written(name: &str, character: &Character) -> (Vec<u8>, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let losses = formats::write(folder.path().join(name), character, &Default::default()).unwrap();
    (std::fs::read(folder.path().join(name)).unwrap(), losses)
}

pub fn through(name: &str, character: &Character) -> Character {
    load(name, written(name, character).0).character
}
