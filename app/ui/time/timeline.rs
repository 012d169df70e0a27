//! The keys of the active clip on a ruler: scrub, zoom, pick, move and copy.

use egui::emath::Rangef;
use egui::{Align2, FontId, Painter, Rect, Response, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use sinew_engine::{ClipController, ClipPool};

use super::curves;
use crate::document::{Action, Playback, TimelineAction, Workbench, is_among, key_times, snap_time};
use crate::ui::{Cx, theme};

const RULER: f32 = 20.0;
const LANE: f32 = 26.0;
/// Without the curves.
pub(super) const HEIGHT: f32 = RULER + LANE;
const CURVES: f32 = 96.0;
/// Points left free at each side, and how near a key the pointer must be.
pub const MARGIN: f32 = 12.0;
const NEAR: f32 = 7.0;

#[derive(Default)]
pub(super) struct Timeline {
    /// The visible range in seconds; `None` is the whole clip.
    zoom: Option<[f64; 2]>,
    gesture: Option<Gesture>,
}

/// A drag in the lane, with the time at which it began.
#[derive(Clone, Copy)]
enum Gesture {
    Move(f64),
    Sweep(f64),
}

/// Between seconds and points across the screen.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub across: Rangef,
    pub seconds: [f64; 2],
}

impl Scale {
    fn per_point(self) -> f64 {
        (self.seconds[1] - self.seconds[0]) / f64::from(self.across.span().max(1.0))
    }

    pub fn x(self, seconds: f64) -> f32 {
        self.across.min + ((seconds - self.seconds[0]) / self.per_point()) as f32
    }

    pub fn time(self, x: f32) -> f64 {
        self.seconds[0] + f64::from(x - self.across.min) * self.per_point()
    }
}

impl Timeline {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, controller: &ClipController, clips: &ClipPool) {
        let height = HEIGHT + if cx.bench.mode.tools.curves { CURVES } else { 0.0 };
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
        let (ruler, rest) = rect.split_top_bottom_at_y(rect.top() + RULER);
        let (lane, plot) = rest.split_top_bottom_at_y(rest.top() + LANE);
        let duration = clips[controller.clip()].duration();
        let scale = self.navigate(ui, rect, duration.max(0.1));
        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 4.0, theme::WELL);
        painter.rect_filled(
            Rect::from_x_y_ranges(scale.x(0.0)..=scale.x(duration), lane.y_range()),
            0.0,
            theme::RULE.gamma_multiply(0.6),
        );
        draw_ruler(&painter, ruler, scale);

        let sense = |rect, name: &str| {
            let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click_and_drag());
            response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
            response
        };
        let is_primary = ui.input(|input| input.pointer.primary_down() || input.pointer.primary_released());
        if let Some(pointer) = sense(ruler, "Ruler").interact_pointer_pos().filter(|_| is_primary) {
            cx.send(Action::Playback(Playback::Scrub(snap(cx.bench, scale.time(pointer.x)))));
        }
        let times = key_times(clips, controller.clip()).map(|(time, _)| time);
        let shift = self.pick_and_move(ui, cx, &sense(lane, "Keys"), scale, times.clone());
        draw_keys(&painter, lane, scale, times, &cx.bench.scene.selection.keys, shift);
        if cx.bench.mode.tools.curves {
            curves::show(&painter, cx, plot, scale);
        }
        let playhead = scale.x(controller.clip_time());
        painter.vline(playhead, rect.y_range(), Stroke::new(1.5, theme::ACCENT));
        painter.circle_filled(pos2(playhead, rect.top() + 4.0), 4.0, theme::ACCENT);
    }

    fn navigate(&mut self, ui: &Ui, rect: Rect, whole: f64) -> Scale {
        let scale = Scale { across: rect.x_range().shrink(MARGIN), seconds: self.zoom.unwrap_or([0.0, whole]) };
        let [mut start, end] = scale.seconds;
        let mut span = end - start;
        if let Some(pointer) = ui.pointer_hover_pos().filter(|_| ui.rect_contains_pointer(rect)) {
            let (factor, slide) = ui.input(|input| {
                let dragged = if input.pointer.middle_down() || input.pointer.secondary_down() {
                    input.pointer.delta().x
                } else {
                    0.0
                };
                (
                    input.zoom_delta() * (input.smooth_scroll_delta.y / 200.0).exp(),
                    input.smooth_scroll_delta.x + dragged,
                )
            });
            let (pivot, zoomed) = (scale.time(pointer.x), (span / f64::from(factor)).max(0.05));
            (start, span) = (pivot - (pivot - start) * zoomed / span - f64::from(slide) * scale.per_point(), zoomed);
        }
        self.zoom = (span < whole * 0.9999).then(|| start.clamp(0.0, whole - span)).map(|start| [start, start + span]);
        Scale { seconds: self.zoom.unwrap_or([0.0, whole]), ..scale }
    }

    /// Returns how far the picked keys are being dragged. They move only when let go, so that they
    /// do not replace the keys that they pass.
    fn pick_and_move(
        &mut self,
        ui: &Ui,
        cx: &mut Cx<'_>,
        lane: &Response,
        scale: Scale,
        times: impl Iterator<Item = f64> + Clone,
    ) -> f64 {
        let (modifiers, origin) = ui.input(|input| (input.modifiers, input.pointer.press_origin()));
        let Some(pointer) = lane.interact_pointer_pos() else { return 0.0 };
        let (bench, now) = (cx.bench, scale.time(pointer.x));
        let key_at = |x: f32| {
            let nearest = times.clone().min_by(|a, b| (scale.x(*a) - x).abs().total_cmp(&(scale.x(*b) - x).abs()));
            nearest.filter(|&time| (scale.x(time) - x).abs() < NEAR)
        };
        let kept = || if modifiers.shift { bench.scene.selection.keys.clone() } else { Vec::new() };
        let pick = |times| Action::Timeline(TimelineAction::Pick(times));
        if lane.clicked() {
            let (key, mut picked) = (key_at(pointer.x), kept());
            match key {
                Some(key) if is_among(&picked, key) => picked.retain(|&other| !is_among(&[key], other)),
                _ => picked.extend(key),
            }
            cx.send(pick(picked));
            cx.send(Action::Playback(Playback::Scrub(key.unwrap_or_else(|| snap(bench, now)))));
        }
        if let Some(origin) = origin.filter(|_| lane.drag_started_by(egui::PointerButton::Primary)) {
            let key = key_at(origin.x);
            if let Some(key) = key.filter(|&key| !is_among(&bench.scene.selection.keys, key)) {
                cx.send(pick([kept(), vec![key]].concat()));
            }
            self.gesture = Some(key.map_or(Gesture::Sweep(scale.time(origin.x)), Gesture::Move));
        }
        let Some(gesture) = self.gesture else { return 0.0 };
        self.gesture.take_if(|_| !lane.dragged());
        match gesture {
            Gesture::Move(from) => {
                let by = (snap(bench, now) - from).max(-bench.scene.active_keys().first().copied().unwrap_or(0.0));
                if lane.drag_stopped() && by != 0.0 {
                    cx.send(Action::Timeline(if modifiers.command {
                        TimelineAction::Copy(by)
                    } else {
                        TimelineAction::Move(by)
                    }));
                }
                by
            }
            Gesture::Sweep(from) => {
                let swept = from.min(now)..=from.max(now);
                let band = Rect::from_x_y_ranges(scale.x(*swept.start())..=scale.x(*swept.end()), lane.rect.y_range());
                ui.painter_at(lane.rect).rect_filled(band, 0.0, ui.visuals().selection.bg_fill.gamma_multiply(0.6));
                if lane.drag_stopped() {
                    cx.send(pick(kept().into_iter().chain(times.filter(|time| swept.contains(time))).collect()));
                }
                0.0
            }
        }
    }
}

fn snap(bench: &Workbench, seconds: f64) -> f64 {
    snap_time(&bench.scene, bench.view.export.fps, seconds)
}

fn draw_ruler(painter: &Painter, rect: Rect, scale: Scale) {
    // The least of 1, 2 and 5 times a power of ten that leaves room for a label.
    let least = 64.0 * scale.per_point();
    let decade = 10_f64.powf(least.log10().floor());
    let step =
        [1.0, 2.0, 5.0].map(|digit| digit * decade).into_iter().find(|&step| step >= least).unwrap_or(10.0 * decade);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    for tick in (scale.seconds[0] / step).floor() as i64..=(scale.seconds[1] / step).floor() as i64 {
        let (seconds, x) = (tick as f64 * step, scale.x(tick as f64 * step));
        painter.vline(x, Rangef::new(rect.top() + 6.0, rect.bottom()), Stroke::new(1.0, theme::RULE));
        let label = painter.layout_no_wrap(format!("{seconds:.decimals$} s"), FontId::proportional(11.0), theme::DIM);
        let place = Align2::LEFT_CENTER.anchor_size(pos2(x + 5.0, rect.center().y), label.size());
        if rect.contains_rect(place) {
            painter.galley(place.min, label, theme::DIM);
        }
    }
}

fn draw_keys(
    painter: &Painter,
    lane: Rect,
    scale: Scale,
    times: impl Iterator<Item = f64>,
    picked: &[f64],
    shift: f64,
) {
    let mut last = [f32::MIN; 2];
    for time in times {
        let is_picked = is_among(picked, time);
        let at = pos2(scale.x(if is_picked { time + shift } else { time }), lane.center().y);
        let gap = at.x - last[usize::from(is_picked)];
        // A long capture has many keys to a pixel, and one mark stands for them all.
        if gap < 2.0 || !lane.x_range().expand(NEAR).contains(at.x) {
            continue;
        }
        last[usize::from(is_picked)] = at.x;
        let (color, half) = (if is_picked { theme::ACCENT } else { theme::TEXT }, (gap / 2.0 - 0.5).clamp(0.7, 6.0));
        let corners = [vec2(0.0, -6.0), vec2(half, 0.0), vec2(0.0, 6.0), vec2(-half, 0.0)].map(|corner| at + corner);
        painter.add(Shape::convex_polygon(corners.into(), color, Stroke::NONE));
    }
}
