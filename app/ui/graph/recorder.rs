//! The last ten seconds of a graph: the transport, a strip to scrub, and each clip's phase in the frame that is shown.

use egui::{Align, Align2, Button, FontId, Rect, RichText, ScrollArea, Stroke, Ui, vec2};
use sinew_engine::Direction;
use sinew_engine::formats::printable;
use sinew_engine::graph::NodeKind;

use crate::compose::palette;
use crate::document::{Action, GraphAction, Playback, RECORDED_SECONDS, Runner};
use crate::ui::widgets::{self, cell};
use crate::ui::{Cx, theme};

const STRIP: f32 = 22.0;

/// Call in a horizontal layout.
pub fn transport(ui: &mut Ui, cx: &mut Cx<'_>, runner: &Runner) {
    ui.spacing_mut().item_spacing.x = 3.0;
    let (icon, name) = if runner.paused { ("⏵", "Play") } else { ("⏸", "Pause") };
    let step = |way| Action::Playback(Playback::Step(way));
    for (text, width, name, action) in [
        ("⟲", 26.0, "Back to the start", Action::Graph(GraphAction::Restart)),
        ("⏪", 26.0, "Step back", step(Direction::Reverse)),
        (icon, 38.0, name, Action::Playback(Playback::PlayPause)),
        ("⏩", 26.0, "Step on", step(Direction::Forward)),
    ] {
        cx.tool(ui, Button::new(text).min_size(vec2(width, STRIP)), name, action);
    }
    let seconds = runner.now().map_or(0.0, |(_, frame)| frame.seconds);
    cell(ui, 50.0, Align::Max, RichText::new(format!("{seconds:.2}")).monospace());
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), STRIP));
    strip(ui, cx, rect.with_min_x(rect.left() + 4.0), runner);
}

/// A band for each state, and a tick for each event.
fn strip(ui: &Ui, cx: &mut Cx<'_>, rect: Rect, runner: &Runner) {
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 3.0, theme::WELL);
    let (Some((graph, shown)), Some(first)) = (runner.now(), runner.frames().front()) else { return };
    let x =
        |seconds: f64| rect.left() + 1.0 + (rect.width() - 2.0) * ((seconds - first.seconds) / RECORDED_SECONDS) as f32;
    let frames: Vec<_> =
        runner.frames().iter().map(|frame| (frame.seconds, graph.states(&frame.instance).last())).collect();
    let all = Vec::from_iter(graph.definition().nodes.iter().flat_map(|node| match &node.kind {
        NodeKind::Machine(machine) => machine.states.as_slice(),
        _ => &[],
    }));
    let mut start = first.seconds;
    for run in frames.chunk_by(|a, b| a.1 == b.1) {
        let (end, state) = run[run.len() - 1];
        let band = Rect::from_x_y_ranges(x(std::mem::replace(&mut start, end))..=x(end), rect.y_range());
        let state = state.unwrap_or_default();
        let color = theme::color(palette::instance(all.iter().position(|own| own.name == state).unwrap_or(0)));
        painter.rect_filled(band.shrink(0.5), 2.0, color.gamma_multiply(0.35));
        let at = band.left_top() + vec2(4.0, 2.0);
        ui.painter_at(band).text(at, Align2::LEFT_TOP, printable(state), FontId::proportional(11.0), theme::TEXT);
    }
    for frame in runner.frames() {
        if graph.last_update(&frame.instance).is_ok_and(|update| update.events().next().is_some()) {
            painter.vline(x(frame.seconds), rect.bottom() - 5.0..=rect.bottom(), Stroke::new(1.5, theme::TEXT));
        }
    }
    painter.vline(x(shown.seconds), rect.y_range(), Stroke::new(2.0, theme::ACCENT));
    let response = widgets::canvas(ui, rect, "Recording").on_hover_text("The last ten seconds. Drag to scrub back.");
    if let Some(pointer) = response.interact_pointer_pos() {
        let seconds = f64::from((pointer.x - rect.left() - 1.0) / (rect.width() - 2.0)) * RECORDED_SECONDS;
        cx.send(Action::Playback(Playback::Scrub(seconds)));
    }
}

/// A line for each actor that runs a graph, naming its states.
pub fn states(ui: &mut Ui, cx: &Cx<'_>) {
    for (actor, runner) in cx.bench.scene.stage.instances().filter_map(|(_, actor)| Some((actor, actor.graph()?))) {
        let clips = &cx.bench.scene.asset_of(actor).character.clips;
        let playing = runner.now().into_iter().flat_map(|(graph, frame)| graph.playing_clips(&frame.instance));
        let playing =
            playing.map(|it| format!("   {} {:.0}% at {:.2} s", clips[it.clip].name(), 100.0 * it.weight, it.seconds));
        let state = runner.error().map_or_else(|| format!("state {}", runner.states()), str::to_owned);
        let text = printable(&format!("{}: {state}{}", actor.name, String::from_iter(playing)));
        ui.horizontal(|ui| cell(ui, ui.available_width(), Align::Min, RichText::new(text).monospace()));
    }
}

/// The clips that have weight, and the latest events.
pub(super) fn clips(ui: &mut Ui, cx: &Cx<'_>) {
    let scene = &cx.bench.scene;
    let Some(runner) = scene.selected().graph() else { return };
    let Some((graph, shown)) = runner.now() else { return };
    let width = ui.available_width();
    let line = |ui: &mut Ui, texts: [RichText; 4]| {
        let columns = [(width - 138.0, Align::Min), (48.0, Align::Max), (46.0, Align::Max), (44.0, Align::Max)];
        let fill = |ui: &mut Ui| {
            columns.into_iter().zip(texts).for_each(|((width, side), text)| _ = cell(ui, width, side, text))
        };
        ui.horizontal(fill).response.rect
    };
    ui.spacing_mut().item_spacing = vec2(0.0, 2.0);
    line(ui, ["clip", "weight", "phase", "rate"].map(|title| RichText::new(title).small().weak()));
    let height = ui.available_height() - 4.6 * theme::ROW;
    ScrollArea::vertical().max_height(height).auto_shrink(false).show(ui, |ui| {
        for playing in graph.playing_clips(&shown.instance) {
            let clip = &scene.character().clips[playing.clip];
            let phase = (playing.seconds / clip.duration().max(1e-9)).clamp(0.0, 1.0) as f32;
            let texts = [
                printable(clip.name()),
                format!("{:.2}", playing.weight),
                format!("{phase:.2}"),
                format!("{:.2}", playing.rate),
            ];
            let rect = line(ui, texts.map(|text| RichText::new(text).monospace()));
            let bar = rect.with_min_y(rect.bottom() - 2.0);
            ui.painter().rect_filled(bar, 1.0, theme::RULE);
            let color = theme::GOOD.gamma_multiply(0.3 + 0.7 * playing.weight.clamp(0.0, 1.0));
            ui.painter().rect_filled(bar.with_max_x(bar.left() + bar.width() * phase), 1.0, color);
        }
    });
    widgets::title(ui, "Latest events");
    let earlier = runner.frames().iter().rev().filter(|frame| frame.seconds <= shown.seconds);
    let events = earlier.flat_map(|frame| {
        graph
            .last_update(&frame.instance)
            .into_iter()
            .flat_map(|update| update.events())
            .map(|name| (frame.seconds, name))
    });
    for (seconds, name) in events.take(3) {
        let text = RichText::new(format!("{seconds:7.2} s  {}", printable(name))).monospace();
        ui.horizontal(|ui| cell(ui, width, Align::Min, text));
    }
}
