//! The selected node in every phase of the pipeline.

use egui::{Align, DragValue, Label, RichText, Ui};
use glam::Vec3;
use sinew_engine::formats::printable;
use sinew_engine::{PoseIndex, SpatialPose};

use super::widgets::{cell, number, slot};
use super::{Cx, theme};
use crate::compose::palette;
use crate::document::{Action, Edit};

const NAME_WIDTH: f32 = 73.0;
const NUMBER_WIDTH: f32 = 75.0;
const AXES: [&str; 3] = ["x", "y", "z"];

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let scene = &cx.bench.scene;
    let (state, node, pool) = (scene.selected(), scene.node(), &scene.character().pool);
    let (order, sample) = (pool.order(node), state.sample());
    let own = &pool.hierarchy()[node];
    ui.add(Label::new(RichText::new(printable(own.name())).heading().color(theme::ACCENT)).truncate());
    let parent = own.parent().map_or("a root".to_owned(), |parent| format!("parent {parent}"));
    ui.add(
        Label::new(RichText::new(format!("node {node}, {parent}, order {order}, in {}", state.name)).weak()).truncate(),
    );

    ui.spacing_mut().item_spacing = egui::vec2(4.0, 1.0);
    ui.horizontal(|ui| {
        ui.add_space(NAME_WIDTH + 4.0);
        for (axis, color) in AXES.into_iter().zip(palette::AXES) {
            column(ui, RichText::new(axis).monospace().color(theme::color(color)));
        }
    });
    editable(ui, cx, "Base", "the rest pose, from the parent", PoseIndex::BASE);
    if sample.from() == PoseIndex::BASE {
        fixed(ui, "Key", "identity", SpatialPose::IDENTITY);
    } else {
        editable(ui, cx, "Key", &format!("pose {}, a change from the base", sample.from()), sample.from());
    }

    let how = if sample.from() == sample.to() {
        "the key itself".to_owned()
    } else {
        format!("{}, pose {} to {} at {:.2}", sample.interpolation(), sample.from(), sample.to(), sample.parameter())
    };
    // Of the angles that mean the same turn, show those that look like the key's.
    let near = if sample.from() == PoseIndex::BASE { Vec3::ZERO } else { pool.get(sample.from(), node).orientation };
    let sampled = state.pose.sample().trs(node);
    let orientation = order.to_angles_near(sampled.rotation, near);
    fixed(ui, "Sample", &how, SpatialPose { orientation, ..SpatialPose::from_trs(sampled, order) });
    fixed(ui, "Local", "base and sample, concatenated", state.pose.local().get(node, order));
    let object = SpatialPose::from_transform(state.pose.object()[node.get()].to_mat4(), order);
    fixed(ui, "Object", "parent's object × local", object);
    ui.add_space(4.0);
}

/// Text that ends where the digits of a field do.
fn column(ui: &mut Ui, text: RichText) -> egui::Response {
    slot(ui, NUMBER_WIDTH, Align::Max, |ui| {
        ui.add_space(ui.spacing().button_padding.x);
        ui.label(text)
    })
}

fn parts(pose: &mut SpatialPose) -> [(&'static str, &mut Vec3); 3] {
    [("orientation", &mut pose.orientation), ("scale", &mut pose.scale), ("translation", &mut pose.translation)]
}

/// A phase's heading, then `field` for each of its nine numbers, which is told the number's name.
fn phase(
    ui: &mut Ui,
    name: &str,
    about: &str,
    pose: &mut SpatialPose,
    mut field: impl FnMut(&mut Ui, String, &mut f32),
) {
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        cell(ui, NAME_WIDTH, Align::Min, RichText::new(name).color(egui::Color32::WHITE));
        ui.add(Label::new(RichText::new(about).small().weak()).truncate());
    });
    for (part, values) in parts(pose) {
        ui.horizontal(|ui| {
            cell(ui, NAME_WIDTH, Align::Min, RichText::new(format!("  {part}")).weak());
            for (axis, value) in AXES.into_iter().zip(values.as_mut()) {
                field(ui, format!("{name} {part} {axis}"), value);
            }
        });
    }
}

fn fixed(ui: &mut Ui, name: &str, about: &str, mut pose: SpatialPose) {
    phase(ui, name, about, &mut pose, |ui, name, value| {
        let text = number(f64::from(*value));
        let shown = column(ui, RichText::new(&text).monospace());
        shown.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, format!("{name}: {text}")));
    });
}

fn editable(ui: &mut Ui, cx: &mut Cx<'_>, name: &str, about: &str, pose: PoseIndex) {
    let scene = &cx.bench.scene;
    let old = scene.character().pool.get(pose, scene.node());
    let state = scene.selected();
    // A drag across the panel moves a node about the figure's height, whatever the unit.
    let length_speed = scene.asset_of(state).stage.size / state.placement.x_axis.length() / 400.0;
    let mut new = old;
    phase(ui, name, about, &mut new, |ui, name, value| {
        let speed = [("orientation", 0.5), ("scale", 0.005)].into_iter().find(|(part, _)| name.contains(part));
        let drag = DragValue::new(value)
            .speed(speed.map_or(length_speed, |(_, speed)| speed))
            .custom_formatter(|value, _| format!("{:>9}", number(value)))
            .update_while_editing(false);
        // With the pose and node in its id, a half-typed number cannot land on another.
        ui.push_id((&name, pose, scene.node()), |ui| {
            ui.add_sized([NUMBER_WIDTH, theme::ROW], drag).accessible_name(&name)
        });
    });
    if new != old {
        cx.send(Action::Edit(Edit::Node(pose, scene.node(), new)));
    }
}
