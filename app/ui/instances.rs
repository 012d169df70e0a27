//! The list of instances, which the window calls states.

use egui::{Align, Button, Layout, ScrollArea, Sense, Ui, vec2};
use sinew_engine::PoseIndex;

use super::{Cx, theme, widgets};
use crate::compose::palette;
use crate::document::{Action, Driver, Instance, InstanceKey, Select};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    ui.horizontal(|ui| {
        widgets::title(ui, "States");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let menu = ui.menu_button("Add", |ui| {
                cx.item(ui, "With a controller", Action::AddInstance(Driver::Controller));
                cx.item(ui, "With key poses", Action::AddInstance(Driver::Key(PoseIndex(1))));
                cx.item(ui, "With the base pose", Action::AddInstance(Driver::Base));
            });
            menu.response.on_hover_text("Add a state of the selected character");
        });
    });
    ScrollArea::vertical().id_salt("states").max_height(170.0).show(ui, |ui| {
        for (key, instance) in cx.bench.scene.stage.instances() {
            ui.push_id(key, |ui| row(ui, cx, key, instance));
        }
    });
}

fn row(ui: &mut Ui, cx: &mut Cx<'_>, key: InstanceKey, instance: &Instance) {
    let scene = &cx.bench.scene;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let (dot, _) = ui.allocate_exact_size(vec2(10.0, theme::ROW), Sense::empty());
        ui.painter().circle_filled(dot.center(), 4.0, theme::color(palette::instance(instance.color_index)));
        let name =
            Button::selectable(key == scene.selected_key(), (instance.name.as_str(), egui::Atom::grow())).truncate();
        if ui.add_sized([ui.available_width() - 26.0, theme::ROW], name).clicked() {
            cx.send(Action::Select(Select::Instance(key)));
        }
        if scene.stage.instances().count() > 1 {
            let remove = Button::new("×").frame_when_inactive(false);
            cx.tool(ui, remove, &format!("Remove {}", instance.name), Action::RemoveInstance(key));
        }
    });
    if let Driver::Key(pose) = instance.driver {
        ui.horizontal(|ui| flipper(ui, cx, key, pose, scene.asset_of(instance).character.pool.pose_count() as u32));
    }
}

fn flipper(ui: &mut Ui, cx: &mut Cx<'_>, key: InstanceKey, pose: PoseIndex, count: u32) {
    let show = |pose: u32| Action::ShowPose(key, PoseIndex(pose % count));
    ui.add_space(19.0);
    cx.tool(ui, Button::new("⏴"), "Previous pose", show(pose.0 + count - 1));
    let mut typed = pose.0;
    if ui
        .add(widgets::steady(&mut typed, widgets::whole).range(0..=count - 1).speed(0.1))
        .accessible_name("Pose")
        .changed()
    {
        cx.send(show(typed));
    }
    cx.tool(ui, Button::new("⏵"), "Next pose", show(pose.0 + 1));
    ui.weak(if pose == PoseIndex::BASE { "base".to_owned() } else { format!("of {}", count - 1) });
}
