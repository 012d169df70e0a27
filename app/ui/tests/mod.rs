//! The panels, driven as a user drives them: by label, by key and by pointer.

mod animating;
mod controller;
mod crowd;
mod curves;
mod faults;
mod files;
mod graphs;
mod morphs;
mod motions;
mod nodes;
mod painting;
mod preparing;
mod rigging;
mod scene_files;
mod scenes;
mod stored;
mod timeline;
mod views;

use std::sync::Arc;

use egui::{Key, Modifiers, Pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use glam::{Vec2, Vec3};
use sinew_engine::{ClipController, Kernels};
use tempfile::TempDir;

use super::Panels;
use crate::document::{Instance, Scene, Workbench};

struct App {
    panels: Panels,
    bench: Workbench,
    /// Seconds that pass in the next frame. Time stands still unless a test says otherwise.
    dt: f64,
    /// The data folder.
    home: Arc<TempDir>,
}

struct User(Harness<'static, App>);

impl User {
    fn new() -> Self {
        Self::at_scale(1.0)
    }

    fn at_scale(scale: f32) -> Self {
        Self::at_home(Arc::new(tempfile::tempdir().unwrap()), scale)
    }

    fn at_home(home: Arc<TempDir>, scale: f32) -> Self {
        let bench = Workbench::new(Kernels::default(), home.path(), Arc::new(|| {})).unwrap();
        let builder = Harness::builder().with_size(vec2(1280.0, 720.0)).with_pixels_per_point(scale).with_step_dt(0.02);
        let show = |ui: &mut egui::Ui, app: &mut App| {
            super::frame(ui, &mut app.panels, &mut app.bench, std::mem::take(&mut app.dt));
        };
        let app = App { panels: Panels::default(), bench, dt: 0.0, home };
        let mut user = Self(builder.with_context_setup(super::install_theme).build_ui_state(show, app));
        user.settle();
        user
    }

    fn bench(&self) -> &Workbench {
        &self.0.state().bench
    }

    fn scene(&self) -> &Scene {
        &self.bench().scene
    }

    fn state(&self, name: &str) -> &Instance {
        self.scene().stage.instances().find(|(_, state)| state.name == name).unwrap().1
    }

    fn controller(&self) -> &ClipController {
        self.scene().controlled().unwrap().2
    }

    /// In model space.
    fn joint(&self, state: &str, node: &str) -> Vec3 {
        let pose = &self.state(state).pose;
        pose.object()[pose.hierarchy().find(node).unwrap().get()].translation()
    }

    fn on_screen(&self, world: Vec3) -> Pos2 {
        let viewport = self.0.state().panels.viewport.unwrap();
        let at = self.bench().view.camera.lens(Vec2::new(viewport.width(), viewport.height())).project(world).unwrap();
        viewport.min + vec2(at.x, at.y)
    }

    fn joint_on_screen(&self, state: &str, node: &str) -> Pos2 {
        self.on_screen(self.state(state).placement.transform_point3(self.joint(state, node)))
    }

    fn settle(&mut self) {
        self.0.run_steps(3);
    }

    fn wait(&mut self, seconds: f64) {
        self.0.state_mut().dt = seconds;
        self.settle();
    }

    /// Lets the background work until `done`. The limit only keeps a failure from hanging.
    fn until(&mut self, done: impl Fn(&Self) -> bool) {
        for _ in 0..6000 {
            self.settle();
            if done(self) {
                return self.settle();
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        panic!("it never happened; the notices are {:?}", self.bench().notices);
    }

    /// The one control with this name. Plain text may have it too.
    #[track_caller]
    fn control<'a>(&'a self, label: &'a str) -> egui_kittest::Node<'a> {
        let mut found: Vec<_> =
            self.0.query_all_by_label(label).filter(|node| node.accesskit_node().role() != egui::Role::Label).collect();
        assert_eq!(found.len(), 1, "controls named {label:?}; the notices are {:?}", self.bench().notices);
        found.remove(0)
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.control(label).click();
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.press_with(Modifiers::NONE, key);
    }

    fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn fill(&mut self, label: &str, text: &str) {
        self.type_into(label, text);
        self.press(Key::Enter);
    }

    /// Replaces what a field holds, and stays in it.
    fn type_into(&mut self, label: &str, text: &str) {
        self.control(label).focus();
        self.settle();
        self.press_with(Modifiers::COMMAND, Key::A);
        self.0.event(egui::Event::Text(text.to_owned()));
        self.settle();
    }

    /// Presses at the first point, moves through the rest, and lets go.
    fn drag(&mut self, path: &[Pos2]) {
        self.0.hover_at(path[0]);
        self.settle();
        self.0.drag_at(path[0]);
        for &point in &path[1..] {
            self.0.hover_at(point);
            self.settle();
        }
        self.0.drop_at(path[path.len() - 1]);
        self.settle();
    }

    fn open_scene(&mut self, name: &str) {
        self.click("Scenes");
        self.click(name);
    }

    fn choose(&mut self, list: &str, option: &str) {
        self.click(list);
        let column = self.control(list).rect().x_range();
        let is_listed = |node: &egui_kittest::Node<'_>| {
            column.contains(node.rect().left() + 10.0) && node.accesskit_node().toggled().is_some()
        };
        self.0.get_all_by_label(option).find(is_listed).unwrap().scroll_to_me();
        self.0.run_steps(30);
        self.0.get_all_by_label(option).find(is_listed).unwrap().click();
        self.settle();
    }

    /// Takes the handle by an axis and drags along it: `amount` metres of an arm, or radians of a ring.
    fn drag_handle(&mut self, axis: usize, amount: f32) {
        let handle = self.bench().handle().unwrap();
        let viewport = self.0.state().panels.viewport.unwrap();
        let lens = self.bench().view.camera.lens(Vec2::new(viewport.width(), viewport.height()));
        let reach = 62.0 * lens.unit_at(handle.origin);
        let [along, u, v] = [0, 1, 2].map(|next| handle.axes[(axis + next) % 3]);
        let at = |offset: Vec3| self.on_screen(handle.origin + offset * reach);
        let is_ring = handle.tool == crate::document::Tool::Rotate;
        if is_ring && along.dot(lens.forward).abs() >= super::viewport::gizmo::EDGE_ON {
            let angles = (0..=8).map(|step| std::f32::consts::FRAC_PI_4 + amount * step as f32 / 8.0);
            return self.drag(&angles.map(|angle| at(u * angle.cos() + v * angle.sin())).collect::<Vec<_>>());
        }
        let (from, by) = if is_ring {
            // Midway between the other two axes, where no other ring is.
            let (radial, tangent) = ((u + v).normalize(), (v - u).normalize());
            (at(radial), (at(radial + 0.01 * tangent) - at(radial)).normalized() * 62.0 * amount)
        } else {
            (at(along * 0.8), (at(along) - at(Vec3::ZERO)) * amount / reach)
        };
        self.drag(&[from, from + by.normalized() * 12.0, from + by * 0.5, from + by]);
    }

    fn finish_jobs(&mut self) {
        self.until(|user| user.bench().jobs.running().is_empty());
    }

    /// The whole of the one label that contains `part`.
    fn reads(&self, part: &str) -> String {
        let node = self.0.get_by_label_contains(part);
        node.accesskit_node().label().or(node.value()).unwrap()
    }

    fn sees(&self, part: &str) -> bool {
        self.0.query_all_by_label_contains(part).next().is_some()
    }
}

#[track_caller]
fn assert_near(found: Vec3, expected: [f32; 3]) {
    assert!(found.abs_diff_eq(expected.into(), 1e-4), "{found} should be {expected:?}");
}

#[test]
fn every_control_is_whole_on_screen_and_clear_of_the_others() {
    let scenes =
        ["Pipeline test bed", "Pip, to animate", "IK on a smooth skin", "A bare mesh, to rig", "Tor, to animate"];
    let scenes = scenes.into_iter().chain(["The mannequin, to animate"]);
    for (scene, scale) in scenes.flat_map(|scene| [(scene, 1.0), (scene, 2.0)]) {
        let mut user = User::at_scale(scale);
        user.open_scene(scene);
        if scene.starts_with("Pip,") {
            user.click("Play walk");
        } else if scene.starts_with("Tor,") {
            user.click("Export");
        } else if scene.starts_with("The mannequin,") {
            user.click("Play walk");
            user.click("Prepare a clip");
        }
        let screen = user.0.ctx.content_rect().expand(0.5);
        let kinds =
            [egui::Role::Button, egui::Role::ComboBox, egui::Role::SpinButton, egui::Role::Slider, egui::Role::Label];
        let controls: Vec<_> =
            user.0.query_all_by(|node| kinds.contains(&node.role())).map(|node| node.rect()).collect();
        assert!(controls.len() > 30);
        // The tree scrolls, so its last rows may lie behind the panel below.
        let viewport = user.0.state().panels.viewport.unwrap();
        let controls: Vec<_> = controls.into_iter().filter(|rect| rect.right() > viewport.left()).collect();
        for (index, rect) in controls.iter().enumerate() {
            assert!(screen.contains_rect(*rect), "{rect} is cut off at scale {scale}");
            let clash = controls[..index].iter().find(|other| other.shrink(1.0).intersects(rect.shrink(1.0)));
            assert_eq!(clash, None, "{rect} overlaps at scale {scale}");
        }
    }
}

#[test]
fn no_frame_is_asked_for_while_nothing_moves() {
    let mut user = User::new();
    assert!(user.0.ctx.has_requested_repaint());
    user.press(Key::Space);
    user.0.run_steps(30);
    assert!(!user.0.ctx.has_requested_repaint());
}

#[test]
fn the_manual_has_every_key_and_no_key_does_two_things() {
    let manual = include_str!("../../../docs/workbench.md");
    let mut seen = std::collections::HashSet::new();
    for row in super::keys::listed().into_iter().chain(super::keys::others()).chain(super::keys::of_viewport()) {
        let keys: Vec<_> = row.keys.iter().map(|&(modifiers, key, _)| super::keys::spell(modifiers, key)).collect();
        let line = format!("| {} | {}", keys.join(", "), row.what);
        assert!(manual.contains(&line), "docs/workbench.md lacks {line}");
        assert!(keys.into_iter().all(|key| seen.insert(key)), "{line} reuses a key");
    }
}
