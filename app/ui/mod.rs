//! Shows the document and returns what the user asked for. One panel to a file.

mod animate;
mod controllers;
mod curves;
mod film;
mod gizmo;
mod inspector;
mod key_bar;
mod keys;
mod library;
mod menu;
mod notices;
mod questions;
mod reach;
mod rig;
mod scrubber;
mod states;
#[cfg(test)]
mod tests;
mod theme;
mod throng;
mod timeline;
mod transport;
mod tree;
mod viewport;
mod widgets;

use egui::{CentralPanel, Panel, ScrollArea, TextureId, Ui};
use sinew_engine::NodeIndex;

use crate::document::{Action, ReachAction, Select, StateKey, Tools, Workbench, Workspace};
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
    timeline: timeline::Timeline,
    library: library::Library,
    held: Option<gizmo::Held>,
    shows_film: bool,
    timings: throng::Timings,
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
    fn pick(&mut self, ui: &Ui, state: StateKey, node: NodeIndex) {
        let scene = &self.bench.scene;
        let starts_chain = self.bench.tools.workspace == Workspace::Reach
            && state == scene.selected_key()
            && ui.input(|input| input.modifiers.shift);
        self.send(match scene.selected().reaches.last().filter(|_| starts_chain) {
            Some(reach) => Action::Reach(ReachAction::Between(node, reach.chain.end())),
            None => Action::Select(Select::Node(state, node)),
        });
    }

    fn set_tools(&mut self, tools: Tools) {
        self.actions.extend((tools != self.bench.tools).then_some(Action::Tools(tools)));
    }
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, bench: &Workbench) -> Vec<Action> {
        let cx = &mut Cx { bench, actions: Vec::new() };
        if !bench.is_asking() {
            keys::read(ui, cx);
        }
        Panel::top("menu").frame(theme::bar()).show(ui, |ui| menu::show(ui, cx, &mut self.shows_film));
        Panel::right("side").frame(theme::panel()).resizable(false).exact_size(330.0).show(ui, |ui| {
            ScrollArea::vertical()
                .id_salt(bench.tools.workspace.name())
                .auto_shrink(false)
                .show(ui, |ui| self.side(ui, cx));
        });
        Panel::bottom("time").frame(theme::panel()).resizable(false).show(ui, |ui| self.time(ui, cx));
        Panel::left("scene").frame(theme::panel()).default_size(210.0).size_range(190.0..=480.0).show(ui, |ui| {
            states::show(ui, cx);
            self.tree.show(ui, cx);
        });
        let viewport =
            CentralPanel::no_frame().show(ui, |ui| viewport::show(ui, cx, self.picture, &mut self.held)).inner;
        self.viewport = Some(viewport);
        film::show(ui, cx, &mut self.shows_film, viewport.right_top() + egui::vec2(326.0, 4.0));
        self.timings.show(ui, cx, viewport);
        notices::show(ui, cx, viewport);
        questions::show(ui, cx, &mut self.typed_path);

        if !ui.input(|input| input.pointer.any_down()) {
            cx.send(Action::EndGesture);
        }
        std::mem::take(&mut cx.actions)
    }

    fn side(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        match cx.bench.tools.workspace {
            Workspace::Inspect => {
                inspector::show(ui, cx);
                keys::show(ui);
            }
            Workspace::Animate => {
                animate::show(ui, cx);
                self.library.show(ui, cx);
            }
            Workspace::Reach => reach::show(ui, cx),
            Workspace::Rig => rig::show(ui, cx),
        }
    }

    fn time(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let (scene, is_animating) = (&cx.bench.scene, cx.bench.tools.workspace == Workspace::Animate);
        let Some((_, state, controller)) = (if is_animating { scene.animated() } else { scene.controlled() }) else {
            ui.weak(if is_animating {
                "Pose a joint to start a clip, or play one from the library."
            } else {
                "Nothing plays here: no state has a controller and a clip."
            });
            return;
        };
        let clips = &scene.asset_of(state).character.clips;
        transport::show(ui, cx, state, controller, clips);
        if is_animating {
            key_bar::show(ui, cx, controller, clips);
            self.timeline.show(ui, cx, controller, clips);
        } else {
            scrubber::show(ui, cx, controller, clips);
            controllers::show(ui, cx);
        }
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
