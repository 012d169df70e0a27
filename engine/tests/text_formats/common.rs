//! Small files, and short ways to ask about them.

use sinew_engine::formats::{self, FileError, Loaded, ReadOptions, WriteOptions};
use sinew_engine::glam::Vec3;
use sinew_engine::{Character, ClipIndex, KeySample, PoseIndex};

pub const BVH: &str = include_str!("files/arm.bvh");
pub const HTR: &str = include_str!("files/arm.htr");
pub const ASF: &str = include_str!("files/arm.asf");
pub const AMC: &str = include_str!("files/arm.amc");
pub const ASSET: &str = include_str!("files/arm.asset.json");
pub const MOTION: &str = include_str!("files/turn.motion.json");
pub const SKELETON: &str = include_str!("files/arm.json");
pub const CLIP_SET: &str = include_str!("files/arm.clips.txt");
pub const TEXTS: [(&str, &str); 6] = [
    ("arm.bvh", BVH),
    ("arm.htr", HTR),
    ("arm.asset.json", ASSET),
    ("turn.motion.json", MOTION),
    ("arm.json", SKELETON),
    ("arm.asf", ASF),
];

pub fn try_read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Loaded, FileError> {
    formats::read_bytes(bytes.as_ref(), name, &Default::default())
}

/// Reads arm.amc beside arm.asf, at 2 frames a second.
pub fn try_read_take(skeleton: impl AsRef<[u8]>, take: impl AsRef<[u8]>) -> Result<Loaded, FileError> {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), ReadOptions::default());
    std::fs::write(folder.path().join("arm.asf"), skeleton).unwrap();
    options.capture_rate = Some(2.0);
    formats::read_bytes(take.as_ref(), folder.path().join("arm.amc"), &options)
}

#[track_caller]
pub fn read(name: &str, bytes: impl AsRef<[u8]>) -> Character {
    let loaded = try_read(name, bytes).unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    loaded.character
}

#[track_caller]
pub fn read_warned(name: &str, bytes: impl AsRef<[u8]>, words: &[&str]) -> Character {
    let loaded = try_read(name, bytes).unwrap();
    assert_says(&loaded.warnings.join("\n"), words);
    loaded.character
}

#[track_caller]
pub fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, words: &[&str]) {
    let message = try_read(name, bytes).map(|_| ()).unwrap_err().to_string();
    assert_says(&message, &[&[name], words].concat());
}

#[track_caller]
pub fn assert_says(message: &str, words: &[&str]) {
    for word in words {
        assert!(message.contains(word), "{word:?} is not in {message:?}");
    }
}

/// A text with the first `from` changed, which must be there.
#[track_caller]
pub fn edit(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from:?} is not in the text");
    text.replacen(from, to, 1)
}

/// The file's bytes, and what it lost.
pub fn try_save(character: &Character, name: &str, clip: Option<ClipIndex>) -> Result<(Vec<u8>, String), FileError> {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut options) = (folder.path().join(name), WriteOptions::default());
    options.clip = clip;
    let losses = formats::write(&path, character, &options)?;
    Ok((std::fs::read(path).unwrap(), losses.join("\n")))
}

#[track_caller]
pub fn save(character: &Character, name: &str) -> (Vec<u8>, String) {
    try_save(character, name, None).unwrap()
}

pub fn apply_clips(character: &mut Character, set: impl AsRef<[u8]>) -> Result<Vec<String>, FileError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, set).unwrap();
    formats::apply_clip_set(character, &file)
}

pub fn rest() -> KeySample {
    KeySample::pose(PoseIndex::BASE)
}

pub fn frame(frame: u32) -> KeySample {
    KeySample::pose(PoseIndex(frame + 1))
}

pub fn at(character: &Character, seconds: f64) -> KeySample {
    character.clips.sample(ClipIndex(0), seconds).unwrap()
}

pub fn place(character: &Character, sample: KeySample, node: &str) -> Vec3 {
    character.state_at(sample).unwrap().object()[character.hierarchy().find(node).unwrap().get()].translation()
}

#[track_caller]
pub fn assert_place(character: &Character, sample: KeySample, node: &str, expected: impl Into<Vec3>) {
    let (found, expected) = (place(character, sample, node), expected.into());
    assert!(found.abs_diff_eq(expected, 1e-4), "{node} is at {found}, not {expected}");
}

pub fn names(character: &Character) -> Vec<&str> {
    character.hierarchy().source_order().iter().map(|&node| character.hierarchy()[node].name()).collect()
}
