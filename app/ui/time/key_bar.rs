//! The buttons over the timeline.

use egui::{Button, Ui};
use sinew_engine::{ClipController, ClipPool, Interpolation};

use crate::document::{Action, ExportSettings, Playback, PoseAction, SAME_KEY, TimelineAction, ViewAction, key_times};
use crate::ui::Cx;
use crate::ui::widgets::{choice, hundredths, steady};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController, clips: &ClipPool) {
    ui.horizontal_wrapped(|ui| {
        keys(ui, cx, controller, clips);
        ui.add_space(4.0);
        times(ui, cx, controller, clips);
        ui.add_space(4.0);
        let mut tools = cx.bench.mode.tools;
        for (is_on, name, tip) in [
            (&mut tools.curves, "Curves", "The selected joint's channels, for the current tool"),
            (&mut tools.ghosts, "Ghosts", "The key before, in blue, and the key after, in green"),
            (&mut tools.path, "Path", "Where the selected joint goes"),
        ] {
            *is_on ^= ui.add(Button::new(name).selected(*is_on)).on_hover_text(tip).clicked();
        }
        cx.set_tools(tools);
    });
}

fn keys(ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController, clips: &ClipPool) {
    cx.tool(ui, Button::new("Key"), "Key this pose", Action::Pose(PoseAction::Key));
    let mut tools = cx.bench.mode.tools;
    ui.checkbox(&mut tools.auto_key, "Auto-key").on_hover_text("Posing makes a key at the playhead");
    cx.set_tools(tools);

    let first = cx.bench.scene.active_keys().first().copied();
    let by = first.map(|first| controller.clip_time() - first).filter(|by| by.abs() > SAME_KEY);
    ui.add_enabled_ui(by.is_some(), |ui| {
        let copy = Action::Timeline(TimelineAction::Copy(by.unwrap_or(0.0)));
        cx.tool(ui, Button::new("Copy here"), "Copy the picked keys to the playhead", copy);
    });
    ui.add_enabled_ui(first.is_some(), |ui| {
        cx.tool(ui, Button::new("Delete"), "Delete keys", Action::Timeline(TimelineAction::Delete));
        let key = key_times(clips, controller.clip()).find(|(time, _)| Some(*time) == first);
        let current = key.map_or("no key".to_owned(), |(_, key)| key.interpolation().to_string());
        let modes = Interpolation::ALL.iter().map(|&mode| (mode, mode.to_string()));
        if let Some(mode) = choice(ui, "Interpolation from these keys", 104.0, &current, modes) {
            cx.send(Action::Timeline(TimelineAction::Interpolate(mode)));
        }
    });
}

fn times(ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController, clips: &ClipPool) {
    let field =
        |ui: &mut Ui, name: &str, mut value: f64, range: std::ops::RangeInclusive<f64>, speed: f64, unit: &str| {
            ui.weak(name.to_lowercase());
            let drag = steady(&mut value, hundredths).range(range).speed(speed).suffix(unit);
            ui.add(drag).accessible_name(name).changed().then_some(value)
        };
    let (duration, export) = (clips[controller.clip()].duration(), cx.bench.view.export);
    let changes = [
        field(ui, "Time", controller.clip_time(), 0.0..=duration, 0.02, " s")
            .map(|time| Action::Playback(Playback::Scrub(time))),
        field(ui, "Length", duration, 0.0..=1e6, 0.02, " s")
            .map(|length| Action::Timeline(TimelineAction::Length(length))),
        field(ui, "Frame rate", export.fps, 1.0..=240.0, 1.0, "")
            .map(|fps| Action::View(ViewAction::Export(ExportSettings { fps, ..export }))),
    ];
    cx.actions.extend(changes.into_iter().flatten());
}
