//! The side panel for making a skeleton and binding a mesh to it.

use egui::{Button, Ui};
use sinew_engine::bind::Weights;
use sinew_engine::{Axis, Character, Known, NodeIndex, Unit};

use crate::compose::short_names;
use crate::document::{Action, PathRequest, RigAction, RigClick, Toggle, ViewAction};
use crate::ui::widgets::{self, choice, name_field};
use crate::ui::{Cx, menu};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let has_mesh = !cx.bench.scene.character().meshes.is_empty();
    let button = |ui: &mut Ui, cx: &mut Cx<'_>, text, action| cx.tool(ui, Button::new(text), text, Action::Rig(action));
    if has_mesh || cx.bench.mode.is_painting() {
        let mut tools = cx.bench.mode.tools;
        ui.horizontal(|ui| {
            widgets::option(ui, &mut tools.brush.is_on, false, "Build and bind");
            widgets::option(ui, &mut tools.brush.is_on, true, "Paint weights");
        });
        cx.set_tools(tools);
        ui.separator();
    }
    if cx.bench.mode.is_painting() {
        return super::brush::show(ui, cx);
    }
    if !has_mesh {
        widgets::hint(
            ui,
            "This character has no mesh, so only its skeleton can be edited. To rig a mesh, open one, or choose Scenes > A bare mesh, to rig.",
        );
        ui.separator();
    }
    widgets::title(ui, "1. Stand it up");
    widgets::hint(ui, "The figure should be upright and face you.");
    ui.horizontal(|ui| space(ui, cx));

    widgets::section(ui, "2. Give it a skeleton");
    ui.add_enabled_ui(has_mesh, |ui| {
        ui.horizontal(|ui| {
            button(ui, cx, "Fit a humanoid", RigAction::Template);
            cx.tool(
                ui,
                Button::new("From a file…"),
                "Bind to the skeleton in a file",
                Action::ask(PathRequest::Skeleton),
            );
        });
    });
    widgets::hint(ui, "Both replace the skeleton and its clips. To adjust it, or to build one joint by joint:");
    joint(ui, cx, has_mesh);
    ui.horizontal(|ui| {
        button(ui, cx, "Mirror to the other side", RigAction::Mirror);
        button(ui, cx, "Delete the joint", RigAction::Delete);
    });

    widgets::section(ui, "3. Bind the mesh");
    ui.add_enabled_ui(has_mesh, |ui| {
        ui.horizontal(|ui| {
            button(ui, cx, "Bind smoothly", RigAction::Bind(Weights::Smooth));
            button(ui, cx, "Bind to the nearest bone", RigAction::Bind(Weights::Nearest));
        });
    });
    if has_mesh {
        widgets::hint(ui, binding(cx.bench.scene.character()));
    }

    widgets::section(ui, "4. Check it");
    ui.add_enabled_ui(has_mesh, |ui| menu::surfaces(ui, cx));
    let frames = Toggle::BoneFrames;
    if ui.checkbox(&mut cx.bench.display().is_on(frames), "Bone frames: u red, v green, w blue").clicked() {
        cx.send(Action::View(ViewAction::Toggle(frames)));
    }
}

/// Whether the meshes are bound yet, and what comes next.
fn binding(character: &Character) -> &'static str {
    let mut joints = character.meshes.iter().flat_map(|mesh| mesh.skin().bones()).map(|bone| bone.node);
    let first = joints.next();
    if joints.all(|joint| Some(joint) == first) {
        "Not bound yet: the whole mesh follows one joint."
    } else {
        "It is bound, so it can be moved under Animate or IK. Bind it again after changing the skeleton."
    }
}

fn space(ui: &mut Ui, cx: &mut Cx<'_>) {
    let old = cx.bench.scene.character().space;
    let mut new = old;
    for (name, axis) in [("Up", &mut new.up), ("Forward", &mut new.forward)] {
        ui.weak(name.to_lowercase());
        let picked = choice(
            ui,
            &format!("{name} axis"),
            54.0,
            &axis.value().to_string(),
            Axis::ALL.map(|axis| (axis, axis.to_string())),
        );
        *axis = picked.map_or(*axis, Known::Stated);
    }
    ui.weak("unit");
    let units =
        [Unit::METRE, Unit::CENTIMETRE, Unit::MILLIMETRE, Unit::INCH, Unit::CMU].map(|unit| (unit, unit.to_string()));
    new.unit = choice(ui, "Unit of length", 62.0, &old.unit.value().to_string(), units).map_or(old.unit, Known::Stated);
    if new != old {
        cx.send(Action::Rig(RigAction::Space(new)));
    }
}

fn joint(ui: &mut Ui, cx: &mut Cx<'_>, has_mesh: bool) {
    let (hierarchy, node) = (cx.bench.scene.character().hierarchy(), cx.bench.scene.node());
    let mut tools = cx.bench.mode.tools;
    ui.radio_value(&mut tools.rig_click, RigClick::Select, "A click selects; drag the handle to move");
    ui.add_enabled_ui(has_mesh, |ui| {
        ui.radio_value(&mut tools.rig_click, RigClick::AddChild, "A click adds a child, inside the limb");
        ui.radio_value(&mut tools.rig_click, RigClick::Place, "A click moves the joint there, inside the limb");
    });
    ui.checkbox(&mut tools.children_follow, "Children follow a dragged joint");
    cx.set_tools(tools);

    widgets::row(ui, 44.0, "name", |ui| {
        if let Some(name) = name_field(ui, "Joint name", hierarchy[node].name(), node) {
            cx.send(Action::Rig(RigAction::Rename(name)));
        }
    });
    widgets::row(ui, 44.0, "parent", |ui| {
        let name = short_names(hierarchy);
        let text = |parent: Option<NodeIndex>| parent.map_or("(none)".to_owned(), &name);
        let parents = [None].into_iter().chain(hierarchy.depth_first().map(Some)).map(|parent| (parent, text(parent)));
        if let Some(parent) = choice(ui, "Joint parent", 258.0, &text(hierarchy[node].parent()), parents) {
            cx.send(Action::Rig(RigAction::Reparent(parent)));
        }
    });
}
