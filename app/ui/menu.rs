//! The menu bar.

use egui::{Align, Atom, Button, MenuBar, RichText, Ui};
use sinew_engine::formats::printable;

use super::{Cx, keys, theme, widgets};
use crate::document::{
    Action, BuiltIn, DisplaySettings, FileAction, Opening, PathRequest, Surface, Toggle, ViewAction, Workspace,
};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file(ui, cx));
        ui.menu_button("Edit", |ui| edit(ui, cx));
        ui.menu_button("View", |ui| view(ui, cx));
        ui.menu_button("Scenes", |ui| {
            for scene in BuiltIn::ALL {
                cx.item(ui, scene.name(), Action::File(FileAction::BuiltIn(scene)));
            }
        });
        let (name, tip) = ("Drive the demo", "Walk and run over ramps and steps, and watch the animation graph work");
        let demo = Button::new(RichText::new(name).color(theme::GOOD));
        cx.explained(ui, demo, name, tip, Action::File(FileAction::BuiltIn(BuiltIn::Drive)));
        ui.add_space(16.0);
        let scene = &cx.bench.scene;
        let (name, space) = (printable(&scene.character().name), scene.character().space);
        let doubt = |is_stated: bool| if is_stated { "" } else { " (guessed)" };
        let about = format!(
            "{name}{}   ·   up {}{}   ·   unit {}{}",
            if scene.has_unsaved_edits() { " (edited)" } else { "" },
            space.up.value(),
            doubt(space.up.stated().is_some()),
            space.unit.value(),
            doubt(space.unit.stated().is_some()),
        );
        widgets::cell(ui, ui.available_width() - 386.0, Align::Min, RichText::new(about).weak());
        ui.spacing_mut().item_spacing.x = 2.0;
        for workspace in Workspace::ALL {
            let tab = Button::selectable(
                cx.bench.mode.workspace == workspace,
                (Atom::grow(), workspace.name(), Atom::grow()),
            )
            .gap(0.0);
            cx.tool(ui, tab.min_size(egui::vec2(62.0, theme::ROW)), workspace.name(), Action::Workspace(workspace));
        }
    });
}

fn file(ui: &mut Ui, cx: &mut Cx<'_>) {
    cx.item(ui, "Open…", Action::ask(PathRequest::Open(Opening::Instead)));
    cx.item(ui, "Open beside…", Action::ask(PathRequest::Open(Opening::Beside)));
    ui.separator();
    cx.item(ui, "Save", Action::File(FileAction::Save));
    cx.item(ui, "Save as…", Action::ask(PathRequest::SaveAs));
    cx.item(ui, "Export the character alone…", Action::ask(PathRequest::Export("sinew")));
    cx.item(ui, "Export GLB…", Action::ask(PathRequest::Export("glb")));
    cx.item(ui, "Export BVH…", Action::ask(PathRequest::Export("bvh")));
    cx.item(ui, "Export a picture or video…", Action::Workspace(Workspace::Export));
    cx.item(ui, "Export a PNG of the window…", Action::ask(PathRequest::WindowPicture));
    ui.separator();
    cx.item(ui, "Quit", Action::File(FileAction::Quit));
}

fn edit(ui: &mut Ui, cx: &mut Cx<'_>) {
    let history = &cx.bench.scene.assets.history();
    for (verb, step, action) in
        [("Undo", history.next_undo(), Action::Undo), ("Redo", history.next_redo(), Action::Redo)]
    {
        let name = step.map_or(verb.to_owned(), |step| format!("{verb} {step}"));
        ui.add_enabled_ui(step.is_some(), |ui| cx.item(ui, &name, action));
    }
}

fn view(ui: &mut Ui, cx: &mut Cx<'_>) {
    cx.item(ui, "Frame all", Action::View(ViewAction::FrameAll));
    cx.item(ui, "Frame the selected state", Action::View(ViewAction::FrameSelected));
    ui.menu_button("Camera", |ui| super::viewport::menu::show(ui, cx));
    ui.separator();
    toggles(ui, cx, &Toggle::GENERAL);
    widgets::section(ui, "Meshes");
    ui.add_enabled_ui(cx.bench.scene.assets.has_meshes(), |ui| {
        toggles(ui, cx, &Toggle::OF_MESHES);
        ui.separator();
        surfaces(ui, cx);
    });
}

fn toggles(ui: &mut Ui, cx: &mut Cx<'_>, toggles: &[Toggle]) {
    for &toggle in toggles {
        let (action, mut is_on) = (Action::View(ViewAction::Toggle(toggle)), cx.bench.display().is_on(toggle));
        let key = RichText::new(keys::shortcut(&action).unwrap_or_default()).weak();
        if ui.checkbox(&mut is_on, (toggle.name(), Atom::grow(), key)).on_hover_text(toggle.about()).clicked() {
            cx.send(action);
        }
    }
}

/// The ways in which a mesh can be shown, to choose from.
pub(super) fn surfaces(ui: &mut Ui, cx: &mut Cx<'_>) {
    let display = cx.bench.view.display;
    for surface in Surface::ALL {
        if ui.radio(display.surface == surface, surface.name()).clicked() {
            cx.send(Action::View(ViewAction::Display(DisplaySettings { surface, ..display })));
        }
    }
}
