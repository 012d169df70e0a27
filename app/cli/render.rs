//! `sinew render`.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::Args;
use sinew_engine::Kernels;

use super::input::Reading;
use super::moment::Moment;
use super::output;
use crate::document::Viewpoint;
use crate::document::{Asset, BuiltIn, CameraMove, MAX_SIDE, Scene, Toggle, View, keeping_original, with_default_body};
use crate::export;
use crate::paths::shown;
use crate::render::Rgb;
use crate::script::Script;
use crate::video;

/// The seconds for which a graph is filmed.
const FILM_SECONDS: f64 = 5.0;

/// Draw a picture, or a video of the clip from the chosen pose on, with no display
#[derive(Args)]
#[command(mut_arg("motion", |motion| motion.requires("file")))]
#[command(mut_group("Reading", |reading| reading.requires("file")))]
pub struct Render {
    /// Any file that can be read [default: the built-in scene]
    file: Option<PathBuf>,
    /// The .png, .gif or .mp4 to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    script: Script,
    /// Film the file's graph for this long. A picture is of the end, unless --time is given [default: 5]
    #[arg(long, value_name = "S", allow_hyphen_values = true, help_heading = "The graph's script")]
    seconds: Option<f64>,
    #[command(flatten)]
    moment: Moment,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "The picture (a .sinew document brings its own settings)")]
struct Style {
    /// In pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true, value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// A video's frames a second [default: 30]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    fps: Option<f64>,
    /// The time at which a video ends [default: the clip's end]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    until: Option<f64>,
    /// How the camera moves [default: current]
    #[arg(long, value_name = "HOW")]
    camera: Option<CameraMove>,
    /// Look along an axis, at this side of the figure; `side` is `left` [default: a three-quarter view]
    #[arg(long, value_name = "SIDE")]
    view: Option<Viewpoint>,
    /// The projection [default: orthographic with --view, and otherwise perspective]
    #[arg(long, value_name = "KIND")]
    projection: Option<Projection>,
    /// Where the sun is: degrees round from the front, and up from the horizon [default: -30,55]
    #[arg(long, value_name = "ROUND,UP", allow_hyphen_values = true, value_parser = parse_sun)]
    sun: Option<[f32; 2]>,
    /// The colour of the sun [default: fff7eb]
    #[arg(long, value_name = "RRGGBB", value_parser = parse_color)]
    sun_color: Option<Rgb>,
    /// The colour of the sky and the ground [default: 262a32]
    #[arg(long, value_name = "RRGGBB", value_parser = parse_color)]
    background: Option<Rgb>,
    /// What to turn on
    #[arg(long, value_name = "WHAT,…", value_delimiter = ',')]
    show: Vec<Toggle>,
    /// What to turn off, even if --show names it
    #[arg(long, value_name = "WHAT,…", value_delimiter = ',')]
    hide: Vec<Toggle>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Projection {
    Perspective,
    Orthographic,
}

impl Render {
    pub fn run(mut self, kernels: Kernels) -> anyhow::Result<()> {
        export::check(&self.output)?;
        let mut sources = Vec::new();
        let mut scene = match &self.file {
            Some(file) => {
                let loaded = self.reading.read(file)?;
                sources = loaded.sources;
                let mut character = with_default_body(loaded.character, loaded.format)?;
                self.moment.add_motion(&mut character)?;
                let mut warnings = Vec::new();
                let asset = Asset::with_warnings(character, kernels, &mut warnings)?;
                output::warn(file, &warnings);
                Scene::solo(asset, kernels)?
            }
            None => BuiltIn::TestBed.scene(kernels)?,
        };
        // A saved scene plays its own clips, unless one is chosen for its main character.
        if self.moment.chooses_clip() {
            scene.select_main();
            scene.cue(self.moment.clip(scene.character())?)?;
        }
        let mut chosen = self.moment.seconds(scene.character())?;
        let has_script = self.seconds.is_some() || self.script.slope.is_some() || !self.script.settings.is_empty();
        let ran_graph = scene.selected().graph().is_some();
        if has_script {
            ensure!(!self.moment.chooses_clip(), "a graph's script cannot go with --rest, --clip, --frame or --motion");
            if !ran_graph {
                scene.select_main();
            }
        }
        if has_script || ran_graph {
            let mut stored = View::new(&scene, 1.0);
            stored.restore(&scene);
            let (seconds, fps) = (self.seconds.unwrap_or(FILM_SECONDS), self.style.fps.unwrap_or(stored.export.fps));
            scene
                .film(&self.script, seconds, fps)
                .with_context(|| self.file.as_ref().map_or("the built-in scene".to_owned(), |file| shown(file)))?;
            chosen = chosen.or(self.seconds.filter(|_| video::Format::of(&self.output).is_none()));
        }
        scene.set_time(0.0)?;

        let mut view = View::new(&scene, 1.0);
        // A camera or a range that was stored for a clip does not suit a script.
        let is_film = scene.selected().graph().is_some();
        let has_camera = view.restore(&scene) && (ran_graph || !is_film);
        view.export.range.take_if(|_| is_film);
        // A picture is one frame of the whole video, where a video starts at the chosen pose.
        self.style.apply(&mut view, chosen.filter(|_| video::Format::of(&self.output).is_some()));
        scene.stage.preview.in_place = view.display.in_place;
        scene.update(0.0)?;
        view.follow(&scene);
        if !has_camera || self.style.view.is_some() {
            view.aspect = view.export.size[0] as f32 / view.export.size[1] as f32;
            view.frame_clip(&scene)?;
        }
        // A texture is an input that a picture can replace.
        let kept = keeping_original(&self.output, &sources, || {
            let warnings = export::write(scene, view, &self.output, Some(chosen.unwrap_or(0.0)), |frame, count| {
                output::progress(frame, count);
                Ok(())
            })?;
            output::warn(self.file.as_ref().unwrap_or(&self.output), &warnings);
            Ok(Vec::new())
        })?;
        output::warn(&self.output, &kept);
        Ok(())
    }
}

impl Style {
    fn apply(&self, view: &mut View, start: Option<f64>) {
        if let Some(viewpoint) = self.view {
            view.camera.look_from(viewpoint);
        }
        if let Some(projection) = self.projection {
            view.camera.orthographic = projection == Projection::Orthographic;
        }
        let (export, display) = (&mut view.export, &mut view.display);
        let [from, to] = export.range.unwrap_or([0.0, f64::MAX]);
        export.range = Some([start.unwrap_or(from), self.until.unwrap_or(to)]);
        export.size = self.size.unwrap_or(export.size);
        export.fps = self.fps.unwrap_or(export.fps);
        export.camera = self.camera.unwrap_or(export.camera);
        display.sun = self.sun.unwrap_or(display.sun);
        display.sun_color = self.sun_color.unwrap_or(display.sun_color);
        display.background = self.background.unwrap_or(display.background);
        for (toggles, is_on) in [(&self.show, true), (&self.hide, false)] {
            toggles.iter().for_each(|&toggle| *display.switch(toggle) = is_on);
            if toggles.contains(&Toggle::Captions) {
                export.captions = is_on;
            }
        }
    }
}

fn parse_size(text: &str) -> anyhow::Result<[u32; 2]> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
    let size = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.with_context(|| format!("expected a width and a height from 1 to {MAX_SIDE}, such as 1280x720"))
}

fn parse_sun(text: &str) -> anyhow::Result<[f32; 2]> {
    let angle = |text: &str| text.trim().parse().ok().filter(|degrees: &f64| degrees.is_finite());
    let angles = text.split_once(',').and_then(|(round, up)| Some([angle(round)?, angle(up)?]));
    Ok(angles.context("expected two finite angles, such as -30,55")?.map(|degrees| (degrees % 360.0) as f32))
}

fn parse_color(text: &str) -> anyhow::Result<Rgb> {
    let digits = Some(text.trim_start_matches('#')).filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
    let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let [_, r, g, b] = value.context("expected six hexadecimal digits, such as ffcc00")?.to_be_bytes();
    Ok([r, g, b])
}
