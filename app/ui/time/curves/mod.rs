//! The curve editor: the selected joint's channels, under the key row.

mod bar;
mod draw;
mod gestures;
mod value_axis;

use egui::{Align2, FontId, Pos2, Rect, Ui, pos2};
use sinew_engine::edit::channels::{self, ChannelCurve};
use sinew_engine::{ClipIndex, NodeIndex};

use super::axis::TimeAxis;
use crate::document::{Tool, curves_version, outline};
use crate::ui::{Cx, theme};
use value_axis::ValueAxis;

/// Points across between the samples of a curve.
const STEP: f64 = 3.0;

#[derive(Default)]
pub(super) struct CurvePanel {
    /// The selected node's curves, with what they were taken from. Converting whole poses is too slow for each frame.
    curves: Vec<ChannelCurve>,
    version: Option<(u64, ClipIndex, NodeIndex)>,
    failure: Option<String>,
    /// Which channels are shown, and the tool that last chose them.
    shown: [bool; 9],
    tool: Option<Tool>,
    /// The lowest and the highest value in view. They follow the curves until the user zooms.
    values: [f32; 2],
    is_zoomed: bool,
    gesture: Option<gestures::Gesture>,
}

/// Between keys and points on the screen.
#[derive(Clone, Copy)]
struct Plot {
    rect: Rect,
    time: TimeAxis,
    value: ValueAxis,
}

impl Plot {
    fn at(self, seconds: f64, value: f32) -> Pos2 {
        pos2(self.time.x(seconds), self.value.y(value))
    }
}

impl CurvePanel {
    pub fn plot(&mut self, ui: &Ui, cx: &mut Cx<'_>, clip: ClipIndex, [gutter, rect]: [Rect; 2], time: TimeAxis) {
        self.refresh(cx, clip);
        let (curves, painter) = (self.shown_curves(), ui.painter_at(rect));
        if curves.is_empty() {
            let text = self.failure.as_deref().unwrap_or("Choose a channel below.");
            painter.text(rect.center(), Align2::CENTER_CENTER, text, FontId::proportional(13.0), theme::DIM);
            return;
        }
        let seconds = [rect.left(), rect.right()].map(|x| time.time(x).clamp(0.0, cx.bench.scene.duration()));
        let lines: Vec<_> = curves.iter().map(|curve| outline(curve, seconds, STEP * time.per_point())).collect();
        // The axis must not move under a key that is being dragged.
        if !self.is_zoomed && self.gesture.is_none() {
            let least_span = if curves.iter().any(|curve| curve.channel().group() == 0) { 20.0 } else { 0.2 };
            self.values = value_axis::around(lines.iter().flatten().map(|&(_, value)| value), least_span);
        }
        let mut value = ValueAxis { down: rect.y_range().shrink(10.0), values: self.values };
        self.is_zoomed |= value.navigate(ui, gutter);
        self.values = value.values;
        let plot = Plot { rect, time, value };
        let is_degrees = curves.iter().all(|curve| curve.channel().group() == 0);
        value.draw(ui, gutter, rect, if is_degrees { "°" } else { "" });
        draw::curves(&painter, plot, &curves, &lines, &cx.bench.scene.selection.channel_keys);
        gestures::interact(ui, cx, &mut self.gesture, plot, &curves);
    }

    fn refresh(&mut self, cx: &Cx<'_>, clip: ClipIndex) {
        let (scene, tool) = (&cx.bench.scene, cx.bench.mode.tools.tool);
        let version = curves_version(scene, clip);
        if self.version.is_some_and(|(_, clip, node)| (clip, node) != (version.1, version.2)) {
            (self.is_zoomed, self.gesture) = (false, None);
        }
        if self.version.replace(version) != Some(version) {
            (self.curves, self.failure) = match channels::of_node(scene.character(), clip, scene.node()) {
                Ok(curves) => (curves.into(), None),
                Err(error) => (Vec::new(), Some(format!("There are no curves to show: {error}."))),
            };
        }
        if self.tool.replace(tool) != Some(tool) {
            let group = match tool {
                Tool::Rotate | Tool::Pull => 0,
                Tool::Move => 1,
                Tool::Scale => 2,
            };
            (self.shown, self.is_zoomed) = (std::array::from_fn(|channel| channel / 3 == group), false);
        }
    }

    fn shown_curves(&self) -> Vec<ChannelCurve> {
        self.curves.iter().filter(|curve| self.shown[curve.channel() as usize]).cloned().collect()
    }
}
