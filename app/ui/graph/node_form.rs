//! The form for the selected node.

use egui::Ui;
use glam::Vec3;
use sinew_engine::graph::{BlendNode, FootPlacement, LayerNode, NodeKind, OneShot, Value};

use super::fields::{self, ANY, CROSS, Names, SECONDS};
use super::{Editor, machine_form};
use crate::document::graph_names::{Named, rename};
use crate::document::graph_parts as parts;
use crate::ui::{Cx, widgets};

const VELOCITY: [&str; 2] =
    ["Velocity", "Root motion for a clip that was made in place, in m/s along the model's axes"];

pub(super) fn show(ui: &mut Ui, cx: &Cx<'_>, editor: &mut Editor, names: &Names) {
    let (graph, index) = (&mut editor.draft, editor.node);
    widgets::section(ui, parts::kind_name(&graph.nodes[index].kind));
    let old = graph.nodes[index].name.clone();
    if let Some(new) = fields::row(ui, "Name", |ui| fields::new_name(ui, "Node name", &old, &names.nodes)) {
        rename(graph, Named::Node, &old, &new);
    }
    match &mut graph.nodes[index].kind {
        NodeKind::Clip(clip) => {
            fields::name(ui, "Clip", &mut clip.clip, &names.clips);
            fields::value(ui, "Rate", &mut clip.rate, names);
            fields::optional_text(ui, "Sync group", &mut clip.sync);
            fields::vector(ui, VELOCITY, &mut clip.velocity, Vec3::ZERO);
            ui.checkbox(&mut clip.once, "Play once, and hold the last pose");
        }
        NodeKind::Blend(node) => blend(ui, node, names),
        NodeKind::Layer(node) => layer(ui, node, names),
        NodeKind::Machine(machine) => machine_form::machine(ui, machine, &old, names, &mut editor.subject),
        NodeKind::FootPlacement(node) => feet(ui, cx, node, names),
        NodeKind::LookAt(look) => {
            fields::name(ui, "Input", &mut look.input, &names.nodes);
            fields::name(ui, "Joint", &mut look.joint, &names.joints);
            fields::row(ui, "Shared by", |ui| {
                ui.add(widgets::steady(&mut look.joints, widgets::whole).range(1..=16).speed(0.05))
                    .accessible_name("Shared by");
                ui.weak("joints");
            });
            target(ui, &mut look.target, &mut look.weight, names);
        }
        NodeKind::Reach(reach) => {
            fields::name(ui, "Input", &mut reach.input, &names.nodes);
            limb(ui, ["Start", "Middle", "End"], &mut reach.joints, names);
            target(ui, &mut reach.target, &mut reach.weight, names);
        }
        _ => {}
    }
    ui.separator();
    ui.horizontal(|ui| {
        if ui.add_enabled(graph.output != old, egui::Button::new("Make it the output")).clicked() {
            graph.output = graph.nodes[index].name.clone();
        }
        if ui.button("Remove the node").clicked() {
            parts::remove_node(graph, index);
        }
    });
}

fn blend(ui: &mut Ui, blend: &mut BlendNode, names: &Names) {
    fields::value(ui, "First axis", &mut blend.x, names);
    let second = ["2D", "Blend along a second axis too"];
    fields::optional(ui, second, &mut blend.y, Value::default(), |ui, y| fields::source(ui, "Second axis", y, names));
    fields::value(ui, "Rate", &mut blend.rate, names);
    fields::optional_text(ui, "Sync group", &mut blend.sync);
    fields::row(ui, "Damping", |ui| {
        fields::number(ui, "Damping", &mut blend.damping, SECONDS);
        let tip = "Positions are in m/s, and the rate is adjusted to give that speed";
        ui.checkbox(&mut blend.ground_speed, "Ground speed").on_hover_text(tip);
    });
    widgets::section(ui, "Points");
    let axes = 1 + usize::from(blend.y.is_some());
    fields::each(ui, &mut blend.points, |ui, number, point| {
        let line = ui.horizontal(|ui| {
            let width = ui.available_width() - CROSS - 54.0 * axes as f32;
            fields::list(ui, &format!("Point {number}"), width, &mut point.clip, &names.clips);
            for (axis, position) in ["x", "y"].into_iter().zip(&mut point.position).take(axes) {
                fields::number(ui, &format!("Point {number} {axis}"), position, ANY);
            }
            fields::remove_button(ui, &format!("Remove point {number}"))
        });
        fields::vector(ui, VELOCITY, &mut point.velocity, Vec3::ZERO);
        line.inner
    });
    if ui.button("Add a point").clicked() {
        parts::add_point(blend, names.clips.first().cloned().unwrap_or_default());
    }
}

fn layer(ui: &mut Ui, layer: &mut LayerNode, names: &Names) {
    fields::name(ui, "Plays", &mut layer.layer, &names.nodes);
    fields::name(ui, "Over", &mut layer.base, &names.nodes);
    fields::value(ui, "Weight", &mut layer.weight, names);
    fields::optional_name(ui, ["Additive", "no: it overrides"], &mut layer.additive, &names.clips);
    let mut shot = OneShot::default();
    shot.trigger = names.parameters.last().cloned().unwrap_or_default();
    let labels = ["One-shot", "Play once each time that a trigger fires"];
    fields::optional(ui, labels, &mut layer.one_shot, shot, |ui, shot| {
        fields::list(ui, "Trigger", 110.0, &mut shot.trigger, &names.parameters);
        fields::numbers(ui, "Fade", ["in", "out"], &mut shot.fades, SECONDS);
    });
    let tip = "The layer then faces the way that it does alone, however the hips turn";
    ui.checkbox(&mut layer.model_space, "Blend in model space").on_hover_text(tip);
    widgets::hint(
        ui,
        "An additive layer adds its difference from the chosen clip's first frame. Paint the mask on the joints at the left.",
    );
}

fn feet(ui: &mut Ui, cx: &Cx<'_>, feet: &mut FootPlacement, names: &Names) {
    fields::name(ui, "Input", &mut feet.input, &names.nodes);
    fields::name(ui, "Pelvis", &mut feet.pelvis, &names.joints);
    fields::value(ui, "Weight", &mut feet.weight, names);
    let scene = &cx.bench.scene;
    fields::each(ui, &mut feet.legs, |ui, number, leg| {
        ui.separator();
        let heading = ui.horizontal(|ui| {
            widgets::title(ui, &format!("Leg {number}"));
            fields::remove_button(ui, &format!("Remove leg {number}"))
        });
        limb(ui, ["Hip", "Knee", "Ankle"], &mut leg.joints, names);
        fields::optional_name(ui, ["Toe", "none"], &mut leg.toe, &names.joints);
        fields::optional_text(ui, "Contact", &mut leg.contact);
        let heights = ["Heights", "Of the ankle and the toe, when the foot is flat"];
        fields::optional(ui, heights, &mut leg.heights, [0.0; 2], |ui, heights| {
            fields::numbers(ui, "Height of the", ["ankle", "toe"], heights, ANY);
        });
        let forward = scene.character().space.forward.value().vector();
        fields::vector(ui, ["Bend", "The way that the knee points, in the hip's frame"], &mut leg.bend, forward);
        heading.inner
    });
    if ui.button("Add a leg").on_hover_text("Its ankle is the selected joint").clicked() {
        feet.legs.push(parts::leg(scene.character().hierarchy(), scene.node()));
    }
}

fn limb(ui: &mut Ui, labels: [&str; 3], joints: &mut [String; 3], names: &Names) {
    labels.into_iter().zip(joints).for_each(|(label, joint)| fields::name(ui, label, joint, &names.joints));
}

fn target(ui: &mut Ui, target: &mut [Value; 3], weight: &mut Value, names: &Names) {
    for (label, value) in ["Target x", "Target y", "Target z"].into_iter().zip(target) {
        fields::value(ui, label, value, names);
    }
    fields::value(ui, "Weight", weight, names);
}
