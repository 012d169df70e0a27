//! Decodes a material's texture and uploads it to the GPU.

use image::imageops::{self, FilterType};
use image::{Rgba, RgbaImage};
use sinew_engine::{Texture, TextureWrap};

use super::Gpu;

/// A larger texture is shrunk to fit.
const MAX_SIDE: u32 = 4096;

/// The decoder refuses a picture that would take more than 512 MiB.
pub(super) fn decode(gpu: &Gpu, texture: &Texture) -> Result<RgbaImage, String> {
    let image = image::load_from_memory(&texture.bytes)
        .map_err(|error| format!("the texture {:?} cannot be shown: {error}", texture.name))?;
    let side = MAX_SIDE.min(gpu.device.limits().max_texture_dimension_2d);
    let [width, height] = [image.width(), image.height()];
    // Shrunk first, since a grey picture grows fourfold as RGBA.
    let fitted =
        if width.max(height) > side { image.thumbnail_exact(width.min(side), height.min(side)) } else { image };
    Ok(fitted.into_rgba8())
}

pub(super) fn white() -> RgbaImage {
    RgbaImage::from_pixel(1, 1, Rgba([u8::MAX; 4]))
}

/// Uploads an image with a full mip chain.
pub(super) fn upload(gpu: &Gpu, mut image: RgbaImage) -> wgpu::TextureView {
    let levels = image.width().max(image.height()).ilog2() + 1;
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    let view = gpu.texture(image.dimensions().into(), wgpu::TextureFormat::Rgba8UnormSrgb, 1, levels, usage);
    for mip_level in 0..levels {
        let (width, height) = image.dimensions();
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, ..view.texture().as_image_copy() },
            &image,
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * width), ..Default::default() },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
        image = halved(&image);
    }
    view
}

pub(super) fn sampler(gpu: &Gpu, wrap: [TextureWrap; 2]) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = wrap.map(|wrap| match wrap {
        TextureWrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        TextureWrap::Clamp => wgpu::AddressMode::ClampToEdge,
        _ => wgpu::AddressMode::Repeat,
    });
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    })
}

fn halved(image: &RgbaImage) -> RgbaImage {
    imageops::resize(image, (image.width() / 2).max(1), (image.height() / 2).max(1), FilterType::Triangle)
}
