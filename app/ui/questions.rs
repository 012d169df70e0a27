//! What must be answered before anything else goes on.

use egui::{Id, Key, Modal, TextEdit, Ui};
use sinew_engine::formats::printable;

use super::Cx;
use crate::document::{Action, FileAction, Verdict};

pub(super) fn show(ui: &Ui, cx: &mut Cx<'_>, typed_path: &mut Option<String>) {
    let files = &cx.bench.files;
    let answer = match (files.request, typed_path.as_mut(), &files.held) {
        (Some(request), Some(text), _) => path(ui, request.title(), request.extension().is_some(), text),
        (Some(request), None, _) => waiting(ui, request.title()),
        (None, ..) if cx.bench.autosave.has_offer() => offer(ui),
        (None, _, held) => held.as_ref().and_then(|held| unsaved(ui, &held.name)),
    };
    if let Some(answer) = answer {
        *typed_path = None;
        cx.send(Action::File(answer));
    }
}

/// The system's dialog does not hold the window still, and what it is about must not change under it.
fn waiting(ui: &Ui, title: &str) -> Option<FileAction> {
    let shown = Modal::new(Id::unique("dialog")).show(ui, |ui| {
        ui.heading(title);
        ui.weak("Waiting for the file dialog.");
        ui.button("Cancel").clicked()
    });
    shown.inner.then(|| FileAction::Picked(Vec::new()))
}

fn unsaved(ui: &Ui, name: &str) -> Option<FileAction> {
    let choices = [("Save", Verdict::Save), ("Discard", Verdict::Discard), ("Cancel", Verdict::Cancel)];
    choose(ui, &format!("Save the edits to {}?", printable(name)), "Otherwise they are lost.", choices)
        .map(FileAction::Decide)
}

fn offer(ui: &Ui) -> Option<FileAction> {
    let choices = [("Recover", Some(true)), ("Delete it", Some(false)), ("Not now", None)];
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
        let field = ui.add(TextEdit::singleline(text).desired_width(f32::INFINITY)).accessible_name("Typed path");
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        field.request_focus();
        let path = std::path::PathBuf::from(text.trim());
        // Replacing a file takes a click, not just a stray Enter.
        let replaces = is_for_writing && path.exists();
        ui.horizontal(|ui| {
            let agreed = ui.button(if replaces { "Replace" } else { "OK" }).clicked() || (entered && !replaces);
            if ui.button("Cancel").clicked() { Some(Vec::new()) } else { agreed.then(|| vec![path]) }
        })
        .inner
    });
    let dismissed = shown.should_close().then(Vec::new);
    shown.inner.or(dismissed).map(FileAction::Picked)
}
