//! Every member of every controller, in columns that do not move.

use egui::{Align, RichText, Role, ScrollArea, Sense, Ui, WidgetInfo};
use sinew_engine::formats::printable;
use sinew_engine::{ClipController, ClipPool, Direction};

use crate::document::{Action, Select};
use crate::ui::widgets::{cell, number};
use crate::ui::{Cx, theme};

/// Each column's title, its share of the width, and its side.
const COLUMNS: [(&str, f32, Align); 10] = [
    ("controller", 0.15, Align::Min),
    ("clip", 0.16, Align::Min),
    ("clip time", 0.17, Align::Max),
    ("clip param", 0.08, Align::Max),
    ("keyframe", 0.08, Align::Max),
    ("key time", 0.08, Align::Max),
    ("key param", 0.08, Align::Max),
    ("direction", 0.08, Align::Max),
    ("rate", 0.06, Align::Max),
    ("paused", 0.06, Align::Max),
];

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let scene = &cx.bench.scene;
    let Some((chosen, ..)) = scene.controlled() else { return };
    ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
    line(ui, COLUMNS.map(|(title, ..)| RichText::new(title).small().weak()));
    // Only a list that would crowd out the picture scrolls.
    let height = (scene.controllers().count() as f32 * theme::ROW).min(0.4 * ui.content_rect().height());
    ScrollArea::vertical().min_scrolled_height(height).max_height(height).show(ui, |ui| {
        for (key, instance, controller) in scene.controllers() {
            let name = format!("{} {}", if key == chosen { ">" } else { " " }, instance.name);
            let members = members(name, controller, &scene.asset_of(instance).character.clips);
            let spoken: Vec<_> =
                COLUMNS.iter().zip(&members).map(|((title, ..), text)| format!("{title} {}", text.trim())).collect();
            let color = if key == chosen { theme::ACCENT } else { theme::TEXT };
            let rect = line(ui, members.map(|text| RichText::new(text).monospace().color(color)));
            let row = ui.interact(rect, ui.make_persistent_id(key), Sense::click());
            row.widget_info(|| WidgetInfo::selected(Role::Row, true, key == chosen, spoken.join(", ")));
            if row.clicked() {
                cx.send(Action::Select(Select::Instance(key)));
            }
        }
    });
}

fn members(name: String, controller: &ClipController, clips: &ClipPool) -> [String; 10] {
    let clip = &clips[controller.clip()];
    [
        name,
        format!("{}: {}", clip.index(), printable(clip.name())),
        format!("{} / {} s", number(controller.clip_time()), number(clip.duration())),
        number(controller.clip_parameter()),
        keyframe_number(controller, clips).to_string(),
        format!("{} s", number(controller.keyframe_time())),
        number(controller.keyframe_parameter()),
        if controller.direction == Direction::Forward { "forward" } else { "reverse" }.to_owned(),
        format!("{:.2}", controller.rate()),
        if controller.paused { "yes" } else { "no" }.to_owned(),
    ]
}

/// Counted from the clip's own start, among the frames that its source had.
fn keyframe_number(controller: &ClipController, clips: &ClipPool) -> usize {
    let reached = clips.frames(controller.clip()).take_while(|(_, frame)| frame.index() <= controller.keyframe());
    reached.count().saturating_sub(1)
}

fn line(ui: &mut Ui, texts: [RichText; 10]) -> egui::Rect {
    let width = ui.available_width();
    let row = ui.horizontal(|ui| {
        for ((_, share, align), text) in COLUMNS.into_iter().zip(texts) {
            cell(ui, (share * width).floor(), align, text);
        }
    });
    row.response.rect
}
