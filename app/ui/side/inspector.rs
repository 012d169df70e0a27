//! The selected node in every phase of the pipeline.

use egui::{Align, Label, RichText, Ui};
use glam::Vec3;
use sinew_engine::formats::printable;
use sinew_engine::{PoseIndex, SpatialPose};

use crate::compose::palette;
use crate::document::{Action, Edit, Scene, key_angles};
use crate::ui::widgets::{cell, number, number_field, slot};
use crate::ui::{Cx, theme};

const NAME_WIDTH: f32 = 73.0;
const NUMBER_WIDTH: f32 = 75.0;
const AXES: [&str; 3] = ["x", "y", "z"];

/// The selected node's name and place.
pub(super) fn heading(ui: &mut Ui, cx: &Cx<'_>) {
    let scene = &cx.bench.scene;
    let (node, pool) = (scene.node(), &scene.character().pool);
    let own = &pool.hierarchy()[node];
    ui.add(Label::new(RichText::new(printable(own.name())).heading().color(theme::ACCENT)).truncate());
    let parent = own.parent().map_or("a root".to_owned(), |parent| format!("parent {parent}"));
    let about = format!("node {node}, {parent}, order {}, in {}", pool.order(node), scene.selected().name);
    ui.add(Label::new(RichText::new(about).weak()).truncate());
}

/// The selected node in the sample pose. Of the angles that mean its turn, these look most like the key's.
pub(super) fn sampled(scene: &Scene) -> SpatialPose {
    let (state, node, pool) = (scene.selected(), scene.node(), &scene.character().pool);
    let (order, key, trs) = (pool.order(node), state.sample().current_pose(), state.pose.sample().trs(node));
    let near = key_angles(pool, key, node);
    let is_the_key = order.to_quat(near).abs_diff_eq(trs.rotation, 1e-6);
    let orientation = if is_the_key { near } else { order.to_angles_near(trs.rotation, near) };
    SpatialPose { orientation, ..SpatialPose::from_trs(trs, order) }
}

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let scene = &cx.bench.scene;
    let (state, node) = (scene.selected(), scene.node());
    let (order, sample) = (scene.character().pool.order(node), state.sample());
    heading(ui, cx);
    ui.spacing_mut().item_spacing = egui::vec2(4.0, 1.0);
    ui.horizontal(|ui| {
        let units = format!("degrees, {}", scene.character().space.unit.value());
        cell(ui, NAME_WIDTH, Align::Min, RichText::new(units).small().weak());
        for (axis, color) in AXES.into_iter().zip(palette::AXES) {
            column(ui, RichText::new(axis).monospace().color(theme::color(color)));
        }
    });
    base(ui, cx);
    let (key, next) = (sample.current_pose(), sample.next_pose());
    if key == PoseIndex::BASE {
        fixed(ui, "Key", "identity", SpatialPose::IDENTITY);
    } else {
        editable(ui, cx, "Key", &format!("pose {key}, a change from the base"), key);
    }

    let how = if key == next {
        "the key itself".to_owned()
    } else {
        format!("{}, pose {key} to {next} at {:.2}", sample.interpolation(), sample.parameter())
    };
    fixed(ui, "Sample", &how, sampled(scene));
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
    ui.spacing_mut().item_spacing = egui::vec2(4.0, 1.0);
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

pub(super) fn base(ui: &mut Ui, cx: &mut Cx<'_>) {
    editable(ui, cx, "Base", "the rest pose, from the parent", PoseIndex::BASE);
}

fn editable(ui: &mut Ui, cx: &mut Cx<'_>, name: &str, about: &str, pose: PoseIndex) {
    let scene = &cx.bench.scene;
    let old = scene.character().pool.get(pose, scene.node());
    let mut new = old;
    ui.push_id(pose, |ui| fields(ui, cx, name, about, &mut new));
    if new != old {
        cx.send(Action::Edit(Edit::Node(pose, scene.node(), new)));
    }
}

/// Nine numbers of the selected node, to drag or to type.
pub(super) fn fields(ui: &mut Ui, cx: &Cx<'_>, name: &str, about: &str, pose: &mut SpatialPose) {
    let scene = &cx.bench.scene;
    // A drag across the panel moves a node about the figure's height, whatever the unit.
    let length_speed = scene.object_size(scene.selected()) / 400.0;
    phase(ui, name, about, pose, |ui, name, value| {
        let speed = [("orientation", 0.5), ("scale", 0.005)].into_iter().find(|(part, _)| name.contains(part));
        let speed = speed.map_or(length_speed, |(_, speed)| speed);
        // With the node in its id, a half-typed number cannot land on another.
        ui.push_id((&name, scene.node()), |ui| number_field(ui, &name, NUMBER_WIDTH, speed, value));
    });
}
