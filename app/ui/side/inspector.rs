//! The selected node in every phase of the pipeline.

use egui::text::LayoutJob;
use egui::{Align, Label, RichText, Role, Sides, TextFormat, TextStyle, Ui, WidgetInfo};
use glam::Vec3;
use sinew_engine::formats::printable;
use sinew_engine::{Channels, PoseIndex, SpatialPose};

use super::matrices;
use crate::compose::palette;
use crate::compose::short_names;
use crate::document::{Action, Edit, Scene, key_angles};
use crate::ui::names;
use crate::ui::widgets::{cell, number, number_field, option, slot};
use crate::ui::{Cx, theme};

const NAME_WIDTH: f32 = 73.0;
const NUMBER_WIDTH: f32 = 75.0;
const AXES: [&str; 3] = ["x", "y", "z"];

/// The selected node's name, indices, Euler order and channels. `beside` adds to the right of the name.
pub(super) fn heading(ui: &mut Ui, scene: &Scene, beside: impl FnOnce(&mut Ui)) {
    let (node, pool) = (scene.node(), &scene.character().pool);
    let own = &pool.hierarchy()[node];
    let whole = printable(own.name());
    let name = |ui: &mut Ui| {
        let fitted = |name: &str| names::fitted(ui, name, egui::TextStyle::Heading, ui.available_width());
        let text = if fitted(&whole) == whole { whole.clone() } else { fitted(&short_names(pool.hierarchy())(node)) };
        let label = Label::new(RichText::new(text).heading().color(theme::ACCENT)).truncate();
        ui.add(label).on_hover_text(&whole);
    };
    Sides::new().shrink_left().show(ui, name, beside);
    let parent = own.parent().map_or("a root".to_owned(), |parent| format!("parent {parent}"));
    let about = Label::new(RichText::new(format!("node {node}, {parent}, {}", pool.order(node))).weak()).truncate();
    Sides::new().shrink_left().height(15.0).show(ui, |ui| ui.add(about), |ui| channels(ui, scene));
}

/// The selected node in the sample pose. Of the equivalent Euler angles, these are nearest the key's.
pub(super) fn sampled(scene: &Scene) -> SpatialPose {
    let (instance, node, pool) = (scene.selected(), scene.node(), &scene.character().pool);
    let (order, key, trs) = (pool.order(node), instance.sample().current_pose(), instance.pose.sample().trs(node));
    let near = key_angles(pool, key, node);
    let is_the_key = order.to_quat(near).abs_diff_eq(trs.rotation, 1e-6);
    let orientation = if is_the_key { near } else { order.to_angles_near(trs.rotation, near) };
    SpatialPose { orientation, ..SpatialPose::from_trs(trs, order) }
}

#[derive(Default)]
pub(super) struct Inspector {
    shows_matrices: bool,
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        heading(ui, &cx.bench.scene, |ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            option(ui, &mut self.shows_matrices, true, "Matrices").on_hover_text("Convert and forward kinematics");
            option(ui, &mut self.shows_matrices, false, "Poses").on_hover_text("Interpolate and concatenate");
        });
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 1.0);
        if self.shows_matrices {
            matrices::show(ui, &cx.bench.scene)
        } else {
            poses(ui, cx)
        }
        ui.add_space(4.0);
    }
}

/// The nine channel flags, with those that the node uses lit.
fn channels(ui: &mut Ui, scene: &Scene) {
    let used: Vec<_> = scene.character().pool.channels(scene.node()).names().collect();
    let mut text = LayoutJob::default();
    for name in (Channels::ROTATION | Channels::SCALE | Channels::TRANSLATION).names() {
        let color = if used.contains(&name) { theme::ACCENT } else { theme::RULE.lerp_to_gamma(theme::DIM, 0.35) };
        text.append(name, 4.0, TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), color));
    }
    let label = ui.label(text).on_hover_text("The channels that its key poses use: rotation, scale and translation");
    label.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Channels: {}", used.join(" "))));
}

fn poses(ui: &mut Ui, cx: &mut Cx<'_>) {
    let scene = &cx.bench.scene;
    let (instance, node) = (scene.selected(), scene.node());
    let (order, sample) = (scene.character().pool.order(node), instance.sample());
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

    let how = if instance.graph().is_some() {
        "the graph's blend of clips".to_owned()
    } else if key == next {
        "the key itself".to_owned()
    } else {
        format!("{}, pose {key} to {next} at {:.2}", sample.interpolation(), sample.parameter())
    };
    fixed(ui, "Sample", &how, sampled(scene));
    fixed(ui, "Local", "base and sample, concatenated", instance.pose.local().get(node, order));
    let object = SpatialPose::from_transform(instance.pose.object()[node.get()].to_mat4(), order);
    fixed(ui, "Object", "model space: parent's object × local", object);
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
        shown.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{name}: {text}")));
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
    let length_speed = scene.model_size(scene.selected()) / 400.0;
    phase(ui, name, about, pose, |ui, name, value| {
        let speed = [("orientation", 0.5), ("scale", 0.005)].into_iter().find(|(part, _)| name.contains(part));
        let speed = speed.map_or(length_speed, |(_, speed)| speed);
        // With the node in its id, a half-typed number cannot land on another.
        ui.push_id((&name, scene.node()), |ui| number_field(ui, &name, NUMBER_WIDTH, speed, value));
    });
}
