//! The menu bar.

use egui::{Align, Atom, Button, MenuBar, RichText, Ui};
use sinew_engine::formats::printable;

use super::{Cx, keys, theme, widgets};
use crate::document::{
    Action, BuiltIn, FileAction, Look, Opening, PathRequest, Surface, Toggle, ViewAction, Workspace,
};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, shows_film: &mut bool) {
    MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file(ui, cx, shows_film));
        ui.menu_button("Edit", |ui| edit(ui, cx));
        ui.menu_button("View", |ui| view(ui, cx));
        ui.menu_button("Scenes", |ui| {
            for scene in BuiltIn::ALL {
                cx.item(ui, scene.name(), Action::File(FileAction::BuiltIn(scene)));
            }
        });
        ui.add_space(16.0);
        let (scene, asset) = (&cx.bench.scene, cx.bench.scene.asset_of(cx.bench.scene.selected()));
        let (name, space) = (printable(&scene.character().name), scene.character().space);
        let doubt = |is_stated: bool| if is_stated { "" } else { " (guessed)" };
        let about = format!(
            "{name}{}   ·   up {}{}   ·   unit {}{}",
            if asset.has_unsaved_edits() { " (edited)" } else { "" },
            space.up.value(),
            doubt(space.up.stated().is_some()),
            space.unit.value(),
            doubt(space.unit.stated().is_some()),
        );
        widgets::cell(ui, ui.available_width() - 322.0, Align::Min, RichText::new(about).weak());
        for workspace in Workspace::ALL {
            let tab = Button::selectable(
                cx.bench.tools.workspace == workspace,
                (Atom::grow(), workspace.name(), Atom::grow()),
            );
            cx.tool(ui, tab.min_size(egui::vec2(73.0, theme::ROW)), workspace.name(), Action::Workspace(workspace));
        }
    });
}

fn file(ui: &mut Ui, cx: &mut Cx<'_>, shows_film: &mut bool) {
    let ask = |request| Action::File(FileAction::Ask(request));
    cx.item(ui, "Open…", ask(PathRequest::Open(Opening::Instead)));
    cx.item(ui, "Open beside…", ask(PathRequest::Open(Opening::Beside)));
    ui.separator();
    cx.item(ui, "Save", Action::File(FileAction::Save));
    cx.item(ui, "Save as…", ask(PathRequest::SaveAs(cx.bench.scene.selected().asset)));
    cx.item(ui, "Export GLB…", ask(PathRequest::Export("glb")));
    cx.item(ui, "Export BVH…", ask(PathRequest::Export("bvh")));
    *shows_film |= ui.button("Export a picture or video…").clicked();
    ui.separator();
    cx.item(ui, "Quit", Action::File(FileAction::Quit));
}

fn edit(ui: &mut Ui, cx: &mut Cx<'_>) {
    let history = &cx.bench.history;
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
    ui.separator();
    for toggle in Toggle::ALL {
        let action = Action::View(ViewAction::Toggle(toggle));
        let button = Button::selectable(cx.bench.look().is_on(toggle), toggle.name());
        if ui.add(button.shortcut_text(keys::shortcut(&action).unwrap_or_default())).clicked() {
            cx.send(action);
        }
    }
    ui.separator();
    let look = cx.bench.view.look;
    for surface in Surface::ALL {
        if ui.selectable_label(look.surface == surface, surface.name()).clicked() {
            cx.send(Action::View(ViewAction::Look(Look { surface, ..look })));
        }
    }
}
