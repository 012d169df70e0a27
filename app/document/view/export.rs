//! Export settings for pictures and videos.

use serde::{Deserialize, Serialize};

pub const MAX_SIDE: u32 = 8192;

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
pub struct ExportSettings {
    pub size: [u32; 2],
    /// Of a video.
    pub fps: f64,
    /// Seconds of the clip; `None` is all of it.
    pub range: Option<[f64; 2]>,
    pub camera: CameraMove,
    /// Whether actors are named in a picture. The viewport has its own switch.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub captions: bool,
}

impl Default for ExportSettings {
    fn default() -> Self {
        Self { size: [1280, 720], fps: 30.0, range: None, camera: CameraMove::default(), captions: false }
    }
}
