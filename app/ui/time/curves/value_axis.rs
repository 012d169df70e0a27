//! The curves' vertical axis.

use egui::emath::Rangef;
use egui::{Align2, CursorIcon, FontId, Rect, Stroke, Ui, pos2};

use crate::ui::theme;
use crate::ui::time::axis::round_step;
use crate::ui::widgets::canvas;

/// Larger values are out of view, so that the arithmetic here stays finite.
const LARGEST: f32 = 1e12;

/// Between values and points down the screen.
#[derive(Clone, Copy)]
pub(super) struct ValueAxis {
    pub down: Rangef,
    /// The lowest and the highest.
    pub values: [f32; 2],
}

/// The range of some values, widened to at least `least_span`.
pub(super) fn around(values: impl Iterator<Item = f32>, least_span: f32) -> [f32; 2] {
    let values = values.map(|value| value.clamp(-LARGEST, LARGEST));
    let [low, high] = values.fold([LARGEST, -LARGEST], |[low, high], value| [low.min(value), high.max(value)]);
    let half = (high - low).max(least_span).max(1e-3 * high.abs()) / 2.0;
    [low.midpoint(high) - half, low.midpoint(high) + half]
}

impl ValueAxis {
    pub fn per_point(self) -> f32 {
        (self.values[1] - self.values[0]) / self.down.span().max(1.0)
    }

    pub fn y(self, value: f32) -> f32 {
        (self.down.max - (value - self.values[0]) / self.per_point()).clamp(-1e6, 1e6)
    }

    /// Scrolling over the axis zooms, and dragging it slides. Returns whether either happened.
    pub fn navigate(&mut self, ui: &Ui, gutter: Rect) -> bool {
        let response = canvas(ui, gutter, "Value axis").on_hover_cursor(CursorIcon::ResizeVertical);
        let scroll = if response.hovered() { ui.input(|input| input.smooth_scroll_delta.y) } else { 0.0 };
        let (slide, [low, high]) = (response.drag_delta().y * self.per_point(), self.values);
        response.on_hover_text("Scroll to zoom, drag to slide");
        let has_moved = scroll != 0.0 || slide != 0.0;
        if has_moved {
            let (middle, half) = (low.midpoint(high) + slide, (high - low) / 2.0 * (-scroll / 200.0).exp());
            self.values = around([middle - half, middle + half].into_iter(), 1e-3);
        }
        has_moved
    }

    /// Numbers in the gutter, and a line across the plot for each.
    pub fn draw(self, ui: &Ui, gutter: Rect, plot: Rect, unit: &str) {
        let step = round_step(f64::from(24.0 * self.per_point()));
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let [low, high] = [self.values[0] - 4.0 * self.per_point(), self.values[1] + 4.0 * self.per_point()];
        for tick in (f64::from(low) / step).ceil() as i64..=(f64::from(high) / step).floor() as i64 {
            let (value, strength) = (tick as f64 * step, if tick == 0 { 1.0 } else { 0.5 });
            let y = self.y(value as f32);
            ui.painter().hline(plot.x_range(), y, Stroke::new(1.0, theme::RULE.gamma_multiply(strength)));
            let text = if value.abs() < 1e6 { format!("{value:.decimals$}{unit}") } else { format!("{value:.1e}") };
            ui.painter().text(
                pos2(gutter.right() - 2.0, y),
                Align2::RIGHT_CENTER,
                text,
                FontId::proportional(11.0),
                theme::DIM,
            );
        }
    }
}
