//! The event loop. It sleeps until something asks for a frame.

mod dialog;
mod screen;
mod surface;

use std::sync::Arc;
use std::time::Instant;

use anyhow::anyhow;
use winit::application::ApplicationHandler;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use crate::document::{Action, FileAction, Waker, Workbench};
use screen::Screen;

const NO_DISPLAY: &str = "Run it on a desktop, with DISPLAY or WAYLAND_DISPLAY set; \
                          or draw a picture without one: sinew render -o scene.png";

/// Opens the window on the workbench that `start` makes, and returns when it closes.
pub fn run(start: impl FnOnce(Waker) -> anyhow::Result<Workbench>) -> anyhow::Result<()> {
    let mut builder = EventLoop::with_user_event();
    // On Wayland winit never hears of a dropped file, but through XWayland it does.
    #[cfg(target_os = "linux")]
    if std::env::var_os("DISPLAY").is_some_and(|display| !display.is_empty()) {
        winit::platform::x11::EventLoopBuilderExtX11::with_x11(&mut builder);
    }
    let event_loop = builder.build().map_err(|error| {
        // winit puts a line of its own source in front of the cause.
        let error = error.to_string();
        anyhow!(
            "no display could be opened: {}.\n{NO_DISPLAY}",
            error.rsplit(": ").next().unwrap_or_default().trim_end_matches('.')
        )
    })?;
    let proxy = event_loop.create_proxy();
    let waker: Waker = Arc::new(move || proxy.send_event(()).unwrap_or_default());
    let mut shell = Shell { bench: start(Arc::clone(&waker))?, waker, screen: None, result: Ok(()) };
    let ran = event_loop.run_app(&mut shell);
    let closed = shell.bench.close();
    shell.result.and(ran.map_err(Into::into)).and(closed)
}

struct Shell {
    bench: Workbench,
    waker: Waker,
    screen: Option<Screen>,
    result: anyhow::Result<()>,
}

impl Shell {
    fn fail(&mut self, event_loop: &ActiveEventLoop, error: anyhow::Error) {
        self.result = Err(error);
        event_loop.exit();
    }

    fn redraw(&self) {
        self.screen.iter().for_each(|screen| screen.window().request_redraw());
    }
}

impl ApplicationHandler for Shell {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.screen.is_none() {
            match Screen::new(event_loop, Arc::clone(&self.waker)) {
                Ok(screen) => self.screen = Some(screen),
                Err(error) => self.fail(event_loop, error),
            }
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let StartCause::ResumeTimeReached { .. } = cause {
            event_loop.set_control_flow(ControlFlow::Wait);
            self.redraw();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.redraw();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else { return };
        match event {
            WindowEvent::RedrawRequested => match screen.frame(&mut self.bench) {
                Ok(delay) if delay.is_zero() => self.redraw(),
                Ok(delay) => event_loop.set_control_flow(
                    Instant::now().checked_add(delay).map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
                ),
                Err(error) => self.fail(event_loop, error),
            },
            WindowEvent::CloseRequested => {
                self.bench.apply(Action::File(FileAction::Quit));
                self.redraw();
            }
            event => screen.take_event(&event),
        }
        if self.bench.files.quit {
            event_loop.exit();
        }
    }

    /// The window must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
