//! A blend space as a plot. Its clips' points can be dragged, and so can the position that it is asked for.

use egui::emath::RectTransform;
use egui::{Align2, FontId, Pos2, Rect, Stroke, Ui, Vec2, pos2, vec2};
use sinew_engine::formats::printable;
use sinew_engine::graph::{BlendNode, Value};

use super::diagram::footnote;
use crate::document::{Action, GraphAction, Runner};
use crate::ui::time::axis::round_step;
use crate::ui::{Cx, theme, widgets};

#[derive(Default)]
pub(super) struct BlendPlot {
    /// The axes' ranges, kept while a point is dragged.
    held: Option<Rect>,
}

impl BlendPlot {
    pub fn show(&mut self, ui: &Ui, cx: &mut Cx<'_>, name: &str, blend: &mut BlendNode) {
        let (scene, painter, is_2d) = (&cx.bench.scene, ui.painter_at(ui.max_rect()), blend.y.is_some());
        footnote(ui, "Drag the background to steer the blend, or a clip's point to move it.");
        let on_plot = |[x, y]: [f32; 2]| pos2(x.clamp(-1e6, 1e6), if is_2d { y.clamp(-1e6, 1e6) } else { 0.0 });
        let range = self.held.take().unwrap_or_else(|| {
            let points = blend.points.iter().map(|point| on_plot(point.position));
            let bounds = Rect::from_points(&Vec::from_iter(points.chain([Pos2::ZERO])));
            Rect::from_center_size(bounds.center(), bounds.size().max(Vec2::splat(1.0)) * vec2(1.2, 1.4))
        });
        let area = Rect::from_min_max(ui.max_rect().min + vec2(34.0, 10.0), ui.max_rect().max - vec2(12.0, 40.0));
        if !area.is_positive() {
            return;
        }
        // The second axis points up.
        let to_screen = RectTransform::from_to(range, Rect::from_min_max(area.left_bottom(), area.right_top()));
        let under = |pointer: Pos2| (to_screen.inverse() * area.clamp(pointer) * 100.0).round() / 100.0;
        grid(&painter, to_screen, area, is_2d);

        let pointer = widgets::canvas(ui, area, "Blend position").interact_pointer_pos();
        let runner = scene.selected().graph();
        let mut asked = [0.0; 2];
        for (axis, value) in [Some(&mut blend.x), blend.y.as_mut()].into_iter().flatten().enumerate() {
            match (value, pointer.map(|pointer| under(pointer)[axis])) {
                (Value::Parameter(name), dragged) => {
                    asked[axis] = runner.and_then(|runner| runner.input(name)).unwrap_or(0.0);
                    cx.actions.extend(dragged.map(|at| Action::Graph(GraphAction::Input(name.clone(), at))));
                    let (at, side) =
                        [(area.right_bottom(), Align2::RIGHT_BOTTOM), (area.left_top(), Align2::LEFT_TOP)][axis];
                    painter.text(at, side, printable(name), FontId::proportional(12.0), theme::DIM);
                }
                (Value::Constant(constant), dragged) => {
                    *constant = dragged.unwrap_or(*constant);
                    asked[axis] = *constant;
                }
                _ => {}
            }
        }

        let now = runner.and_then(Runner::now);
        let position = now.and_then(|(graph, frame)| graph.blend_position(&frame.instance, name));
        for (number, point) in (1..).zip(&mut blend.points) {
            let clip = scene.character().clips.find(&point.clip).ok().filter(|_| position.is_some());
            let playing = now.iter().flat_map(|(graph, frame)| graph.playing_clips(&frame.instance));
            let weight = playing
                .filter(|playing| Some(playing.clip) == clip)
                .fold(0.0, |sum, playing| sum + playing.weight)
                .min(1.0);
            let at = to_screen * on_plot(point.position);
            painter.circle_filled(at, 6.0 + 16.0 * weight.sqrt(), theme::GOOD.gamma_multiply(0.3));
            painter.circle_filled(at, 5.0, if weight > 0.0 { theme::GOOD } else { theme::DIM });
            let label = format!("{} {:.0}%", widgets::elide(&printable(&point.clip), 16), 100.0 * weight);
            let up = if number % 2 == 0 && !is_2d { 38.0 } else { 24.0 };
            painter.text(at - vec2(0.0, up), Align2::CENTER_CENTER, label, FontId::proportional(12.0), theme::TEXT);
            let handle =
                widgets::canvas(ui, Rect::from_center_size(at, Vec2::splat(14.0)), &format!("Drag point {number}"));
            if let Some(to) = handle.interact_pointer_pos().filter(|_| handle.dragged()).map(under) {
                (point.position, self.held) = ([to.x, if is_2d { to.y } else { point.position[1] }], Some(range));
            }
        }
        painter.circle_stroke(area.clamp(to_screen * on_plot(asked)), 9.0, Stroke::new(2.0, theme::ACCENT));
        if let Some(position) = position {
            painter.circle_filled(area.clamp(to_screen * on_plot(position.into())), 3.5, theme::ACCENT);
        }
    }
}

fn grid(painter: &egui::Painter, to_screen: RectTransform, area: Rect, is_2d: bool) {
    let (range, rule, font) = (*to_screen.from(), Stroke::new(1.0, theme::RULE), FontId::proportional(11.0));
    let ticks = |span: egui::Rangef, most: f64| {
        let step = round_step(f64::from(span.span()) / most);
        let [first, last] = [(f64::from(span.min) / step).ceil(), (f64::from(span.max) / step).floor()];
        (first as i32..=last as i32).map(move |tick| (f64::from(tick) * step) as f32)
    };
    for x in ticks(range.x_range(), 9.0) {
        let at = (to_screen * pos2(x, 0.0)).x;
        painter.vline(at, area.y_range(), rule);
        painter.text(pos2(at, area.bottom() + 2.0), Align2::CENTER_TOP, x, font.clone(), theme::DIM);
    }
    for y in ticks(range.y_range(), 5.0).filter(|&y| is_2d || y == 0.0) {
        let at = (to_screen * pos2(0.0, y)).y;
        painter.hline(area.x_range(), at, rule);
        if is_2d {
            painter.text(pos2(area.left() - 4.0, at), Align2::RIGHT_CENTER, y, font.clone(), theme::DIM);
        }
    }
}
