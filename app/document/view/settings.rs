//! The view settings that a document stores.

use anyhow::ensure;
use serde::{Deserialize, Serialize};
use sinew_engine::Character;

use super::{Camera, DisplaySettings, ExportSettings, MAX_SIDE};
use crate::document::versioned;

/// The name of the character's note that holds the settings, as JSON.
const NOTE: &str = "workbench";
const VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    #[serde(rename = "film")]
    pub export: ExportSettings,
    #[serde(rename = "look")]
    pub display: DisplaySettings,
    /// For a figure at the middle of the stage, at the start of its clip.
    pub camera: Camera,
    /// Whether it was the only instance. Only earlier releases read it.
    pub alone: bool,
    /// What the camera follows, if that is not what framing the scene would choose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follow: Option<Follow>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Follow {
    Nothing,
    /// By index. `level` leaves out its vertical movement.
    Joint {
        actor: usize,
        node: u32,
        level: bool,
    },
}

impl Settings {
    /// Takes the settings out of a character, if it has any. Ones that cannot be used stay in it.
    pub(in crate::document) fn take_from(character: &mut Character) -> anyhow::Result<Option<Self>> {
        let Some(text) = character.notes.get(NOTE) else { return Ok(None) };
        let settings: Self = versioned::from_json(VERSION, text)?;
        ensure!(settings.is_valid(), "a number is out of range");
        character.notes.remove(NOTE);
        Ok(Some(settings))
    }

    pub(in crate::document) fn put_into(&self, character: &mut Character) -> serde_json::Result<()> {
        character.notes.insert(NOTE.to_owned(), versioned::to_json(VERSION, self)?);
        Ok(())
    }

    fn is_valid(&self) -> bool {
        let Self { export, display, camera, .. } = self;
        export.size.iter().all(|side| (1..=MAX_SIDE).contains(side))
            && (0.01..=1000.0).contains(&export.fps)
            && (0.01..=1e6).contains(&camera.distance)
            && camera.pitch.abs() <= std::f32::consts::FRAC_PI_2
            && camera.target.iter().chain(&display.sun).chain([&camera.yaw]).all(|number| number.is_finite())
    }
}
