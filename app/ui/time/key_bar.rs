//! The buttons over the timeline.

use egui::{Button, Ui};
use sinew_engine::{ClipController, Interpolation};

use crate::document::{
    Action, CurveAction, KeyScope, PoseAction, SAME_KEY, TimelineAction, active_keys, frame_rate, interpolation_at,
    snap_time,
};
use crate::ui::Cx;
use crate::ui::widgets::{choice, steady, whole};

const SCOPES: [(KeyScope, &str); 3] =
    [(KeyScope::All, "all joints"), (KeyScope::Branch, "joint and below"), (KeyScope::Joint, "this joint")];

pub(super) struct KeyBar {
    /// Of key reduction, in millimetres.
    tolerance: f64,
    /// The frames to which the picked keys are being scaled. Scaling rounds, so it waits for the drag to end.
    span: Option<f64>,
}

impl Default for KeyBar {
    fn default() -> Self {
        Self { tolerance: 10.0, span: None }
    }
}

impl KeyBar {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController) {
        let (times, fps) = (active_keys(&cx.bench.scene), frame_rate(&cx.bench.scene));
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            keying(ui, cx);
            picked(ui, cx, controller, times.first().copied(), fps);
            self.stretch(ui, cx, &times, fps);
            ui.add_space(6.0);
            let reduce = Action::Curve(CurveAction::Reduce(self.tolerance / 1000.0));
            let tip = "Replace this clip's keys with few editable ones. No joint moves more than the tolerance.";
            cx.explained(ui, Button::new("Reduce"), "Reduce", tip, reduce);
            let field = steady(&mut self.tolerance, |value| format!("{value:.1}")).range(0.1..=100.0).speed(0.1);
            ui.add(field.suffix(" mm")).accessible_name("Tolerance").on_hover_text("The tolerance of Reduce");
            ui.add_space(6.0);
            switches(ui, cx);
        });
    }

    fn stretch(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, times: &[f64], fps: f64) {
        let old = if let [first, .., last] = times { ((last - first) * fps).round() } else { 0.0 };
        let mut frames = self.span.take().unwrap_or(old);
        ui.weak("span");
        let field = ui.add_enabled(times.len() > 1, steady(&mut frames, whole).range(1.0..=1e6).speed(0.3));
        let tip = "Frames from the first picked key to the last. Change it to scale their timing.";
        if field.accessible_name("Span").on_hover_text(tip).on_disabled_hover_text(tip).dragged() {
            self.span = Some(frames);
        } else if frames.round() != old && times.len() > 1 {
            cx.send(Action::Timeline(TimelineAction::Stretch(frames.round() / fps)));
        }
    }
}

fn keying(ui: &mut Ui, cx: &mut Cx<'_>) {
    cx.tool(ui, Button::new("Key"), "Key this pose", Action::Pose(PoseAction::Key));
    let mut tools = cx.bench.mode.tools;
    ui.checkbox(&mut tools.auto_key, "Auto-key").on_hover_text("Posing makes a key at the playhead");
    cx.set_tools(tools);
    let current =
        SCOPES.iter().find(|(scope, _)| *scope == cx.bench.scene.selection.scope).map_or("", |(_, name)| name);
    let scope =
        choice(ui, "Whose keys to show and edit", 118.0, current, SCOPES.map(|(scope, name)| (scope, name.to_owned())));
    cx.actions.extend(scope.map(|scope| Action::Timeline(TimelineAction::Scope(scope))));
}

fn picked(ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController, first: Option<f64>, fps: f64) {
    let scene = &cx.bench.scene;
    let by = first.map(|first| snap_time(scene, fps, controller.clip_time()) - first).filter(|by| by.abs() > SAME_KEY);
    ui.add_enabled_ui(by.is_some(), |ui| {
        let copy = Action::Timeline(TimelineAction::Copy(by.unwrap_or(0.0)));
        cx.tool(ui, Button::new("Copy here"), "Copy the picked keys to the playhead", copy);
    });
    ui.add_enabled_ui(first.is_some(), |ui| {
        cx.tool(ui, Button::new("Delete"), "Delete keys", Action::Timeline(TimelineAction::Delete));
        let mode = first.and_then(|time| interpolation_at(scene, controller.clip(), time));
        let current = mode.map_or("no key".to_owned(), |mode| mode.to_string());
        let modes = Interpolation::ALL.iter().map(|&mode| (mode, mode.to_string()));
        if let Some(mode) = choice(ui, "Interpolation from these keys", 114.0, &current, modes) {
            cx.send(Action::Timeline(TimelineAction::Interpolate(mode)));
        }
    });
}

fn switches(ui: &mut Ui, cx: &mut Cx<'_>) {
    let mut tools = cx.bench.mode.tools;
    for (is_on, name, tip) in [
        (&mut tools.curves, "Curves", "Edit the selected joint's channels"),
        (&mut tools.ghosts, "Ghosts", "The key before, in blue, and the key after, in green"),
        (&mut tools.path, "Path", "Where the selected joint goes"),
    ] {
        *is_on ^= ui.add(Button::new(name).selected(*is_on)).on_hover_text(tip).clicked();
    }
    cx.set_tools(tools);
}
