//! Writes small videos, and decodes them again.

use std::fs;

use image::Rgba;
use openh264::decoder::Decoder;
use openh264::formats::YUVSource;

use super::*;

const SIZE: [u32; 2] = [96, 50];

/// A red square that moves 2 pixels a frame over a blue ground, and rests for the first two.
fn scene(index: u32) -> RgbaImage {
    let left = 2 * index.saturating_sub(1);
    RgbaImage::from_fn(SIZE[0], SIZE[1], |x, y| {
        let inside = (left..left + 16).contains(&x) && (16..32).contains(&y);
        Rgba(if inside { [255, 0, 0, 255] } else { [0, 0, 255, 255] })
    })
}

fn written(name: &str, fps: f64, frames: impl Iterator<Item = RgbaImage>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    write(&path, SIZE, fps, frames.map(Ok)).unwrap();
    fs::read(path).unwrap()
}

/// Each frame as a viewer shows it, with its delay.
fn play_gif(bytes: &[u8]) -> Vec<(RgbaImage, u16)> {
    let mut options = ::gif::DecodeOptions::new();
    options.set_color_output(::gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(bytes).unwrap();
    assert_eq!(decoder.repeat(), ::gif::Repeat::Infinite);
    let mut canvas = RgbaImage::new(decoder.width().into(), decoder.height().into());
    let mut shown = Vec::new();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let patch = RgbaImage::from_raw(frame.width.into(), frame.height.into(), frame.buffer.to_vec()).unwrap();
        image::imageops::overlay(&mut canvas, &patch, frame.left.into(), frame.top.into());
        shown.push((canvas.clone(), frame.delay));
    }
    shown
}

/// What follows the type of the first MP4 box of that type.
fn mp4_box<'a>(bytes: &'a [u8], kind: &[u8; 4]) -> &'a [u8] {
    let at = bytes.windows(4).position(|window| window == kind).unwrap();
    &bytes[at + 4..at - 4 + number(&bytes[at - 4..], 4)]
}

fn number(bytes: &[u8], width: usize) -> usize {
    bytes[..width].iter().fold(0, |sum, &byte| sum << 8 | usize::from(byte))
}

fn mp4_seconds(bytes: &[u8]) -> f64 {
    let header = mp4_box(bytes, b"mdhd");
    number(&header[16..], 4) as f64 / number(&header[12..], 4) as f64
}

/// The parameter sets and then the samples, each with a start code as the decoder wants.
fn h264_units(bytes: &[u8]) -> Vec<Vec<u8>> {
    let mut units = Vec::new();
    let mut take = |rest: &mut &[u8], width| {
        let (unit, after) = rest[width..].split_at(number(rest, width));
        units.push([&[0, 0, 0, 1], unit].concat());
        *rest = after;
    };
    let mut config = &mp4_box(bytes, b"avcC")[6..];
    take(&mut config, 2);
    take(&mut &config[1..], 2);
    let mut samples = mp4_box(bytes, b"mdat");
    while !samples.is_empty() {
        take(&mut samples, 4);
    }
    units
}

#[test]
fn a_gif_of_few_colours_is_exact_and_its_delays_add_up() {
    let shown = play_gif(&written("a.GIF", 30.0, (0..30).map(scene)));
    assert!(shown.iter().map(|(image, _)| image.clone()).eq((0..30).map(scene)));
    assert_eq!(shown.iter().map(|(_, delay)| delay).sum::<u16>(), 100);
    assert!(shown.iter().all(|(_, delay)| matches!(delay, 3 | 4)));
}

#[test]
fn a_gif_of_many_colours_is_close_and_keeps_a_flat_background() {
    let image = RgbaImage::from_fn(SIZE[0], SIZE[1], |x, y| {
        Rgba(if y < 20 { [31, 37, 201, 255] } else { [2 * x as u8, 4 * y as u8, 90, 255] })
    });
    let (shown, _) = &play_gif(&written("a.gif", 10.0, [image.clone()].into_iter()))[0];
    assert_eq!(shown[(5, 5)], image[(5, 5)]);
    // 254 colours over 192 by 120 levels make cells about 10 levels wide.
    let worst = shown.iter().zip(image.iter()).map(|(a, b)| a.abs_diff(*b)).max();
    assert!(worst <= Some(8), "{worst:?}");
}

#[test]
fn an_mp4_keeps_every_frame_in_bt709_and_lasts_as_long() {
    for fps in [0.5, 30000.0 / 1001.0, 240.0] {
        let bytes = written("a.mp4", fps, (0..30).map(scene));
        let seconds = mp4_seconds(&bytes);
        assert!((seconds - 30.0 / fps).abs() < 1e-4, "{seconds} s at {fps}");

        let mut decoder = Decoder::new().unwrap();
        let mut count = 0_usize;
        for unit in h264_units(&bytes) {
            let Some(picture) = decoder.decode(&unit).unwrap() else { continue };
            assert_eq!(picture.dimensions(), (96, 50));
            let (luma, chroma, _) = picture.strides();
            let left = 2 * count.saturating_sub(1);
            // BT.709's colour bars: red is 63, 102, 240, and blue is 32, 240, 118.
            for (x, y, wanted) in [(left + 8, 24, [63, 102, 240]), (left + 22, 24, [32, 240, 118])] {
                let at = y / 2 * chroma + x / 2;
                let found = [picture.y()[y * luma + x], picture.u()[at], picture.v()[at]];
                assert!(found.iter().zip(wanted).all(|(a, b)| a.abs_diff(b) <= 3), "frame {count}: {found:?}");
            }
            count += 1;
        }
        assert_eq!(count, 30);
    }
}

#[test]
fn an_mp4_of_one_frame_still_has_its_duration() {
    assert_eq!(mp4_seconds(&written("a.mp4", 2.0, (0..1).map(scene))), 0.5);
}

#[test]
fn an_mp4_names_a_level_that_allows_its_rate() {
    // 40 by 23 blocks: 27,600 a second, 110,400 and 220,800.
    for (fps, level) in [(30.0, 30), (120.0, 32), (240.0, 40)] {
        let mut bytes = Vec::new();
        mp4::encode(&mut bytes, [640, 360], fps, [Ok(RgbaImage::new(640, 360))].into_iter(), usize::MAX).unwrap();
        // The sequence parameter set, after its start code, header, profile and constraints.
        assert_eq!(h264_units(&bytes)[0][7], level);
    }
}

#[test]
fn chroma_is_centred_on_the_even_columns() {
    let line = RgbaImage::from_fn(8, 2, |x, _| Rgba(if x == 3 { [0, 0, 255, 255] } else { [0; 4] }));
    // Blue is 112 above grey, and a quarter of it goes to either side.
    assert_eq!(mp4::to_yuv(&line).u(), [128, 156, 156, 128]);
}

#[test]
fn an_endless_mp4_stops_at_its_limit() {
    let frames = (0..40).cycle().map(scene).map(Ok);
    let error = mp4::encode(io::sink(), SIZE, 30.0, frames, 5000).unwrap_err();
    assert!(error.to_string().contains("limit of 5000 bytes"), "{error}");
}

#[test]
fn a_cancel_comes_back_as_it_was_and_leaves_the_old_file_whole() {
    for name in ["a.gif", "a.mp4"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, "old").unwrap();
        let frames = (0..).map(|index| match index {
            0..3 => Ok(scene(index)),
            3 => Err(std::fmt::Error.into()),
            _ => panic!("a frame was asked for after the cancel"),
        });
        assert!(write(&path, SIZE, 25.0, frames).unwrap_err().is::<std::fmt::Error>());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn what_a_format_cannot_hold_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    for (name, size, fps, frames, says) in [
        ("a.avi", SIZE, 30.0, 1, ".gif or .mp4"),
        ("a.mp4", [97, 50], 30.0, 1, "try 98x50"),
        ("a.mp4", [4096, 2160], 30.0, 1, "3840x2160"),
        ("a.mp4", [3840, 2160], 65.0, 1, "up to 64 frames"),
        ("a.mp4", [8, 8], 30.0, 1, "16x16"),
        ("a.mp4", SIZE, f64::NAN, 1, "not NaN"),
        ("a.mp4", SIZE, 30.0, 0, "at least one frame"),
        ("a.gif", SIZE, 60.0, 1, "to 50 frames"),
        ("a.gif", SIZE, 0.0, 1, "not 0"),
        ("a.gif", [70_000, 1], 30.0, 1, "65535"),
        ("a.gif", [10, 10], 30.0, 1, "a frame is 96x50"),
    ] {
        let error = write(&folder.path().join(name), size, fps, (0..frames).map(scene).map(Ok)).unwrap_err();
        assert!(error.to_string().contains(says), "{error}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
