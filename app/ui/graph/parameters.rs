//! The graph's parameters: their live values, and the form that defines them.

use egui::{Slider, Ui};
use sinew_engine::formats::printable;
use sinew_engine::graph::{Definition, NodeKind, Parameter, ParameterKind, Value};

use super::fields::{self, ANY, Names};
use crate::document::graph_names::{Named, rename, unused};
use crate::document::{Action, GraphAction};
use crate::ui::{Cx, theme, widgets};

const KINDS: [(ParameterKind, &str); 3] =
    [(ParameterKind::Float, "float"), (ParameterKind::Bool, "bool"), (ParameterKind::Trigger, "trigger")];

/// What a game would set. These are no edits.
pub(super) fn inputs(ui: &mut Ui, cx: &mut Cx<'_>) {
    let scene = &cx.bench.scene;
    let (Some(runner), Some(graph)) = (scene.selected().graph(), &scene.character().graph) else { return };
    let mut send = |name: &str, value| cx.send(Action::Graph(GraphAction::Input(name.to_owned(), value)));
    for Parameter { name, default, .. } in graph.parameters.iter().filter(|it| it.kind == ParameterKind::Float) {
        let (mut value, [least, most]) = (runner.input(name).unwrap_or(*default), range(graph, name));
        fields::row(ui, &printable(name), |ui| {
            ui.spacing_mut().slider_width = 150.0;
            let slider = Slider::new(&mut value, least..=most).clamping(egui::SliderClamping::Never).show_value(false);
            let slid = ui.add(slider).accessible_name(format!("Slide {}", printable(name))).changed();
            let field = widgets::steady(&mut value, widgets::hundredths).range(ANY).speed((most - least) / 300.0);
            if ui.add(field).accessible_name(format!("Set {}", printable(name))).changed() || slid {
                send(name, value);
            }
        });
    }
    ui.horizontal_wrapped(|ui| {
        for Parameter { name, kind, .. } in graph.parameters.iter().filter(|it| it.kind != ParameterKind::Float) {
            let (mut is_on, text) = (runner.input(name).is_some_and(|value| value != 0.0), printable(name));
            if *kind == ParameterKind::Bool {
                if ui.checkbox(&mut is_on, text).changed() {
                    send(name, f32::from(is_on));
                }
            } else if ui.button(format!("Fire {text}")).clicked() {
                send(name, 1.0);
            }
        }
    });
}

/// The positions of the points on each blend axis that a parameter steers.
pub(super) fn positions<'a>(graph: &'a Definition, name: &str) -> impl Iterator<Item = f32> + use<'a> {
    let wanted = Value::Parameter(name.to_owned());
    let blends =
        graph.nodes.iter().filter_map(|node| if let NodeKind::Blend(blend) = &node.kind { Some(blend) } else { None });
    let axes = blends.filter_map(move |blend| {
        Some((blend, [Some(&blend.x), blend.y.as_ref()].iter().position(|axis| *axis == Some(&wanted))?))
    });
    axes.flat_map(|(blend, axis)| blend.points.iter().map(move |point| point.position[axis]))
}

/// For a slider. Any value can still be typed.
fn range(graph: &Definition, name: &str) -> [f32; 2] {
    if graph.turn == Value::Parameter(name.to_owned()) {
        return [-180.0, 180.0];
    }
    positions(graph, name).fold([0.0, 1.0], |[least, most], at| [least.min(at), most.max(at)])
}

pub(super) fn form(ui: &mut Ui, cx: &mut Cx<'_>, graph: &mut Definition, names: &Names) {
    widgets::section(ui, "Parameters");
    let mut renamed = None;
    fields::each(ui, &mut graph.parameters, |ui, number, parameter| {
        let line = ui.horizontal(|ui| {
            let field =
                |ui: &mut Ui| fields::new_name(ui, &format!("Parameter {number}"), &parameter.name, &names.parameters);
            if let Some(new) = widgets::slot(ui, 126.0, egui::Align::Min, field) {
                renamed = Some((parameter.name.clone(), new));
            }
            let current = KINDS.iter().find(|(kind, _)| *kind == parameter.kind).map_or("", |(_, name)| name);
            let kinds = KINDS.map(|(kind, name)| (kind, name.to_owned()));
            parameter.kind =
                widgets::choice(ui, &format!("Kind {number}"), 76.0, current, kinds).unwrap_or(parameter.kind);
            widgets::slot(ui, 56.0, egui::Align::Min, |ui| {
                if parameter.kind != ParameterKind::Trigger {
                    fields::number(ui, &format!("Default {number}"), &mut parameter.default, ANY);
                }
            });
            fields::remove_button(ui, &format!("Remove parameter {number}"))
        });
        line.inner
    });
    renamed.into_iter().for_each(|(old, new)| rename(graph, Named::Parameter, &old, &new));
    if ui.button("Add a parameter").clicked() {
        graph.parameters.push(Parameter::new(unused("parameter", names.parameters.iter()), ParameterKind::Float));
    }
    widgets::section(ui, "The whole graph");
    fields::name(ui, "Output", &mut graph.output, &names.nodes);
    fields::value(ui, "Turn, °/s", &mut graph.turn, names);
    if ui.add(egui::Button::new(egui::RichText::new("Remove the graph").color(theme::BAD))).clicked() {
        cx.send(Action::Graph(GraphAction::Set(None)));
    }
}
