//! Shows the document and returns what the user asked for. One panel to a file.

mod graph;
mod instances;
mod keys;
mod menu;
mod names;
mod notices;
mod place;
mod questions;
mod side;
#[cfg(test)]
mod tests;
mod theme;
mod time;
mod tree;
mod viewport;
mod widgets;

use egui::{CentralPanel, Panel, TextureId, Ui};
use sinew_engine::NodeIndex;

use crate::document::{Action, IkAction, InstanceKey, Select, Tools, Workbench, Workspace};
use crate::export;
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
    side: side::Side,
    time: time::Time,
    over: viewport::Overlays,
    graph: graph::Editor,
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

    /// A click on a joint, in the tree or in the picture.
    fn pick(&mut self, ui: &Ui, instance: InstanceKey, node: NodeIndex) {
        let scene = &self.bench.scene;
        let starts_chain = self.bench.mode.workspace == Workspace::Ik
            && instance == scene.selected_key()
            && ui.input(|input| input.modifiers.shift);
        self.send(match scene.selected().chains.last().filter(|_| starts_chain) {
            Some(chain) => Action::Ik(IkAction::Between(node, chain.path.end())),
            None => Action::Select(Select::Node(instance, node)),
        });
    }

    fn set_tools(&mut self, tools: Tools) {
        self.actions.extend((tools != self.bench.mode.tools).then_some(Action::Tools(tools)));
    }
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, bench: &Workbench) -> Vec<Action> {
        let cx = &mut Cx { bench, actions: Vec::new() };
        let edits_graph = bench.mode.workspace == Workspace::Graph;
        if edits_graph {
            self.graph.begin(cx);
        }
        if !bench.is_asking() {
            graph::drive::read(ui, cx);
            keys::read(ui, cx);
        }
        Panel::top("menu").frame(theme::bar()).show(ui, |ui| menu::show(ui, cx));
        Panel::right("side")
            .frame(theme::panel())
            .resizable(false)
            .exact_size(330.0)
            .show(ui, |ui| self.side.show(ui, cx, &mut self.graph));
        Panel::bottom("time")
            .frame(theme::panel())
            .resizable(false)
            .show(ui, |ui| if edits_graph { self.graph.bottom(ui, cx) } else { self.time.show(ui, cx) });
        Panel::left("scene").frame(theme::panel()).default_size(230.0).size_range(190.0..=480.0).show(ui, |ui| {
            instances::show(ui, cx);
            if !(edits_graph && self.graph.mask(ui, cx)) {
                self.tree.show(ui, cx);
            }
        });
        let viewport =
            CentralPanel::no_frame().show(ui, |ui| viewport::show(ui, cx, self.picture, &mut self.over)).inner;
        self.viewport = Some(viewport);
        if edits_graph {
            graph::drive::overlay(ui, cx, viewport);
            self.graph.end(cx);
        }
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
    export::start_requested(bench);
    if changed || bench.is_moving() {
        ui.request_repaint();
    } else if let Some(seconds) = bench.seconds_until_due() {
        ui.request_repaint_after_secs(seconds as f32);
    }
}
