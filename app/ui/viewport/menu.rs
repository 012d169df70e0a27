//! The camera's part of the View menu.

use egui::Ui;

use crate::document::{Action, ViewAction, Viewpoint};
use crate::ui::Cx;

pub fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    for viewpoint in Viewpoint::ALL {
        cx.item(ui, viewpoint.name(), Action::View(ViewAction::LookFrom(viewpoint)));
    }
    ui.separator();
    cx.item(ui, "Three-quarter", Action::View(ViewAction::ResetAngle));
    let other = if cx.bench.view.camera.orthographic { "Switch to perspective" } else { "Switch to orthographic" };
    cx.item(ui, other, Action::View(ViewAction::SwitchProjection));
}
