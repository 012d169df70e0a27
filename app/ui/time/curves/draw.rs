//! Draws curves, their keys and the picked keys' tangents, and says where those are for the pointer.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use sinew_engine::edit::channels::{Channel, ChannelCurve, ChannelKey};

use super::Plot;
use crate::compose::palette;
use crate::document::{ChannelKeys, is_among};
use crate::ui::theme;

/// A curve's keys get dots while each has this many points to itself, on average.
const ROOM_FOR_A_DOT: f32 = 5.0;
/// The length of a tangent's handle, in points.
const HANDLE: f32 = 34.0;
/// With more keys picked than this, their handles would hide the curves.
const MOST_HANDLES: usize = 12;

/// The end of a tangent's handle.
#[derive(Clone, Copy)]
pub(super) struct Handle {
    pub channel: Channel,
    pub key: ChannelKey,
    /// 0 for the incoming tangent, and 1 for the outgoing.
    pub side: usize,
    pub at: Pos2,
}

/// The axis's colour, paler for a translation and paler still for a scale.
pub(super) fn color(channel: Channel) -> Color32 {
    theme::color(palette::AXES[channel.axis()]).lerp_to_gamma(Color32::WHITE, 0.25 * channel.group() as f32)
}

/// The keys in view.
pub(super) fn visible(plot: Plot, curve: &ChannelCurve) -> &[ChannelKey] {
    let keys = curve.keys();
    let [first, end] =
        [plot.rect.left(), plot.rect.right()].map(|x| keys.partition_point(|key| key.seconds < plot.time.time(x)));
    &keys[first..end]
}

/// The keys that are drawn as dots, and so can be clicked.
pub(super) fn dots(plot: Plot, curve: &ChannelCurve) -> &[ChannelKey] {
    Some(visible(plot, curve)).filter(|keys| keys.len() as f32 * ROOM_FOR_A_DOT < plot.rect.width()).unwrap_or_default()
}

pub(super) fn handles(plot: Plot, curves: &[ChannelCurve], picked: &ChannelKeys) -> Vec<Handle> {
    let mut handles = Vec::new();
    for curve in curves.iter().filter(|_| picked.values().map(Vec::len).sum::<usize>() <= MOST_HANDLES) {
        for index in picked.get(&curve.channel()).into_iter().flatten().filter_map(|&time| curve.key_at(time)) {
            let key = curve.keys()[index];
            for (side, slope) in curve.slopes(index).into_iter().enumerate() {
                let Some(slope) = slope else { continue };
                let along = vec2(1.0, -slope * plot.time.per_point() as f32 / plot.value.per_point()).normalized();
                let at = plot.at(key.seconds, key.value) + along * [-HANDLE, HANDLE][side];
                handles.extend(at.is_finite().then_some(Handle { channel: curve.channel(), key, side, at }));
            }
        }
    }
    handles
}

pub(super) fn curves(
    painter: &Painter,
    plot: Plot,
    curves: &[ChannelCurve],
    lines: &[Vec<(f64, f32)>],
    picked: &ChannelKeys,
) {
    for frame in plot.time.numbered_frames().0 {
        let stroke = Stroke::new(1.0, theme::RULE.gamma_multiply(0.35));
        painter.vline(plot.time.x(frame / plot.time.fps), plot.rect.y_range(), stroke);
    }
    for (curve, line) in curves.iter().zip(lines) {
        let points = line.iter().map(|&(seconds, value)| plot.at(seconds, value));
        painter.add(Shape::line(points.collect(), Stroke::new(1.5, color(curve.channel()))));
    }
    for curve in curves {
        for key in dots(plot, curve) {
            painter.circle(plot.at(key.seconds, key.value), 3.2, color(curve.channel()), Stroke::new(1.0, theme::WELL));
        }
    }
    for Handle { key, at, .. } in handles(plot, curves, picked) {
        painter.line_segment([plot.at(key.seconds, key.value), at], Stroke::new(1.0, theme::TEXT));
        painter.rect_filled(Rect::from_center_size(at, Vec2::splat(6.0)), 1.0, theme::TEXT);
    }
    for (curve, times) in curves.iter().filter_map(|curve| Some((curve, picked.get(&curve.channel())?))) {
        let (keys, radius) = (visible(plot, curve), if dots(plot, curve).is_empty() { 1.5 } else { 4.0 });
        // A long capture has many keys to a point, and one mark stands for them all.
        for key in keys.iter().step_by(1 + keys.len() / 2000).filter(|key| is_among(times, key.seconds)) {
            painter.circle_filled(plot.at(key.seconds, key.value), radius, theme::ACCENT);
        }
    }
}
