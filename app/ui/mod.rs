//! Shows the document and returns what the user asked for. One panel to a file.

mod controllers;
mod inspector;
mod keys;
mod menu;
mod notices;
mod questions;
mod scrubber;
mod states;
#[cfg(test)]
mod tests;
mod theme;
mod transport;
mod tree;
mod viewport;
mod widgets;

use egui::{CentralPanel, Panel, ScrollArea, TextureId, Ui};

use crate::document::{Action, Workbench};
pub use theme::install as install_theme;

/// What the panels remember between frames. None of it is the user's work.
#[derive(Default)]
pub struct Panels {
    /// The rendered scene, for the viewport to show.
    pub picture: Option<TextureId>,
    /// Where the viewport was last put, in points.
    pub viewport: Option<egui::Rect>,
    /// Set where the system has no file dialog, so that a path must be typed.
    pub typed_path: Option<String>,
    tree: tree::Tree,
}

/// What a panel is given: the document to read, and a list to add its requests to.
struct Cx<'a> {
    bench: &'a Workbench,
    actions: Vec<Action>,
}

impl Cx<'_> {
    fn send(&mut self, action: Action) {
        self.actions.push(action);
    }
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, bench: &Workbench) -> Vec<Action> {
        let cx = &mut Cx { bench, actions: Vec::new() };
        if bench.files.held.is_none() && bench.files.request.is_none() {
            keys::read(ui, cx);
        }
        Panel::top("menu").frame(theme::bar()).show(ui, |ui| menu::show(ui, cx));
        Panel::right("side").frame(theme::panel()).resizable(false).exact_size(330.0).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                inspector::show(ui, cx);
                keys::show(ui);
            });
        });
        Panel::bottom("time").frame(theme::panel()).resizable(false).show(ui, |ui| {
            transport::show(ui, cx);
            controllers::show(ui, cx);
        });
        Panel::left("scene").frame(theme::panel()).default_size(210.0).size_range(190.0..=480.0).show(ui, |ui| {
            states::show(ui, cx);
            self.tree.show(ui, cx);
        });
        let viewport = CentralPanel::no_frame().show(ui, |ui| viewport::show(ui, cx, self.picture)).inner;
        self.viewport = Some(viewport);
        notices::show(ui, cx, viewport);
        questions::show(ui, cx, &mut self.typed_path);

        if !ui.input(|input| input.pointer.any_down()) {
            cx.send(Action::EndGesture);
        }
        std::mem::take(&mut cx.actions)
    }
}

/// One frame of the whole workbench: lets time pass, shows it, and does what was asked.
pub fn frame(ui: &mut Ui, panels: &mut Panels, bench: &mut Workbench, dt: f64) {
    bench.tick(dt);
    let actions = panels.show(ui, bench);
    let changed = actions.iter().any(|action| *action != Action::EndGesture);
    actions.into_iter().for_each(|action| bench.apply(action));
    if changed || bench.is_moving() {
        ui.request_repaint();
    } else if let Some(seconds) = bench.seconds_until_due() {
        ui.request_repaint_after_secs(seconds as f32);
    }
}
