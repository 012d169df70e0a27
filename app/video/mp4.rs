//! H.264 in an MP4: 4:2:0, with the BT.709 matrix in limited range, which every player expects.

use std::io::{self, Write};

use anyhow::{Context, ensure};
use glam::Vec3;
use image::RgbaImage;
use muxide::api::{MuxerBuilder, VideoCodec};
use openh264::OpenH264API;
use openh264::encoder::{
    BitRate, Encoder, EncoderConfig, FrameRate, FrameType, IntraFramePeriod, Level, QpRange, RateControlMode,
    TransferCharacteristics, VuiConfig,
};
use openh264::formats::YUVBuffer;

pub const FASTEST: f64 = 240.0;
/// The muxer holds every coded frame in memory until the end, and cannot write 4 GiB.
pub const MAX_BYTES: usize = 2_000_000_000;
/// H.264's levels, each with the 16x16 blocks that it allows in a second.
const LEVELS: [(Level, u32); 8] = [
    (Level::Level_3_0, 40_500),
    (Level::Level_3_1, 108_000),
    (Level::Level_3_2, 216_000),
    (Level::Level_4_0, 245_760),
    (Level::Level_4_2, 522_240),
    (Level::Level_5_0, 589_824),
    (Level::Level_5_1, 983_040),
    (Level::Level_5_2, 2_073_600),
];
/// Fine enough for thin lines. Being fixed, it lets a calm picture make a small file.
const QUANTISER: u8 = 18;
const SECONDS_BETWEEN_KEYFRAMES: f64 = 2.0;
/// BT.709's shares of red, green and blue in luma.
const LUMA: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);

pub fn check_size([width, height]: [u32; 2]) -> anyhow::Result<()> {
    let (short, long) = (width.min(height), width.max(height));
    ensure!(
        (16..=2160).contains(&short) && long <= 3840,
        "an MP4 is from 16x16 to 3840x2160 or 2160x3840 pixels, not {width}x{height}"
    );
    let even = format!("{}x{}", width.next_multiple_of(2), height.next_multiple_of(2));
    ensure!(width % 2 == 0 && height % 2 == 0, "an MP4's sides must be even, not {width}x{height}; try {even}");
    Ok(())
}

/// The lowest level that allows this rate. The encoder raises it as the size needs, but takes any rate above 60 for 60.
pub fn level([width, height]: [u32; 2], fps: f64) -> anyhow::Result<Level> {
    let blocks = width.div_ceil(16) * height.div_ceil(16);
    let found = LEVELS.into_iter().find(|&(_, allowed)| f64::from(blocks) * fps <= f64::from(allowed));
    let fastest = LEVELS[LEVELS.len() - 1].1 / blocks;
    Ok(found.with_context(|| format!("an MP4 of {width}x{height} takes up to {fastest} frames a second, not {fps}"))?.0)
}

pub fn encode(
    out: impl Write,
    [width, height]: [u32; 2],
    fps: f64,
    frames: impl Iterator<Item = io::Result<RgbaImage>>,
    max_bytes: usize,
) -> io::Result<()> {
    let config = EncoderConfig::new()
        .level(level([width, height], fps).map_err(io::Error::other)?)
        .skip_frames(false)
        .rate_control_mode(RateControlMode::Bufferbased)
        .bitrate(BitRate::from_bps(10_000_000))
        .qp(QpRange::new(QUANTISER, QUANTISER))
        .adaptive_quantization(false)
        .background_detection(false)
        .max_frame_rate(FrameRate::from_hz(fps as f32))
        .intra_frame_period(IntraFramePeriod::from_num_frames((fps * SECONDS_BETWEEN_KEYFRAMES).ceil() as u32))
        .vui(VuiConfig::bt709().transfer_characteristics(TransferCharacteristics::Srgb));
    let mut encoder = Encoder::with_api_config(OpenH264API::from_source(), config).map_err(io::Error::other)?;
    let track = MuxerBuilder::new(out).video(VideoCodec::H264, width, height, fps);
    let mut muxer = track.with_fast_start(true).build().map_err(io::Error::other)?;
    let (mut frames, mut bytes) = (frames.enumerate().peekable(), 0);
    while let Some((index, image)) = frames.next() {
        let yuv = to_yuv(&image?);
        // The muxer takes durations from the gaps between frames, so a lone one is written as two halves.
        let starts: &[f64] = if index == 0 && frames.peek().is_none() { &[0.0, 0.5] } else { &[index as f64] };
        for start in starts {
            let coded = encoder.encode(&yuv).map_err(io::Error::other)?;
            let (is_keyframe, coded) = (coded.frame_type() == FrameType::IDR, coded.to_vec());
            bytes += coded.len();
            if bytes > max_bytes {
                let seconds = start / fps;
                let cause = format!("the video passes the limit of {max_bytes} bytes after {seconds:.1} s");
                return Err(io::Error::other(cause));
            }
            muxer.write_video(start / fps, &coded, is_keyframe).map_err(io::Error::other)?;
        }
    }
    muxer.finish().map_err(io::Error::other)
}

/// The encoder's own conversion uses BT.601, which players do not assume for large pictures.
pub(super) fn to_yuv(image: &RgbaImage) -> YUVBuffer {
    let (width, height) = image.dimensions();
    let rgb = |x, y| {
        let [r, g, b, _] = image[(x, y)].0;
        Vec3::from([r, g, b].map(f32::from)) / 255.0
    };
    let mut planes = Vec::with_capacity(image.len() * 3 / 8);
    planes.extend(image.enumerate_pixels().map(|(x, y, _)| (16.5 + 219.0 * rgb(x, y).dot(LUMA)) as u8));
    for channel in [2, 0] {
        for y in (0..height).step_by(2) {
            planes.extend((0..width).step_by(2).map(|x| {
                // Unless told otherwise, H.264 has each chroma sample on an even column, between two rows.
                let column = |x| rgb(x, y) + rgb(x, y + 1);
                let mean = (column(x.saturating_sub(1)) + 2.0 * column(x) + column(x + 1)) / 8.0;
                (128.5 + 112.0 * (mean[channel] - mean.dot(LUMA)) / (1.0 - LUMA[channel])) as u8
            }));
        }
    }
    YUVBuffer::from_vec(planes, width as usize, height as usize)
}
