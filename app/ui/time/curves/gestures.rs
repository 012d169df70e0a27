//! What the pointer does among the curves: pick, box-select, add keys, and drag keys and tangents.

use egui::{PointerButton, Pos2, Rect, Stroke, StrokeKind, Ui, vec2};
use sinew_engine::edit::channels::{Channel, ChannelCurve};

use super::Plot;
use super::draw::{self, Handle};
use crate::document::{Action, ChannelKeys, CurveAction, KeyChange, is_among};
use crate::ui::widgets::canvas;
use crate::ui::{Cx, theme};

/// How near a key, a handle or a curve the pointer must be.
const NEAR: f32 = 8.0;

/// A drag, with the curves and the picked keys as they were when it began.
pub(super) struct Gesture {
    held: Held,
    origin: Pos2,
    /// As it was too, since the time axis changes if the drag lengthens the clip.
    plot: Plot,
    curves: Vec<ChannelCurve>,
    keys: ChannelKeys,
    sent: Option<KeyChange>,
}

#[derive(Clone, Copy)]
enum Held {
    Keys,
    Tangent(Handle),
    Nothing,
}

pub(super) fn interact(ui: &Ui, cx: &mut Cx<'_>, gesture: &mut Option<Gesture>, plot: Plot, curves: &[ChannelCurve]) {
    let response = canvas(ui, plot.rect, "Curve plot");
    let Some(pointer) = response.interact_pointer_pos() else {
        *gesture = None;
        return;
    };
    let (modifiers, origin) = ui.input(|input| (input.modifiers, input.pointer.press_origin()));
    let (node, picked) = (cx.bench.scene.node(), &cx.bench.scene.selection.channel_keys);
    let kept = || if modifiers.shift { picked.clone() } else { ChannelKeys::new() };
    let is_picked = |(channel, time)| picked.get(&channel).is_some_and(|times| is_among(times, time));
    let handle_at = |at: Pos2| nearest(draw::handles(plot, curves, picked).into_iter().map(|one| (one, one.at)), at);
    // Of keys that lie on top of each other, one that is picked is taken first.
    let key_at = |at: Pos2| {
        let all = || curves.iter().flat_map(|curve| dots(plot, curve));
        nearest(all().filter(|&(key, _)| is_picked(key)), at).or_else(|| nearest(all(), at))
    };

    if (response.double_clicked() || response.triple_clicked()) && key_at(pointer).is_none() {
        let time = plot.time.frame(plot.time.time(pointer.x).max(0.0)) / plot.time.fps;
        let under = plot.time.time(pointer.x);
        let lines = curves.iter().map(|curve| (curve.channel(), plot.at(under, curve.value_at(under))));
        if let Some(channel) = nearest(lines, pointer) {
            let (keys, change) = (with(ChannelKeys::new(), [(channel, time)]), KeyChange::Insert);
            cx.send(Action::Curve(CurveAction::Change { node, curves: curves.to_vec(), keys, change }));
        }
    } else if response.clicked() && handle_at(pointer).is_none() {
        let mut keys = kept();
        match key_at(pointer) {
            Some((channel, time)) if modifiers.shift && is_picked((channel, time)) => {
                keys.entry(channel).or_default().retain(|&other| !is_among(&[time], other));
            }
            key => keys = with(keys, key),
        }
        cx.send(Action::Curve(CurveAction::Pick(keys)));
    }
    if let Some(origin) = origin.filter(|_| response.drag_started_by(PointerButton::Primary)) {
        let (held, keys) = match (handle_at(origin), key_at(origin)) {
            (Some(handle), _) => {
                (Held::Tangent(handle), with(ChannelKeys::new(), [(handle.channel, handle.key.seconds)]))
            }
            (_, Some(key)) if is_picked(key) => (Held::Keys, picked.clone()),
            (_, Some(key)) => (Held::Keys, with(kept(), [key])),
            _ => (Held::Nothing, kept()),
        };
        *gesture = Some(Gesture { held, origin, plot, curves: curves.to_vec(), keys, sent: None });
    }
    let Some(drag) = gesture else { return };
    match drag.change(pointer, modifiers) {
        Some(change) if drag.sent.replace(change) != Some(change) => {
            let (curves, keys) = (drag.curves.clone(), drag.keys.clone());
            cx.send(Action::Curve(CurveAction::Change { node, curves, keys, change }));
        }
        Some(_) => {}
        None => {
            let area = Rect::from_two_pos(drag.origin, pointer);
            let fill = ui.visuals().selection.bg_fill.gamma_multiply(0.3);
            ui.painter_at(plot.rect).rect(area, 0.0, fill, Stroke::new(1.0, theme::DIM), StrokeKind::Inside);
            let inside = curves.iter().flat_map(|curve| {
                let keys =
                    draw::visible(plot, curve).iter().filter(|key| area.contains(plot.at(key.seconds, key.value)));
                keys.map(|key| (curve.channel(), key.seconds))
            });
            cx.send(Action::Curve(CurveAction::Pick(with(drag.keys.clone(), inside))));
        }
    }
    gesture.take_if(|_| !response.dragged());
}

impl Gesture {
    /// `None` for a box selection.
    fn change(&self, pointer: Pos2, modifiers: egui::Modifiers) -> Option<KeyChange> {
        let Plot { time, value, .. } = self.plot;
        match self.held {
            Held::Keys => {
                let mut by = pointer - self.origin;
                if modifiers.shift {
                    by = if by.x.abs() > by.y.abs() { vec2(by.x, 0.0) } else { vec2(0.0, by.y) };
                }
                let frames = time.frame(f64::from(by.x) * time.per_point());
                Some(KeyChange::Offset(frames / time.fps, -by.y * value.per_point()))
            }
            Held::Tangent(Handle { key, side, .. }) => {
                let along = (pointer - self.plot.at(key.seconds, key.value)) * [-1.0, 1.0][side];
                let slope = -along.y * value.per_point() / (along.x.max(1.0) * time.per_point() as f32);
                let is_broken = modifiers.command || modifiers.alt;
                Some(KeyChange::Slopes([0, 1].map(|own| (own == side || !is_broken).then_some(slope))))
            }
            Held::Nothing => None,
        }
    }
}

fn dots(plot: Plot, curve: &ChannelCurve) -> impl Iterator<Item = ((Channel, f64), Pos2)> {
    draw::dots(plot, curve).iter().map(move |key| ((curve.channel(), key.seconds), plot.at(key.seconds, key.value)))
}

/// Of those equally near, the last, which is drawn on top.
fn nearest<T>(things: impl Iterator<Item = (T, Pos2)>, pointer: Pos2) -> Option<T> {
    let near = things.map(|(thing, at)| (thing, at.distance(pointer))).filter(|&(_, distance)| distance < NEAR);
    near.max_by(|a, b| b.1.total_cmp(&a.1)).map(|(thing, _)| thing)
}

fn with(mut keys: ChannelKeys, more: impl IntoIterator<Item = (Channel, f64)>) -> ChannelKeys {
    more.into_iter().for_each(|(channel, time)| keys.entry(channel).or_default().push(time));
    keys.values_mut().for_each(|times| times.sort_by(f64::total_cmp));
    keys
}
