//! The row of keys under the ruler: pick, move and copy. Keys on every frame, or too close to tell apart, are a band.

use egui::{Color32, Painter, PointerButton, Rect, Shape, Stroke, Ui, pos2, vec2};
use sinew_engine::edit::channels;

use super::axis::TimeAxis;
use crate::document::{Action, KeyScope, Playback, Scene, TimelineAction, active_keys, is_among, row_keys, snap_time};
use crate::ui::widgets::canvas;
use crate::ui::{Cx, theme};

/// How near a key the pointer must be.
const NEAR: f32 = 7.0;
/// Keys fewer points apart than this join into a band.
const CROWDED: f32 = 10.0;

#[derive(Default)]
pub(super) struct KeyRow {
    gesture: Option<Gesture>,
}

/// A drag, with the time at which it began.
#[derive(Clone, Copy)]
enum Gesture {
    Move(f64),
    Sweep(f64),
}

impl KeyRow {
    pub fn show(&mut self, ui: &Ui, cx: &mut Cx<'_>, rect: Rect, axis: TimeAxis) {
        let (scene, painter) = (&cx.bench.scene, ui.painter_at(rect));
        let times = row_keys(scene);
        let shift = self.pick_and_move(ui, cx, rect, axis, &times);
        let picked =
            if scene.selection.channel_keys.is_empty() { scene.selection.keys.clone() } else { active_keys(scene) };
        let picked: Vec<f64> =
            picked.into_iter().filter(|&time| is_among(&times, time)).map(|time| time + shift).collect();
        draw(&painter, rect, axis, &times, if shift == 0.0 { theme::TEXT } else { theme::DIM });
        draw(&painter, rect, axis, &picked, theme::ACCENT);
    }

    /// Returns how far the picked keys are being dragged. They move only when let go, so that they
    /// do not replace the keys that they pass.
    fn pick_and_move(&mut self, ui: &Ui, cx: &mut Cx<'_>, rect: Rect, axis: TimeAxis, times: &[f64]) -> f64 {
        let row = canvas(ui, rect, "Keys");
        let (modifiers, origin) = ui.input(|input| (input.modifiers, input.pointer.press_origin()));
        let Some(pointer) = row.interact_pointer_pos() else { return 0.0 };
        let (scene, now) = (&cx.bench.scene, axis.time(pointer.x));
        let key_at = |x: f32| {
            let nearest =
                times.iter().copied().min_by(|a, b| (axis.x(*a) - x).abs().total_cmp(&(axis.x(*b) - x).abs()));
            nearest.filter(|&time| (axis.x(time) - x).abs() < NEAR)
        };
        let kept = || if modifiers.shift { scene.selection.keys.clone() } else { Vec::new() };
        let pick = |times| Action::Timeline(TimelineAction::Pick(times));
        if row.clicked() {
            let (key, mut picked) = (key_at(pointer.x), kept());
            match key {
                Some(key) if is_among(&picked, key) => picked.retain(|&other| !is_among(&[key], other)),
                _ => picked.extend(key),
            }
            cx.send(pick(picked));
            cx.send(Action::Playback(Playback::Scrub(key.unwrap_or_else(|| snap_time(scene, axis.fps, now)))));
        }
        if let Some(origin) = origin.filter(|_| row.drag_started_by(PointerButton::Primary)) {
            let key = key_at(origin.x).filter(|&key| can_drag(scene, axis, times, key));
            if let Some(key) = key.filter(|&key| !is_among(&scene.selection.keys, key)) {
                cx.send(pick([kept(), vec![key]].concat()));
            }
            self.gesture = Some(key.map_or(Gesture::Sweep(axis.time(origin.x)), Gesture::Move));
        }
        let Some(gesture) = self.gesture else { return 0.0 };
        self.gesture.take_if(|_| !row.dragged());
        match gesture {
            Gesture::Move(from) => {
                let by =
                    (snap_time(scene, axis.fps, now) - from).max(-active_keys(scene).first().copied().unwrap_or(0.0));
                if row.drag_stopped() && by != 0.0 {
                    let action = if modifiers.command { TimelineAction::Copy } else { TimelineAction::Move };
                    cx.send(Action::Timeline(action(by)));
                }
                return by;
            }
            Gesture::Sweep(from) if modifiers.shift => {
                let swept = times.iter().filter(|&&time| (from.min(now)..=from.max(now)).contains(&time));
                cx.send(pick(
                    [kept(), swept.copied().filter(|&time| !is_among(&scene.selection.keys, time)).collect()].concat(),
                ));
            }
            Gesture::Sweep(from) => cx.send(Action::Timeline(TimelineAction::PickRange([from, now]))),
        }
        0.0
    }
}

/// A drag along a band selects, and so cannot damage a capture. It moves only keys that are already picked: one
/// that can be told from its neighbours, or several that belong to single joints or to curves.
fn can_drag(scene: &Scene, axis: TimeAxis, times: &[f64], key: f64) -> bool {
    let place = times.partition_point(|&time| time < key);
    let around = &times[place.saturating_sub(2)..(place + 3).min(times.len())];
    let in_band = around.array_windows().any(|&[a, b, c]| is_crowded(axis, a, b) && is_crowded(axis, b, c));
    let (picked, clip) = (&scene.selection.keys, scene.animated().map(|(.., controller)| controller.clip()));
    let has_curves = || clip.is_some_and(|clip| channels::stored(scene.character(), clip).is_some());
    let is_deliberate = match picked.len() {
        1 => has_room_for_each_frame(axis),
        _ => scene.selection.scope != KeyScope::All || has_curves(),
    };
    !in_band || (is_among(picked, key) && is_deliberate)
}

fn is_crowded(axis: TimeAxis, earlier: f64, later: f64) -> bool {
    later - earlier < (f64::from(CROWDED) * axis.per_point()).max(1.5 / axis.fps)
}

fn has_room_for_each_frame(axis: TimeAxis) -> bool {
    axis.fps * axis.per_point() * f64::from(CROWDED) < 1.0
}

fn draw(painter: &Painter, row: Rect, axis: TimeAxis, times: &[f64], color: Color32) {
    let [first, end] =
        [row.left() - NEAR, row.right() + NEAR].map(|x| times.partition_point(|&time| time < axis.time(x)));
    for run in times[first..end].chunk_by(|&a, &b| is_crowded(axis, a, b)) {
        if let &[start, _, .., end] = run {
            let band = axis.span(row, [start, end]).expand2(vec2(4.0, 5.0 - row.height() / 2.0));
            painter.rect_filled(
                band,
                3.0,
                color.lerp_to_gamma(theme::WELL, if color == theme::ACCENT { 0.1 } else { 0.45 }),
            );
            for &time in run.iter().filter(|_| has_room_for_each_frame(axis)) {
                painter.circle_filled(pos2(axis.x(time), row.center().y), 1.5, theme::WELL);
            }
            continue;
        }
        for at in run.iter().map(|&time| pos2(axis.x(time), row.center().y)) {
            let corners = [vec2(0.0, -6.0), vec2(5.0, 0.0), vec2(0.0, 6.0), vec2(-5.0, 0.0)].map(|corner| at + corner);
            painter.add(Shape::convex_polygon(corners.into(), color, Stroke::new(1.0, theme::WELL)));
        }
    }
}
