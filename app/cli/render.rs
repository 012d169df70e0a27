//! `sinew render`.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use clap::Args;
use glam::{Affine3A, Vec3};
use sinew_engine::{ClipIndex, Kernels, formats};

use super::input::Reading;
use super::moment::Moment;
use super::output;
use crate::compose::{self, Shot};
use crate::document::{Asset, BuiltIn, Scene, Toggle, View, embodied};
use crate::render::{Gpu, Renderer};
use crate::video;

const MAX_SIDE: u32 = 8192;
const MAX_FRAMES: f64 = 1e6;
/// The moments of a clip that the camera makes room for.
const FRAMED_MOMENTS: u32 = 64;

/// Draw a picture, or a video of the clip from the chosen pose to its end, with no display
#[derive(Args)]
#[command(mut_arg("motion", |motion| motion.requires("file")))]
pub struct Render {
    /// [default: the built-in scene]
    file: Option<PathBuf>,
    /// The .png, .gif or .mp4 to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    size: [u32; 2],
    /// A video's frames a second
    #[arg(long, value_name = "N", default_value_t = 30.0, allow_negative_numbers = true)]
    fps: f64,
    /// Overlays to turn on
    #[arg(long, value_name = "WHAT,…", value_delimiter = ',')]
    show: Vec<Toggle>,
    /// Overlays to turn off
    #[arg(long, value_name = "WHAT,…", value_delimiter = ',')]
    hide: Vec<Toggle>,
    #[command(flatten)]
    moment: Moment,
    #[command(flatten)]
    reading: Reading,
}

impl Render {
    pub fn run(mut self, kernels: Kernels) -> anyhow::Result<()> {
        let format = video::Format::of(&self.output);
        if let Some(format) = format {
            format.check(self.size, self.fps)?;
        } else if !self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
            bail!("{}: the name must end in .png, .gif or .mp4", self.output.display());
        }
        let mut scene = match &self.file {
            Some(file) => {
                let loaded = self.reading.read(file)?;
                let mut character = embodied(loaded.character, loaded.format)?;
                self.moment.add_motion(&mut character)?;
                Scene::solo(Asset::new(character)?, kernels)?
            }
            None => BuiltIn::TestBed.scene(kernels)?,
        };
        let (clip, seconds) = (self.moment.clip(scene.character())?, self.moment.seconds(scene.character())?);
        let duration = clip.map_or(0.0, |clip| scene.character().clips[clip].duration());
        ensure!(format.is_none() || clip.is_some(), "a video needs a clip to play; give --motion, or write a .png");

        let mut view = frame_clip(&mut scene, clip, duration, self.size[0] as f32 / self.size[1] as f32)?;
        view.look.captions = self.file.is_none();
        for (toggles, is_on) in [(&self.show, true), (&self.hide, false)] {
            toggles.iter().for_each(|&toggle| *view.look.switch(toggle) = is_on);
        }
        let mut renderer = Renderer::new(&Gpu::offscreen()?)?;
        let mut picture_at = |seconds: f64| {
            scene.pause_at(clip, seconds)?;
            view.update(&scene);
            let picture = renderer.picture(&compose::draw_list(&scene, &Shot::for_export(&view, self.size)))?;
            output::warn(self.file.as_ref().unwrap_or(&self.output), &renderer.take_warnings());
            anyhow::Ok(picture)
        };
        if format.is_none() {
            let picture = image::DynamicImage::from(picture_at(seconds)?).into_rgb8();
            return Ok(formats::write_atomically(&self.output, |out| {
                picture.write_to(out, image::ImageFormat::Png).map_err(std::io::Error::other)
            })?);
        }
        // The clip's very end is left out, so that the video lasts as long and a loop does not stutter.
        let start = seconds.clamp(0.0, duration);
        let count = ((duration - start) * self.fps).round().max(1.0);
        ensure!(count <= MAX_FRAMES, "{count} frames are more than the limit of {MAX_FRAMES}; lower --fps");
        let frames = (0..count as u32).map(|frame| {
            show_progress(frame + 1, count as u32);
            picture_at(start + f64::from(frame) / self.fps)
        });
        video::write(&self.output, self.size, self.fps, frames)
    }
}

/// One camera for the whole clip, so that a picture is the same as a video's frame at that time.
fn frame_clip(scene: &mut Scene, clip: Option<ClipIndex>, duration: f64, aspect: f32) -> anyhow::Result<View> {
    scene.pause_at(clip, 0.0)?;
    let mut view = View::new(scene, aspect);
    let mut boxes = Vec::new();
    let mut follower = view.clone();
    for moment in 0..=FRAMED_MOMENTS {
        scene.pause_at(clip, duration * f64::from(moment) / f64::from(FRAMED_MOMENTS))?;
        follower.update(scene);
        let back = Affine3A::from_translation(Vec3::from(view.camera.target) - Vec3::from(follower.camera.target));
        boxes.extend(scene.states().map(|(_, state)| scene.bounds_of(state).transformed(back)));
    }
    view.camera.frame(&boxes, aspect);
    Ok(view)
}

fn show_progress(frame: u32, count: u32) {
    let mut terminal = std::io::stderr();
    if terminal.is_terminal() {
        // The cursor is left at the line's start, for whatever comes next to write over.
        let _ = write!(terminal, "frame {frame} of {count}{}", if frame == count { '\n' } else { '\r' });
    }
}

fn parse_size(text: &str) -> anyhow::Result<[u32; 2]> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
    let size = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.with_context(|| format!("expected a width and a height from 1 to {MAX_SIDE}, such as 1280x720"))
}
