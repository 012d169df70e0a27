//! The weight brush under the pointer: its circle, and the dabs of a stroke.

use egui::{Color32, CursorIcon, Pos2, Response, Ui, vec2};

use super::Picture;
use crate::document::{Action, Touch};
use crate::ui::Cx;

/// Dabs are evenly spaced along a stroke, so its strength does not depend on the frame rate. In radii.
const SPACING: f32 = 0.35;

#[derive(Default)]
pub(super) struct Stroke {
    /// Where the last dab was, while the button is down.
    last: Option<Pos2>,
}

impl Stroke {
    /// Returns whether the brush has the pointer. With a modifier held, it is left to the camera and to picking.
    pub fn show(&mut self, ui: &Ui, cx: &mut Cx<'_>, response: &Response, picture: &Picture) -> bool {
        let (pressed, is_down, is_plain) = ui
            .input(|input| (input.pointer.primary_pressed(), input.pointer.primary_down(), input.modifiers.is_none()));
        let pointer = response.interact_pointer_pos().or(response.hover_pos());
        let is_active = cx.bench.mode.is_painting() && (is_plain || self.last.is_some());
        let Some(pointer) = pointer.filter(|_| is_active) else {
            self.last = None;
            return false;
        };
        let (radius, mut dabs) = (f32::from(cx.bench.mode.tools.brush.radius), Vec::new());
        if pressed && (response.is_pointer_button_down_on() || response.clicked()) {
            self.last = Some(ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer));
            dabs.extend(self.last);
        }
        if let Some(last) = &mut self.last {
            while last.distance(pointer) >= SPACING * radius {
                *last += (pointer - *last).normalized() * SPACING * radius;
                dabs.push(*last);
            }
        }
        if !dabs.is_empty() {
            let touch = |at: Pos2| Touch { centre: picture.ray(at), rim: picture.ray(at + vec2(radius, 0.0)) };
            cx.send(Action::Paint(dabs.into_iter().map(touch).collect()));
        }
        self.last.take_if(|_| !is_down);

        ui.set_cursor_icon(CursorIcon::Crosshair);
        for stroke in [(3.0, Color32::from_black_alpha(120)), (1.2, Color32::WHITE)] {
            ui.painter_at(response.rect).circle_stroke(pointer, radius, stroke);
        }
        true
    }
}
