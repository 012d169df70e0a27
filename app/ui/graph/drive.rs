//! Steering the selected actor with the keyboard.

use egui::{Align2, Button, Event, FontId, Key, Rect, Ui, vec2};
use sinew_engine::formats::printable;
use sinew_engine::graph::{Definition, ParameterKind};

use super::parameters::positions;
use crate::document::{Action, GraphAction, Terrain};
use crate::ui::{Cx, theme, widgets};

const FORWARD: [Key; 2] = [Key::W, Key::ArrowUp];
const LEFT: [Key; 2] = [Key::A, Key::ArrowLeft];
const RIGHT: [Key; 2] = [Key::D, Key::ArrowRight];
/// Does nothing, but beside the others it must not switch to slow motion or another joint.
const BACK: [Key; 2] = [Key::S, Key::ArrowDown];
/// They fire the graph's triggers, in order.
const TRIGGERS: [Key; 4] = [Key::E, Key::Q, Key::R, Key::T];
/// Degrees a second.
const TURN: f32 = 130.0;

/// Takes the driving keys out of the input. While paused they keep their usual meanings, so the arrows step.
pub fn read(ui: &Ui, cx: &mut Cx<'_>) {
    let scene = &cx.bench.scene;
    let Some(runner) = scene.selected().graph().filter(|runner| runner.is_driven) else { return };
    let Some(graph) = &scene.character().graph else { return };
    let is_typing = ui.text_edit_focused();
    let mut send = |action| cx.send(Action::Graph(action));
    ui.input_mut(|input| {
        let is_free = !runner.paused && !is_typing && !input.modifiers.command && !input.modifiers.alt;
        let held = |keys: [Key; 2]| f32::from(is_free && keys.iter().any(|&key| input.key_down(key)));
        let gaits = positions(graph, "speed").filter(|&speed| speed > 0.0);
        let gait = if input.modifiers.shift { gaits.reduce(f32::max) } else { gaits.reduce(f32::min) };
        let wanted = [held(FORWARD) * gait.unwrap_or(1.0), (held(LEFT) - held(RIGHT)) * TURN];
        // Nothing is sent between key presses, so the sliders still work. A key let go during a pause must count.
        let steers = |event: &Event| matches!(event, Event::Key { key, .. } if [FORWARD, LEFT, RIGHT].as_flattened().contains(key));
        let has_changed = input.events.iter().any(|event| steers(event) || *event == Event::WindowFocused(false));
        for (name, value) in ["speed", "turn"].into_iter().zip(wanted) {
            if (has_changed || value != 0.0) && (runner.paused || runner.input(name) != Some(value)) {
                send(GraphAction::Input(name.to_owned(), value));
            }
        }
        input.events.retain(|event| {
            let (true, Event::Key { key, pressed: true, repeat, .. }) = (is_free, event) else { return true };
            if *key == Key::Escape {
                send(GraphAction::Drive(false));
            } else if let Some((_, name)) = triggers(graph).find(|(own, _)| own == key && !repeat) {
                send(GraphAction::Input(name.to_owned(), 1.0));
            }
            !(TRIGGERS.contains(key) || BACK.contains(key) || steers(event))
        });
    });
}

fn triggers(graph: &Definition) -> impl Iterator<Item = (Key, &str)> {
    let triggers = graph.parameters.iter().filter(|parameter| parameter.kind == ParameterKind::Trigger);
    TRIGGERS.into_iter().zip(triggers.map(|parameter| parameter.name.as_str()))
}

pub(super) fn controls(ui: &mut Ui, cx: &mut Cx<'_>) {
    let Some(runner) = cx.bench.scene.selected().graph() else {
        let name = "Run the graph on this actor";
        return cx.tool(ui, Button::new(name), name, Action::Graph(GraphAction::Run));
    };
    ui.horizontal(|ui| {
        let button = Button::new("Drive").selected(runner.is_driven).min_size(vec2(78.0, theme::ROW));
        if ui.add(button).on_hover_text("Steer the parameters speed and turn with the keyboard").clicked() {
            if !runner.is_driven && runner.terrain == Terrain::Flat && runner.footing().place.travel.length() < 1e-3 {
                cx.send(Action::Graph(GraphAction::Terrain(Terrain::Course)));
            }
            cx.send(Action::Graph(GraphAction::Drive(!runner.is_driven)));
        }
        let mut terrain = runner.terrain;
        widgets::option(ui, &mut terrain, Terrain::Flat, "Flat ground");
        widgets::option(ui, &mut terrain, Terrain::Course, "Ramps and steps");
        cx.actions.extend((terrain != runner.terrain).then_some(Action::Graph(GraphAction::Terrain(terrain))));
    });
}

/// Over the picture: the current states, and the keys while driving.
pub fn overlay(ui: &Ui, cx: &Cx<'_>, viewport: Rect) {
    let Some(runner) = cx.bench.scene.selected().graph() else { return };
    let Some((graph, frame)) = runner.now() else { return };
    let mut lines = vec![(runner.states(), 16.0, theme::GOOD)];
    if let Some(node) = &runner.shown_node {
        let text = match graph.node_weight(&frame.instance, node) {
            Some(_) => format!("The pose of {node}"),
            None => format!("{node} is not active, so this is the output"),
        };
        lines.push((text, 13.0, theme::ACCENT));
    }
    if runner.is_driven && !runner.paused {
        let fires =
            String::from_iter(triggers(graph.definition()).map(|(key, name)| format!("{}  {name}     ", key.name())));
        lines.push((
            format!("W  walk     Shift+W  run     A D  turn     {fires}Space  pause     Esc  let go"),
            13.0,
            theme::TEXT,
        ));
    }
    let (painter, mut corner) = (ui.painter_at(viewport), viewport.left_bottom() + vec2(14.0, -12.0));
    for (text, size, color) in lines.into_iter().rev().filter(|(text, ..)| !text.is_empty()) {
        let galley = painter.layout(printable(&text), FontId::proportional(size), color, viewport.width() - 28.0);
        let rect = Align2::LEFT_BOTTOM.anchor_size(corner, galley.size());
        painter.rect_filled(rect.expand2(vec2(6.0, 3.0)), 4.0, theme::WELL.gamma_multiply(0.8));
        painter.galley(rect.min, galley, color);
        corner.y = rect.top() - 9.0;
    }
}
