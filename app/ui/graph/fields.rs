//! The rows that the graph's forms are made of. Each changes its value in place.

use std::ops::RangeInclusive;

use egui::{Button, TextEdit, Ui};
use glam::Vec3;
use sinew_engine::Character;
use sinew_engine::formats::printable;
use sinew_engine::graph::{Definition, Value};

use crate::ui::widgets::{self, choice, hundredths, steady};

pub const ANY: RangeInclusive<f32> = -1e6..=1e6;
pub const SECONDS: RangeInclusive<f32> = 0.0..=60.0;
/// In points: the rows' names, and the room left for a remove button.
const LABEL: f32 = 78.0;
pub const CROSS: f32 = 26.0;

/// What a form's lists offer.
pub struct Names {
    pub clips: Vec<String>,
    pub joints: Vec<String>,
    pub nodes: Vec<String>,
    pub parameters: Vec<String>,
}

impl Names {
    pub fn of(graph: &Definition, character: &Character) -> Self {
        let hierarchy = character.hierarchy();
        Self {
            clips: character.clips.clips().iter().map(|clip| clip.name().to_owned()).collect(),
            joints: hierarchy.depth_first().map(|node| hierarchy[node].name().to_owned()).collect(),
            nodes: graph.nodes.iter().map(|node| node.name.clone()).collect(),
            parameters: graph.parameters.iter().map(|parameter| parameter.name.clone()).collect(),
        }
    }
}

pub fn row<R>(ui: &mut Ui, label: &str, fill: impl FnOnce(&mut Ui) -> R) -> R {
    widgets::row(ui, LABEL, label, fill)
}

pub fn list(ui: &mut Ui, label: &str, width: f32, current: &mut String, options: &[String]) {
    if let Some(picked) =
        choice(ui, label, width, &printable(current), options.iter().map(|name| (name, printable(name))))
    {
        current.clone_from(picked);
    }
}

pub fn name(ui: &mut Ui, label: &str, current: &mut String, options: &[String]) {
    row(ui, label, |ui| list(ui, label, ui.available_width(), current, options));
}

/// A list whose first line, `none`, is no name.
pub fn optional_list(
    ui: &mut Ui,
    [label, none]: [&str; 2],
    width: f32,
    current: &mut Option<String>,
    options: &[String],
) {
    let all = [(None, none.to_owned())].into_iter().chain(options.iter().map(|name| (Some(name), printable(name))));
    if let Some(picked) = choice(ui, label, width, &printable(current.as_deref().unwrap_or(none)), all) {
        *current = picked.cloned();
    }
}

pub fn optional_name(ui: &mut Ui, labels: [&str; 2], current: &mut Option<String>, options: &[String]) {
    row(ui, labels[0], |ui| optional_list(ui, labels, ui.available_width(), current, options));
}

/// A typed name, which may be left empty.
pub fn optional_text(ui: &mut Ui, label: &str, current: &mut Option<String>) {
    if let Some(text) = row(ui, label, |ui| widgets::name_field(ui, label, current.as_deref().unwrap_or(""), ())) {
        *current = Some(text).filter(|text| !text.is_empty());
    }
}

/// A new name for a thing, once it is typed. An empty one, or one that is taken, is refused.
pub fn new_name(ui: &mut Ui, label: &str, current: &str, taken: &[String]) -> Option<String> {
    widgets::name_field(ui, label, current, current).filter(|new| !new.trim().is_empty() && !taken.contains(new))
}

pub fn number(ui: &mut Ui, label: &str, value: &mut f32, range: RangeInclusive<f32>) {
    let shown = |value: f64| hundredths(if value.abs() < 0.005 { 0.0 } else { value });
    ui.add(steady(value, shown).range(range).speed(0.01)).accessible_name(label).on_hover_text(label);
}

pub fn numbers<const N: usize>(
    ui: &mut Ui,
    label: &str,
    parts: [&str; N],
    values: &mut [f32; N],
    range: RangeInclusive<f32>,
) {
    for (part, value) in parts.into_iter().zip(values) {
        number(ui, &format!("{label} {part}"), value, range.clone());
    }
}

/// A checkbox for whether there is a value, and then the value's own fields.
pub fn optional<T>(
    ui: &mut Ui,
    [label, tip]: [&str; 2],
    value: &mut Option<T>,
    new: T,
    fill: impl FnOnce(&mut Ui, &mut T),
) {
    ui.horizontal(|ui| {
        let mut is_on = value.is_some();
        if widgets::slot(ui, LABEL, egui::Align::Min, |ui| ui.checkbox(&mut is_on, label).on_hover_text(tip).changed())
        {
            *value = is_on.then_some(new);
        }
        if let Some(value) = value {
            fill(ui, value);
        }
    });
}

pub fn vector(ui: &mut Ui, labels: [&str; 2], value: &mut Option<Vec3>, new: Vec3) {
    optional(ui, labels, value, new, |ui, vector| numbers(ui, labels[0], ["x", "y", "z"], vector.as_mut(), ANY));
}

/// A fixed number, or a parameter.
pub fn source(ui: &mut Ui, label: &str, value: &mut Value, names: &Names) {
    let old = if let Value::Parameter(name) = value { Some(name.clone()) } else { None };
    let mut new = old.clone();
    optional_list(ui, [label, "a number"], 130.0, &mut new, &names.parameters);
    if new != old {
        *value = new.map_or(Value::Constant(1.0), Value::Parameter);
    }
    if let Value::Constant(constant) = value {
        number(ui, &format!("{label} value"), constant, ANY);
    }
}

pub fn value(ui: &mut Ui, label: &str, value: &mut Value, names: &Names) {
    row(ui, label, |ui| source(ui, label, value, names));
}

pub fn remove_button(ui: &mut Ui, label: &str) -> bool {
    ui.add(Button::new("×").frame_when_inactive(false)).accessible_name(label).on_hover_text(label).clicked()
}

/// Shows each item with its number from 1, and removes one for which `show` returns true.
pub fn each<T>(ui: &mut Ui, items: &mut Vec<T>, mut show: impl FnMut(&mut Ui, usize, &mut T) -> bool) {
    let mut number = 0;
    items.retain_mut(|item| {
        number += 1;
        !ui.push_id(number, |ui| show(ui, number, item)).inner
    });
}

/// A field for the text form.
pub fn code(text: &mut String) -> TextEdit<'_> {
    TextEdit::multiline(text).code_editor().desired_width(f32::INFINITY)
}
