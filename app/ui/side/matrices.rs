//! The inspector's matrices: the results of converting and of forward kinematics, for the selected node.

use egui::{Align, Color32, Label, RichText, Role, Ui, WidgetInfo};
use sinew_engine::Matrix;

use crate::document::Scene;
use crate::ui::widgets::{cell, number};

const NUMBER_WIDTH: f32 = 73.0;

pub(super) fn show(ui: &mut Ui, scene: &Scene) {
    let (state, node) = (&scene.selected().pose, scene.node().get());
    let mut inverse = [Matrix::IDENTITY];
    if state.kernels().object_inverse(&state.object()[node..=node], &mut inverse).is_ok() {
        matrix(ui, "Local", "the local pose, converted: T × R × S", state.local_matrices()[node]);
        matrix(ui, "Object", "model space: parent's object × local", state.object()[node]);
        matrix(ui, "Object inverse", "from model space to this node", inverse[0]);
    }
}

fn matrix(ui: &mut Ui, name: &str, about: &str, matrix: Matrix) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.label(RichText::new(name).color(Color32::WHITE));
        ui.add(Label::new(RichText::new(about).small().weak()).truncate());
    });
    for (row, values) in matrix.rows.into_iter().chain([[0.0, 0.0, 0.0, 1.0]]).enumerate() {
        ui.horizontal(|ui| {
            for (column, value) in values.into_iter().enumerate() {
                let text = number(f64::from(value));
                // The last row never changes.
                let shown = if row == 3 { RichText::new(&text).weak() } else { RichText::new(&text) };
                let spoken = || WidgetInfo::labeled(Role::Label, true, format!("{name} matrix {row},{column}: {text}"));
                cell(ui, NUMBER_WIDTH, Align::Max, shown.monospace()).widget_info(spoken);
            }
        });
    }
}
