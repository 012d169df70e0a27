//! The clip as a bar, with its frames and the playhead.

use egui::{Sense, Stroke, Ui, WidgetInfo, vec2};
use sinew_engine::{ClipController, ClipPool};

use crate::document::{Action, Playback};
use crate::ui::{Cx, theme};

/// Frames are marked while each has this many points to itself.
const ROOM_FOR_A_MARK: f32 = 4.0;

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController, clips: &ClipPool) {
    let clip = &clips[controller.clip()];
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::slider(true, controller.clip_time(), "Scrubber"));
    let track = rect.shrink2(vec2(6.0, 0.0));
    if let Some(pointer) = response.interact_pointer_pos() {
        let share = f64::from((pointer.x - track.left()) / track.width());
        cx.send(Action::Playback(Playback::Scrub(share * clip.duration())));
    }

    let x = |seconds: f64| track.left() + track.width() * (seconds * clip.duration_inverse()) as f32;
    let (painter, playhead) = (ui.painter(), x(controller.clip_time()));
    painter.rect_filled(rect, 4.0, theme::WELL);
    painter.rect_filled(rect.with_max_x(playhead), 4.0, ui.visuals().selection.bg_fill.gamma_multiply(0.55));
    if clip.keyframe_count() as f32 * ROOM_FOR_A_MARK < track.width() {
        for (time, _) in clips.frames(clip.index()) {
            painter.vline(x(time), rect.y_range().shrink(6.0), Stroke::new(1.0, theme::DIM));
        }
    }
    painter.rect_filled(
        egui::Rect::from_x_y_ranges(playhead - 2.0..=playhead + 2.0, rect.y_range()),
        2.0,
        theme::ACCENT,
    );
}
