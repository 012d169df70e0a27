//! The steps that turn a capture into a clip for a game.

use std::sync::{Arc, OnceLock, Weak};

use egui::{Button, Ui, vec2};
use sinew_engine::edit::{self, Operation};
use sinew_engine::{Character, ClipIndex};

use super::animate;
use crate::document::{Action, KeyScope, PathRequest, PrepareAction, describe, frame_rate};
use crate::ui::widgets::{self, hundredths, steady, whole};
use crate::ui::{Cx, theme};

const BUTTON: f32 = 73.0;

pub(super) struct Prepare {
    fps: f64,
    speed_up: f64,
    smoothing: f64,
    falloff: f64,
    ground_speed: Option<GroundSpeed>,
}

/// One clip's, in metres a second. It is measured on a thread of its own, since a long capture takes a while.
struct GroundSpeed {
    of: (Weak<Character>, ClipIndex),
    measured: Arc<OnceLock<Option<f64>>>,
}

impl Default for Prepare {
    fn default() -> Self {
        Self { fps: 30.0, speed_up: 1.25, smoothing: 0.1, falloff: 0.25, ground_speed: None }
    }
}

/// Chooses between the two pages of the Animate tab.
pub(super) fn switch(ui: &mut Ui, cx: &mut Cx<'_>) {
    let mut tools = cx.bench.mode.tools;
    ui.horizontal(|ui| {
        for (preparing, name) in [(false, "Pose and key"), (true, "Prepare a clip")] {
            if ui
                .add(Button::new(name).selected(tools.preparing == preparing).min_size(vec2(152.0, theme::ROW)))
                .clicked()
            {
                tools.preparing = preparing;
            }
        }
    });
    cx.set_tools(tools);
}

fn button(ui: &mut Ui, cx: &mut Cx<'_>, text: &str, tip: &str, action: PrepareAction) {
    cx.explained(ui, Button::new(text).min_size(vec2(BUTTON, theme::ROW)), text, tip, Action::Prepare(action));
}

fn step(name: &'static str, operation: Operation) -> PrepareAction {
    PrepareAction::Steps(name, vec![operation])
}

impl Prepare {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let scene = &cx.bench.scene;
        let Some(clip) = scene.selected().controller().map(|controller| controller.clip()) else {
            return widgets::hint(ui, "There is no clip to prepare. Play a motion from a file, below.");
        };
        let speed = self.ground_speed(ui, &scene.asset_of(scene.selected()).character, clip);
        let speed = speed.map_or(String::new(), |speed| format!(", {speed:.2} m/s"));
        ui.label(describe(scene.character(), clip) + &speed);
        self.in_one_go(ui, cx);
        self.whole_clip(ui, cx);
        self.range(ui, cx);
    }

    fn in_one_go(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        ui.horizontal(|ui| {
            let steps = vec![Operation::Loop, Operation::Resample(self.fps), Operation::LockFeet];
            let (name, tip) = ("Make a game loop", "Loop the best cycle, resample it and lock the feet, in one step");
            let main = Button::new(name).min_size(vec2(130.0, 24.0));
            cx.explained(ui, main, name, tip, Action::Prepare(PrepareAction::Steps("game loop", steps)));
            ui.add(steady(&mut self.fps, whole).range(1.0..=240.0).suffix(" fps")).accessible_name("New frame rate");
            cx.tool(
                ui,
                Button::new("Export GLB…").min_size(vec2(0.0, 24.0)),
                "Export as GLB",
                Action::ask(PathRequest::Export("glb")),
            );
        });
    }

    fn whole_clip(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        widgets::section(ui, "The whole clip");
        ui.horizontal(|ui| {
            button(ui, cx, "Loop", "Keep the best whole cycle, and close its seam", step("loop", Operation::Loop));
            button(
                ui,
                cx,
                "Lock feet",
                "Hold each foot still through its contacts",
                step("foot lock", Operation::LockFeet),
            );
            button(
                ui,
                cx,
                "No travel",
                "Take the travel out of the poses, so that it plays in place",
                step("removal of travel", Operation::InPlace),
            );
            button(ui, cx, "Mirror", "Swap left and right", step("mirror", Operation::Mirror));
        });
        ui.horizontal(|ui| {
            let tip = "Find when each foot is planted, in place of any corrections";
            button(ui, cx, "Contacts", tip, step("contacts", Operation::FindContacts));
            widgets::hint(ui, "Correct their bars on the timeline.");
        });
        ui.horizontal(|ui| {
            button(
                ui,
                cx,
                "Resample",
                "Give the clip the frame rate above",
                step("resampling", Operation::Resample(self.fps)),
            );
            ui.weak(format!("to {}", widgets::rate(self.fps)));
        });
        ui.horizontal(|ui| {
            button(
                ui,
                cx,
                "Retime",
                "Play it this many times as fast",
                step("retiming", Operation::Retime(self.speed_up)),
            );
            ui.add(steady(&mut self.speed_up, hundredths).range(0.05..=20.0).speed(0.01).prefix("× "))
                .accessible_name("Speed-up");
        });
        ui.horizontal(|ui| {
            let tip = "Average over this window, with no lag. The list over the timeline chooses the joints.";
            button(ui, cx, "Smooth", tip, PrepareAction::Smooth(self.smoothing));
            ui.add(steady(&mut self.smoothing, hundredths).range(0.01..=5.0).speed(0.005).suffix(" s"))
                .accessible_name("Smoothing window");
            ui.weak(match cx.bench.scene.selection.scope {
                KeyScope::All => "all joints",
                KeyScope::Branch => "the joint and below",
                KeyScope::Joint => "the selected joint",
            });
        });
    }

    fn range(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let (scene, fps) = (&cx.bench.scene, frame_rate(&cx.bench.scene));
        widgets::section(ui, "A range");
        ui.horizontal(|ui| {
            ui.add_enabled_ui(scene.selection.range.is_some(), |ui| {
                let [start, end] = scene.selection.range.unwrap_or_default();
                button(ui, cx, "Keep", "Keep only the selected frames", step("trim", Operation::Keep(start..=end)));
                button(
                    ui,
                    cx,
                    "Cut out",
                    "Remove the selected frames, and close the gap smoothly",
                    step("cut", Operation::Cut(start..=end)),
                );
            });
            match scene.selection.range.map(|range| range.map(|seconds| (seconds * fps).round())) {
                Some([first, last]) => _ = ui.label(format!("frames {first} to {last}")),
                None => widgets::hint(ui, "Drag along the key row."),
            }
        });
        ui.horizontal(|ui| {
            ui.add_enabled_ui(scene.selected().has_unkeyed_pose(), |ui| {
                let tip = "Add your change of pose to the selected frames, or to all of them";
                button(ui, cx, "Offset", tip, PrepareAction::Offset(self.falloff));
            });
            let falloff = steady(&mut self.falloff, hundredths).range(0.0..=10.0).speed(0.01).suffix(" s falloff");
            ui.add(falloff).accessible_name("Falloff");
        });
        widgets::hint(ui, "To offset, pose a joint first. Here that makes no key.");
        animate::tools(ui, cx);
    }

    fn ground_speed(&mut self, ui: &Ui, character: &Arc<Character>, clip: ClipIndex) -> Option<f64> {
        let is_stale = |speed: &mut GroundSpeed| speed.of.1 != clip || speed.of.0.as_ptr() != Arc::as_ptr(character);
        // One measurement at a time, however quickly the clip is edited.
        self.ground_speed.take_if(|speed| speed.measured.get().is_some() && is_stale(speed));
        let speed = self.ground_speed.get_or_insert_with(|| {
            let (measured, copy, context) = (Arc::new(OnceLock::new()), Character::clone(character), ui.ctx().clone());
            let result = Arc::clone(&measured);
            std::thread::spawn(move || {
                result.get_or_init(|| {
                    edit::ground_speed(&copy, clip).ok().map(|speed| speed * copy.space.unit.value().metres())
                });
                context.request_repaint();
            });
            GroundSpeed { of: (Arc::downgrade(character), clip), measured }
        });
        if is_stale(speed) { None } else { *speed.measured.get()? }
    }
}
