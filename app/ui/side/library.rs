//! The motion library.

use egui::{Align, Atom, Button, TextEdit, Ui};
use sinew_engine::formats::printable;

use super::joint_match::JointMatch;
use crate::document::{Action, Entry, MOTION_NAMES, MotionAction, PathRequest};
use crate::paths::shown;
use crate::ui::widgets::{self, name_field};
use crate::ui::{Cx, theme};

#[derive(Default)]
pub(super) struct Library {
    name: String,
    renaming: Option<Entry>,
    joint_match: JointMatch,
}

impl Library {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let bench = cx.bench;
        widgets::section(ui, "Motion library");
        ui.horizontal(|ui| {
            widgets::hint(ui, "Click one to play it on this character.");
            let (mut locks, tip) =
                (bench.motions.lock_feet, "Keep a capture's planted feet planted. Keyed motions keep their keys.");
            if ui
                .checkbox(&mut locks, "Lock feet")
                .accessible_name("Lock the feet of motions")
                .on_hover_text(tip)
                .changed()
            {
                cx.send(Action::Motion(MotionAction::LockFeet(locks)));
            }
        });
        ui.horizontal_wrapped(|ui| {
            for (place, name) in MOTION_NAMES.into_iter().enumerate() {
                let play = Action::Motion(MotionAction::PlayBuiltIn(place));
                cx.tool(ui, Button::new(("⏵", name)), &format!("Play {name}"), play);
            }
            let from_file = Action::ask(PathRequest::Motion);
            cx.tool(ui, Button::new("From a file…"), "Play a motion file on this character", from_file);
        });
        for entry in &bench.motions.library.entries {
            ui.push_id(&entry.path, |ui| ui.horizontal(|ui| self.entry(ui, cx, entry)));
        }
        ui.add_enabled_ui(bench.scene.selected().controller().is_some(), |ui| ui.horizontal(|ui| self.save(ui, cx)));
        ui.horizontal(|ui| {
            let place = format!("Change the library's folder, now {}", shown(&bench.motions.library.folder));
            cx.tool(ui, Button::new("Library folder…"), &place, Action::ask(PathRequest::LibraryFolder));
            if let Some(retargeting) = bench.motions.retargeting(&bench.scene) {
                let text = format!(
                    "Joint match: {} of {}…",
                    retargeting.map.pairs().count(),
                    retargeting.map.target().node_count()
                );
                self.joint_match.is_open ^= ui.add(Button::new(text).selected(self.joint_match.is_open)).clicked();
            }
        });
        self.joint_match.show(ui.ctx(), cx);
    }

    fn save(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let field = TextEdit::singleline(&mut self.name).hint_text("a name for this clip").desired_width(176.0);
        let entered = ui.add(field).accessible_name("Motion name").lost_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let replaces = cx.bench.motions.library.entries.iter().any(|entry| entry.name == self.name);
        let button = Button::new(if replaces { "Replace in library" } else { "Save to library" });
        if ui.add_enabled(!self.name.trim().is_empty(), button).clicked()
            || (entered && !replaces && !self.name.is_empty())
        {
            cx.send(Action::Motion(MotionAction::Save(self.name.clone())));
        }
    }

    fn entry(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, entry: &Entry) {
        if self.renaming.as_ref() == Some(entry) {
            if ui.button("Cancel").clicked() {
                self.renaming = None;
            } else if let Some(name) = name_field(ui, "New name", &entry.name, ()) {
                self.renaming = None;
                cx.send(Action::Motion(MotionAction::Rename(entry.clone(), name)));
            }
            return;
        }
        let name = printable(&entry.name);
        let play = Button::new(("⏵", name.as_str(), Atom::grow())).truncate().min_size(egui::vec2(212.0, theme::ROW));
        widgets::slot(ui, 212.0, Align::Min, |ui| {
            cx.tool(ui, play, &format!("Play {name}"), Action::Motion(MotionAction::Play(entry.clone())))
        });
        if ui.add(Button::new("Rename").frame_when_inactive(false)).accessible_name(format!("Rename {name}")).clicked()
        {
            self.renaming = Some(entry.clone());
        }
        let delete = Action::Motion(MotionAction::Delete(entry.clone()));
        cx.tool(ui, Button::new("×").frame_when_inactive(false), &format!("Delete {name}"), delete);
    }
}
