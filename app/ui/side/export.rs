//! The side panel for exporting a character, a picture or a video.

use egui::{Align, Button, Ui};

use crate::document::{Action, CameraMove, DisplaySettings, ExportSettings, MAX_SIDE, PathRequest, Toggle, ViewAction};
use crate::ui::Cx;
use crate::ui::widgets::{self, hundredths, row, steady, whole};

const NAME_WIDTH: f32 = 72.0;

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    widgets::title(ui, "The scene or the character");
    widgets::hint(
        ui,
        "A .sinew document keeps the whole scene, with the settings below. GLB and BVH hold the selected character, for other programs.",
    );
    let document = PathRequest::SaveAs;
    buttons(ui, cx, [("Document", document), ("GLB", PathRequest::Export("glb")), ("BVH", PathRequest::Export("bvh"))]);

    widgets::section(ui, "A picture or a video");
    widgets::hint(ui, "It shows what the viewport does from top to bottom, and more at the sides if it is wider.");
    let view = &cx.bench.view;
    let (mut export, mut display) = (view.export, view.display);
    frames(ui, &mut export, cx.bench.scene.film_duration());
    light(ui, &mut display);
    display.captions = export.captions;
    switches(ui, &mut display);
    export.captions = std::mem::replace(&mut display.captions, view.display.captions);
    cx.actions.extend((export != view.export).then_some(Action::View(ViewAction::Export(export))));
    cx.actions.extend((display != view.display).then_some(Action::View(ViewAction::Display(display))));
    ui.add_space(4.0);
    buttons(
        ui,
        cx,
        [("MP4", "mp4"), ("GIF", "gif"), ("PNG", "png")].map(|(name, kind)| (name, PathRequest::Render(kind))),
    );
}

fn buttons(ui: &mut Ui, cx: &mut Cx<'_>, formats: [(&str, PathRequest); 3]) {
    ui.horizontal(|ui| {
        for (name, request) in formats {
            let button = Button::new(format!("{name}…")).min_size(egui::vec2(99.0, 24.0));
            cx.tool(ui, button, &format!("Export as {name}"), Action::ask(request));
        }
    });
}

fn frames(ui: &mut Ui, export: &mut ExportSettings, duration: f64) {
    row(ui, NAME_WIDTH, "size", |ui| {
        let [width, height] = &mut export.size;
        ui.add(steady(width, whole).range(16..=MAX_SIDE)).accessible_name("Width");
        ui.weak("×");
        ui.add(steady(height, whole).range(16..=MAX_SIDE)).accessible_name("Height");
        ui.add(steady(&mut export.fps, hundredths).range(1.0..=240.0).suffix(" fps"))
            .accessible_name("Frames a second");
    });
    row(ui, NAME_WIDTH, "range", |ui| {
        let mut is_whole = export.range.is_none();
        ui.checkbox(&mut is_whole, "Whole clip");
        export.range = (!is_whole).then(|| export.range.unwrap_or([0.0, duration]));
        for (seconds, name) in export.range.iter_mut().flatten().zip(["From", "To"]) {
            ui.add(steady(seconds, hundredths).range(0.0..=duration).speed(0.02).suffix(" s")).accessible_name(name);
        }
    });
    row(ui, NAME_WIDTH, "camera", |ui| {
        for (camera, name, tip) in [
            (CameraMove::Current, "Current", "As in the viewport"),
            (CameraMove::Following, "Following", "Keeps up with the figure along the ground"),
            (CameraMove::Turntable, "Turntable", "Goes once round"),
        ] {
            widgets::option(ui, &mut export.camera, camera, name).on_hover_text(tip);
        }
    });
}

fn light(ui: &mut Ui, display: &mut DisplaySettings) {
    row(ui, NAME_WIDTH, "sun", |ui| {
        let [around, above] = &mut display.sun;
        ui.add(steady(around, whole).range(-180.0..=180.0).suffix("° round")).accessible_name("Sun round");
        ui.add(steady(above, whole).range(5.0..=90.0).suffix("° up")).accessible_name("Sun up");
        ui.color_edit_button_srgb(&mut display.sun_color).accessible_name("Sun colour");
    });
    row(ui, NAME_WIDTH, "background", |ui| {
        ui.color_edit_button_srgb(&mut display.background).accessible_name("Background colour")
    });
}

/// Those for any figure at the left, and those for meshes at the right.
fn switches(ui: &mut Ui, display: &mut DisplaySettings) {
    for (line, general) in Toggle::GENERAL.into_iter().enumerate() {
        row(ui, NAME_WIDTH, if line == 0 { "show" } else { "" }, |ui| {
            for &toggle in [&general].into_iter().chain(Toggle::OF_MESHES.get(line)) {
                let switch =
                    |ui: &mut Ui| ui.checkbox(display.switch(toggle), toggle.name()).on_hover_text(toggle.about());
                widgets::slot(ui, if toggle == general { 100.0 } else { 124.0 }, Align::Min, switch);
            }
        });
    }
}
