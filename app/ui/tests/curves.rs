//! The curve editor, and keys for single joints.

use sinew_engine::edit::channels::{self, Channel, ChannelCurve};

use super::*;
use crate::document::{Action, CurveAction, outline, row_keys};

impl User {
    /// A new clip in which the left elbow turns about z from 0° to 90° and back, with keys at 0, 2 and 4 s.
    fn with_a_bending_elbow() -> Self {
        let mut user = Self::animating("LeftElbow");
        user.click("New clip");
        user.fill("Time", "2");
        user.fill("Pose orientation z", "90");
        user.click("Curves");
        user
    }

    fn curve(&self, node: &str, channel: Channel) -> ChannelCurve {
        let character = self.scene().character();
        let node = character.hierarchy().find(node).unwrap();
        channels::of_node(character, self.controller().clip(), node).unwrap()[channel as usize].clone()
    }

    /// Each key's frame, and its value to a degree.
    fn curve_keys(&self, node: &str, channel: Channel) -> Vec<(f64, f32)> {
        self.curve(node, channel).keys().iter().map(|key| ((key.seconds * 30.0).round(), key.value.round())).collect()
    }

    /// `height` is 0 at the lowest value in view, and 1 at the highest.
    fn on_plot(&self, seconds: f32, height: f32) -> Pos2 {
        let rect = self.0.get_by_label("Curve plot").rect().shrink(10.0);
        egui::pos2(self.on_timeline("Curve plot", seconds).x, rect.bottom() - height * rect.height())
    }
}

#[test]
fn a_dragged_key_changes_its_one_channel_in_one_undo_step() {
    let mut user = User::with_a_bending_elbow();
    let before = user.scene().character().clone();
    // On its way it passes over the last key.
    user.drag(&[user.on_plot(2.0, 1.0), user.on_plot(4.0, 0.7), user.on_plot(1.0, 0.5)]);
    assert_eq!(user.curve_keys("LeftElbow", Channel::RotationZ), [(0.0, 0.0), (30.0, 45.0), (120.0, 0.0)]);
    assert_eq!(user.curve_keys("LeftElbow", Channel::RotationX)[1].0, 60.0);
    user.fill("Key value", "90");
    user.fill("Frame", "30");
    assert_near(user.joint("Controller", "LeftWrist"), [0.46, 1.67, -0.015]);
    (0..2).for_each(|_| user.press_with(Modifiers::COMMAND, Key::Z));
    assert!(*user.scene().character() == before && !user.sees("on every frame"));
}

#[test]
fn tangents_are_dragged_together_or_apart_and_flattened() {
    let mut user = User::with_a_bending_elbow();
    let peak = user.on_plot(2.0, 1.0);
    let slopes =
        |user: &User| user.curve("LeftElbow", Channel::RotationZ).slopes(1).map(|slope| slope.unwrap().round());
    user.drag(&[peak]);
    // Toward 45° a second later.
    user.drag(&[peak + vec2(34.0, 0.0), user.on_plot(2.5, 0.8), user.on_plot(3.0, 0.5)]);
    assert_eq!(slopes(&user), [-45.0; 2]);
    user.click("Flat tangents");
    assert_eq!(slopes(&user), [0.0; 2]);
    user.drag_with(Modifiers::COMMAND, &[peak - vec2(34.0, 0.0), user.on_plot(1.5, 0.8), user.on_plot(1.0, 0.0)]);
    assert_eq!(slopes(&user), [90.0, 0.0]);
}

#[test]
fn keys_are_added_by_a_double_click_and_boxed_and_deleted() {
    let mut user = User::with_a_bending_elbow();
    // Smoothstep is half way at half the time.
    let pos = user.on_plot(1.0, 0.5);
    user.0.hover_at(pos);
    for pressed in [true, false, true, false] {
        let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
        user.0.event(egui::Event::PointerButton { pos, button, pressed, modifiers });
    }
    user.settle();
    assert_eq!(
        user.curve_keys("LeftElbow", Channel::RotationZ),
        [(0.0, 0.0), (30.0, 45.0), (60.0, 90.0), (120.0, 0.0)]
    );
    user.drag(&[user.on_plot(3.0, 0.8), user.on_plot(2.5, 0.9), user.on_plot(1.5, 1.05)]);
    user.press(Key::Delete);
    assert_eq!(user.curve_keys("LeftElbow", Channel::RotationZ), [(0.0, 0.0), (30.0, 45.0), (120.0, 0.0)]);
}

#[test]
fn a_hidden_channels_keys_cannot_be_picked_or_stay_picked() {
    let mut user = User::with_a_bending_elbow();
    user.drag(&[user.on_plot(2.0, 1.0)]);
    assert_eq!(user.scene().selection.channel_keys.len(), 1);
    user.click("Show rotation z");
    user.drag(&[user.on_plot(2.0, 1.0)]);
    assert!(user.scene().selection.channel_keys.is_empty());
}

#[test]
fn one_arm_is_made_to_lag_the_body() {
    let mut user = User::with_a_bending_elbow();
    user.click("Hips");
    user.fill("Pose translation y", "1");
    user.click("LeftShoulder");
    user.choose("Whose keys to show and edit", "joint and below");
    user.drag_in_lane(2.0, 3.0);
    assert_eq!(user.curve_keys("LeftElbow", Channel::RotationZ)[1], (90.0, 90.0));
    assert_eq!(user.curve_keys("Hips", Channel::TranslationY)[1], (60.0, 1.0));
    user.fill("Frame", "90");
    // The hips are half way down again as the forearm points up.
    assert_near(user.joint("Controller", "LeftWrist"), [0.46, 2.17, -0.015]);
}

#[test]
fn posing_in_a_clip_with_curves_keys_only_that_joint_even_between_frames() {
    let mut user = User::with_a_bending_elbow();
    user.act(Action::Curve(CurveAction::Reduce(0.001)));
    user.finish_jobs();
    let elbow = user.curve("LeftElbow", Channel::RotationZ);
    user.click("Hips");
    user.fill("Time", "1.01");
    user.click("Snap");
    user.drag_handle(2, 1.5);
    assert_eq!(user.curve_keys("Hips", Channel::RotationZ), [(0.0, 0.0), (30.0, 90.0), (120.0, 0.0)]);
    assert!(user.curve("Hips", Channel::TranslationY).keys().is_empty());
    assert_eq!(user.curve("LeftElbow", Channel::RotationZ), elbow);
    user.press(Key::I);
    assert_eq!(user.curve_keys("LeftElbow", Channel::RotationZ)[1], (30.0, 45.0));
}

#[test]
fn reduce_leaves_few_keys_and_an_edit_of_whole_poses_says_that_it_drops_them() {
    let mut user = User::on_a_capture();
    user.fill("Tolerance", "20");
    user.click("Reduce");
    user.finish_jobs();
    assert!(user.sees("Reduced 3144 keys") && row_keys(user.scene()).len() < 40);
    user.click("Inspect");
    user.press(Key::U);
    assert!(user.sees("has keys for each channel"));
    let (pose, node) = (sinew_engine::PoseIndex(9), sinew_engine::NodeIndex(0));
    user.act(Action::Edit(crate::document::Edit::Node(pose, node, Default::default())));
    assert!(user.sees("a key on every frame") && row_keys(user.scene()).len() == 524);
}

#[test]
fn steps_are_upright_and_nothing_is_laid_over_the_plot_which_can_be_resized() {
    let mut user = User::animating("LeftElbow");
    user.click("Curves");
    let lines = Channel::ALL.map(|channel| outline(&user.curve("LeftElbow", channel), [0.0, 4.0], 0.013));
    let rises = lines.iter().flat_map(|line| line.array_windows()).filter(|[a, b]| a.1 != b.1);
    let rises: Vec<_> = rises.map(|[a, b]| (a.0, b.0)).collect();
    assert!(!rises.is_empty() && rises.iter().all(|&(from, to)| from == to && from.fract() == 0.0), "{rises:?}");

    let plot = user.0.get_by_label("Curve plot").rect();
    let viewport = user.0.state().panels.viewport.unwrap();
    let texts = user.0.query_all_by_role(egui::Role::Label).map(|node| node.rect());
    assert!(texts.filter(|text| text.left() > viewport.left()).all(|text| !text.intersects(plot.shrink(1.0))));
    let grip = user.0.get_by_label("Resize the curves").rect().center();
    user.drag(&[grip, grip - vec2(0.0, 40.0), grip - vec2(0.0, 100.0)]);
    assert!((user.0.get_by_label("Curve plot").rect().height() - plot.height() - 100.0).abs() < 1.0);
}
