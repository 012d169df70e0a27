//! The side panel for posing, and for the clip.

use egui::{Button, Ui};
use sinew_engine::clip::RootMode;
use sinew_engine::formats::printable;
use sinew_engine::{Clip, ClipKind, ClipPool, Direction, Entry, PoseIndex, SpatialPose, Transition};

use super::inspector;
use crate::document::{Action, Driver, Edit, PoseAction, TimelineAction, Tool};
use crate::ui::widgets::{self, choice, name_field};
use crate::ui::{Cx, theme};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let scene = &cx.bench.scene;
    let instance = scene.selected();
    inspector::heading(ui, &cx.bench.scene, |_| {});
    let hint = match instance.driver {
        Driver::Controller if instance.has_unkeyed_pose() => {
            "This pose is not keyed. Press Key, or it goes when the playhead moves."
        }
        Driver::Controller | Driver::Graph => {
            "Click a joint and drag its handle. Move the playhead, and pose again: each pose is a key."
        }
        Driver::Key(PoseIndex::BASE) | Driver::Base => "Posing this state changes the base pose, and so every other.",
        Driver::Key(_) => "Posing this state changes the key pose that it shows.",
    };
    ui.add_space(2.0);
    widgets::hint(ui, hint);
    ui.add_space(2.0);
    tools(ui, cx);
    values(ui, cx);

    let button =
        |ui: &mut Ui, cx: &mut Cx<'_>, text, name, action| cx.tool(ui, Button::new(text), name, Action::Pose(action));
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        button(ui, cx, "Copy", "Copy the pose", PoseAction::Copy);
        ui.add_enabled_ui(cx.bench.mode.clipboard.is_some(), |ui| {
            button(ui, cx, "Paste", "Paste the pose", PoseAction::Paste)
        });
        button(ui, cx, "Mirror", "Mirror the pose", PoseAction::Mirror);
        button(ui, cx, "Reset joint", "Reset the joint", PoseAction::ResetJoint);
        button(ui, cx, "Reset pose", "Reset the pose", PoseAction::ResetAll);
    });
    if let Driver::Key(pose) = instance.driver {
        widgets::section(ui, "Key poses");
        ui.horizontal(|ui| {
            button(ui, cx, "New", "Add a key pose", PoseAction::AddPose);
            button(ui, cx, "Duplicate", "Duplicate the key pose", PoseAction::DuplicatePose);
            let delete =
                |ui: &mut Ui| button(ui, cx, "Delete", "Delete the key pose and its keys", PoseAction::DeletePose);
            ui.add_enabled_ui(pose != PoseIndex::BASE, delete);
        });
    } else {
        clip(ui, cx);
    }
}

pub(super) fn tools(ui: &mut Ui, cx: &mut Cx<'_>) {
    let mut tools = cx.bench.mode.tools;
    ui.horizontal(|ui| {
        for tool in Tool::ALL {
            if ui
                .add(Button::new(tool.name()).selected(tools.tool == tool).min_size(egui::vec2(73.0, theme::ROW)))
                .on_hover_text("R takes the next tool")
                .clicked()
            {
                tools.tool = tool;
            }
        }
    });
    ui.horizontal(|ui| {
        ui.radio_value(&mut tools.local_axes, true, "Local")
            .accessible_name("Local axes")
            .on_hover_text("Handles follow the joint's axes");
        ui.radio_value(&mut tools.local_axes, false, "Model")
            .accessible_name("Model axes")
            .on_hover_text("Handles follow the model's axes");
        ui.checkbox(&mut tools.snap, "Snap").on_hover_text("15°, 5 cm and tenths. Holding Ctrl does the opposite.");
        ui.checkbox(&mut tools.pin_feet, "Pin feet")
            .on_hover_text("The feet stay where they are when you pose the hips");
    });
    cx.set_tools(tools);
}

fn values(ui: &mut Ui, cx: &mut Cx<'_>) {
    if let Driver::Base | Driver::Key(PoseIndex::BASE) = cx.bench.scene.selected().driver {
        ui.scope(|ui| inspector::base(ui, cx));
        return;
    }
    let old = inspector::sampled(&cx.bench.scene);
    let mut new: SpatialPose = old;
    ui.scope(|ui| inspector::fields(ui, cx, "Pose", "a change from the base", &mut new));
    if new != old {
        cx.send(Action::Pose(PoseAction::Node(new)));
    }
}

fn clip(ui: &mut Ui, cx: &mut Cx<'_>) {
    widgets::section(ui, "Clip");
    let scene = &cx.bench.scene;
    let button = |ui: &mut Ui, cx: &mut Cx<'_>, text, name, action| {
        cx.tool(ui, Button::new(text), name, Action::Timeline(action))
    };
    let Some(controller) = scene.selected().controller() else {
        button(ui, cx, "New clip", "New clip", TimelineAction::NewClip);
        return;
    };
    let clips = &scene.character().clips;
    let clip = &clips[controller.clip()];
    if let Some(name) = name_field(ui, "Clip name", clip.name(), clip.index()) {
        cx.send(Action::Timeline(TimelineAction::RenameClip(name)));
    }
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        button(ui, cx, "New clip", "New clip", TimelineAction::NewClip);
        button(ui, cx, "Delete clip", "Delete the clip", TimelineAction::DeleteClip);
        button(ui, cx, "Trim start", "Cut off all before the playhead", TimelineAction::TrimStart);
        button(ui, cx, "Trim end", "Cut off all after the playhead", TimelineAction::TrimEnd);
    });
    ui.horizontal(|ui| root_mode(ui, cx, clip));
    capture_rate(ui, cx, clip, clips);
    for (side, name) in [(0, "Past the start"), (1, "Past the end")] {
        if let Some(changed) = ui.horizontal(|ui| transition(ui, name, clip.transitions()[side], clip, clips)).inner {
            let mut transitions = clip.transitions();
            transitions[side] = changed;
            cx.send(Action::Edit(Edit::Transitions(clip.index(), transitions)));
        }
    }
}

fn root_mode(ui: &mut Ui, cx: &mut Cx<'_>, clip: &Clip) {
    const MODES: [(Option<RootMode>, &str); 4] = [
        (None, "chosen from the motion"),
        (Some(RootMode::KeepTurn), "travel and turn"),
        (Some(RootMode::BakeTurn), "travel, with the turn baked"),
        (Some(RootMode::InPlace), "none: stays in place"),
    ];
    widgets::cell(ui, 78.0, egui::Align::Min, egui::RichText::new("Root motion").small().weak());
    let current = MODES.iter().find(|(mode, _)| *mode == clip.annotations().root_mode).map_or("", |(_, name)| name);
    if let Some(mode) = choice(ui, "Root motion", 224.0, current, MODES.map(|(mode, name)| (mode, name.to_owned()))) {
        cx.send(Action::Edit(Edit::RootMode(clip.index(), mode)));
    }
}

/// Only for evenly spaced samples, whose timing a rate describes in full.
fn capture_rate(ui: &mut Ui, cx: &mut Cx<'_>, clip: &Clip, clips: &ClipPool) {
    let Some((_, steps)) = clips.keyframes_of(clip.index()).split_last() else { return };
    let mut rate = steps.len() as f64 / clip.duration();
    let is_even = steps.iter().all(|keyframe| (keyframe.duration() * rate - 1.0).abs() < 0.01);
    if clip.kind() != ClipKind::Sampled || steps.is_empty() || !is_even {
        return;
    }
    ui.horizontal(|ui| {
        widgets::cell(ui, 78.0, egui::Align::Min, egui::RichText::new("Capture rate").small().weak());
        let field = widgets::steady(&mut rate, widgets::hundredths).range(0.01..=1e4).suffix(" fps");
        if ui.add(field).accessible_name("Capture rate").changed() {
            cx.send(Action::Edit(Edit::CaptureRate(clip.index(), rate)));
        }
    });
}

fn transition(ui: &mut Ui, name: &str, old: Transition, clip: &Clip, clips: &ClipPool) -> Option<Transition> {
    widgets::cell(ui, 78.0, egui::Align::Min, egui::RichText::new(name).small().weak());
    let moves = [Entry::Start, Entry::AfterFirst, Entry::End, Entry::BeforeLast].map(Transition::to);
    let all = [Transition::STOP].into_iter().chain(moves).chain(moves.map(Transition::and_pause));
    let mut new = choice(ui, name, 124.0, &describe(old), all.map(|transition| (transition, describe(transition))));
    new.iter_mut().for_each(|new| new.clip = old.clip);
    if old.entry.is_some() {
        let targets = clips.clips().iter().map(|clip| (clip.index(), printable(clip.name())));
        let current = printable(clips[old.clip.unwrap_or(clip.index())].name());
        new =
            new.or(choice(ui, &format!("{name}, in clip"), 94.0, &current, targets).map(|target| old.in_clip(target)));
    }
    new
}

fn describe(transition: Transition) -> String {
    let Some(entry) = transition.entry else { return "stop".to_owned() };
    let place = match entry {
        Entry::Start => "start",
        Entry::End => "end",
        _ if entry.direction() == Direction::Forward => "second key",
        _ => "next-to-last key",
    };
    let then = match entry.direction() {
        _ if transition.pause => "pause",
        Direction::Forward => "play",
        Direction::Reverse => "reverse",
    };
    format!("to {place}, {then}")
}
