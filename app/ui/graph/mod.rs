//! The Graph tab. Its panels edit a draft of the selected character's graph, which is sent once if it differs.

mod blend_plot;
mod diagram;
pub(super) mod drive;
mod fields;
mod machine_form;
mod make;
mod mask;
mod node_form;
mod node_list;
mod parameters;
pub(super) mod recorder;
mod text;

use std::sync::Arc;

use egui::{Align, Layout, RichText, Ui, UiBuilder, vec2};
use sinew_engine::formats::printable;
use sinew_engine::graph::{Definition, NodeKind};

use super::{Cx, theme, widgets};
use crate::document::{Action, AssetKey, GraphAction, Runner};

/// In points: the node list, and the table of clips.
const LIST_WIDTH: f32 = 170.0;
const CLIPS_WIDTH: f32 = 250.0;

/// What the form at the right edits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Subject {
    #[default]
    Node,
    State(usize),
    Transition(usize),
    Parameters,
    Make,
}

#[derive(Default)]
pub(super) struct Editor {
    draft: Definition,
    asset: AssetKey,
    /// The selected node.
    node: usize,
    subject: Subject,
    shows_text: bool,
    shows_node_pose: bool,
    diagram: diagram::Diagram,
    plot: blend_plot::BlendPlot,
    brush: mask::Brush,
    make: make::Make,
    text: text::TextForm,
}

impl Editor {
    /// Call before the panels.
    pub fn begin(&mut self, cx: &Cx<'_>) {
        let (scene, had_nodes) = (&cx.bench.scene, !self.draft.nodes.is_empty());
        let is_new = self.asset != scene.selected().asset;
        let graph = scene.character().graph.as_deref().cloned().unwrap_or_default();
        if is_new {
            *self = Self { asset: scene.selected().asset, ..Self::default() };
        }
        self.draft = graph;
        if is_new || !had_nodes || self.node >= self.draft.nodes.len() || self.make.has_finished(cx) {
            let machine = self.draft.nodes.iter().rposition(|node| matches!(node.kind, NodeKind::Machine(_)));
            self.select(machine.unwrap_or(0));
        }
    }

    /// Call after the panels.
    pub fn end(&mut self, cx: &mut Cx<'_>) {
        let scene = &cx.bench.scene;
        if self.draft != *scene.character().graph.as_deref().unwrap_or(&Definition::default()) {
            // First, while the character that it is a draft of is still the selected one.
            cx.actions.insert(0, Action::Graph(GraphAction::Set(Some(Arc::new(self.draft.clone())))));
        }
        let node = self.draft.nodes.get(self.node).filter(|_| self.shows_node_pose).map(|node| node.name.clone());
        if scene.selected().graph().is_some_and(|runner| runner.shown_node != node) {
            cx.send(Action::Graph(GraphAction::ShowNode(node)));
        }
    }

    fn select(&mut self, node: usize) {
        (self.node, self.subject) = (node, Subject::Node);
    }

    /// Draws the mask in place of the tree, if a layer is selected. Returns whether it did.
    pub fn mask(&mut self, ui: &mut Ui, cx: &Cx<'_>) -> bool {
        let Some(NodeKind::Layer(layer)) = self.draft.nodes.get_mut(self.node).map(|node| &mut node.kind) else {
            return false;
        };
        self.brush.show(ui, &mut layer.mask, cx.bench.scene.character().hierarchy());
        true
    }

    pub fn side(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let scene = &cx.bench.scene;
        if scene.character().graph.is_none() {
            widgets::hint(ui, "This character has no graph yet. Make a controller, or add nodes below the picture.");
            return self.make.show(ui, cx);
        }
        drive::controls(ui, cx);
        parameters::inputs(ui, cx);
        let names = fields::Names::of(&self.draft, scene.character());
        match self.subject {
            Subject::Make => self.make.show(ui, cx),
            Subject::Parameters => parameters::form(ui, cx, &mut self.draft, &names),
            _ if self.node >= self.draft.nodes.len() => {}
            _ => {
                ui.push_id(self.node, |ui| self.form(ui, cx, &names));
            }
        }
    }

    fn form(&mut self, ui: &mut Ui, cx: &Cx<'_>, names: &fields::Names) {
        match (self.subject, &mut self.draft.nodes[self.node].kind) {
            (Subject::State(index), NodeKind::Machine(machine)) if index < machine.states.len() => {
                machine_form::state(ui, machine, index, names, &mut self.subject);
            }
            (Subject::Transition(index), NodeKind::Machine(machine)) if index < machine.transitions.len() => {
                machine_form::transition(ui, machine, index, names, &mut self.subject);
            }
            _ => node_form::show(ui, cx, self, names),
        }
    }

    /// The recorder, and under it the nodes, the selected one's picture and the clips that are playing.
    pub fn bottom(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let runner = cx.bench.scene.selected().graph();
        ui.horizontal(|ui| match runner {
            Some(runner) => match runner.error() {
                Some(error) => {
                    let text = RichText::new(format!("The graph cannot run: {}", printable(error))).color(theme::BAD);
                    widgets::cell(ui, ui.available_width(), Align::Min, text);
                }
                None => recorder::transport(ui, cx, runner),
            },
            None => _ = ui.weak("No graph is running on this actor."),
        });
        let (_, whole) = ui.allocate_space(vec2(ui.available_width(), (0.34 * ui.content_rect().height()).round()));
        let (list, rest) = whole.split_left_right_at_x(whole.left() + LIST_WIDTH);
        let rest = rest.with_min_x(rest.left() + 8.0);
        let (picture, clips) = rest.split_left_right_at_x((rest.right() - CLIPS_WIDTH).max(rest.center().x));
        let mut part = |rect, salt: &str| {
            ui.new_child(UiBuilder::new().id_salt(salt).max_rect(rect).layout(Layout::top_down(Align::Min)))
        };
        node_list::show(&mut part(list, "nodes"), cx, self);
        if self.shows_text {
            return self.text.show(&mut part(rest, "text"), &mut self.draft, cx.bench.scene.character());
        }
        self.picture(&mut part(picture, "picture"), cx, runner);
        recorder::clips(&mut part(clips.with_min_x(clips.left() + 10.0), "clips"), cx);
    }

    fn picture(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, runner: Option<&Runner>) {
        ui.painter().rect_filled(ui.max_rect(), 4.0, theme::WELL);
        let Some(node) = self.draft.nodes.get_mut(self.node) else { return };
        match &mut node.kind {
            NodeKind::Machine(machine) => {
                if let Some(opened) = self.diagram.show(ui, (&node.name, machine), runner, &mut self.subject)
                    && let Some(index) = self.draft.nodes.iter().position(|node| node.name == opened)
                {
                    self.select(index);
                }
            }
            NodeKind::Blend(blend) => self.plot.show(ui, cx, &node.name, blend),
            _ => {
                if let Some(index) = diagram::flow(ui, &self.draft, self.node, runner) {
                    self.select(index);
                }
            }
        }
    }
}
