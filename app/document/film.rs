//! How pictures and videos are made, and the settings that a document carries.

use glam::Vec3;
use serde::{Deserialize, Serialize};
use sinew_engine::Character;

use super::{Camera, Look};

pub const MAX_SIDE: u32 = 8192;
/// The name of the character's note that holds the settings, as JSON.
const NOTE: &str = "workbench";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum CameraMove {
    /// As in the window, where it follows a figure that travels far
    #[default]
    Current,
    /// Keeps up with the figure along the ground
    Following,
    /// Goes once round
    Turntable,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Film {
    pub size: [u32; 2],
    /// Of a video, and of the timeline's frames.
    pub fps: f64,
    /// Seconds of the clip; `None` is all of it.
    pub range: Option<[f64; 2]>,
    pub camera: CameraMove,
}

impl Default for Film {
    fn default() -> Self {
        Self { size: [1280, 720], fps: 30.0, range: None, camera: CameraMove::default() }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub film: Film,
    pub look: Look,
    /// For a figure at the middle of the stage, at the start of its clip.
    pub camera: Camera,
}

impl Settings {
    /// Takes the settings out of a character. Ones that make no sense are as good as none.
    pub(super) fn take_from(character: &mut Character) -> Option<Self> {
        let settings: Self = serde_json::from_str(character.notes.get(NOTE)?).ok()?;
        let (Film { size, fps, .. }, camera) = (settings.film, settings.camera);
        let is_sound = size.iter().all(|side| (1..=MAX_SIDE).contains(side))
            && (0.01..=1000.0).contains(&fps)
            && (0.01..=1e6).contains(&camera.distance)
            && camera.pitch.abs() < 1.57
            && Vec3::from(camera.target).is_finite()
            && camera.yaw.is_finite();
        character.notes.remove(NOTE).filter(|_| is_sound).map(|_| settings)
    }

    pub(super) fn put_into(&self, character: &mut Character) -> serde_json::Result<()> {
        character.notes.insert(NOTE.to_owned(), serde_json::to_string(self)?);
        Ok(())
    }
}
