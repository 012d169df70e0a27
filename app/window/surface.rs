//! The window's swap chain, kept alive through resizing and loss.

use std::sync::Arc;

use anyhow::Context;
use wgpu::CurrentSurfaceTexture as Current;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use crate::render::Gpu;

pub(super) struct Surface {
    pub gpu: Gpu,
    instance: wgpu::Instance,
    window: Arc<Window>,
    /// `None` once it is lost.
    surface: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    is_stale: bool,
}

impl Surface {
    pub fn new(event_loop: &ActiveEventLoop, window: Arc<Window>) -> anyhow::Result<Self> {
        let display = Box::new(event_loop.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        // With no driver at all this fails too, and the adapter's error says better what to do.
        let surface = instance.create_surface(Arc::clone(&window));
        let gpu = Gpu::new(&instance, surface.as_ref().ok())?;
        let surface = surface?;
        let mut config =
            surface.get_default_config(&gpu.adapter, 1, 1).context("the adapter cannot draw to this display")?;
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        config.format = egui_wgpu::preferred_framebuffer_format(&formats)?;
        config.present_mode = wgpu::PresentMode::AutoVsync;
        Ok(Self { gpu, instance, window, surface: Some(surface), config, is_stale: true })
    }

    pub fn format(&self) -> wgpu::TextureFormat {
        self.config.format
    }

    /// In pixels: the window's size, as far as the device allows.
    pub fn size(&self) -> [u32; 2] {
        let limit = self.gpu.device.limits().max_texture_dimension_2d;
        <[u32; 2]>::from(self.window.inner_size()).map(|side| side.clamp(1, limit))
    }

    /// The texture to draw this frame into; `None` if there is none just now.
    pub fn acquire(&mut self) -> anyhow::Result<Option<wgpu::SurfaceTexture>> {
        let size = self.size();
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost => lost.insert(self.instance.create_surface(Arc::clone(&self.window))?),
        };
        if std::mem::take(&mut self.is_stale) || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            surface.configure(&self.gpu.device, &self.config);
            // Asking for a texture panics if the surface has never been configured.
            self.gpu.check()?;
        }
        let current = surface.get_current_texture();
        self.gpu.check()?;
        Ok(self.recover(current))
    }

    fn recover(&mut self, current: Current) -> Option<wgpu::SurfaceTexture> {
        self.is_stale = !matches!(current, Current::Success(_) | Current::Timeout | Current::Occluded);
        match current {
            Current::Success(texture) | Current::Suboptimal(texture) => return Some(texture),
            // A window can have only one surface, so the old one goes first.
            Current::Lost => self.surface = None,
            Current::Timeout | Current::Occluded | Current::Outdated | Current::Validation => {}
        }
        None
    }
}
