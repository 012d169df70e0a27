//! The colours that mean something, in the picture and in the panels alike.

use crate::render::Rgb;

pub const SELECTED: Rgb = [255, 184, 64];
pub const CHAIN: Rgb = [240, 62, 62];
/// The key before the playhead, and the key after it.
pub const GHOSTS: [Rgb; 2] = [[96, 122, 172], [96, 152, 116]];
pub const TEXT: Rgb = [222, 227, 235];
/// x, y and z.
pub const AXES: [Rgb; 3] = [[238, 96, 96], [118, 204, 96], [92, 150, 255]];

const INSTANCES: [Rgb; 6] =
    [[158, 166, 180], [88, 190, 174], [108, 158, 240], [190, 142, 228], [226, 144, 164], [176, 192, 104]];

pub fn instance(color_index: usize) -> Rgb {
    INSTANCES[color_index % INSTANCES.len()]
}

/// `share` of the way from one colour to another.
pub fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    [0, 1, 2].map(|i| (f32::from(from[i]) * (1.0 - share) + f32::from(to[i]) * share).round() as u8)
}

/// From blue at 0 through green and yellow to red at 1.
pub fn heat(value: f32) -> Rgb {
    const STOPS: [Rgb; 5] = [[48, 70, 190], [40, 180, 215], [90, 200, 100], [245, 215, 60], [235, 60, 50]];
    let along = value.clamp(0.0, 0.9999) * (STOPS.len() - 1) as f32;
    mix(STOPS[along as usize], STOPS[along as usize + 1], along.fract())
}

/// A colour unlike those of the nodes numbered near it.
pub fn node(index: usize) -> Rgb {
    let hue = index as f32 * 0.618_034;
    [0.0, 1.0 / 3.0, 2.0 / 3.0].map(|phase| (160.0 + 85.0 * (std::f32::consts::TAU * (hue + phase)).cos()) as u8)
}

pub fn opaque([r, g, b]: Rgb) -> [u8; 4] {
    [r, g, b, u8::MAX]
}
