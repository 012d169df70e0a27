//! The list of instances, which the window calls actors, or states if they are all of one character.

use egui::{Align, Atom, AtomExt, Button, Layout, RichText, ScrollArea, Sense, Ui, vec2};
use sinew_engine::PoseIndex;

use super::{Cx, place, theme, widgets};
use crate::compose::palette;
use crate::document::{
    Action, Driver, Instance, InstanceKey, Opening, PathRequest, Select, StageAction, Tool, Workspace,
};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (scene, placing) = (&cx.bench.scene, cx.bench.mode.placing);
    ui.horizontal(|ui| {
        // Under Graph, a state is something else.
        let are_actors = scene.assets.iter().count() > 1 || cx.bench.mode.workspace == Workspace::Graph;
        widgets::title(ui, if are_actors { "Actors" } else { "States" });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let menu = ui.menu_button("Add", |ui| {
                cx.item(ui, "With a controller", Action::AddInstance(Driver::Controller));
                if scene.character().graph.is_some() {
                    cx.item(ui, "With its graph", Action::AddInstance(Driver::Graph));
                }
                cx.item(ui, "With key poses", Action::AddInstance(Driver::Key(PoseIndex(1))));
                cx.item(ui, "With the base pose", Action::AddInstance(Driver::Base));
                ui.separator();
                cx.item(ui, "An actor or a prop from a file…", Action::ask(PathRequest::Open(Opening::Beside)));
            });
            menu.response.on_hover_text("Add a state of the selected character, or another file");
            let (button, tip) =
                (Button::new("Place").selected(placing.is_some()), "Move, turn or attach the selected actor");
            cx.explained(ui, button, "Place", tip, Action::Placing(placing.xor(Some(Tool::Move))));
        });
    });
    ScrollArea::vertical().id_salt("states").max_height(170.0).show(ui, |ui| {
        for (key, instance) in cx.bench.scene.stage.instances() {
            ui.push_id(key, |ui| row(ui, cx, key, instance));
        }
    });
    if scene.stage.instances().count() == 1 && scene.controlled().is_some() {
        let (name, tip) = ("Show base and key poses", "Add the two states that the controller's pose is made from");
        let button = Button::new(name).min_size(vec2(ui.available_width(), theme::ROW));
        cx.explained(ui, button, name, tip, Action::Stage(StageAction::LabStates));
    }
    let mut one_clock = scene.stage.one_clock;
    let tip = "Play, pause and scrub all the actors together";
    if scene.controllers().count() > 1 && ui.checkbox(&mut one_clock, "One clock").on_hover_text(tip).changed() {
        cx.send(Action::Stage(StageAction::OneClock(one_clock)));
    }
    if let Some(tool) = placing {
        place::show(ui, cx, tool);
    }
}

fn row(ui: &mut Ui, cx: &mut Cx<'_>, key: InstanceKey, instance: &Instance) {
    let scene = &cx.bench.scene;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let (dot, _) = ui.allocate_exact_size(vec2(10.0, theme::ROW), Sense::empty());
        ui.painter().circle_filled(dot.center(), 4.0, theme::color(palette::instance(instance.color_index)));
        let holder = instance.attachment.map(|to| format!("on {}", widgets::elide(&scene.stage[to.holder].name, 12)));
        let text =
            (instance.name.as_str().atom_shrink(true), Atom::grow(), RichText::new(holder.unwrap_or_default()).weak());
        let name = Button::selectable(key == scene.selected_key(), text).truncate();
        if ui.add_sized([ui.available_width() - 26.0, theme::ROW], name).accessible_name(&instance.name).clicked() {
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
