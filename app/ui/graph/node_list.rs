//! The graph's nodes, each with a bar for its weight in the output.

use egui::{Align, Atom, AtomExt, Button, Layout, RichText, ScrollArea, Ui};
use sinew_engine::formats::printable;

use super::{Editor, Subject};
use crate::document::{Runner, graph_parts as parts};
use crate::ui::{Cx, theme, widgets};

pub(super) fn show(ui: &mut Ui, cx: &Cx<'_>, editor: &mut Editor) {
    let scene = &cx.bench.scene;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        widgets::title(ui, "Graph");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.menu_button("Add node", |ui| {
                for kind in parts::blank_kinds() {
                    if ui.button(parts::kind_name(&kind)).clicked() {
                        parts::add_node(&mut editor.draft, kind, scene.character(), scene.node());
                        editor.select(editor.draft.nodes.len() - 1);
                    }
                }
            });
            let text = ui.add(Button::new("Text").selected(editor.shows_text));
            editor.shows_text ^= text.on_hover_text("Edit the graph's text form").clicked();
        });
    });
    let now = scene.selected().graph().and_then(Runner::now);
    let height = ui.available_height() - 2.0 * (theme::ROW + 4.0);
    ScrollArea::vertical().max_height(height).auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, node) in editor.draft.nodes.iter().enumerate().rev() {
            let weight = now.and_then(|(graph, frame)| graph.node_weight(&frame.instance, &node.name));
            let name =
                RichText::new(printable(&node.name)).color(if weight.is_some() { theme::TEXT } else { theme::DIM });
            let kind = if node.name == editor.draft.output { "output" } else { parts::kind_name(&node.kind) };
            let is_selected = index == editor.node && !matches!(editor.subject, Subject::Parameters | Subject::Make);
            let text = (name.atom_shrink(true), Atom::grow(), RichText::new(kind).small().weak());
            let row =
                ui.add_sized([ui.available_width(), theme::ROW], Button::selectable(is_selected, text).truncate());
            let bar = row.rect.shrink2(egui::vec2(6.0, 0.0)).with_min_y(row.rect.bottom() - 2.0);
            ui.painter().rect_filled(
                bar.with_max_x(bar.left() + bar.width() * weight.unwrap_or(0.0)),
                1.0,
                theme::GOOD,
            );
            if row.accessible_name(format!("Node {}", printable(&node.name))).clicked() {
                (editor.node, editor.subject) = (index, Subject::Node);
            }
        }
    });
    let tip = "Show the selected node's own pose, in place of the output's, while the node is active";
    ui.checkbox(&mut editor.shows_node_pose, "Show this node's pose").on_hover_text(tip);
    ui.add_enabled_ui(scene.character().graph.is_some(), |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            widgets::option(ui, &mut editor.subject, Subject::Parameters, "Parameters");
            widgets::option(ui, &mut editor.subject, Subject::Make, "Remake…").on_hover_text("Make a new controller");
        })
    });
}
