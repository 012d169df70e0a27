//! The transport: the controls of the active controller.

use egui::{Button, Ui, vec2};
use sinew_engine::formats::printable;
use sinew_engine::{ClipController, ClipPool, Direction, Interpolation};

use crate::document::{Action, EndAction, Instance, Playback, Select};
use crate::ui::widgets::{choice, hundredths, steady};
use crate::ui::{Cx, theme};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, instance: &Instance, controller: &ClipController, clips: &ClipPool) {
    let scene = &cx.bench.scene;
    ui.horizontal_wrapped(|ui| {
        let others = scene.controllers().map(|(key, instance, _)| (key, instance.name.clone()));
        if let Some(key) = choice(ui, "Choose controller", 104.0, &instance.name, others) {
            cx.send(Action::Select(Select::Instance(key)));
        }
        buttons(ui, cx, controller);
        ui.add_space(6.0);
        clip(ui, cx, controller, clips);
    });
}

fn buttons(ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController) {
    let mut button = |ui: &mut Ui, text: &str, width, name, playback| {
        cx.tool(ui, Button::new(text).min_size(vec2(width, theme::ROW)), name, Action::Playback(playback));
    };
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.add_space(3.0);
    button(ui, "⏮", 26.0, "First frame", Playback::FirstFrame);
    button(ui, "⏪", 26.0, "Step back", Playback::Step(Direction::Reverse));
    let (icon, name) = if controller.paused { ("⏵", "Play") } else { ("⏸", "Pause") };
    button(ui, icon, 38.0, name, Playback::PlayPause);
    button(ui, "⏩", 26.0, "Step on", Playback::Step(Direction::Forward));
    button(ui, "⏭", 26.0, "Last frame", Playback::LastFrame);
    ui.add_space(6.0);
    let way = if controller.direction == Direction::Forward { "Forward" } else { "Reverse" };
    button(ui, way, 62.0, "Flip direction", Playback::FlipDirection);
    button(ui, "Slow", 0.0, "Slow motion", Playback::SlowMotion);
    ui.spacing_mut().item_spacing.x = 6.0;
    let mut rate = controller.rate();
    let drag = steady(&mut rate, hundredths).range(0.0..=100.0).speed(0.01).suffix("×");
    if ui.add(drag).accessible_name("Rate").changed() {
        cx.send(Action::Playback(Playback::Rate(rate)));
    }
}

fn clip(ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController, clips: &ClipPool) {
    let clip = &clips[controller.clip()];
    ui.weak("clip");
    let all = clips.clips().iter().map(|clip| (Playback::Clip(clip.index()), printable(clip.name())));
    let other_clip = choice(ui, "Change clip", 116.0, &printable(clip.name()), all);

    ui.weak("end");
    let [reverse, forward] = clip.transitions();
    let current = EndAction::of(clip).map_or(format!("{reverse}  {forward}"), |action| action.name().to_owned());
    let all = EndAction::ALL.map(|action| (Playback::EndAction(action), action.name().to_owned()));
    let end = choice(ui, "End action", 92.0, &current, all);

    ui.weak("interpolation");
    let current = clips.keyframes()[controller.keyframe()].interpolation().to_string();
    let all = Interpolation::ALL.iter().map(|&mode| (Playback::Interpolation(mode), mode.to_string()));
    let mode = choice(ui, "Interpolation", 108.0, &current, all);
    cx.actions.extend([other_clip, end, mode].into_iter().flatten().map(Action::Playback));
}
