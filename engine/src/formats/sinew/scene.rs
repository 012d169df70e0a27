//! The optional `scen` section: the scene's other characters, each a whole document, and its stage.

use std::sync::Arc;

use crate::formats::error::Fault;
use crate::formats::reading::Reading;
use crate::model::character::{Character, StoredScene};
use crate::model::error::Error;
use crate::model::wire::{Reader, Writer};

pub(super) const TAG: &[u8; 4] = b"scen";
pub(super) const NESTED: &str = "a character in a scene cannot have a scene of its own";
const VERSION: u8 = 1;

pub(super) fn put(
    writer: &mut Writer,
    scene: &StoredScene,
    mut write: impl FnMut(&Character) -> Result<Vec<u8>, Fault>,
) -> Result<(), Fault> {
    let mut documents = Vec::new();
    for other in &scene.others {
        if other.scene.is_some() {
            return Err(Fault::new(format!("cannot be written: {NESTED}")));
        }
        other.validate()?;
        documents.push(write(other)?);
    }
    writer.section(TAG, |writer| {
        writer.u8(VERSION);
        writer.list(documents, |writer, document| writer.bytes(&document));
        writer.text(&scene.stage);
    });
    Ok(())
}

/// A newer version is skipped with a warning, as an unknown optional section is.
pub(super) fn take(
    reader: &mut Reader<'_>,
    reading: &mut Reading<'_>,
    read: impl Fn(&[u8], &mut Reading<'_>) -> Result<Character, Error>,
) -> Result<Option<StoredScene>, Error> {
    match reader.u8()? {
        0 => Err(Error::unreadable("there is no version 0")),
        VERSION => {
            let others = reader.list(|reader| read(reader.bytes()?, reading).map(Arc::new))?;
            Ok(Some(StoredScene::new(others, reader.text()?.to_owned())))
        }
        newer => {
            reader.0 = &[];
            reading.warn(format!(
                "its scene is of version {newer}, which needs a newer Sinew: only the main character was read, and \
                 saving drops the rest"
            ));
            Ok(None)
        }
    }
}
