//! What every fuzz target asks: a file is refused by name, or else it is read, posed and saved.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use sinew_engine::{Character, Pack, RootMotion, formats};
use tempfile::TempDir;

/// Nodes times keyframes up to which the slow writers are tried too.
const SMALL: usize = 200;

/// A skeleton with a clip, for the formats that only refer to one.
pub static ARM: LazyLock<Character> = LazyLock::new(|| {
    let bytes = include_bytes!("../../tests/text_formats/files/arm.bvh");
    formats::read_bytes(bytes, "arm.bvh", &Default::default()).unwrap().character
});

/// A path in a folder of this process's own.
pub fn scratch(name: &str) -> PathBuf {
    static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::with_prefix("sinew-fuzz-").unwrap());
    FOLDER.path().join(name)
}

/// Repairs each section's checksum, so that the damage gets past it.
pub fn with_good_checksums(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    repair(&mut bytes, true);
    bytes
}

fn repair(file: &mut [u8], is_outermost: bool) {
    let mut rest = file.get_mut(12..).unwrap_or_default();
    while let Some(&[_, _, _, _, length @ ..]) = rest.first_chunk::<8>()
        && let Some((section, after)) = rest.split_at_mut_checked(8 + u32::from_le_bytes(length) as usize)
        && let Some((checksum, after)) = after.split_first_chunk_mut()
    {
        // A scene's first document follows its version, its count and its length.
        if is_outermost && section.starts_with(b"scen") {
            repair(section.get_mut(17..).unwrap_or_default(), false);
        }
        *checksum = crc32fast::hash(section).to_le_bytes();
        rest = after;
    }
}

/// Reads `bytes` as a file of that name.
pub fn read(name: &str, bytes: &[u8]) {
    match formats::read_bytes(bytes, scratch(name), &Default::default()) {
        Ok(loaded) => check(&loaded.character),
        Err(error) => {
            let message = error.to_string();
            assert!(message.contains(name) && !message.contains('\x1b'), "{message}");
        }
    }
}

/// Poses a character, and reads back whatever the writers agree to write.
pub fn check(character: &Character) {
    for clip in character.clips.clips().iter().take(4) {
        character.state_at(character.clips.sample(clip.index(), clip.duration() / 3.0).unwrap()).unwrap();
    }
    for texture in character.textures.iter().take(4) {
        // Damage may be an error, but not a panic.
        _ = texture.decode();
    }
    let saved = write_and_read(&scratch("saved.sinew"), character);
    assert!(saved.as_ref() == Some(character), "it changed when saved");

    let is_short = character.clips.clips().iter().all(|clip| clip.duration() < 10.0);
    if is_short && character.pool.node_count() * character.clips.keyframes().as_slice().len() <= SMALL {
        RootMotion::of(character.animations(), None).unwrap();
        write_and_read(&scratch("saved.bvh"), character);
        write_and_read(&scratch("saved.glb"), character);
        if let Ok(pack) = Pack::new(character, None) {
            Pack::from_bytes(&pack.to_bytes()).unwrap();
        }
    }
}

fn write_and_read(path: &Path, character: &Character) -> Option<Character> {
    formats::write(path, character, &Default::default()).ok()?;
    Some(formats::read(path, &Default::default()).unwrap().character)
}
