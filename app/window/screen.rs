//! One frame of the window: input, panels, the scene's picture, and presenting.

use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::Context;
use egui::ViewportId;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::dialog::{self, Answer};
use super::surface::Surface;
use crate::compose::{self, Shot};
use crate::document::{Action, FileAction, Severity, Waker, Workbench};
use crate::export;
use crate::render::{Overlay, Renderer};
use crate::ui::{self, Panels};

/// How long to wait before asking again for a surface that gave no texture.
const RETRY: Duration = Duration::from_millis(100);

pub(super) struct Screen {
    window: Arc<Window>,
    surface: Surface,
    renderer: Renderer,
    overlay: Overlay,
    input: egui_winit::State,
    panels: Panels,
    dialog: Option<Receiver<Answer>>,
    waker: Waker,
    last_frame: Instant,
    is_hidden: bool,
}

impl Screen {
    pub fn new(event_loop: &ActiveEventLoop, waker: Waker) -> anyhow::Result<Self> {
        let attributes = Window::default_attributes()
            .with_title("Sinew")
            .with_inner_size(LogicalSize::new(1280, 720))
            .with_min_inner_size(LogicalSize::new(900, 500));
        let window = Arc::new(event_loop.create_window(attributes).context("the window could not be opened")?);
        let surface = Surface::new(event_loop, Arc::clone(&window))?;
        let context = egui::Context::default();
        ui::install_theme(&context);
        let max_side = surface.gpu.device.limits().max_texture_dimension_2d as usize;
        let scale = window.scale_factor() as f32;
        let input = egui_winit::State::new(context, ViewportId::ROOT, &window, Some(scale), None, Some(max_side));
        let renderer = Renderer::new(&surface.gpu)?;
        let mut overlay = Overlay::new(&surface.gpu, surface.format());
        let mut panels = Panels::default();
        panels.picture = Some(overlay.share(renderer.texture(), None));
        let (dialog, last_frame, is_hidden) = (None, Instant::now(), false);
        Ok(Self { window, surface, renderer, overlay, input, panels, dialog, waker, last_frame, is_hidden })
    }

    pub fn window(&self) -> &Window {
        &self.window
    }

    pub fn take_event(&mut self, event: &WindowEvent) {
        if let WindowEvent::Occluded(is_hidden) = event {
            self.is_hidden = *is_hidden;
        }
        if self.input.on_window_event(&self.window, event).repaint {
            self.window.request_redraw();
        }
    }

    /// Lets time pass with nothing drawn. Returns how soon that is wanted again, which is only for work
    /// such as the autosave: being shown brings an event.
    pub fn skip_frame(&mut self, bench: &mut Workbench) -> Duration {
        bench.tick(self.take_elapsed());
        bench.seconds_until_due().map_or(Duration::MAX, |due| Duration::from_secs_f64(due.max(0.1)))
    }

    /// Returns how soon the next frame is wanted.
    pub fn frame(&mut self, bench: &mut Workbench) -> anyhow::Result<Duration> {
        // Windows tells of a minimised window by its size, and X11 and macOS by an event.
        if self.is_hidden || <[u32; 2]>::from(self.window.inner_size()).contains(&0) {
            return Ok(self.skip_frame(bench));
        }
        let mut dt = self.take_elapsed();
        // Taken before the frame is laid out, by when the dialog that asked for it has gone.
        let wanted_picture = bench.files.window_picture.take();
        let context = self.input.egui_ctx().clone();
        let mut output = context.run_ui(self.input.take_egui_input(&self.window), |ui| {
            // egui may lay a frame out twice, and time must pass only once.
            ui::frame(ui, &mut self.panels, bench, std::mem::take(&mut dt));
        });
        self.input.handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));
        self.ask_for_path(bench);
        let scale = output.pixels_per_point;
        if let Err(error) = self.draw_scene(bench, scale) {
            bench.notices.push(Severity::Error, error);
        }

        let shapes = context.tessellate(output.shapes, scale);
        let texture = self.surface.acquire();
        let view = texture.iter().flatten().next().map(|texture| texture.texture.create_view(&Default::default()));
        self.overlay.paint(view.as_ref(), &shapes, &mut output.textures_delta, scale)?;
        if let Some(path) = wanted_picture {
            let picture = self.overlay.picture(self.surface.size(), &shapes, scale);
            let saved = picture.and_then(|picture| export::write_png(&path, picture));
            bench.notices.report(saved.map(|()| format!("Exported {}", path.display())));
            self.window.request_redraw();
        }
        let Some(texture) = texture? else { return Ok(RETRY) };
        self.window.pre_present_notify();
        self.surface.gpu.queue.present(texture);
        Ok(output.viewport_output.get(&ViewportId::ROOT).map_or(Duration::MAX, |viewport| viewport.repaint_delay))
    }

    fn take_elapsed(&mut self) -> f64 {
        std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64()
    }

    fn draw_scene(&mut self, bench: &mut Workbench, scale: f32) -> anyhow::Result<()> {
        let Some(viewport) = self.panels.viewport else { return Ok(()) };
        let size = [viewport.width(), viewport.height()].map(|side| ((side * scale).round() as u32).max(1));
        let shot = Shot {
            camera: bench.view.camera,
            display: bench.display(),
            size,
            scale,
            tools: Some((bench.mode.workspace, bench.mode.tools)),
        };
        self.renderer.draw(&compose::draw_list(&bench.scene, &shot))?;
        self.overlay.share(self.renderer.texture(), self.panels.picture);
        for warning in self.renderer.take_warnings() {
            bench.notices.push(Severity::Warning, warning);
            self.window.request_redraw();
        }
        Ok(())
    }

    fn ask_for_path(&mut self, bench: &mut Workbench) {
        let Some(request) = bench.files.request.filter(|_| self.panels.typed_path.is_none()) else {
            // The answer of a dialog that is still open is no longer wanted.
            self.dialog = None;
            return;
        };
        let suggested = request.suggestion(&bench.scene, &bench.motions.library.folder);
        let dialog = self.dialog.get_or_insert_with(|| dialog::open(request, &suggested, Arc::clone(&self.waker)));
        match dialog.try_recv() {
            Ok(Answer::Paths(paths)) => bench.apply(Action::File(FileAction::Picked(paths))),
            Err(std::sync::mpsc::TryRecvError::Empty) => return,
            Ok(Answer::NoDialog) | Err(_) => self.panels.typed_path = Some(suggested.display().to_string()),
        }
        self.dialog = None;
        self.window.request_redraw();
    }
}
