//! The colours that mean something, in the picture and in the panels alike.

use crate::render::Rgb;

pub const SELECTED: Rgb = [255, 184, 64];
pub const TEXT: Rgb = [222, 227, 235];
/// x, y and z.
pub const AXES: [Rgb; 3] = [[238, 96, 96], [118, 204, 96], [92, 150, 255]];

const STATES: [Rgb; 6] =
    [[158, 166, 180], [88, 190, 174], [108, 158, 240], [190, 142, 228], [226, 144, 164], [176, 192, 104]];

pub fn state(serial: usize) -> Rgb {
    STATES[serial % STATES.len()]
}

/// `share` of the way from one colour to another.
pub fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    [0, 1, 2].map(|i| (f32::from(from[i]) * (1.0 - share) + f32::from(to[i]) * share).round() as u8)
}
