//! The translate, rotate and scale gizmo.

use std::f32::consts::TAU;

use egui::{Color32, Pos2, Rect, Response, Shape, Stroke, Ui};
use glam::Vec3;

use super::Picture;
use crate::compose::palette;
use crate::document::{Action, Drag, Handle, Tool};
use crate::ui::{Cx, theme};

/// In points: the handle's reach, how near the pointer must be to a part, and the free part's radius.
const SIZE: f32 = 62.0;
const NEAR: f32 = 7.0;
const HUB: f32 = 9.0;
const RING_STEPS: usize = 48;
/// A ring that faces the camera less than this is too thin to follow round, and is dragged along instead.
pub const EDGE_ON: f32 = 0.35;
/// One that faces it less than this is seen as a line.
const FLAT: f32 = 0.06;
/// Degrees, metres and a factor.
const SNAP_TURN: f32 = 15.0;
const SNAP_MOVE: f32 = 0.05;
const SNAP_SCALE: f32 = 0.1;

/// An axis, or with `None` the hub.
type Part = Option<usize>;

/// A drag under way. It keeps the handle as it was at the start, so the pointer mapping is stable.
#[derive(Clone, Copy)]
pub(super) struct Held {
    handle: Handle,
    part: Part,
    from: Pos2,
    /// The pointer movement that gives one unit: a metre, a radian or the handle's length.
    along: egui::Vec2,
    last: Option<Drag>,
    /// Radians so far, counted on past a half turn.
    turned: f32,
}

/// Returns whether the gizmo has captured the pointer.
pub(super) fn show(ui: &Ui, cx: &mut Cx<'_>, response: &Response, picture: &Picture, held: &mut Option<Held>) -> bool {
    let Some(handle) = cx.bench.handle() else { return held.take().is_some() };
    let Some(centre) = picture.project(handle.origin) else { return false };
    let parts = parts(&handle, picture);
    let under = |pointer: Pos2| part_at(&handle, &parts, centre, pointer);
    if response.drag_started_by(egui::PointerButton::Primary) {
        let from = ui.input(|input| input.pointer.press_origin());
        *held = from.and_then(|from| {
            under(from).map(|(part, along)| Held { handle, part, from, along, last: None, turned: 0.0 })
        });
    }
    held.take_if(|_| !response.dragged());
    if let (Some(held), Some(pointer)) = (held.as_mut(), response.interact_pointer_pos()) {
        let snap = cx.bench.mode.tools.snap != ui.input(|input| input.modifiers.command);
        let drag = held.drag(pointer, picture, snap);
        cx.actions.extend((held.last.replace(drag) != Some(drag)).then_some(Action::Drag(drag)));
    }

    let lit = held.map(|held| held.part).or(response.hover_pos().and_then(under).map(|(part, _)| part));
    let painter = ui.painter_at(response.rect);
    let color = |part: Part| {
        if lit == Some(part) {
            Color32::WHITE
        } else {
            part.map_or(theme::ACCENT, |axis| theme::color(palette::AXES[axis]))
        }
    };
    for (axis, points) in parts.into_iter().enumerate() {
        let (color, tip) = (color(Some(axis)), points.last().copied());
        painter.add(Shape::line(points, Stroke::new(2.5, color)));
        match (handle.tool, tip) {
            (Tool::Scale, Some(tip)) => {
                painter.rect_filled(Rect::from_center_size(tip, egui::Vec2::splat(9.0)), 1.0, color);
            }
            (Tool::Move | Tool::Pull, Some(tip)) => {
                let way = (tip - centre).normalized();
                painter.add(Shape::convex_polygon(
                    vec![tip + way * 9.0, tip + way.rot90() * 5.0, tip - way.rot90() * 5.0],
                    color,
                    Stroke::NONE,
                ));
            }
            _ => {}
        }
    }
    if handle.tool != Tool::Rotate {
        painter.circle_stroke(centre, HUB, Stroke::new(2.0, color(None)));
    }
    held.is_some()
}

/// Each axis as a line on the screen: a ring round it, or an arm along it.
fn parts(handle: &Handle, picture: &Picture) -> [Vec<Pos2>; 3] {
    let reach = SIZE * picture.lens.unit_at(handle.origin);
    handle.axes.map(|axis| {
        let offsets: Vec<Vec3> = if handle.tool == Tool::Rotate {
            let (u, v) = axis.any_orthonormal_pair();
            let v = v * u.cross(v).dot(axis).signum();
            let angles = (0..=RING_STEPS).map(|step| TAU * step as f32 / RING_STEPS as f32);
            let facing = axis.dot(picture.lens.forward).abs();
            if facing < FLAT {
                // The far half would lie over the near one and turn the other way, so it is left out.
                let near = -picture.lens.forward.reject_from(axis).normalize();
                let half = angles.map(|angle| angle / 2.0 - TAU / 4.0);
                half.map(|angle| near * angle.cos() + axis.cross(near) * angle.sin()).collect()
            } else {
                angles.map(|angle| u * angle.cos() + v * angle.sin()).collect()
            }
        } else if axis.dot(picture.lens.forward).abs() < 0.97 {
            vec![axis * HUB / SIZE, axis]
        } else {
            // An axis seen end-on would be too sensitive to drag.
            Vec::new()
        };
        offsets.into_iter().filter_map(|offset| picture.project(handle.origin + offset * reach)).collect()
    })
}

/// The part under the pointer, and the way along it on the screen, as long as the handle's reach looks there.
fn part_at(handle: &Handle, parts: &[Vec<Pos2>; 3], centre: Pos2, pointer: Pos2) -> Option<(Part, egui::Vec2)> {
    if handle.tool != Tool::Rotate && pointer.distance(centre) < HUB + 3.0 {
        return Some((None, egui::Vec2::X * SIZE));
    }
    let segments =
        parts.iter().enumerate().flat_map(|(axis, points)| points.array_windows().map(move |&[a, b]| (axis, a, b)));
    let measured = segments.map(|(axis, a, b)| {
        let share = ((pointer - a).dot(b - a) / (b - a).length_sq().max(1e-6)).clamp(0.0, 1.1);
        let along = if handle.tool == Tool::Rotate { (b - a).normalized() * SIZE } else { b - centre };
        (pointer.distance(a.lerp(b, share)), (Some(axis), along))
    });
    measured.filter(|(distance, _)| *distance < NEAR).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, found)| found)
}

impl Held {
    /// How far the pointer has gone round a ring, in the ring's own plane.
    fn round(&self, axis: Vec3, pointer: Pos2, picture: &Picture) -> f32 {
        let [from, to] = [self.from, pointer].map(|at| picture.ray(at).on_plane(self.handle.origin, axis));
        let angle = from.cross(to).dot(axis).atan2(from.dot(to));
        if angle.is_finite() { angle + ((self.turned - angle) / TAU).round() * TAU } else { self.turned }
    }

    fn drag(&mut self, pointer: Pos2, picture: &Picture, snap: bool) -> Drag {
        let Handle { origin, axes, tool } = self.handle;
        let amount = (pointer - self.from).dot(self.along) / self.along.length_sq().max(1.0);
        let snapped = |value: f32, step: f32| if snap { (value / step).round() * step } else { value };
        match (tool, self.part) {
            (Tool::Rotate, part) => {
                let axis = axes[part.unwrap_or(0)];
                self.turned = if axis.dot(picture.lens.forward).abs() < EDGE_ON {
                    amount
                } else {
                    self.round(axis, pointer, picture)
                };
                Drag::Turn(axis, snapped(self.turned, SNAP_TURN.to_radians()))
            }
            (Tool::Scale, part) => {
                let factor = snapped(amount.exp2(), SNAP_SCALE).max(0.01);
                Drag::Scale(Vec3::from(
                    [0, 1, 2].map(|axis| if part.is_none_or(|part| part == axis) { factor } else { 1.0 }),
                ))
            }
            (_, Some(axis)) => {
                Drag::Move(axes[axis] * snapped(amount * SIZE * picture.lens.unit_at(origin), SNAP_MOVE))
            }
            (_, None) => {
                // In the plane through the handle that faces the camera.
                let [from, to] = [self.from, pointer].map(|at| picture.ray(at).on_plane(origin, picture.lens.forward));
                Drag::Move((to - from).map(|metres| snapped(metres, SNAP_MOVE)))
            }
        }
    }
}
