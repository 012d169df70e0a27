//! Small pieces that several panels use.

use egui::emath::Numeric;
use egui::{
    Align, Button, ComboBox, DragValue, Label, Layout, Rect, Response, RichText, Role, Sense, TextEdit, Ui, UiBuilder,
    Vec2, WidgetInfo, vec2,
};
use sinew_engine::formats::printable;

use super::{Cx, keys, theme};
use crate::document::Action;

/// Past this many lines, a drop-down list lays out only those in view.
const LONG_LIST: usize = 200;

/// A panel's section title.
pub fn title(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text.to_uppercase()).small().color(theme::DIM).extra_letter_spacing(0.8));
}

/// A rule, and a title under it.
pub fn section(ui: &mut Ui, text: &str) {
    ui.separator();
    title(ui, text);
}

/// A line or two of help.
pub fn hint(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().color(theme::DIM));
}

/// Takes exactly `width`, whatever is put in it, so that columns line up and stay still.
pub fn slot<R>(ui: &mut Ui, width: f32, align: Align, fill: impl FnOnce(&mut Ui) -> R) -> R {
    let (_, rect) = ui.allocate_space(vec2(width.max(0.0), theme::ROW));
    let layout =
        if align == Align::Max { Layout::right_to_left(Align::Center) } else { Layout::left_to_right(Align::Center) };
    fill(&mut ui.new_child(UiBuilder::new().max_rect(rect).layout(layout)))
}

pub fn cell(ui: &mut Ui, width: f32, align: Align, text: RichText) -> Response {
    slot(ui, width, align, |ui| ui.add(Label::new(text).truncate()))
}

/// An area that is painted by hand, and takes clicks and drags.
pub fn canvas(ui: &Ui, rect: Rect, name: &str) -> Response {
    let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
    response
}

/// At most `most` characters. The middle is left out, since names in one rig often differ only at an end.
pub fn elide(text: &str, most: usize) -> String {
    let count = text.chars().count();
    if count <= most {
        return text.to_owned();
    }
    let head = most / 4;
    text.chars().take(head).chain(['…']).chain(text.chars().skip(count + head + 1 - most)).collect()
}

/// A line of a form: its name in a column of `width`, then its controls.
pub fn row<R>(ui: &mut Ui, width: f32, name: &str, fill: impl FnOnce(&mut Ui) -> R) -> R {
    let line = ui.horizontal(|ui| {
        cell(ui, width, Align::Min, RichText::new(name).weak());
        fill(ui)
    });
    line.inner
}

/// A button that stays lit while `current` is `value`, and makes it so.
pub fn option<T: PartialEq>(ui: &mut Ui, current: &mut T, value: T, text: &str) -> Response {
    let response = ui.add(Button::new(text).selected(*current == value));
    if response.clicked() {
        *current = value;
    }
    response
}

/// At most nine characters, with three decimals while they fit, and never "-0.000".
pub fn number(value: f64) -> String {
    match value.abs() {
        ..0.0005 => "0.000".to_owned(),
        ..1e4 => format!("{value:.3}"),
        ..1e6 => format!("{value:.1}"),
        _ => format!("{value:.1e}"),
    }
}

impl Cx<'_> {
    /// A button whose name, with the action's key, is its tooltip.
    pub(super) fn tool(&mut self, ui: &mut Ui, button: Button<'_>, name: &str, action: Action) {
        self.explained(ui, button, name, name, action);
    }

    /// A button whose tooltip says more than its name.
    pub(super) fn explained(&mut self, ui: &mut Ui, button: Button<'_>, name: &str, tip: &str, action: Action) {
        let tip = keys::shortcut(&action).map_or(tip.to_owned(), |key| format!("{tip} ({key})"));
        if ui.add(button).accessible_name(name).on_hover_text(tip).clicked() {
            self.send(action);
        }
    }

    /// A menu's line, with the action's key.
    pub(super) fn item(&mut self, ui: &mut Ui, name: &str, action: Action) {
        let button = Button::new(name).shortcut_text(keys::shortcut(&action).unwrap_or_default());
        if ui.add(button).accessible_name(name).clicked() {
            self.send(action);
        }
    }
}

/// A drop-down list of exactly `width`. Returns what was picked in this frame.
pub fn choice<T>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: &str,
    options: impl IntoIterator<Item = (T, String)>,
) -> Option<T> {
    let mut picked = None;
    slot(ui, width, Align::Min, |ui| {
        let list = ComboBox::from_id_salt(name).width(width).height(320.0).truncate().selected_text(current);
        let shown = list.show_ui(ui, |ui| {
            for (place, (value, text)) in options.into_iter().enumerate() {
                let line = Rect::from_min_size(ui.cursor().min, Vec2::splat(theme::ROW));
                if place >= LONG_LIST && !ui.is_rect_visible(line) {
                    ui.allocate_space(line.size());
                } else if ui.selectable_label(text == current, &text).clicked() {
                    picked = Some(value);
                }
            }
        });
        shown.response.accessible_name(name).on_hover_text(name);
    });
    picked
}

/// A number to drag or to type, shown as `format` has it. Leaving the text as it was changes nothing,
/// though the text is rounded.
pub fn steady<'a, N: Numeric>(value: &'a mut N, format: impl Fn(f64) -> String + 'a) -> DragValue<'a> {
    let shown = format(value.to_f64());
    let parse = move |text: &str| finite(text).filter(|_| text.trim() != shown.trim());
    let drag = DragValue::new(value).custom_formatter(move |value, _| format(value)).custom_parser(parse);
    drag.update_while_editing(false).clamp_existing_to_range(false)
}

/// egui's own parser takes "NaN" for a number, and then clamps it to the largest.
pub fn finite(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

pub fn whole(value: f64) -> String {
    format!("{value:.0}")
}

/// A frame rate, with decimals only if it has any.
pub fn rate(fps: f64) -> String {
    format!("{} fps", (fps * 100.0).round() / 100.0)
}

pub fn hundredths(value: f64) -> String {
    format!("{value:.2}")
}

/// One of a column of numbers, with its digits at the right.
pub fn number_field(ui: &mut Ui, name: &str, width: f32, speed: f32, value: &mut f32) -> Response {
    let drag = steady(value, |value| format!("{:>9}", number(value))).speed(speed);
    ui.add_sized([width, theme::ROW], drag).accessible_name(name).on_hover_text("Drag, or click and type")
}

/// A name to edit. Returns the new one once the user has finished typing it.
/// `owner` keeps a half-typed name from landing on something else.
pub fn name_field(
    ui: &mut Ui,
    label: &str,
    current: &str,
    owner: impl std::hash::Hash + std::fmt::Debug,
) -> Option<String> {
    let (id, current) = (ui.make_persistent_id((label, owner)), printable(current));
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| current.clone());
    let field = ui.add(TextEdit::singleline(&mut text).id(id).desired_width(f32::INFINITY)).accessible_name(label);
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    (field.lost_focus() && text != current && !ui.input(|input| input.key_pressed(egui::Key::Escape))).then_some(text)
}
