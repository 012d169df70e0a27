//! The ruler: frame numbers, scrubbing, and the selected range.

use egui::emath::Rangef;
use egui::{Align2, CursorIcon, FontId, Painter, PointerButton, Rect, Stroke, Ui, pos2, vec2};

use super::axis::TimeAxis;
use crate::document::{Action, Playback, TimelineAction, snap_time};
use crate::ui::widgets::canvas;
use crate::ui::{Cx, theme};

/// How near an end of the range the pointer must be to drag it.
const NEAR: f32 = 5.0;

#[derive(Default)]
pub(super) struct Ruler {
    /// While a range is being dragged, the time of its other end.
    anchor: Option<f64>,
}

impl Ruler {
    pub fn interact(&mut self, ui: &Ui, cx: &mut Cx<'_>, rect: Rect, axis: TimeAxis) {
        let scene = &cx.bench.scene;
        let response =
            canvas(ui, rect, "Ruler").on_hover_text("Drag to scrub. Shift-drag to select a range of frames.");
        let other_end = |x: f32| {
            let ends = scene.selection.range?;
            (0..2).find(|&end| (axis.x(ends[end]) - x).abs() < NEAR).map(|end| ends[1 - end])
        };
        if response.hover_pos().is_some_and(|pointer| other_end(pointer.x).is_some()) {
            ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
        let (shift, origin, is_primary) = ui.input(|input| {
            let pointer = &input.pointer;
            (input.modifiers.shift, pointer.press_origin(), pointer.primary_down() || pointer.primary_released())
        });
        let Some(pointer) = response.interact_pointer_pos().filter(|_| is_primary) else {
            self.anchor = None;
            return;
        };
        if let Some(origin) = origin.filter(|_| response.drag_started_by(PointerButton::Primary)) {
            self.anchor = other_end(origin.x).or(shift.then(|| axis.time(origin.x)));
        }
        let now = axis.time(pointer.x);
        match self.anchor {
            Some(anchor) => cx.send(Action::Timeline(TimelineAction::PickRange([anchor, now]))),
            None if shift && response.clicked() => cx.send(Action::Timeline(TimelineAction::Pick(Vec::new()))),
            None => {}
        }
        cx.send(Action::Playback(Playback::Scrub(snap_time(scene, axis.fps, now))));
    }
}

/// Draws the numbers, with the playhead's own in a flag that hides any other under it.
pub(super) fn draw(painter: &Painter, rect: Rect, axis: TimeAxis, playhead: f64, range: Option<[f64; 2]>) {
    let number = |frame: f64, color| painter.layout_no_wrap(format!("{frame:.0}"), FontId::proportional(11.0), color);
    let place = |x: f32, size: egui::Vec2| {
        let x = x.min(rect.right() - size.x / 2.0 - 4.0).max(rect.left() + size.x / 2.0);
        Align2::CENTER_TOP.anchor_size(pos2(x, rect.top() + 2.0), size)
    };
    let own = number(axis.frame(playhead), theme::WELL);
    let flag = place(axis.x(playhead), own.size());
    let tick = |x: f32, length: f32, color| {
        painter.vline(x, Rangef::new(rect.bottom() - length, rect.bottom()), Stroke::new(1.0, color));
    };
    let (frames, step) = axis.numbered_frames();
    let parts = [10.0, 5.0, 2.0].into_iter().find(|parts| step % parts == 0.0).unwrap_or(1.0);
    for frame in frames {
        let x = axis.x(frame / axis.fps);
        tick(x, 6.0, theme::DIM);
        (1..parts as u32)
            .for_each(|part| tick(axis.x((frame + step * f64::from(part) / parts) / axis.fps), 3.0, theme::RULE));
        let label = number(frame, theme::DIM);
        let at = place(x, label.size());
        if rect.x_range().contains(x) && !at.intersects(flag.expand(6.0)) {
            painter.galley(at.min, label, theme::DIM);
        }
    }
    for end in range.into_iter().flatten() {
        painter.rect_filled(
            Rect::from_center_size(pos2(axis.x(end), rect.bottom() - 4.0), vec2(4.0, 8.0)),
            1.0,
            theme::TEXT,
        );
    }
    if rect.x_range().contains(axis.x(playhead)) {
        painter.rect_filled(flag.expand2(vec2(4.0, 1.0)), 3.0, theme::ACCENT);
        painter.galley(flag.min, own, theme::WELL);
    }
}
