//! The selected instance's nodes as a tree, each with its index and its parent's.

use egui::{Align, Atom, AtomExt, Button, Layout, RichText, ScrollArea, Stroke, TextStyle, Ui};
use sinew_engine::NodeIndex;
use sinew_engine::formats::printable;

use super::{Cx, names, theme, widgets};
use crate::compose::short_names;

const INDENT: f32 = 9.0;
/// Between a name and its indices.
const GAP: f32 = 1.0;

#[derive(Default)]
pub(super) struct Tree {
    /// The selection that was last scrolled into view.
    shown: Option<NodeIndex>,
    offset: f32,
}

impl Tree {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let scene = &cx.bench.scene;
        let hierarchy = scene.character().hierarchy();
        ui.separator();
        ui.horizontal(|ui| {
            widgets::title(ui, &format!("Nodes ({})", hierarchy.node_count()));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| widgets::hint(ui, "index, parent"));
        });
        let digits = (hierarchy.node_count() - 1).to_string().len().max(2);
        ui.spacing_mut().item_spacing.y = 0.0;
        let (rows, name): (Vec<NodeIndex>, _) = (hierarchy.depth_first().collect(), short_names(hierarchy));

        let mut area = ScrollArea::vertical().id_salt("tree").auto_shrink(false);
        if self.shown.replace(scene.node()) != Some(scene.node()) {
            let top = rows.iter().position(|&node| node == scene.node()).unwrap_or(0) as f32 * theme::ROW;
            area = area.vertical_scroll_offset(self.offset.max(top + theme::ROW - ui.available_height()).min(top));
        }
        // A deep tree is squeezed, so that its names keep most of the width.
        let deepest = hierarchy.depth(NodeIndex(rows.len() as u32 - 1)).max(1);
        let indent = INDENT.min(0.2 * ui.available_width() / deepest as f32);
        let digit = ui.fonts_mut(|fonts| fonts.glyph_width(&TextStyle::Monospace.resolve(ui.style()), '0'));
        let reserved = (2 * digits + 1) as f32 * digit + 2.0 * ui.spacing().button_padding.x + 2.0 * GAP + 1.0;
        let shown = area.show_rows(ui, theme::ROW, rows.len(), |ui, range| {
            for &node in &rows[range] {
                ui.horizontal(|ui| {
                    let (left, depth) = (ui.cursor().left(), hierarchy.depth(node));
                    for level in (0..depth).filter(|_| indent > 2.5) {
                        ui.painter().vline(
                            left + indent * level as f32 + 6.0,
                            ui.max_rect().y_range(),
                            Stroke::new(1.0, theme::RULE),
                        );
                    }
                    ui.add_space(indent * depth as f32);
                    let indices = format!("{:digits$} {:digits$}", node.0, hierarchy.parents()[node.get()]);
                    let short = names::fitted(ui, &name(node), TextStyle::Button, ui.available_width() - reserved);
                    let text = (short.atom_shrink(true), Atom::grow(), RichText::new(&indices).monospace().weak());
                    let button = Button::selectable(node == scene.node(), text).gap(GAP).truncate();
                    let row = ui.add_sized([ui.available_width(), theme::ROW], button).accessible_name(name(node));
                    ui.accesskit_node_builder(row.id, |row| row.set_description(indices));
                    if row.on_hover_text(printable(hierarchy[node].name())).clicked() {
                        cx.pick(ui, scene.selected_key(), node);
                    }
                });
            }
        });
        self.offset = shown.state.clamped_offset().y;
    }
}
