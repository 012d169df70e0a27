//! The selected node's channels over time, under the timeline's keys.

use egui::{Align2, FontId, Painter, Rect, Shape, Stroke, pos2, vec2};
use glam::Vec3;
use sinew_engine::SpatialPose;
use sinew_engine::formats::printable;

use super::timeline::Scale;
use crate::compose::palette;
use crate::document::{self, Tool};
use crate::ui::widgets::number;
use crate::ui::{Cx, theme};

/// Points across for each sample.
const STEP: usize = 3;

/// The channels are those that the current tool changes.
pub(super) fn show(painter: &Painter, cx: &Cx<'_>, rect: Rect, scale: Scale) {
    let scene = &cx.bench.scene;
    let Some(controller) = scene.selected().controller() else { return };
    let (name, part): (_, fn(&SpatialPose) -> Vec3) = match cx.bench.mode.tools.tool {
        Tool::Move => ("translation", |pose| pose.translation),
        Tool::Scale => ("scale", |pose| pose.scale),
        Tool::Rotate | Tool::Pull => ("orientation", |pose| pose.orientation),
    };
    let xs = (scale.across.min as i32..=scale.across.max as i32).step_by(STEP).map(|x| x as f32);
    let Ok(poses) = document::curves(
        scene.stage.kernels(),
        scene.character(),
        controller.clip(),
        scene.node(),
        xs.clone().map(|x| scale.time(x)),
    ) else {
        return;
    };
    let values: Vec<Vec3> = poses.iter().map(part).collect();
    let [low, high] =
        [f32::min, f32::max].map(|pick| values.iter().flat_map(Vec3::to_array).reduce(pick).unwrap_or(0.0));
    let room = rect.shrink2(vec2(0.0, 8.0));
    let y = |value: f32| room.center().y - room.height() * (value - low.midpoint(high)) / (high - low).max(1e-3);
    for (axis, color) in palette::AXES.into_iter().enumerate() {
        let points = xs.clone().zip(&values).map(|(x, value)| pos2(x, y(value[axis])));
        painter.add(Shape::line(points.collect(), Stroke::new(1.5, theme::color(color))));
    }
    let node = printable(scene.character().hierarchy()[scene.node()].name());
    let title = format!("{node} {name}, from {} to {}", number(low.into()), number(high.into()));
    let text = painter.layout_no_wrap(title, FontId::proportional(11.0), theme::DIM);
    let place = Align2::RIGHT_TOP.anchor_size(rect.right_top() + vec2(-6.0, 2.0), text.size());
    painter.rect_filled(place.expand(2.0), 3.0, theme::WELL.gamma_multiply(0.85));
    painter.galley(place.min, text, theme::DIM);
}
