//! A lane for each foot, with a bar for each stance.

use std::ops::Range;

use egui::{Align2, CursorIcon, FontId, Rect, Ui};
use sinew_engine::edit::Contacts;

use super::axis::TimeAxis;
use crate::document::{Action, PrepareAction};
use crate::ui::widgets::canvas;
use crate::ui::{Cx, theme};

pub(super) const HEIGHT: f32 = 24.0;
/// Points within which the pointer takes a bar's end.
const GRIP: f32 = 5.0;
const LANES: [(&str, &str); 2] = [("left foot", "Left foot contacts"), ("right foot", "Right foot contacts")];
const TIP: &str = "A bar is a stance. Drag it or its ends, drag in a gap to add one, or double-click one to remove it.";

#[derive(Default)]
pub(super) struct ContactLanes {
    drag: Option<BarDrag>,
}

struct BarDrag {
    side: usize,
    /// The bar's index; one past the last for a new bar.
    index: usize,
    /// Whether its start moves, and whether its end does.
    moves: [bool; 2],
    /// Where the pointer went down, in seconds.
    from: f64,
}

impl ContactLanes {
    pub fn show(
        &mut self,
        ui: &Ui,
        cx: &mut Cx<'_>,
        mut contacts: Contacts,
        [gutter, rect]: [Rect; 2],
        axis: TimeAxis,
    ) {
        let (top, bottom) = rect.split_top_bottom_at_fraction(0.5);
        for (side, lane) in [top, bottom].into_iter().enumerate() {
            let place = egui::pos2(gutter.right() - 3.0, lane.center().y);
            ui.painter().text(place, Align2::RIGHT_CENTER, LANES[side].0, FontId::proportional(10.0), theme::DIM);
            if self.interact(ui, (side, lane), &mut contacts.stances[side], axis) {
                cx.send(Action::Prepare(PrepareAction::Contacts(contacts.clone())));
            }
            let color = [theme::GOOD, theme::BAD][side].gamma_multiply(0.75);
            for stance in &contacts.stances[side] {
                ui.painter_at(rect).rect_filled(axis.span(lane.shrink(2.0), [stance.start, stance.end]), 2.0, color);
            }
        }
    }

    /// Changes `stances` as the gesture under way does. Returns whether that has just ended.
    fn interact(
        &mut self,
        ui: &Ui,
        (side, lane): (usize, Rect),
        stances: &mut Vec<Range<f64>>,
        axis: TimeAxis,
    ) -> bool {
        let response = canvas(ui, lane, LANES[side].1).on_hover_text(TIP);
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return false };
        let pressed = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
        let grabbed = grab(stances, pressed.x, axis);
        if matches!(grabbed, Some((_, [start, end])) if start != end) {
            ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
        if let Some((index, _)) = grabbed.filter(|_| response.double_clicked()) {
            stances.remove(index);
            return true;
        }
        if response.drag_started_by(egui::PointerButton::Primary) {
            let (index, moves) = grabbed.unwrap_or((stances.len(), [false, true]));
            self.drag = Some(BarDrag { side, index, moves, from: axis.time(pressed.x) });
        }
        let Some(BarDrag { index, moves, from, .. }) = self.drag.as_ref().filter(|drag| drag.side == side) else {
            return false;
        };
        let snapped = |seconds: f64| axis.frame(seconds) / axis.fps;
        stances.resize(stances.len().max(index + 1), *from..*from);
        let (stance, by) = (&mut stances[*index], axis.time(pointer.x) - from);
        let is_new = stance.start == stance.end;
        let [start, end] = [(stance.start, moves[0]), (stance.end, moves[1])].map(|(time, moves)| match moves {
            true => snapped(time + by),
            false if is_new => snapped(time),
            false => time,
        });
        *stance = start.min(end)..start.max(end);
        self.drag.take_if(|_| !response.dragged()).is_some()
    }
}

/// The bar at `x`, and which of its ends would move.
fn grab(stances: &[Range<f64>], x: f32, axis: TimeAxis) -> Option<(usize, [bool; 2])> {
    stances.iter().enumerate().find_map(|(index, stance)| {
        let [start, end] = [stance.start, stance.end].map(|seconds| axis.x(seconds));
        let grip = GRIP.min((end - start) / 3.0);
        (start - GRIP..=end + GRIP).contains(&x).then_some((index, [x <= end - grip, x >= start + grip]))
    })
}
