//! `sinew render`.

use std::path::PathBuf;

use anyhow::{Context, bail};
use clap::Args;
use sinew_engine::{Kernels, formats};

use super::input::Reading;
use super::moment::Moment;
use super::output;
use crate::compose::{self, Shot};
use crate::document::{Asset, BuiltIn, Scene, Toggle, View, embodied};
use crate::render::{Gpu, Renderer};

const MAX_SIDE: u32 = 8192;

/// Draw a picture, with no display
#[derive(Args)]
#[command(mut_arg("motion", |motion| motion.requires("file")))]
pub struct Render {
    /// [default: the built-in scene]
    file: Option<PathBuf>,
    /// The .png to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    size: [u32; 2],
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
        if !self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
            bail!("{}: a picture's name must end in .png", self.output.display());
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
        scene.pause_at(clip, seconds)?;

        let mut view = View::new(&scene, self.size[0] as f32 / self.size[1] as f32);
        view.frame_pose(&scene);
        view.look.captions = self.file.is_none();
        for (toggles, is_on) in [(&self.show, true), (&self.hide, false)] {
            toggles.iter().for_each(|&toggle| *view.look.switch(toggle) = is_on);
        }
        let shot = Shot::for_export(&view, self.size);
        let mut renderer = Renderer::new(&Gpu::offscreen()?)?;
        let picture = renderer.picture(&compose::draw_list(&scene, &shot))?;
        output::warn(self.file.as_ref().unwrap_or(&self.output), &renderer.take_warnings());
        let picture = image::DynamicImage::from(picture).into_rgb8();
        Ok(formats::write_atomically(&self.output, |out| {
            picture.write_to(out, image::ImageFormat::Png).map_err(std::io::Error::other)
        })?)
    }
}

fn parse_size(text: &str) -> anyhow::Result<[u32; 2]> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
    let size = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.with_context(|| format!("expected a width and a height from 1 to {MAX_SIDE}, such as 1280x720"))
}
