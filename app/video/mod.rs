//! Writes frames as a GIF or an H.264 MP4, one at a time. Nothing here knows where they come from.

mod gif;
mod mp4;
mod palette;
#[cfg(test)]
mod tests;

use std::io;
use std::path::Path;

use anyhow::ensure;
use image::RgbaImage;
use sinew_engine::formats::write_atomically;

/// One frame in 100 seconds.
const SLOWEST: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Gif,
    Mp4,
}

impl Format {
    /// By extension, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gif" => Some(Self::Gif),
            "mp4" => Some(Self::Mp4),
            _ => None,
        }
    }

    /// Whether the format can hold frames of this width and height at this rate. The error says what it can.
    pub fn check(self, size: [u32; 2], fps: f64) -> anyhow::Result<()> {
        let (name, fastest) = match self {
            Self::Gif => ("a GIF", gif::FASTEST),
            Self::Mp4 => ("an MP4", mp4::FASTEST),
        };
        ensure!((SLOWEST..=fastest).contains(&fps), "{name} takes {SLOWEST} to {fastest} frames a second, not {fps:?}");
        match self {
            Self::Gif => gif::check_size(size),
            Self::Mp4 => mp4::check_size(size).and_then(|()| mp4::level(size, fps).map(drop)),
        }
    }
}

/// Writes a video in the format that the extension names. Each frame is sRGB, and shows for
/// 1/`fps` seconds; alpha is ignored.
///
/// The first error among `frames` is returned as it is, and no more are asked for. After any
/// error there is no new file, and an old one is whole.
pub fn write(
    path: &Path,
    size: [u32; 2],
    fps: f64,
    frames: impl Iterator<Item = anyhow::Result<RgbaImage>>,
) -> anyhow::Result<()> {
    let format = Format::of(path).ok_or_else(|| anyhow::anyhow!("a video's name must end in .gif or .mp4"))?;
    format.check(size, fps)?;
    let mut frames = frames.map(|frame| {
        let frame = frame?;
        let (width, height) = frame.dimensions();
        ensure!([width, height] == size, "a frame is {width}x{height}, in a video of {}x{}", size[0], size[1]);
        Ok(frame)
    });
    let mut failure = None;
    let written = write_atomically(path, |out| {
        let first = frames.next().unwrap_or_else(|| Err(anyhow::anyhow!("a video needs at least one frame")));
        let frames = std::iter::once(first).chain(frames).map(|frame| {
            frame.map_err(|error| {
                failure = Some(error);
                io::Error::other("no frame")
            })
        });
        match format {
            Format::Gif => gif::encode(out, size, fps, frames),
            Format::Mp4 => mp4::encode(out, size, fps, frames, mp4::MAX_BYTES),
        }
    });
    failure.map_or(written.map_err(Into::into), Err)
}
