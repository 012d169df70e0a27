//! The picture of the scene, and the mouse over it.

mod axes;
mod brush;
mod crowd;
pub mod gizmo;
pub mod menu;

use egui::{
    Button, Color32, PointerButton, Pos2, Rect, Response, Role, Sense, TextureId, Ui, UiBuilder, WidgetInfo, pos2,
};
use glam::{Vec2, Vec3};
use sinew_engine::NodeIndex;
use sinew_engine::formats::printable;

use super::{Cx, theme};
use crate::document::{
    Action, FileAction, InstanceKey, Lens, Opening, Ray, RigAction, RigClick, Scene, Toggle, ViewAction, Workspace,
};

/// Radians for each point dragged.
const ORBIT_SPEED: f32 = 0.008;
/// How near a joint a click must be, in points, if the sphere itself is smaller.
const GRAB: f32 = 10.0;

/// The state of the widgets drawn over the picture.
#[derive(Default)]
pub(super) struct Overlays {
    held: Option<gizmo::Held>,
    stroke: brush::Stroke,
    timings: crowd::Timings,
}

/// The camera, and where its picture is on the screen.
struct Picture {
    pub lens: Lens,
    rect: Rect,
}

impl Picture {
    pub fn project(&self, point: Vec3) -> Option<Pos2> {
        self.lens.project(point).map(|at| self.rect.min + egui::vec2(at.x, at.y))
    }

    pub fn ray(&self, at: Pos2) -> Ray {
        self.lens.ray(Vec2::new(at.x - self.rect.left(), at.y - self.rect.top()))
    }
}

/// Returns where the picture goes.
pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, texture: Option<TextureId>, over: &mut Overlays) -> Rect {
    let (rect, response) =
        ui.allocate_exact_size(ui.available_size().max(egui::Vec2::splat(1.0)), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Viewport"));
    if let Some(texture) = texture {
        ui.painter().image(texture, rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
    }
    if rect.aspect_ratio() != cx.bench.view.aspect {
        cx.send(Action::View(ViewAction::Aspect(rect.aspect_ratio())));
    }
    let lens = cx.bench.view.camera.lens(Vec2::new(rect.width(), rect.height()));
    let picture = Picture { lens, rect };
    if over.stroke.show(ui, cx, &response, &picture) {
        navigate(ui, cx, &response, true);
    } else if !gizmo::show(ui, cx, &response, &picture, &mut over.held) {
        navigate(ui, cx, &response, false);
        click(ui, cx, response, &picture);
    }
    let scene = &cx.bench.scene;
    let is_driven = scene.selected().graph().is_some_and(|runner| runner.is_driven);
    if cx.bench.mode.workspace == Workspace::Export {
        mask(ui, rect, cx.bench.view.export.size);
    } else if !(cx.bench.display().joints || scene.character().meshes.is_empty() || is_driven)
        && let Some(at) = picture.project(scene.selected().position(scene.node()))
    {
        // With the joints hidden inside a mesh, nothing else would show which is selected.
        ui.painter_at(rect).circle(at, 3.5, theme::ACCENT, (1.0, theme::WELL));
    }
    let inside = rect.shrink(8.0);
    let bar = ui.scope_builder(UiBuilder::new().max_rect(inside), |ui| ui.horizontal_wrapped(|ui| toolbar(ui, cx)));
    axes::show(ui, cx, &picture.lens, inside.with_min_y(bar.response.rect.bottom() + 4.0));
    over.timings.show(ui, cx, rect);
    take_drops(ui, cx);
    rect
}

/// While the brush has the primary button, the middle one orbits.
fn navigate(ui: &Ui, cx: &mut Cx<'_>, response: &Response, has_brush: bool) {
    let drag = Vec2::new(response.drag_delta().x, response.drag_delta().y);
    if drag != Vec2::ZERO && !(has_brush && response.dragged_by(PointerButton::Primary)) {
        let button = if has_brush { PointerButton::Middle } else { PointerButton::Primary };
        let orbits = response.dragged_by(button) && !ui.input(|input| input.modifiers.shift);
        let action =
            if orbits { ViewAction::Orbit(drag * ORBIT_SPEED) } else { ViewAction::Pan(drag / response.rect.height()) };
        cx.send(Action::View(action));
    }
    let zoom = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 300.0).exp());
    if response.contains_pointer() && zoom != 1.0 {
        cx.send(Action::View(ViewAction::Zoom(zoom)));
    }
}

fn click(ui: &Ui, cx: &mut Cx<'_>, response: Response, picture: &Picture) {
    let (scene, tools) = (&cx.bench.scene, cx.bench.mode.tools);
    let Some(pointer) = response.hover_pos().filter(|_| !response.dragged()) else { return };
    if cx.bench.mode.workspace == Workspace::Rig && tools.rig_click != RigClick::Select && !tools.brush.is_on {
        if response.on_hover_cursor(egui::CursorIcon::Crosshair).clicked() {
            let Ray { origin, direction } = picture.ray(pointer);
            cx.send(Action::Rig(RigAction::Click(origin, direction)));
        }
    } else if let Some((key, node, name)) = joint_at(scene, picture, pointer)
        && response.on_hover_text_at_pointer(printable(name)).clicked()
    {
        cx.pick(ui, key, node);
    }
}

/// The joint nearest the pointer, if any is near enough. Of two in line, as twins are from the side, the nearer
/// to the camera; and of two in one place, the parent.
fn joint_at<'a>(scene: &'a Scene, picture: &Picture, pointer: Pos2) -> Option<(InstanceKey, NodeIndex, &'a str)> {
    let joints = scene
        .stage
        .instances()
        .flat_map(|(key, instance)| instance.pose.hierarchy().nodes().iter().map(move |node| (key, instance, node)));
    let near = joints.filter_map(|(key, instance, node)| {
        let position = instance.position(node.index());
        let distance = picture.project(position)?.distance(pointer);
        let radius = 0.02 * scene.asset_of(instance).fit.size / picture.lens.unit_at(position);
        let depth = (position - picture.lens.eye).dot(picture.lens.forward);
        (distance < GRAB.max(radius)).then_some(((distance.round(), depth), (key, node.index(), node.name())))
    });
    near.min_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, joint)| joint)
}

fn toolbar(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (view, scene, display) = (&cx.bench.view, &cx.bench.scene, cx.bench.display());
    ui.spacing_mut().item_spacing.x = 3.0;
    let mut switch = |ui: &mut Ui, name: &str, tip, is_on: bool, action| {
        cx.explained(ui, Button::new(name).selected(is_on), name, tip, Action::View(action));
    };
    switch(ui, "Frame all", "Bring everything into view", false, ViewAction::FrameAll);
    switch(ui, "Follow", "Keep the camera on the selected joint", view.is_following(), ViewAction::Follow);
    ui.add_space(8.0);
    let of_meshes = Toggle::OF_MESHES.into_iter().filter(|_| scene.assets.has_meshes());
    for toggle in [Toggle::InPlace, Toggle::Axes, Toggle::Names].into_iter().chain(of_meshes) {
        switch(ui, toggle.name(), toggle.about(), display.is_on(toggle), ViewAction::Toggle(toggle));
    }
}

/// Dims the sides that a narrower picture leaves out.
fn mask(ui: &Ui, rect: Rect, [width, height]: [u32; 2]) {
    let spare = (rect.width() - rect.height() * width as f32 / height as f32).max(0.0) / 2.0;
    for side in [rect.with_max_x(rect.left() + spare), rect.with_min_x(rect.right() - spare)] {
        ui.painter().rect_filled(side, 0.0, Color32::from_black_alpha(150));
    }
}

fn take_drops(ui: &Ui, cx: &mut Cx<'_>) {
    ui.input(|input| {
        let paths: Vec<_> = input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect();
        if !paths.is_empty() && !cx.bench.is_asking() {
            let opening = if input.modifiers.shift { Opening::Beside } else { Opening::Instead };
            cx.send(Action::File(FileAction::Open(paths, opening)));
        }
    });
}
