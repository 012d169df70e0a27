//! The graph's text form, in an editor that checks it as it is typed.

use egui::{Align, Button, RichText, ScrollArea, Ui};
use sinew_engine::Character;
use sinew_engine::formats::printable;
use sinew_engine::graph::{Definition, Graph};

use super::fields;
use crate::ui::{theme, widgets};

#[derive(Default)]
pub(super) struct TextForm {
    /// Text that has not been applied yet.
    typed: Option<String>,
    /// The graph that it spells, and what is wrong with it.
    parsed: Option<Definition>,
    error: Option<String>,
}

impl TextForm {
    pub fn show(&mut self, ui: &mut Ui, graph: &mut Definition, character: &Character) {
        let mut text = self.typed.clone().unwrap_or_else(|| graph.to_string());
        let height = ui.available_height() - theme::ROW - 6.0;
        let field = ScrollArea::vertical()
            .max_height(height)
            .auto_shrink(false)
            .show(ui, |ui| ui.add(fields::code(&mut text).min_size(ui.available_size())).accessible_name("Graph text"));
        if field.inner.changed() {
            let parsed = text.parse::<Definition>();
            let checked =
                parsed.clone().and_then(|parsed| Graph::new(std::sync::Arc::new(parsed), character.animations()));
            *self =
                Self { typed: Some(text), parsed: parsed.ok(), error: checked.err().map(|error| error.to_string()) };
        }
        ui.horizontal(|ui| {
            if ui.add_enabled(self.parsed.is_some(), Button::new("Apply")).clicked() {
                *graph = std::mem::take(self).parsed.unwrap_or_default();
            }
            if ui.add_enabled(self.typed.is_some(), Button::new("Revert")).clicked() {
                *self = Self::default();
            }
            let status = match (&self.error, &self.typed) {
                (Some(error), _) => RichText::new(printable(error)).color(theme::BAD),
                (None, Some(_)) => RichText::new("It is valid, and not applied yet.").weak(),
                (None, None) => RichText::new("Comments are not kept.").weak(),
            };
            widgets::cell(ui, ui.available_width(), Align::Min, status);
        });
    }
}
