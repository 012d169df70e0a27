//! Paints egui's triangles over a texture.

use egui::epaint::textures::TexturesDelta;
use egui::{ClippedPrimitive, TextureId};

use super::Gpu;

pub struct Overlay {
    gpu: Gpu,
    format: wgpu::TextureFormat,
    painter: egui_wgpu::Renderer,
}

impl Overlay {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        Self { gpu: gpu.clone(), format, painter: egui_wgpu::Renderer::new(&gpu.device, format, Default::default()) }
    }

    /// Registers one of our textures with egui, under a new id or the one given.
    pub fn share(&mut self, view: &wgpu::TextureView, name: Option<TextureId>) -> TextureId {
        let (device, filter) = (&self.gpu.device, wgpu::FilterMode::Nearest);
        let Some(name) = name else { return self.painter.register_native_texture(device, view, filter) };
        self.painter.update_egui_texture_from_wgpu_texture(device, view, filter, name);
        name
    }

    /// Paints offscreen and reads the image back.
    pub fn picture(
        &mut self,
        size: [u32; 2],
        shapes: &[ClippedPrimitive],
        scale: f32,
    ) -> anyhow::Result<image::RgbaImage> {
        use wgpu::TextureFormat::{Bgra8Unorm, Bgra8UnormSrgb, Rgba8Unorm, Rgba8UnormSrgb};
        let is_bgra = matches!(self.format, Bgra8Unorm | Bgra8UnormSrgb);
        anyhow::ensure!(
            is_bgra || matches!(self.format, Rgba8Unorm | Rgba8UnormSrgb),
            "this display's pixels are not 8-bit"
        );
        let view = self.gpu.texture(
            size,
            self.format,
            1,
            1,
            wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        );
        self.paint(Some(&view), shapes, &mut TexturesDelta::default(), scale)?;
        let mut picture = super::target::read_back(&self.gpu, &view)?;
        picture.pixels_mut().filter(|_| is_bgra).for_each(|pixel| pixel.0.swap(0, 2));
        Ok(picture)
    }

    /// Applies egui's texture updates even when there is no target, because egui sends them only once.
    pub fn paint(
        &mut self,
        onto: Option<&wgpu::TextureView>,
        shapes: &[ClippedPrimitive],
        textures: &mut TexturesDelta,
        scale: f32,
    ) -> anyhow::Result<()> {
        // egui's painter panics on a device that has failed.
        self.gpu.check().inspect_err(|_| textures.clear())?;
        let Gpu { device, queue, .. } = &self.gpu;
        for (name, changes) in textures.set.drain() {
            changes.iter().for_each(|change| self.painter.update_texture(device, queue, name, change));
        }
        if let Some(view) = onto {
            let size_in_pixels = [view.texture().width(), view.texture().height()];
            let screen = egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point: scale };
            let mut encoder = device.create_command_encoder(&Default::default());
            let uploads = self.painter.update_buffers(device, queue, &mut encoder, shapes, &screen);
            let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
            let color = wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
            let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(color)],
                ..Default::default()
            });
            self.painter.render(&mut pass.forget_lifetime(), shapes, &screen);
            queue.submit(uploads.into_iter().chain([encoder.finish()]));
        }
        textures.free.drain().for_each(|name| self.painter.free_texture(&name));
        Ok(())
    }
}
