//! Lays out the timeline's rows over one time axis: the ruler, the keys, the foot contacts and the curves.

use egui::{Align, CursorIcon, Label, Layout, Rect, RichText, Stroke, Ui, UiBuilder, vec2};
use sinew_engine::ClipController;
use sinew_engine::edit::Contacts;

use super::axis::Zoom;
use super::contacts::{self, ContactLanes};
use super::curves::CurvePanel;
use super::events::{self, EventLane};
use super::key_row::KeyRow;
use super::ruler::{self, Ruler};
use crate::document::frame_rate;
use crate::ui::widgets::{canvas, rate};
use crate::ui::{Cx, theme};

const RULER: f32 = 22.0;
const KEYS: f32 = 24.0;
/// Without the curves.
pub(super) const HEIGHT: f32 = RULER + KEYS + events::HEIGHT;
/// The column at the left, for each row's name and the value axis.
const GUTTER: f32 = 56.0;
/// The plot's least height, and the height left over for all else when it is at its most.
const LEAST_PLOT: f32 = 70.0;
const ALL_ELSE: f32 = 330.0;

pub(super) struct Timeline {
    zoom: Zoom,
    ruler: Ruler,
    keys: KeyRow,
    contacts: ContactLanes,
    events: EventLane,
    curves: CurvePanel,
    plot_height: f32,
    shown_height: f32,
}

impl Default for Timeline {
    fn default() -> Self {
        let (zoom, ruler, keys, contacts, events, curves) = Default::default();
        Self { zoom, ruler, keys, contacts, events, curves, plot_height: 170.0, shown_height: 0.0 }
    }
}

impl Timeline {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController) {
        let (scene, shows_curves) = (&cx.bench.scene, cx.bench.mode.tools.curves);
        if shows_curves {
            self.resize(ui);
        }
        let stances = Contacts::of(&scene.character().clips[controller.clip()]);
        let lanes_height = stances.as_ref().map_or(0.0, |_| contacts::HEIGHT);
        let (_, whole) = ui.allocate_space(vec2(
            ui.available_width(),
            HEIGHT + lanes_height + if shows_curves { self.plot_height } else { 0.0 },
        ));
        // The panel takes its height from the frame before, so it needs one more to fit.
        if std::mem::replace(&mut self.shown_height, whole.height()) != whole.height() {
            ui.request_repaint();
        }
        let (gutter, rect) = whole.split_left_right_at_x(whole.left() + GUTTER);
        let (ruler, rest) = rect.split_top_bottom_at_y(rect.top() + RULER);
        let (keys, rest) = rest.split_top_bottom_at_y(rest.top() + KEYS);
        let (events, rest) = rest.split_top_bottom_at_y(rest.top() + events::HEIGHT);
        let (lanes, plot) = rest.split_top_bottom_at_y(rest.top() + lanes_height);
        let axis = self.zoom.navigate(ui, rect, scene.duration(), frame_rate(scene));

        ui.painter().rect_filled(whole, 4.0, theme::WELL);
        let painter = ui.painter_at(rect);
        painter.rect_filled(axis.span(keys, [0.0, scene.duration()]), 0.0, theme::RULE.gamma_multiply(0.6));
        if let Some(range) = scene.selection.range {
            painter.rect_filled(axis.span(rect, range), 0.0, ui.visuals().selection.bg_fill.gamma_multiply(0.55));
        }
        for (row, name) in [(ruler, rate(axis.fps)), (keys, "keys".to_owned())] {
            let place = Rect::from_x_y_ranges(gutter.left()..=gutter.right() - 3.0, row.y_range());
            let mut cell = ui.new_child(UiBuilder::new().max_rect(place).layout(Layout::right_to_left(Align::Center)));
            cell.add(Label::new(RichText::new(name).size(11.0).color(theme::DIM)).truncate());
        }

        self.ruler.interact(ui, cx, ruler, axis);
        self.keys.show(ui, cx, keys, axis);
        self.events.show(ui, cx, [Rect::from_x_y_ranges(gutter.x_range(), events.y_range()), events], axis, controller);
        if let Some(stances) = stances {
            self.contacts.show(ui, cx, stances, [gutter, lanes], axis);
        }
        if shows_curves {
            self.curves.plot(ui, cx, controller.clip(), [gutter.with_min_y(plot.top()), plot], axis);
        }
        painter.vline(axis.x(controller.clip_time()), rect.y_range().shrink(3.0), Stroke::new(1.5, theme::ACCENT));
        ruler::draw(&painter, ruler, axis, controller.clip_time(), scene.selection.range);
        if shows_curves {
            self.curves.bar(ui, cx);
        }
    }

    /// The top edge of the bottom panel is the grip.
    fn resize(&mut self, ui: &Ui) {
        let edge =
            Rect::from_x_y_ranges(ui.max_rect().x_range(), ui.max_rect().top() - 8.0..=ui.max_rect().top() - 1.0);
        let grip = canvas(ui, edge, "Resize the curves").on_hover_cursor(CursorIcon::ResizeVertical);
        let most = (ui.content_rect().height() - ALL_ELSE).max(LEAST_PLOT);
        self.plot_height = (self.plot_height - grip.drag_delta().y).clamp(LEAST_PLOT, most);
        let color = if grip.hovered() || grip.dragged() { theme::TEXT } else { theme::DIM.gamma_multiply(0.6) };
        ui.painter().rect_filled(Rect::from_center_size(edge.center(), vec2(44.0, 3.0)), 1.5, color);
    }
}
