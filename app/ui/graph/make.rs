//! The form for "Make a controller".

use std::sync::Arc;

use egui::{Button, Ui};
use sinew_engine::graph::Definition;

use super::fields::{self, CROSS};
use crate::document::{Action, GraphAction, MotionSource, PathRequest, Plan};
use crate::ui::{Cx, theme, widgets};

#[derive(Default)]
pub(super) struct Make {
    /// Until the user changes it, the plan is guessed from the character's clips.
    plan: Option<Plan>,
    /// While a controller is being made, the graph that it will replace.
    replacing: Option<Option<Arc<Definition>>>,
}

impl Make {
    /// True once, when the new graph has arrived.
    pub fn has_finished(&mut self, cx: &Cx<'_>) -> bool {
        let ended = self.replacing.take_if(|_| cx.bench.jobs.running().is_empty());
        ended.is_some_and(|old| {
            old.as_ref().map(Arc::as_ptr) != cx.bench.scene.character().graph.as_ref().map(Arc::as_ptr)
        })
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let character = cx.bench.scene.character();
        widgets::section(ui, "A controller");
        widgets::hint(ui, "Each clip is looped, its feet are locked and its speed is measured. Raw captures will do.");
        let own = character.clips.clips().iter().map(|clip| MotionSource::Clip(clip.name().to_owned()));
        let files = cx.bench.mode.motion_files.iter().cloned().map(MotionSource::File);
        let offered: Vec<MotionSource> = files.chain(own).chain(MotionSource::BUILT_IN).collect();
        let pick = |ui: &mut Ui, label: &str, current: &str| {
            let options = offered.iter().map(|source| (source, source.label()));
            widgets::choice(ui, label, ui.available_width() - CROSS, current, options).cloned()
        };
        let old = self.plan.clone().unwrap_or_else(|| Plan::guess(character));
        let mut plan = old.clone();
        plan.idle = fields::row(ui, "Idle", |ui| pick(ui, "Idle", &old.idle.label())).unwrap_or(plan.idle);
        for (role, add, sources) in
            [("Gait", "Add a gait", &mut plan.gaits), ("Action", "Add an action", &mut plan.actions)]
        {
            fields::each(ui, sources, |ui, number, source| {
                let label = format!("{role} {number}");
                fields::row(ui, &label, |ui| {
                    pick(ui, &label, &source.label()).into_iter().for_each(|picked| *source = picked);
                    fields::remove_button(ui, &format!("Remove {}", label.to_lowercase()))
                })
            });
            sources.extend(fields::row(ui, "", |ui| pick(ui, add, &format!("{add}…"))));
        }
        let (name, tip) = ("Offer motion files…", "Choose files, which the lists above then offer");
        fields::row(ui, "", |ui| {
            cx.explained(ui, Button::new(name), name, tip, Action::ask(PathRequest::ControllerMotions))
        });
        ui.add_space(4.0);
        let button = Button::new("Make a controller").min_size(egui::vec2(ui.available_width(), theme::ROW + 6.0));
        if ui.add_enabled(!plan.gaits.is_empty() && self.replacing.is_none(), button).clicked() {
            self.replacing = Some(character.graph.clone());
            cx.send(Action::Graph(GraphAction::Make(plan.clone())));
        }
        if plan != old {
            self.plan = Some(plan);
        }
    }
}
