//! Pictures and videos of a scene, for the window and the command line alike.

use std::f64::consts::TAU;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use anyhow::{bail, ensure};
use image::RgbaImage;
use sinew_engine::formats;

use crate::compose::{self, Shot};
use crate::document::{CameraMove, ExportSettings, Finished, Scene, View, Workbench};
use crate::paths::{has_extension, shown};
use crate::render::{Gpu, Renderer};
use crate::{interrupt, video};

const MAX_FRAMES: f64 = 1e6;
/// The seconds for which a turntable or an orbiting target is recorded when no clip plays.
const WITHOUT_CLIP: f64 = 4.0;

/// Fails unless `path` names a picture or a video that can be written.
pub fn check(path: &Path) -> anyhow::Result<()> {
    let is_known = has_extension(path, "png") || video::Format::of(path).is_some();
    ensure!(is_known, "{}: the name must end in .png, .gif or .mp4", shown(path));
    Ok(formats::check_writable(path)?)
}

/// Writes a video of the view's range; or a picture at `moment`, or with `None` of the scene as it stands.
/// `step` is told each frame's number and their count, and stops the work by failing. Returns any warnings.
pub fn write(
    scene: Scene,
    view: View,
    path: &Path,
    moment: Option<f64>,
    mut step: impl FnMut(u32, u32) -> anyhow::Result<()>,
) -> anyhow::Result<Vec<String>> {
    let (mut recording, export) = (Recording::new(scene, view.clone())?, view.export);
    // Whatever can be refused is refused before the graphics device is started.
    check(path)?;
    let count = |format: video::Format| format.check(export.size, export.fps).and_then(|()| recording.frame_count());
    let count = video::Format::of(path).map(count).transpose()?;
    let mut renderer = Renderer::new(&Gpu::offscreen()?)?;
    if let Some(count) = count {
        let frames = (0..count).map(|frame| {
            interrupt::check()?;
            step(frame, count)?;
            recording.picture(&mut renderer, Some(recording.range[0] + f64::from(frame) / export.fps))
        });
        interrupt::after(path, || video::write(path, export.size, export.fps, frames))?;
    } else {
        write_png(path, recording.picture(&mut renderer, moment)?)?;
    }
    Ok(renderer.take_warnings())
}

/// A scene and its view, which stay as they are while any moment of them is drawn.
struct Recording {
    scene: Scene,
    view: View,
    /// The seconds available to record.
    whole: f64,
    /// The range that a video covers.
    range: [f64; 2],
}

impl Recording {
    fn new(scene: Scene, mut view: View) -> anyhow::Result<Self> {
        let ExportSettings { fps, range, camera, .. } = view.export;
        ensure!(fps.is_finite() && fps > 0.0, "there must be a finite number of frames a second, above 0, not {fps:?}");
        if let Some(seconds) = range.into_iter().flatten().find(|seconds| !seconds.is_finite()) {
            bail!("a time must be a finite number, not {seconds}");
        }
        if let (CameraMove::Following, false, Some((key, ..))) = (camera, view.is_following(), scene.controlled()) {
            view.follow_along_ground(&scene, key);
        }
        let orbits = scene.stage.instances().any(|(_, instance)| instance.has_orbiting_target());
        let moves = camera == CameraMove::Turntable || orbits;
        let whole = if scene.film_duration() == 0.0 && moves { WITHOUT_CLIP } else { scene.film_duration() };
        let range = range.unwrap_or([0.0, whole]).map(|seconds| seconds.clamp(0.0, whole));
        Ok(Self { scene, view, whole, range })
    }

    /// The very end is left out, so that the video lasts as long as the range and a loop does not stutter.
    fn frame_count(&self) -> anyhow::Result<u32> {
        let [start, end] = self.range;
        ensure!(self.whole > 0.0, "a video needs a clip to play, or a turntable; a .png needs neither");
        ensure!(start < end, "the video would be empty: it starts at {start:?} s and ends at {end:?} s");
        let count = ((end - start) * self.view.export.fps).round().max(1.0);
        ensure!(count <= MAX_FRAMES, "{count} frames are more than the limit of {MAX_FRAMES}");
        Ok(count as u32)
    }

    fn picture(&mut self, renderer: &mut Renderer, moment: Option<f64>) -> anyhow::Result<RgbaImage> {
        // A graph cannot seek, so it carries on from the last picture.
        moment.into_iter().for_each(|seconds| self.scene.stage.set_graph_time(&self.scene.assets, seconds));
        let (mut scene, mut view, [start, end]) = (self.scene.snapshot(), self.view.clone(), self.range);
        if let Some(seconds) = moment {
            scene.set_time(seconds)?;
            view.follow(&scene);
            if view.export.camera == CameraMove::Turntable && start < end {
                view.camera.yaw += (TAU * ((seconds - start) / (end - start)).clamp(0.0, 1.0)) as f32;
            }
        }
        renderer.picture(&compose::draw_list(&scene, &Shot::for_export(&view)))
    }
}

pub fn write_png(path: &Path, picture: RgbaImage) -> anyhow::Result<()> {
    let picture = image::DynamicImage::from(picture).into_rgb8();
    let encode = || {
        formats::write_atomically(path, |out| {
            picture.write_to(out, image::ImageFormat::Png).map_err(std::io::Error::other)?;
            interrupt::check().map_err(std::io::Error::other)
        })
    };
    Ok(interrupt::after(path, encode)?)
}

/// Starts, in the background, the export that the user has asked for, if there is one.
pub fn start_requested(bench: &mut Workbench) {
    let Some(path) = bench.files.render.take() else { return };
    let (scene, view) = (bench.scene.snapshot(), bench.view.clone());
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
        write(scene, view, &path, None, step).map(|warnings| Finished::Exported(path, warnings))
    });
}
