//! What a document keeps of the view.

use anyhow::ensure;
use serde::{Deserialize, Serialize};
use sinew_engine::Character;

use super::{Camera, Film, Look, MAX_SIDE};
use crate::document::versioned;

/// The name of the character's note that holds the settings, as JSON.
const NOTE: &str = "workbench";
const VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub film: Film,
    pub look: Look,
    /// For a figure at the middle of the stage, at the start of its clip.
    pub camera: Camera,
    /// Whether the figure stood by itself. Its camera would then cut any others in half.
    pub alone: bool,
}

impl Settings {
    /// Takes the settings out of a character, if it has any. Ones that cannot be used stay in it.
    pub(in crate::document) fn take_from(character: &mut Character) -> anyhow::Result<Option<Self>> {
        let Some(text) = character.notes.get(NOTE) else { return Ok(None) };
        let settings: Self = versioned::from_json(VERSION, text)?;
        ensure!(settings.is_sound(), "a number is out of range");
        character.notes.remove(NOTE);
        Ok(Some(settings))
    }

    pub(in crate::document) fn put_into(&self, character: &mut Character) -> serde_json::Result<()> {
        character.notes.insert(NOTE.to_owned(), versioned::to_json(VERSION, self)?);
        Ok(())
    }

    fn is_sound(&self) -> bool {
        let Self { film, look, camera, .. } = self;
        film.size.iter().all(|side| (1..=MAX_SIDE).contains(side))
            && (0.01..=1000.0).contains(&film.fps)
            && (0.01..=1e6).contains(&camera.distance)
            && camera.pitch.abs() < 1.57
            && camera.target.iter().chain(&look.sun).chain([&camera.yaw]).all(|number| number.is_finite())
    }
}
