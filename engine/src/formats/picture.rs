//! The picture formats that a texture can hold, and decoders for the two that few programs read.

use super::error::Fault;
use crate::model::character::Texture;
use crate::model::error::Error;
use crate::model::limits;

const KTX2: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";

/// A decoded picture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pixels {
    /// Width and height.
    pub size: [u32; 2],
    /// Red, green, blue and alpha for each pixel, row by row from the top.
    pub rgba: Vec<u8>,
}

impl Texture {
    /// Decodes a WebP or a KTX2 picture, with the feature of that name. `None` for a PNG or a JPEG,
    /// which any image library reads. Fails if it is damaged, or is past [`limits::TEXTURE_PIXELS`].
    pub fn decode(&self) -> Result<Option<Pixels>, Error> {
        match media_type(&self.bytes).map_err(|fault| Error::unreadable(format!("it {}", fault.cause())))? {
            "image/webp" => webp(&self.bytes).map(Some),
            "image/ktx2" => ktx2(&self.bytes).map(Some),
            _ => Ok(None),
        }
    }
}

pub(super) fn media_type(bytes: &[u8]) -> Result<&'static str, Fault> {
    match bytes {
        [0x89, b'P', b'N', b'G', b'\r', b'\n', 0x1a, b'\n', ..] => Ok("image/png"),
        [0xff, 0xd8, 0xff, ..] => Ok("image/jpeg"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Ok("image/webp"),
        _ if bytes.starts_with(KTX2) => Ok("image/ktx2"),
        _ => Err(Fault::new("is not a PNG, JPEG, WebP or KTX2 picture")),
    }
}

#[cfg(all(feature = "gltf", any(feature = "webp", feature = "ktx2")))]
pub(super) fn to_png(Pixels { size: [width, height], rgba }: &Pixels) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, *width, *height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let written =
        encoder.write_header().and_then(|mut writer| writer.write_image_data(rgba).and_then(|()| writer.finish()));
    written.map_err(|error| Error::unreadable(error.to_string()))?;
    Ok(bytes)
}

#[cfg(all(feature = "gltf", not(any(feature = "webp", feature = "ktx2"))))]
pub(super) fn to_png(_: &Pixels) -> Result<Vec<u8>, Error> {
    Err(Error::unreadable("no PNG encoder was built in"))
}

#[cfg_attr(not(any(feature = "webp", feature = "ktx2")), expect(dead_code))]
fn check_size((width, height): (u32, u32)) -> Result<[u32; 2], Error> {
    limits::check("pixels", (width as usize).saturating_mul(height as usize), limits::TEXTURE_PIXELS)?;
    if width.min(height) == 0 { Err(Error::unreadable("it has no pixels")) } else { Ok([width, height]) }
}

#[cfg(feature = "webp")]
fn webp(bytes: &[u8]) -> Result<Pixels, Error> {
    let damaged = |error| Error::unreadable(format!("it is a damaged WebP: {error}"));
    let mut decoder = image_webp::WebPDecoder::new(std::io::Cursor::new(bytes)).map_err(damaged)?;
    let size = check_size(decoder.dimensions())?;
    let mut rgba = vec![0; decoder.output_buffer_size().unwrap_or(0)];
    decoder.read_image(&mut rgba).map_err(damaged)?;
    if !decoder.has_alpha() {
        rgba = rgba.as_chunks().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, u8::MAX]).collect();
    }
    Ok(Pixels { size, rgba })
}

#[cfg(not(feature = "webp"))]
fn webp(_: &[u8]) -> Result<Pixels, Error> {
    Err(Error::unreadable("it is a WebP, which needs the feature `webp`"))
}

#[cfg(feature = "ktx2")]
fn ktx2(bytes: &[u8]) -> Result<Pixels, Error> {
    let damaged = |error| Error::unreadable(format!("it is not a Basis Universal KTX2 that can be read: {error:?}"));
    // The header gives each level's size once inflated, which the decoder would allocate as it stands.
    let inflated = bytes.get(96..).and_then(<[u8]>::first_chunk).map_or(0, |&length| u64::from_le_bytes(length));
    limits::check("bytes of texture", usize::try_from(inflated).unwrap_or(usize::MAX), 4 * limits::TEXTURE_PIXELS)?;
    let transcoder = basisu::Transcoder::new(bytes).map_err(damaged)?;
    let size = check_size(transcoder.base_dimensions())?;
    let rgba = transcoder.transcode(0, basisu::TargetFormat::Rgba32, basisu::DecodeFlags::NONE).map_err(damaged)?;
    crate::model::error::check_size("the bytes of its pixels", 4 * size[0] as usize * size[1] as usize, rgba.len())?;
    Ok(Pixels { size, rgba })
}

#[cfg(not(feature = "ktx2"))]
fn ktx2(_: &[u8]) -> Result<Pixels, Error> {
    Err(Error::unreadable("it is a KTX2, which needs the feature `ktx2`"))
}
