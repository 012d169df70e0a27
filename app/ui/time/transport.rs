//! The transport: the controls of the active controller.

use egui::{Button, Ui, vec2};
use sinew_engine::edit::channels;
use sinew_engine::formats::printable;
use sinew_engine::{Clip, ClipController, ClipPool, Direction, Interpolation};

use crate::document::{
    Action, EndAction, Instance, Playback, Select, TimelineAction, Workspace, frame_rate, snap_time,
};
use crate::ui::widgets::{choice, hundredths, steady, whole};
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
        if cx.bench.mode.workspace == Workspace::Animate {
            times(ui, cx, controller);
        } else if channels::stored(&scene.asset_of(instance).character, controller.clip()).is_none() {
            interpolation(ui, cx, controller, clips);
        }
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
    let all = EndAction::ALL.map(|action| (Playback::EndAction(action), action.name().to_owned()));
    let end = choice(ui, "End action", 92.0, &end_in_words(clip, clips), all);
    cx.actions.extend([other_clip, end].into_iter().flatten().map(Action::Playback));
}

/// The usual name for a clip's pair of transitions, or else what happens past its end.
fn end_in_words(clip: &Clip, clips: &ClipPool) -> String {
    let end = clip.transition(Direction::Forward);
    match (EndAction::of(clip), end.entry, end.clip) {
        (Some(action), ..) => action.name().to_owned(),
        (_, None, _) => "stop at end".to_owned(),
        (_, _, Some(next)) => format!("to {}", printable(clips[next].name())),
        _ if end.pause => "jump, pause".to_owned(),
        (_, Some(entry), _) if entry.direction() == Direction::Reverse => "reverse".to_owned(),
        _ => "repeat".to_owned(),
    }
}

fn interpolation(ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController, clips: &ClipPool) {
    ui.weak("interpolation");
    let current = clips.keyframes()[controller.keyframe()].interpolation().to_string();
    let all = Interpolation::ALL.iter().map(|&mode| (Playback::Interpolation(mode), mode.to_string()));
    cx.actions.extend(choice(ui, "Interpolation", 108.0, &current, all).map(Action::Playback));
}

/// The playhead's frame, the last frame, and the playhead in seconds.
fn times(ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController) {
    let scene = &cx.bench.scene;
    let (fps, mut time) = (frame_rate(scene), controller.clip_time());
    let frames = |ui: &mut Ui, name: &str, tip: &str, seconds: f64, most: f64| {
        let mut frame = (seconds * fps).round();
        let field = ui.add(steady(&mut frame, whole).range(0.0..=most).speed(0.3)).accessible_name(name);
        field.on_hover_text(tip).changed().then(|| snap_time(scene, fps, frame.round() / fps))
    };
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.weak("frame");
    let frame = frames(ui, "Frame", "The playhead's frame, from 0", time, (scene.duration() * fps).round());
    ui.weak("of");
    let length = frames(ui, "Length", "The last frame. Change it to set the clip's length.", scene.duration(), 1e7);
    let seconds = steady(&mut time, hundredths).range(0.0..=scene.duration()).speed(0.02).suffix(" s");
    let seconds = ui.add(seconds).accessible_name("Time").changed().then_some(time);
    cx.actions.extend(frame.or(seconds).map(|time| Action::Playback(Playback::Scrub(time))));
    cx.actions.extend(length.map(|length| Action::Timeline(TimelineAction::Length(length))));
}
