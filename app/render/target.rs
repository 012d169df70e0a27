//! Render targets and readback.

use anyhow::Context;
use image::RgbaImage;
use wgpu::TextureUsages as Usage;

use super::Gpu;

/// The shaders write sRGB themselves, as egui does, so that one texture serves both.
pub(super) const COLOR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub(super) const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// The MSAA sample count. WebGPU guarantees it for both formats.
pub(super) const SAMPLES: u32 = 4;

pub(super) struct Target {
    pub size: [u32; 2],
    pub multisampled: wgpu::TextureView,
    pub depth: wgpu::TextureView,
    pub resolved: wgpu::TextureView,
}

impl Target {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> anyhow::Result<Self> {
        let limit = gpu.device.limits().max_texture_dimension_2d;
        anyhow::ensure!(
            size.iter().all(|side| (1..=limit).contains(side)),
            "a picture of {}x{} cannot be drawn: the graphics device allows 1 to {limit} pixels a side",
            size[0],
            size[1]
        );
        Ok(Self {
            size,
            multisampled: gpu.texture(size, COLOR, SAMPLES, 1, Usage::RENDER_ATTACHMENT),
            depth: gpu.texture(size, DEPTH, SAMPLES, 1, Usage::RENDER_ATTACHMENT),
            resolved: gpu.texture(
                size,
                COLOR,
                1,
                1,
                Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING | Usage::COPY_SRC,
            ),
        })
    }
}

/// Copies an 8-bit RGBA texture into memory.
pub(super) fn read_back(gpu: &Gpu, view: &wgpu::TextureView) -> anyhow::Result<RgbaImage> {
    let texture = view.texture();
    let (width, height) = (texture.width(), texture.height());
    let stride = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = gpu.empty_buffer(wgpu::BufferUsages::MAP_READ, stride as usize * height as usize)?;
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(
        texture.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        texture.size(),
    );
    gpu.queue.submit([encoder.finish()]);
    let padded = gpu.download(&buffer)?;
    let rows: Vec<&[u8]> = padded.chunks(stride as usize).map(|row| &row[..4 * width as usize]).collect();
    RgbaImage::from_raw(width, height, rows.concat()).context("the picture came back short")
}
