//! The motion library, and the match between a motion's joints and the character's.

use egui::{Align, Atom, Button, Context, RichText, ScrollArea, TextEdit, Ui, Window};
use sinew_engine::formats::printable;
use sinew_engine::{Hierarchy, NodeIndex};

use crate::document::{Action, Entry, MOTION_NAMES, MotionAction, PathRequest};
use crate::paths::shown;
use crate::ui::widgets::{self, cell, choice, name_field};
use crate::ui::{Cx, theme};

#[derive(Default)]
pub(super) struct Library {
    name: String,
    renaming: Option<Entry>,
    shows_match: bool,
}

impl Library {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let bench = cx.bench;
        widgets::section(ui, "Motion library");
        widgets::hint(ui, "Click a motion to play it on this character.");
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
                self.shows_match ^= ui.add(Button::new(text).selected(self.shows_match)).clicked();
            }
        });
        self.joint_match(ui.ctx(), cx);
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

    fn joint_match(&mut self, context: &Context, cx: &mut Cx<'_>) {
        let Some(retargeting) = cx.bench.motions.retargeting(&cx.bench.scene) else { return };
        let (map, name) =
            (&retargeting.map, |hierarchy: &Hierarchy, node: NodeIndex| printable(hierarchy[node].name()));
        let window = Window::new("Joint match")
            .open(&mut self.shows_match)
            .collapsible(false)
            .resizable(false)
            .default_pos([6.0, 90.0]);
        window.show(context, |ui| {
            ui.set_width(340.0);
            widgets::hint(
                ui,
                &format!(
                    "Each joint of the character, and the joint of {} that drives it.",
                    printable(&retargeting.name)
                ),
            );
            let (rows, unmatched): (Vec<_>, _) = (map.target().depth_first().collect(), map.unmatched_targets());
            ScrollArea::vertical().max_height(300.0).auto_shrink([false, true]).show_rows(
                ui,
                theme::ROW,
                rows.len(),
                |ui, range| {
                    for &target in &rows[range] {
                        ui.horizontal(|ui| {
                            let color = if unmatched.contains(&target) { theme::ACCENT } else { theme::TEXT };
                            cell(ui, 150.0, Align::Min, RichText::new(name(map.target(), target)).color(color));
                            let text = |source: Option<NodeIndex>| {
                                source.map_or("(none)".to_owned(), |node| name(map.source(), node))
                            };
                            let sources = [None]
                                .into_iter()
                                .chain(map.source().depth_first().map(Some))
                                .map(|source| (source, text(source)));
                            let label = format!("Driver of {}", name(map.target(), target));
                            if let Some(source) = choice(ui, &label, 170.0, &text(map.source_of(target)), sources) {
                                cx.send(Action::Motion(MotionAction::Pair(target, source)));
                            }
                        });
                    }
                },
            );
            let unused: Vec<_> = map.unmatched_sources().into_iter().map(|node| name(map.source(), node)).collect();
            if !unused.is_empty() {
                let more = if unused.len() > 12 { format!(" and {} more", unused.len() - 12) } else { String::new() };
                widgets::hint(ui, &format!("Driving nothing: {}{more}.", unused[..unused.len().min(12)].join(", ")));
            }
            ui.horizontal(|ui| {
                cx.tool(ui, Button::new("Save…"), "Save the match", Action::ask(PathRequest::SaveMatch));
                cx.tool(ui, Button::new("Load…"), "Load a match", Action::ask(PathRequest::LoadMatch));
            });
        });
    }
}
