//! Joint maps, from files.

use std::path::Path;

use super::reading::file_bytes;
use super::{FileError, text};
use crate::model::character::Character;
use crate::tools::retarget::JointMap;

/// Reads [a joint map](JointMap::from_text), in any of the encodings that the other text formats may have.
pub fn read_joint_map(path: impl AsRef<Path>, source: &Character, target: &Character) -> Result<JointMap, FileError> {
    let path = path.as_ref();
    let map = file_bytes(path).and_then(|bytes| Ok(JointMap::from_text(&text::decode(&bytes), source, target)?));
    map.map_err(|fault| fault.in_file(path))
}
