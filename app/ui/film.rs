//! The window that sets up a picture or a video.

use egui::{Button, Context, DragValue, Grid, Ui, Window};

use super::widgets::{hundredths, steady};
use super::{Cx, widgets};
use crate::document::{Action, CameraMove, FileAction, Film, Look, MAX_SIDE, PathRequest, Toggle, ViewAction};

pub(super) fn show(context: &Context, cx: &mut Cx<'_>, is_open: &mut bool, corner: egui::Pos2) {
    let window = Window::new("Pictures and video").open(is_open).collapsible(false).resizable(false);
    window.pivot(egui::Align2::RIGHT_TOP).default_pos(corner).show(context, |ui| {
        ui.set_width(306.0);
        let view = &cx.bench.view;
        let (mut film, mut look) = (view.film, view.look);
        Grid::new("film").num_columns(2).show(ui, |ui| {
            frames(ui, &mut film, cx.bench.scene.duration());
            light(ui, &mut look);
        });
        ui.horizontal_wrapped(|ui| {
            for toggle in Toggle::ALL {
                ui.checkbox(look.switch(toggle), toggle.name());
            }
        });
        cx.actions.extend((film != view.film).then_some(Action::View(ViewAction::Film(film))));
        cx.actions.extend((look != view.look).then_some(Action::View(ViewAction::Look(look))));
        widgets::hint(
            ui,
            "The picture has the viewport's camera and height of view. Saving the document keeps all this.",
        );
        ui.separator();
        ui.horizontal(|ui| {
            for (name, request) in [
                ("MP4…", PathRequest::Film("mp4")),
                ("GIF…", PathRequest::Film("gif")),
                ("PNG…", PathRequest::Film("png")),
                ("PNG of the window…", PathRequest::WindowPicture),
            ] {
                cx.tool(ui, Button::new(name), &format!("Export {name}"), Action::File(FileAction::Ask(request)));
            }
        });
    });
    // It should not be in its own picture.
    *is_open &= cx.bench.files.request != Some(PathRequest::WindowPicture);
}

fn row(ui: &mut Ui, name: &str, fill: impl FnOnce(&mut Ui)) {
    ui.weak(name);
    ui.horizontal(fill);
    ui.end_row();
}

fn frames(ui: &mut Ui, film: &mut Film, duration: f64) {
    row(ui, "size", |ui| {
        for (side, name) in film.size.iter_mut().zip(["Width", "Height"]) {
            ui.add(
                DragValue::new(side).range(16..=MAX_SIDE).clamp_existing_to_range(false).update_while_editing(false),
            )
            .accessible_name(name);
        }
        ui.add(steady(&mut film.fps, hundredths).range(1.0..=240.0).suffix(" fps")).accessible_name("Frames a second");
    });
    row(ui, "range", |ui| {
        let mut is_whole = film.range.is_none();
        ui.checkbox(&mut is_whole, "Whole clip");
        film.range = (!is_whole).then(|| film.range.unwrap_or([0.0, duration]));
        for (seconds, name) in film.range.iter_mut().flatten().zip(["From", "To"]) {
            ui.add(steady(seconds, hundredths).range(0.0..=duration).speed(0.02).suffix(" s")).accessible_name(name);
        }
    });
    row(ui, "camera", |ui| {
        for (camera, name) in [
            (CameraMove::Current, "Current"),
            (CameraMove::Following, "Following"),
            (CameraMove::Turntable, "Turntable"),
        ] {
            ui.selectable_value(&mut film.camera, camera, name);
        }
    });
}

fn light(ui: &mut Ui, look: &mut Look) {
    row(ui, "sun", |ui| {
        let [around, above] = &mut look.sun;
        ui.add(DragValue::new(around).range(-180.0..=180.0).suffix("° round")).accessible_name("Sun round");
        ui.add(DragValue::new(above).range(5.0..=90.0).clamp_existing_to_range(false).suffix("° up"))
            .accessible_name("Sun up");
        ui.color_edit_button_srgb(&mut look.sun_color).accessible_name("Sun colour");
    });
    row(ui, "background", |ui| {
        drop(ui.color_edit_button_srgb(&mut look.background).accessible_name("Background colour"))
    });
}
