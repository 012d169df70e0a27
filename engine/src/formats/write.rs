//! Picks a writer by the extension, and saves what it returns.

use std::io::Write;
use std::path::Path;

use super::error::Fault;
use super::{FileError, bvh, format, sinew, write_atomically};
use crate::model::character::{Character, StoredScene};
use crate::model::index::ClipIndex;
use crate::model::limits;
use crate::model::message::abridged;

/// The extensions that [`write()`] knows, in lower case and without the dot.
pub const WRITTEN_EXTENSIONS: &[&str] = &[
    "sinew",
    "bvh",
    #[cfg(feature = "gltf")]
    "glb",
    #[cfg(feature = "gltf")]
    "vrm",
    "graph",
];

/// What to write. Start from the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The only clip to write. `None` is all of them or, in a format that holds one, the
    /// [default](crate::ClipPool::default_clip).
    pub clip: Option<ClipIndex>,
}

/// Saves a character as .sinew, .bvh or (with the `gltf` feature) .glb or .vrm, by the extension, and returns
/// what that format could not hold. On failure, an existing file is unchanged.
pub fn write(path: impl AsRef<Path>, character: &Character, options: &WriteOptions) -> Result<Vec<String>, FileError> {
    let path = path.as_ref();
    let mut losses = Vec::new();
    let bytes = encode(path, character, options.clip, &mut losses).map_err(|fault| fault.in_file(path))?;
    write_atomically(path, |file| file.write_all(&bytes))?;
    Ok(losses.iter().map(|loss| abridged(loss)).collect())
}

fn encode(
    path: &Path,
    character: &Character,
    clip: Option<ClipIndex>,
    losses: &mut Vec<String>,
) -> Result<Vec<u8>, Fault> {
    character.validate()?;
    clip.map(|clip| character.clips.get(clip)).transpose()?;
    let bytes = match format::extension(path).as_deref() {
        Some("sinew") => sinew::write(character, clip, losses)?,
        Some("bvh") => bvh::write(character, clip, losses)?,
        #[cfg(feature = "gltf")]
        Some("glb") => super::gltf::write(character, clip, losses)?,
        #[cfg(feature = "gltf")]
        Some("vrm") if super::gltf::is_vrm_model(character) => super::gltf::write(character, clip, losses)?,
        #[cfg(feature = "gltf")]
        Some("vrm") => {
            return Err(Fault::new("cannot be written: only a character read from a .vrm has a VRM licence; use .glb"));
        }
        Some("graph") => {
            let graph =
                character.graph.as_ref().ok_or_else(|| Fault::new("cannot be written: the character has no graph"))?;
            return Ok(graph.to_string().into_bytes());
        }
        _ => {
            let known = WRITTEN_EXTENSIONS.join(", .");
            return Err(Fault::new(format!("cannot be written: its extension must be one of .{known}")));
        }
    };
    if !bytes.starts_with(sinew::MAGIC) {
        losses.extend(character.scene.as_ref().map(StoredScene::loss));
    }
    if character.graph.is_some() && (clip.is_some() || !bytes.starts_with(sinew::MAGIC)) {
        losses.push("the animation graph was left out: only a .sinew or a pack of all the clips holds it".to_owned());
    }
    // Do not write a file too large to be read back.
    limits::check("bytes", bytes.len(), limits::FILE_BYTES)?;
    Ok(bytes)
}
