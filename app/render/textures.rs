//! Decodes a material's texture and uploads it to the GPU.

use anyhow::Context;
use image::imageops::{self, FilterType};
use image::{DynamicImage, Rgba, RgbaImage};
use sinew_engine::mesh::TextureFilter;
use sinew_engine::{Texture, TextureWrap};

use super::Gpu;

/// A larger texture is shrunk to fit.
const MAX_SIDE: u32 = 4096;

/// A texture's wrap modes and filters.
pub(super) type Sampling = ([TextureWrap; 2], [Option<TextureFilter>; 2]);

pub(super) fn decode(gpu: &Gpu, texture: &Texture) -> Result<RgbaImage, String> {
    let image = load(texture).map_err(|error| format!("the texture {:?} cannot be shown: {error}", texture.name))?;
    let side = MAX_SIDE.min(gpu.device.limits().max_texture_dimension_2d);
    let [width, height] = [image.width(), image.height()];
    // Shrunk first, since a grey picture grows fourfold as RGBA.
    let fitted =
        if width.max(height) > side { image.thumbnail_exact(width.min(side), height.min(side)) } else { image };
    Ok(fitted.into_rgba8())
}

/// Both decoders refuse a picture that would take too much memory.
fn load(texture: &Texture) -> anyhow::Result<DynamicImage> {
    let Some(pixels) = texture.decode()? else { return Ok(image::load_from_memory(&texture.bytes)?) };
    let [width, height] = pixels.size;
    Ok(RgbaImage::from_raw(width, height, pixels.rgba).context("it has too few pixels")?.into())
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

pub(super) fn sampler(gpu: &Gpu, (wrap, filters): Sampling) -> wgpu::Sampler {
    use TextureFilter::{Linear, LinearMipmapNearest, Nearest, NearestMipmapLinear, NearestMipmapNearest};
    let [mag_filter, min_filter] = filters.map(|filter| match filter {
        Some(Nearest | NearestMipmapNearest | NearestMipmapLinear) => wgpu::FilterMode::Nearest,
        _ => wgpu::FilterMode::Linear,
    });
    let (mipmap_filter, lod_max_clamp) = match filters[1] {
        // Above 0, so that minification is still told from magnification.
        Some(Nearest | Linear) => (wgpu::MipmapFilterMode::Nearest, 0.25),
        Some(NearestMipmapNearest | LinearMipmapNearest) => (wgpu::MipmapFilterMode::Nearest, 32.0),
        _ => (wgpu::MipmapFilterMode::Linear, 32.0),
    };
    let [address_mode_u, address_mode_v] = wrap.map(|wrap| match wrap {
        TextureWrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        TextureWrap::Clamp => wgpu::AddressMode::ClampToEdge,
        _ => wgpu::AddressMode::Repeat,
    });
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter,
        min_filter,
        mipmap_filter,
        lod_max_clamp,
        ..Default::default()
    })
}

fn halved(image: &RgbaImage) -> RgbaImage {
    imageops::resize(image, (image.width() / 2).max(1), (image.height() / 2).max(1), FilterType::Triangle)
}
