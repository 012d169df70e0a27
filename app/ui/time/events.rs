//! The timeline's lane of events: named moments of a clip, which a game is told of as they pass.

use egui::{
    Align2, Button, FontId, Popup, PopupCloseBehavior, Rect, Role, Sense, Shape, Stroke, Ui, UiBuilder, WidgetInfo,
    pos2, vec2,
};
use sinew_engine::ClipController;
use sinew_engine::formats::printable;

use super::axis::TimeAxis;
use crate::document::{Action, GraphAction};
use crate::ui::{Cx, theme, widgets};

pub(super) const HEIGHT: f32 = 20.0;

#[derive(Default)]
pub(super) struct EventLane {
    /// The event that is being dragged. Its place in the list changes as it passes others.
    dragged: Option<usize>,
}

impl EventLane {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut Cx<'_>,
        [gutter, lane]: [Rect; 2],
        axis: TimeAxis,
        controller: &ClipController,
    ) {
        let clip = &cx.bench.scene.character().clips[controller.clip()];
        let old =
            Vec::from_iter(clip.annotations().events().iter().map(|event| (event.seconds(), event.name().to_owned())));
        let (mut events, painter, mut removed) = (old.clone(), ui.painter_at(lane), None);
        let add = ui
            .new_child(UiBuilder::new().max_rect(gutter.shrink(1.0)))
            .add(Button::new(egui::RichText::new("+ event").size(11.0)).small());
        if add.accessible_name("Add an event").on_hover_text("Add an event at the playhead").clicked() {
            events.push((controller.clip_time(), "event".to_owned()));
        }
        for (index, (seconds, name)) in old.iter().enumerate() {
            let at = pos2(axis.x(seconds.min(clip.duration())), lane.center().y);
            let flag = ui.interact(
                Rect::from_center_size(at, vec2(12.0, HEIGHT)).intersect(lane),
                ui.scope_id().with(("event", index)),
                Sense::click_and_drag(),
            );
            flag.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Event {}", printable(name))));
            let color = if flag.hovered() || self.dragged == Some(index) { theme::ACCENT } else { theme::GOOD };
            painter.add(Shape::convex_polygon(
                vec![at + vec2(0.0, -6.0), at + vec2(5.0, 5.0), at + vec2(-5.0, 5.0)],
                color,
                Stroke::NONE,
            ));
            let room = lane
                .with_max_x(old.get(index + 1).map_or(lane.right(), |(next, _)| axis.x(*next) - 7.0).min(lane.right()));
            ui.painter_at(room).text(
                at + vec2(8.0, 0.0),
                Align2::LEFT_CENTER,
                printable(name),
                FontId::proportional(11.0),
                theme::DIM,
            );
            if flag.drag_started_by(egui::PointerButton::Primary) {
                self.dragged = Some(index);
            }
            Popup::from_toggle_button_response(&flag)
                .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
                .width(160.0)
                .show(|ui| {
                    ui.set_max_width(160.0);
                    if let Some(new) =
                        widgets::name_field(ui, "Event name", name, index).filter(|new| !new.trim().is_empty())
                    {
                        events[index].1 = new;
                        ui.close();
                    }
                    if ui.button("Remove the event").clicked() {
                        removed = Some(index);
                        ui.close();
                    }
                });
            flag.on_hover_text(format!(
                "{} at {seconds:.2} s. Drag to move it, or click to rename or remove it.",
                printable(name)
            ));
        }
        let pointer = ui.input(|input| input.pointer.interact_pos().filter(|_| input.pointer.primary_down()));
        self.dragged = self.dragged.filter(|&index| index < events.len()).zip(pointer).map(|(index, pointer)| {
            let (seconds, (_, name)) =
                ((axis.frame(axis.time(pointer.x)) / axis.fps).clamp(0.0, clip.duration()), events.remove(index));
            let place = events.partition_point(|(other, _)| *other <= seconds + 1e-6);
            events.insert(place, (seconds, name));
            place
        });
        removed.into_iter().for_each(|index| drop(events.remove(index)));
        if events != old {
            cx.send(Action::Graph(GraphAction::Events(clip.index(), events)));
        }
    }
}
