//! A layer's mask, painted on the tree of joints.

use egui::{Align2, FontId, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};
use sinew_engine::Hierarchy;

use super::fields;
use crate::compose::short_names;
use crate::document::graph_parts::{mask_weights, paint_mask};
use crate::ui::{theme, widgets};

pub(super) struct Brush {
    weight: f32,
}

impl Default for Brush {
    fn default() -> Self {
        Self { weight: 1.0 }
    }
}

impl Brush {
    pub fn show(&mut self, ui: &mut Ui, mask: &mut Vec<(String, f32)>, hierarchy: &Hierarchy) {
        ui.separator();
        ui.horizontal(|ui| {
            widgets::title(ui, "Mask");
            ui.weak("paint");
            fields::number(ui, "Mask weight", &mut self.weight, 0.0..=1.0);
            if ui.add_enabled(!mask.is_empty(), egui::Button::new("Clear")).on_hover_text("Use every joint").clicked() {
                mask.clear();
            }
        });
        widgets::hint(ui, "Click to paint a joint and all below it. Right-click erases.");
        let (rows, weights, name) =
            (Vec::from_iter(hierarchy.depth_first()), mask_weights(mask, hierarchy), short_names(hierarchy));
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().id_salt("mask").auto_shrink(false).show_rows(ui, theme::ROW, rows.len(), |ui, range| {
            for &node in &rows[range] {
                let (rect, row) =
                    ui.allocate_exact_size(vec2(ui.available_width(), theme::ROW), Sense::click_and_drag());
                row.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Paint {}", name(node))));
                let (weight, painter, font) = (weights[node.get()], ui.painter_at(rect), FontId::proportional(13.0));
                let fill =
                    theme::GOOD.gamma_multiply(0.3 * weight.clamp(0.0, 1.0) + if row.hovered() { 0.1 } else { 0.0 });
                painter.rect_filled(rect.shrink(0.5), 2.0, fill);
                let indent = (4.0 + 8.0 * hierarchy.depth(node) as f32).min(0.3 * rect.width());
                let text = widgets::elide(&name(node), 18);
                painter.text(rect.left_center() + vec2(indent, 0.0), Align2::LEFT_CENTER, text, font, theme::TEXT);
                let at = rect.right_center() - vec2(12.0, 0.0);
                painter.text(at, Align2::RIGHT_CENTER, format!("{weight:.2}"), FontId::monospace(11.0), theme::DIM);
                if row.clicked() || row.drag_started_by(egui::PointerButton::Primary) {
                    paint_mask(mask, hierarchy, node, self.weight);
                } else if row.secondary_clicked() {
                    paint_mask(mask, hierarchy, node, 0.0);
                }
            }
        });
    }
}
