//! Modal dialogs.

use std::path::{Path, PathBuf};

use egui::text::CCursorRange;
use egui::{Button, Id, Key, Modal, TextEdit, Ui};

use super::Cx;
use crate::document::{Action, FileAction, RecoveryChoice, UnsavedChoice};
use crate::paths::shown_text;

pub(super) fn show(ui: &Ui, cx: &mut Cx<'_>, typed_path: &mut Option<String>) {
    let files = &cx.bench.files;
    let answer = match (files.request, typed_path.as_mut(), &files.unsaved) {
        (Some(request), Some(text), _) => path(ui, request.title(), request.extension().is_some(), text),
        (Some(request), None, _) => waiting(ui, request.title()),
        (None, ..) if cx.bench.autosave.has_offer() => offer(ui),
        (None, _, prompt) => prompt.as_ref().and_then(|prompt| unsaved(ui, &prompt.name)),
    };
    if let Some(answer) = answer {
        *typed_path = None;
        cx.send(Action::File(answer));
    }
}

/// The system's dialog is not modal, so this blocks edits while it is open.
fn waiting(ui: &Ui, title: &str) -> Option<FileAction> {
    let shown = Modal::new(Id::unique("dialog")).show(ui, |ui| {
        ui.heading(title);
        ui.weak("Waiting for the file dialog.");
        ui.button("Cancel").clicked()
    });
    shown.inner.then(|| FileAction::Picked(Vec::new()))
}

fn unsaved(ui: &Ui, name: &str) -> Option<FileAction> {
    let choices =
        [("Save", UnsavedChoice::Save), ("Discard", UnsavedChoice::Discard), ("Cancel", UnsavedChoice::Cancel)];
    choose(ui, &format!("Save the edits to {}?", shown_text(name)), "Otherwise they are lost.", choices)
        .map(FileAction::Decide)
}

fn offer(ui: &Ui) -> Option<FileAction> {
    let choices = [
        ("Recover", RecoveryChoice::Recover),
        ("Delete it", RecoveryChoice::Delete),
        ("Not now", RecoveryChoice::Later),
    ];
    choose(ui, "Recover unsaved work?", "Sinew stopped with edits that had not been saved, and kept a copy.", choices)
        .map(FileAction::Recover)
}

/// Escape gives the last choice.
fn choose<T: Copy>(ui: &Ui, question: &str, detail: &str, choices: [(&str, T); 3]) -> Option<T> {
    let shown = Modal::new(Id::unique(detail)).show(ui, |ui| {
        ui.set_width(340.0);
        ui.heading(question);
        ui.weak(detail);
        ui.add_space(8.0);
        ui.horizontal(|ui| choices.map(|(name, answer)| ui.button(name).clicked().then_some(answer))).inner
    });
    let dismissed = shown.should_close().then_some(choices[2].1);
    shown.inner.into_iter().flatten().next().or(dismissed)
}

fn path(ui: &Ui, title: &str, is_for_writing: bool, text: &mut String) -> Option<FileAction> {
    let shown = Modal::new(Id::unique("path")).show(ui, |ui| {
        ui.set_width(520.0);
        ui.heading(title);
        ui.weak("No file dialog answered (xdg-desktop-portal or zenity gives one). Type the path.");
        let id = Id::unique("typed path");
        if !ui.memory(|memory| memory.has_focus(id)) {
            // The suggestion starts selected, so that a pasted path takes its place.
            let mut state = TextEdit::load_state(ui, id).unwrap_or_default();
            state.cursor.set_char_range(Some(CCursorRange::select_all_str(text)));
            state.store(ui, id);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let field =
            ui.add(TextEdit::singleline(text).id(id).desired_width(f32::INFINITY)).accessible_name("Typed path");
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let path = expand_home(Path::new(text.trim()));
        // Replacing a file takes a click, not just a stray Enter.
        let replaces = is_for_writing && path.is_file();
        ui.horizontal(|ui| {
            let (is_typed, button) = (!text.trim().is_empty(), Button::new(if replaces { "Replace" } else { "OK" }));
            let agreed = ui.add_enabled(is_typed, button).clicked() || (is_typed && entered && !replaces);
            if ui.button("Cancel").clicked() { Some(Vec::new()) } else { agreed.then(|| vec![path]) }
        })
        .inner
    });
    let dismissed = shown.should_close().then(Vec::new);
    shown.inner.or(dismissed).map(FileAction::Picked)
}

/// A path that is typed may start with `~`, as in a shell.
fn expand_home(path: &Path) -> PathBuf {
    let within = path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    within.unwrap_or_else(|| path.to_owned())
}
