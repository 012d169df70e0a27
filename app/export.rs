//! Pictures and videos of a scene, for the window and the command line alike.

use std::f64::consts::TAU;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use anyhow::ensure;
use image::RgbaImage;
use sinew_engine::formats;

use crate::compose::{self, Shot};
use crate::document::{CameraMove, Scene, View, Workbench, Workspace};
use crate::render::{Gpu, Renderer};
use crate::video;

const MAX_FRAMES: f64 = 1e6;

/// A scene and its view, which stay as they are while any moment of them is drawn.
pub struct Take {
    scene: Scene,
    view: View,
    /// The seconds that a video covers.
    range: [f64; 2],
    renderer: Renderer,
}

/// Refuses a name, a size or a rate that cannot be written, before any work is done.
pub fn check(path: &Path, view: &View) -> anyhow::Result<()> {
    if let Some(format) = video::Format::of(path) {
        return format.check(view.film.size, view.film.fps);
    }
    let is_png = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
    ensure!(is_png, "{}: the name must end in .png, .gif or .mp4", path.display());
    Ok(())
}

impl Take {
    pub fn new(scene: Scene, mut view: View) -> anyhow::Result<Self> {
        if let (CameraMove::Following, false, Some((key, ..))) =
            (view.film.camera, view.is_following(), scene.controlled())
        {
            view.follow_along_ground(&scene, key);
        }
        let circles = scene.states().flat_map(|(_, state)| &state.reaches).any(|reach| reach.tuning.circles);
        // With no clip, a turntable or a circling target still makes a video.
        let moves = view.film.camera == CameraMove::Turntable || circles;
        let whole = if scene.duration() == 0.0 && moves { 4.0 } else { scene.duration() };
        let range = view.film.range.unwrap_or([0.0, whole]).map(|seconds| seconds.clamp(0.0, whole));
        Ok(Self { scene, view, range, renderer: Renderer::new(&Gpu::offscreen()?)? })
    }

    /// Writes a picture at `moment`, or with `None` of the scene as it stands; or a video of the range.
    /// `step` is told each frame's number and their count, and stops the work by failing.
    /// Returns any warnings.
    pub fn write(
        mut self,
        path: &Path,
        moment: Option<f64>,
        mut step: impl FnMut(u32, u32) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<String>> {
        check(path, &self.view)?;
        if video::Format::of(path).is_none() {
            write_png(path, self.picture(moment)?)?;
            return Ok(self.renderer.take_warnings());
        }
        let ([start, end], film) = (self.range, self.view.film);
        ensure!(end > 0.0, "a video needs a clip to play, or a turntable; a .png needs neither");
        ensure!(start < end, "the range from {start} s to {end} s is empty");
        // The very end is left out, so that the video lasts as long as the range and a loop does not stutter.
        let count = ((end - start) * film.fps).round().max(1.0);
        ensure!(count <= MAX_FRAMES, "{count} frames are more than the limit of {MAX_FRAMES}");
        let frames = (0..count as u32).map(|frame| {
            step(frame, count as u32)?;
            self.picture(Some(start + f64::from(frame) / film.fps))
        });
        video::write(path, film.size, film.fps, frames)?;
        Ok(self.renderer.take_warnings())
    }

    fn picture(&mut self, moment: Option<f64>) -> anyhow::Result<RgbaImage> {
        let (mut scene, mut view, [start, end]) = (self.scene.clone(), self.view.clone(), self.range);
        if let Some(seconds) = moment {
            if scene.workspace == Workspace::Rig {
                scene.workspace = Workspace::Inspect;
            }
            scene.set_time(seconds)?;
            view.update(&scene);
            if view.film.camera == CameraMove::Turntable && start < end {
                view.camera.yaw += (TAU * ((seconds - start) / (end - start)).clamp(0.0, 1.0)) as f32;
            }
        }
        self.renderer.picture(&compose::draw_list(&scene, &Shot::for_export(&view)))
    }
}

pub fn write_png(path: &Path, picture: RgbaImage) -> anyhow::Result<()> {
    let picture = image::DynamicImage::from(picture).into_rgb8();
    Ok(formats::write_atomically(path, |out| {
        picture.write_to(out, image::ImageFormat::Png).map_err(std::io::Error::other)
    })?)
}

/// Starts, in the background, the export that the user has asked for, if there is one.
pub fn start_requested(bench: &mut Workbench) {
    let Some(path) = bench.files.film.take() else { return };
    let (scene, view) = (bench.scene.clone(), bench.view.clone());
    let share = Arc::new(AtomicU32::new(0));
    let watched = Arc::clone(&share);
    let name = format!("Writing {}", path.file_name().unwrap_or_default().display());
    let progress = move || Some(f32::from_bits(watched.load(Ordering::Relaxed)));
    bench.jobs.start(name, false, progress, move |cancelled| {
        let step = |frame: u32, count: u32| {
            share.store((frame as f32 / count as f32).to_bits(), Ordering::Relaxed);
            ensure!(!cancelled.load(Ordering::Relaxed), "cancelled");
            Ok(())
        };
        let written = Take::new(scene, view).and_then(|take| take.write(&path, None, step));
        Box::new(move |bench| {
            bench.notices.warn(path.display(), &written?);
            bench.notices.report(Ok(format!("Exported {}", path.display())));
            Ok(())
        })
    });
}
