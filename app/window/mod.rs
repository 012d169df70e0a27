//! The event loop. It sleeps until something asks for a frame.

mod dialog;
mod screen;
mod surface;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use crate::document::{Action, FileAction, Waker, Workbench};
use screen::Screen;

const NO_DISPLAY: &str = "Run it on a desktop, with DISPLAY or WAYLAND_DISPLAY set; \
                          or draw a picture without one: sinew render -o scene.png";

/// Wayland grants a hidden window no frames, and does not say so. After this long, time passes without one.
const OVERDUE: Duration = Duration::from_secs(1);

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
    let bench = Some(start(Arc::clone(&waker))?);
    let mut shell = Shell { bench, waker, screen: None, next_frame: None, result: Ok(()) };
    let ran = event_loop.run_app(&mut shell);
    shell.close();
    shell.result.and(ran.context("the connection to the display was lost"))
}

struct Shell {
    /// `None` once it is closed.
    bench: Option<Workbench>,
    waker: Waker,
    screen: Option<Screen>,
    next_frame: Option<Instant>,
    result: anyhow::Result<()>,
}

impl Shell {
    fn fail(&mut self, event_loop: &ActiveEventLoop, error: anyhow::Error) {
        self.result = Err(error);
        event_loop.exit();
    }

    fn want_frame(&mut self) {
        self.next_frame = self.next_frame.into_iter().chain([Instant::now()]).min();
    }

    fn close(&mut self) {
        self.screen = None;
        let closed = self.bench.take().map_or(Ok(()), Workbench::close);
        if self.result.is_ok() {
            self.result = closed;
        }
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

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.want_frame();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let (Some(screen), Some(bench)) = (&mut self.screen, &mut self.bench) else { return };
        match event {
            WindowEvent::RedrawRequested => match screen.frame(bench) {
                Ok(delay) => self.next_frame = Instant::now().checked_add(delay),
                Err(error) => self.fail(event_loop, error),
            },
            WindowEvent::CloseRequested => {
                bench.apply(Action::File(FileAction::Quit));
                // There may be a question to answer.
                screen.window().set_minimized(false);
                self.want_frame();
            }
            event => screen.take_event(&event),
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let (Some(screen), Some(bench)) = (&mut self.screen, &mut self.bench) else { return };
        if bench.files.quit {
            return event_loop.exit();
        }
        let now = Instant::now();
        if let Some(due) = self.next_frame.filter(|&due| due <= now) {
            screen.window().request_redraw();
            if now - due >= OVERDUE {
                self.next_frame = now.checked_add(screen.skip_frame(bench));
            }
        }
        let wake = self.next_frame.map(|due| if due <= now { due + OVERDUE } else { due });
        event_loop.set_control_flow(wake.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// The window must go before the connection to the display does, and macOS's Quit never returns from the loop.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.close();
    }
}
