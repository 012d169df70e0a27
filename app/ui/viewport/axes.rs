//! The axis indicator: it shows which way the camera faces, and turns it.

use egui::{Align2, Button, Color32, FontId, Rect, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use glam::Vec2;

use super::ORBIT_SPEED;
use crate::compose::palette;
use crate::document::{Action, Lens, ViewAction, Viewpoint};
use crate::ui::{Cx, keys, theme};

/// In points.
const WIDTH: f32 = 84.0;
const ARM: f32 = 27.0;
const BALL: f32 = 8.0;

/// Fills the top right corner of `within`.
pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, lens: &Lens, within: Rect) {
    let camera = cx.bench.view.camera;
    let disc = Rect::from_min_size(within.right_top() - vec2(WIDTH, 0.0), vec2(WIDTH, 2.0 * (ARM + BALL) + 4.0));
    let whole = ui.interact(disc, ui.make_persistent_id("axes"), Sense::drag());
    if whole.dragged() {
        cx.send(Action::View(ViewAction::Orbit(Vec2::new(whole.drag_delta().x, whole.drag_delta().y) * ORBIT_SPEED)));
    }
    if whole.contains_pointer() || whole.dragged() {
        ui.painter().circle_filled(disc.center(), disc.height() / 2.0, Color32::from_white_alpha(12));
    }
    let mut ends = Viewpoint::ALL.map(|viewpoint| (viewpoint, lens.seen(viewpoint.toward_camera())));
    ends.sort_by(|a, b| a.1.z.total_cmp(&b.1.z));
    for (viewpoint, seen) in ends {
        let (at, toward) = (disc.center() + vec2(seen.x, -seen.y) * ARM, viewpoint.toward_camera());
        // An axis that points at the viewer hides its other end, so a click on it goes there.
        let goal = if camera.viewpoint() == Some(viewpoint) { viewpoint.opposite() } else { viewpoint };
        let action = Action::View(ViewAction::LookFrom(viewpoint));
        let tip = format!("{} view ({})", viewpoint.name(), keys::shortcut(&action).unwrap_or_default());
        let ball = ui.interact(Rect::from_pos(at).expand(BALL), whole.id.with(viewpoint.name()), Sense::click());
        ball.widget_info(|| WidgetInfo::labeled(Role::RadioButton, true, format!("{} view", viewpoint.name())));

        let (axis, painter) = (toward.abs().max_position(), ui.painter());
        let color = if ball.hovered() { Color32::WHITE } else { theme::color(palette::AXES[axis]) };
        if toward[axis] > 0.0 {
            painter.line_segment([disc.center(), at], (2.0, color));
            painter.circle_filled(at, BALL, color);
            painter.text(at, Align2::CENTER_CENTER, ["X", "Y", "Z"][axis], FontId::proportional(11.0), theme::WELL);
        } else {
            painter.circle(at, BALL - 2.0, theme::PANEL, (1.5, color.gamma_multiply(0.7)));
        }
        if ball.on_hover_text(tip).clicked() {
            cx.send(Action::View(ViewAction::LookFrom(goal)));
        }
    }

    let text = match (camera.viewpoint(), camera.orthographic) {
        (Some(viewpoint), true) => format!("{}, ortho", viewpoint.name()),
        (None, true) => "Orthographic".to_owned(),
        (_, false) => "Perspective".to_owned(),
    };
    let place = Rect::from_min_size(disc.left_bottom() + vec2(0.0, 2.0), vec2(WIDTH, theme::ROW));
    let layout = egui::Layout::centered_and_justified(egui::Direction::TopDown);
    let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(place).layout(layout));
    let (button, tip) = (Button::new(RichText::new(text).small()), "Switch between perspective and orthographic");
    cx.explained(ui, button, "Projection", tip, Action::View(ViewAction::SwitchProjection));
}
