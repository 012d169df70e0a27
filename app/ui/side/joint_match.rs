//! The window that shows which joint of a motion drives each of the character's, and corrects it.

use egui::{Align, Button, Context, RichText, ScrollArea, Ui, Window};
use sinew_engine::formats::printable;
use sinew_engine::{Hierarchy, NodeIndex};

use super::match_figures::Figures;
use crate::document::{Action, MotionAction, PathRequest, Retargeting};
use crate::ui::widgets::{self, cell, choice};
use crate::ui::{Cx, theme};

const WIDTH: f32 = 460.0;
/// How many unmatched joints are named.
const NAMED: usize = 12;

#[derive(Default)]
pub(super) struct JointMatch {
    pub is_open: bool,
    shows_list: bool,
    figures: Figures,
}

impl JointMatch {
    pub fn show(&mut self, context: &Context, cx: &mut Cx<'_>) {
        let Some(retargeting) = cx.bench.motions.retargeting(&cx.bench.scene) else { return };
        let window = Window::new("Joint match").open(&mut self.is_open).collapsible(false).resizable(false);
        window.default_pos([6.0, 34.0]).show(context, |ui| {
            ui.set_width(WIDTH);
            ui.horizontal(|ui| {
                widgets::option(ui, &mut self.shows_list, false, "Figures");
                widgets::option(ui, &mut self.shows_list, true, "List");
                ui.add_space(16.0);
                cx.tool(ui, Button::new("Save…"), "Save the match", Action::ask(PathRequest::SaveMatch));
                cx.tool(ui, Button::new("Load…"), "Load a match", Action::ask(PathRequest::LoadMatch));
            });
            if self.shows_list {
                list(ui, cx, retargeting);
            } else {
                self.figures.show(ui, cx, retargeting);
            }
            for doubt in retargeting.doubts() {
                ui.label(RichText::new(printable(&doubt)).small().color(theme::ACCENT));
            }
        });
    }
}

fn list(ui: &mut Ui, cx: &mut Cx<'_>, retargeting: &Retargeting) {
    let (map, name) = (&retargeting.map, |hierarchy: &Hierarchy, node: NodeIndex| printable(hierarchy[node].name()));
    let motion = printable(&retargeting.name);
    widgets::hint(ui, &format!("Each joint of the character, and the joint of {motion} that drives it."));
    let rows: Vec<_> = map.target().depth_first().collect();
    let area = ScrollArea::vertical().max_height(300.0).auto_shrink([false, true]);
    area.show_rows(ui, theme::ROW, rows.len(), |ui, range| {
        for &target in &rows[range] {
            ui.horizontal(|ui| {
                let color = if retargeting.review.undriven.contains(&target) { theme::ACCENT } else { theme::TEXT };
                let short = crate::ui::names::fitted(ui, &name(map.target(), target), egui::TextStyle::Body, 210.0);
                cell(ui, 210.0, Align::Min, RichText::new(short).color(color));
                let text = |source: Option<_>| source.map_or("(none)".to_owned(), |node| name(map.source(), node));
                let sources = [None].into_iter().chain(map.source().depth_first().map(Some));
                let (label, current) = (format!("Driver of {}", name(map.target(), target)), map.source_of(target));
                if let Some(source) = choice(ui, &label, 230.0, &text(current), sources.map(|node| (node, text(node))))
                {
                    cx.send(Action::Motion(MotionAction::Pair(target, source)));
                }
            });
        }
    });
    let unused = map.unmatched_sources();
    if !unused.is_empty() {
        let names: Vec<_> = unused.iter().take(NAMED).map(|&node| name(map.source(), node)).collect();
        let more = if unused.len() > NAMED { format!(" and {} more", unused.len() - NAMED) } else { String::new() };
        widgets::hint(ui, &format!("Driving nothing: {}{more}.", names.join(", ")));
    }
}
