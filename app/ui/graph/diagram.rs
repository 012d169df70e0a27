//! Boxes and arrows: a machine's states and transitions, or a node between those that it joins.

use egui::emath::TSTransform;
use egui::{Align2, FontId, Painter, Pos2, Rect, Response, Shape, Stroke, StrokeKind, Ui, Vec2, pos2, vec2};
use sinew_engine::formats::printable;
use sinew_engine::graph::{Definition, Machine, StateTransition};

use super::{Subject, machine_form};
use crate::document::{Runner, graph_parts as parts};
use crate::ui::{theme, widgets};

/// In points.
const BOX: Vec2 = vec2(96.0, 36.0);
/// From a box's middle line to its arrows, so that those of opposite ways stay apart.
const LANE: f32 = 6.0;
const FARTHEST: f32 = 1e5;

#[derive(Default)]
pub(super) struct Diagram {
    /// Kept during a drag, since fitting the boxes to the panel again would move them under the pointer.
    held: Option<TSTransform>,
}

impl Diagram {
    /// Returns the node of a state that was double-clicked.
    pub fn show(
        &mut self,
        ui: &Ui,
        (name, machine): (&str, &mut Machine),
        runner: Option<&Runner>,
        subject: &mut Subject,
    ) -> Option<String> {
        let (area, painter) = (ui.max_rect(), ui.painter_at(ui.max_rect()));
        let background = widgets::canvas(ui, area, "States");
        footnote(ui, "Drag a state to move it, right-drag to join it to another, double-click to open it.");
        let mut places: Vec<Pos2> = machine
            .states
            .iter()
            .map(|state| Pos2::from(state.position.map(|at| at.clamp(-FARTHEST, FARTHEST))))
            .collect();
        // The box for "any state" is beside the first state that it leads to.
        let index = |name: &String| machine.states.iter().position(|state| state.name == *name);
        if let Some(target) = machine.transitions.iter().filter(|way| way.from.is_none()).find_map(|way| index(&way.to))
        {
            let mut free = (0..).map(|step| places[target] + vec2(-170.0, 50.0 * step as f32));
            places.extend(free.find(|at| {
                places.iter().all(|other| (*other - *at).abs().x > BOX.x || (*other - *at).abs().y > BOX.y)
            }));
        }
        let view = self.held.take().unwrap_or_else(|| fitted(&places, area));
        let size = BOX * view.scaling.clamp(0.6, 1.0);
        let boxes: Vec<Rect> = places.iter().map(|&at| Rect::from_center_size(view * at, size)).collect();
        let now = runner.and_then(Runner::now);
        let weights: Vec<_> =
            now.iter().flat_map(|(graph, frame)| graph.state_weights(&frame.instance, name)).collect();

        if background.clicked() {
            *subject = Subject::Node;
        }
        for (number, way) in machine.transitions.iter().enumerate() {
            let from = way.from.as_ref().map_or(Some(machine.states.len()), index).and_then(|from| boxes.get(from));
            let Some((&from, to)) = from.zip(index(&way.to)) else { continue };
            let twins =
                machine.transitions[..number].iter().filter(|other| (&other.from, &other.to) == (&way.from, &way.to));
            let ends = between(from, boxes[to], LANE * (1 + twins.count()) as f32);
            let is_near = background.hover_pos().is_some_and(|pointer| distance(pointer, ends) < LANE - 1.0);
            if is_near {
                if background.clicked() {
                    *subject = Subject::Transition(number);
                }
                background.clone().on_hover_text_at_pointer(format!(
                    "{}\n{}",
                    machine_form::title(way),
                    machine_form::when(way)
                ));
            }
            let color = match () {
                () if *subject == Subject::Transition(number) => theme::ACCENT,
                () if is_fading(way, machine, &weights) => theme::GOOD,
                () if is_near => theme::TEXT,
                () => theme::DIM,
            };
            arrow(&painter, ends, color);
        }
        if let Some(any) = boxes.get(machine.states.len()) {
            painter.rect_stroke(*any, 18.0, Stroke::new(1.0, theme::RULE), StrokeKind::Inside);
            painter.text(
                any.center(),
                Align2::CENTER_CENTER,
                machine_form::ANY_STATE,
                FontId::proportional(12.0),
                theme::DIM,
            );
        }

        let (mut opened, mut joined) = (None, None);
        for (number, state) in machine.states.iter_mut().enumerate() {
            let weight: f32 = weights.iter().filter(|(name, _)| *name == state.name).map(|(_, weight)| weight).sum();
            let detail = format!("{}{}", if number == 0 { "⏵ " } else { "" }, state.node);
            let response = draw_box(
                ui,
                boxes[number],
                ("State", number),
                [&state.name, &detail],
                weight,
                *subject == Subject::State(number),
            );
            if response.clicked() || response.drag_started() {
                *subject = Subject::State(number);
            }
            opened = opened.or(response.double_clicked().then(|| state.node.clone()));
            let Some(pointer) = response.interact_pointer_pos() else { continue };
            if response.dragged_by(egui::PointerButton::Primary) {
                self.held = Some(view);
                state.position = (places[number] + response.drag_delta() / view.scaling).into();
            } else if response.dragged() {
                arrow(&painter, [boxes[number].center(), pointer], theme::ACCENT);
            } else if response.drag_stopped_by(egui::PointerButton::Secondary) {
                joined = boxes
                    .iter()
                    .position(|other| other.contains(pointer))
                    .filter(|&to| to != number)
                    .map(|to| (state.name.clone(), to));
            }
        }
        if let Some((from, to)) = joined.and_then(|(from, to)| Some((from, machine.states.get(to)?.name.clone()))) {
            parts::add_transition(machine, Some(from), to);
            *subject = Subject::Transition(machine.transitions.len() - 1);
        }
        opened
    }
}

/// A node, with its inputs at the left and what it feeds at the right. Returns one that was clicked.
pub(super) fn flow(ui: &Ui, graph: &Definition, own: usize, runner: Option<&Runner>) -> Option<usize> {
    let (area, nodes, now) = (ui.max_rect(), &graph.nodes, runner.and_then(Runner::now));
    footnote(ui, "Poses flow from left to right. Click a node to go to it.");
    let feeds = |from: usize, to: usize| from != to && nodes[to].kind.inputs().contains(&nodes[from].name.as_str());
    let all = 0..nodes.len();
    let columns = [
        all.clone().filter(|&other| feeds(other, own)).collect(),
        vec![own],
        Vec::from_iter(all.filter(|&other| feeds(own, other))),
    ];
    let (middle, mut clicked) = (Rect::from_center_size(area.center(), BOX), None);
    for (column, members) in columns.iter().enumerate() {
        for (row, &index) in members.iter().enumerate() {
            let at = area.lerp_inside(vec2(0.18 + 0.32 * column as f32, (row + 1) as f32 / (members.len() + 1) as f32));
            let (rect, node) = (Rect::from_center_size(at, BOX), &nodes[index]);
            if index != own {
                arrow(
                    ui.painter(),
                    if column == 0 { between(rect, middle, 0.0) } else { between(middle, rect, 0.0) },
                    theme::DIM,
                );
            }
            let weight = now.and_then(|(graph, frame)| graph.node_weight(&frame.instance, &node.name)).unwrap_or(0.0);
            let response = draw_box(
                ui,
                rect,
                ("Go to", 3 * row + column),
                [&node.name, parts::kind_name(&node.kind)],
                weight,
                index == own,
            );
            clicked = clicked.or(response.clicked().then_some(index));
        }
    }
    clicked
}

/// A line of help along the bottom of the picture.
pub(super) fn footnote(ui: &Ui, text: &str) {
    let at = ui.max_rect().left_bottom() + vec2(8.0, -5.0);
    ui.painter_at(ui.max_rect()).text(at, Align2::LEFT_BOTTOM, text, FontId::proportional(11.0), theme::DIM);
}

/// The current state is the first of `weights`, and the one that it is fading from is next.
fn is_fading(way: &StateTransition, machine: &Machine, weights: &[(&str, f32)]) -> bool {
    let [(to, _), (from, _), ..] = *weights else { return false };
    let is_direct = |way: &StateTransition| way.to == to && way.from.as_deref() == Some(from);
    is_direct(way) || (way.to == to && way.from.is_none() && !machine.transitions.iter().any(is_direct))
}

fn fitted(places: &[Pos2], area: Rect) -> TSTransform {
    let (bounds, room) =
        (Rect::from_points(places), area.with_max_y(area.bottom() - 18.0).shrink2(BOX / 2.0 + Vec2::splat(12.0)));
    let scale = (room.size() / bounds.size().max(Vec2::splat(1.0))).min_elem().clamp(1e-4, 1.25);
    TSTransform::new(room.center().to_vec2() - bounds.center().to_vec2() * scale, scale)
}

fn draw_box(
    ui: &Ui,
    rect: Rect,
    (verb, number): (&str, usize),
    [name, detail]: [&str; 2],
    weight: f32,
    is_selected: bool,
) -> Response {
    let response =
        ui.interact(rect.intersect(ui.max_rect()), ui.scope_id().with((verb, number)), egui::Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("{verb} {}", printable(name))));
    let painter = ui.painter_at(rect.intersect(ui.max_rect()));
    let fill = theme::RULE.lerp_to_gamma(theme::GOOD, 0.45 * weight.clamp(0.0, 1.0));
    let edge = if is_selected {
        theme::ACCENT
    } else if weight > 0.0 {
        theme::GOOD
    } else {
        theme::RULE
    };
    painter.rect(rect, 6.0, fill, Stroke::new(1.5, edge), StrokeKind::Inside);
    for (text, down, size, color) in
        [(name, 0.33, 13.0, theme::TEXT), (detail, 0.73, 10.5, theme::TEXT.gamma_multiply(0.7))]
    {
        let font = FontId::proportional(size * (rect.height() / BOX.y).sqrt());
        painter.text(
            rect.lerp_inside(vec2(0.5, down)),
            Align2::CENTER_CENTER,
            widgets::elide(&printable(text), 15),
            font,
            color,
        );
    }
    response
}

/// From edge to edge, `aside` points from the line of their centres. From a box to itself, it comes down on its top.
fn between(from: Rect, to: Rect, aside: f32) -> [Pos2; 2] {
    let along = (to.center() - from.center()).normalized();
    if along == Vec2::ZERO {
        return [-16.0, 0.0].map(|up| pos2(to.center().x + 2.0 * aside, to.top() + up));
    }
    let shift = along.rot90() * aside.min(from.height() / 2.0 - 1.0);
    let edge = |rect: Rect, way: Vec2| {
        let room = rect.size() / 2.0 + Vec2::splat(2.0) - shift * vec2(way.x.signum(), way.y.signum());
        rect.center() + shift + way * (room / way.abs()).min_elem()
    };
    [edge(from, along), edge(to, -along)]
}

fn arrow(painter: &Painter, [from, to]: [Pos2; 2], color: egui::Color32) {
    let along = (to - from).normalized();
    let (base, wing) = (to - along * 9.0, along.rot90() * 4.0);
    painter.line_segment([from, base], Stroke::new(1.5, color));
    painter.add(Shape::convex_polygon(vec![to, base - wing, base + wing], color, Stroke::NONE));
}

fn distance(point: Pos2, [from, to]: [Pos2; 2]) -> f32 {
    let share = ((point - from).dot(to - from) / (to - from).length_sq().max(1.0)).clamp(0.0, 1.0);
    point.distance(from.lerp(to, share))
}
