//! A looping GIF. Each frame holds only the pixels that changed, with a palette of their own.

use std::io::{self, Write};

use anyhow::ensure;
use gif::{DisposalMethod, Encoder, Frame, Repeat};
use image::RgbaImage;

use super::palette::{self, Palette};

/// Delays are in hundredths of a second, and browsers play a delay of 1 as if it were 10.
pub const FASTEST: f64 = 50.0;

pub fn check_size([width, height]: [u32; 2]) -> anyhow::Result<()> {
    let fits = |side| (1..=u32::from(u16::MAX)).contains(&side);
    ensure!(fits(width) && fits(height), "a GIF's sides are from 1 to 65535 pixels, not {width}x{height}");
    Ok(())
}

pub fn encode(
    out: impl Write,
    [width, height]: [u32; 2],
    fps: f64,
    frames: impl Iterator<Item = io::Result<RgbaImage>>,
) -> io::Result<()> {
    let mut encoder = Encoder::new(out, width as u16, height as u16, &[]).map_err(io::Error::other)?;
    encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
    // Rounding each start, and not each delay, keeps the error from adding up.
    let start = |index: usize| (index as f64 * 100.0 / fps).round();
    let mut previous = None;
    for (index, image) in frames.enumerate() {
        let image = image?;
        let frame = Frame { delay: (start(index + 1) - start(index)) as u16, ..changes(previous.as_ref(), &image) };
        encoder.write_frame(&frame).map_err(io::Error::other)?;
        previous = Some(image);
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}

/// The smallest rectangle that holds every change, transparent where there is none.
fn changes(previous: Option<&RgbaImage>, image: &RgbaImage) -> Frame<'static> {
    let changed = |x, y| {
        let [r, g, b, _] = image[(x, y)].0;
        previous.is_none_or(|previous| previous[(x, y)].0[..3] != [r, g, b]).then_some([r, g, b])
    };
    let places = image.enumerate_pixels().filter(|&(x, y, _)| changed(x, y).is_some()).map(|(x, y, _)| [x, y, x, y]);
    let bounds = places.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]);
    let [left, top, right, bottom] = bounds.unwrap_or_default();
    let pixels = || (top..=bottom).flat_map(|y| (left..=right).map(move |x| changed(x, y)));

    let Palette { mut colors, indices } = palette::choose(pixels().flatten());
    let transparent = colors.len() as u8;
    colors.push([0; 3]);
    Frame {
        left: left as u16,
        top: top as u16,
        width: (right - left + 1) as u16,
        height: (bottom - top + 1) as u16,
        dispose: DisposalMethod::Keep,
        transparent: previous.map(|_| transparent),
        palette: Some(colors.into_flattened()),
        buffer: pixels().map(|color| color.map_or(transparent, |color| indices[&color])).collect(),
        ..Frame::default()
    }
}
