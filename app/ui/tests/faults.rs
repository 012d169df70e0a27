//! Numbers, names and skeletons that nobody meant.

use egui::Role;
use sinew_engine::NodeIndex;

use super::*;
use crate::compose::{self, Shot};
use crate::document::{Action, Select};

impl User {
    fn number_fields(&self) -> Vec<String> {
        let fields = self.0.query_all_by_role(Role::SpinButton);
        fields.filter_map(|field| field.accesskit_node().label()).collect()
    }

    /// Everything that a number can be typed into.
    fn numbers(&self) -> String {
        let (view, state) = (&self.bench().view, self.scene().selected());
        let chains: Vec<_> = state.chains.iter().map(|chain| (chain.target, chain.settings)).collect();
        let revised = self.bench().scene.assets.history().next_undo();
        format!("{:?}", (view.export, view.display, state.driver, self.controller(), chains, revised))
    }

    /// The test bed, with a two-bone chain and a range, so that every field is there.
    fn with_every_field() -> Self {
        let mut user = Self::new();
        for step in ["Pause", "Export", "Whole clip", "IK", "LeftToes"] {
            user.click(step);
        }
        user.choose("Chain start", "LeftKnee");
        user
    }
}

/// Each is a click that brings other number fields.
const PAGES: [&str; 5] = ["IK", "Two-bone", "Inspect", "Export", "Animate"];

#[test]
fn no_field_takes_a_number_that_is_not_finite() {
    let (mut user, mut seen) = (User::with_every_field(), std::collections::HashSet::new());
    for page in PAGES {
        user.click(page);
        for field in user.number_fields().into_iter().filter(|field| seen.insert(field.clone())) {
            let before = user.numbers();
            for text in ["NaN", "-inf"] {
                user.fill(&field, text);
                assert_eq!(user.numbers(), before, "{text} in {field}");
            }
        }
    }
    assert!(
        ["Pole x", "Most iterations", "Pose", "Sun round", "To", "Length"].iter().all(|&field| seen.contains(field))
    );
}

#[test]
fn zero_negative_and_huge_numbers_leave_nothing_behind_that_undo_does_not_take_back() {
    let (mut user, mut seen) = (User::with_every_field(), std::collections::HashSet::new());
    for page in PAGES {
        user.click(page);
        let fields = user.number_fields().into_iter().filter(|field| !field.ends_with(" y") && !field.ends_with(" z"));
        for field in fields.filter(|field| seen.insert(field.clone())) {
            for text in ["0", "-1", "3e38", "1"] {
                user.fill(&field, text);
                compose::draw_list(user.scene(), &Shot::for_export(&user.bench().view));
                assert!(user.bench().view.camera.lens(Vec2::ONE).clip_from_world.is_finite(), "{text} in {field}");
            }
        }
    }
    while user.bench().scene.assets.history().next_undo().is_some() {
        user.press_with(Modifiers::COMMAND, Key::Z);
    }
    user.press(Key::Home);
    for state in ["Base pose", "Key poses", "Controller"] {
        assert_near(user.joint(state, "LeftKnee"), [0.095, 0.49, 0.0]);
    }
}

#[test]
fn a_chain_on_a_pose_that_has_overflowed_does_not_stop_the_other_states() {
    let mut user = User::new();
    for step in ["IK", "LeftToes", "Inspect"] {
        user.click(step);
    }
    for node in ["Hips", "LeftHip"] {
        user.click(node);
        user.fill("Key scale y", "3e38");
    }
    user.wait(2.5);
    assert!(!user.joint("Key poses", "LeftToes").is_finite());
    assert_near(user.joint("Controller", "Hips"), [0.0, 0.606, -0.01]);
}

#[cfg(unix)]
#[test]
fn control_characters_in_names_are_spelled_out_wherever_they_are_shown() {
    use sinew_engine::{Character, ClipKind, EulerOrder, Hierarchy, Interpolation, PoseIndex, PosePool, formats};

    let name = "\"{a}\n\u{1b}[2J\u{202e}/..";
    let joints = [(name.to_owned(), None), (format!("{name}2"), Some(0))];
    let mut character = Character::new(name, PosePool::new(Hierarchy::new(joints).unwrap(), EulerOrder::default()));
    for _ in 0..2 {
        let key = sinew_engine::Key::new(PoseIndex::BASE, 1.0, Interpolation::Step);
        character.clips.add(name, ClipKind::Authored, [key]).unwrap();
    }
    let mut user = User::new();
    let path = user.0.state().home.path().join("\n\u{1b}.sinew");
    formats::write(&path, &character, &Default::default()).unwrap();
    user.drop_files(&[&path, &path]);
    user.press(Key::N);
    user.0.state_mut().bench.apply(Action::Motion(crate::document::MotionAction::Save(name.to_owned())));
    let motion = &user.bench().motions.library.entries[0];
    assert_eq!(motion.name, name);
    assert_eq!(motion.path.file_name().unwrap(), "%22{a}%0A%1B[2J%E2%80%AE%2F%2E%2E.sinew");

    for page in ["Inspect", "Animate", "IK", "Rig", "Export", "Graph"] {
        user.click(page);
        let panels = user.0.query_all_by(|_| true).flat_map(|node| [node.accesskit_node().label(), node.value()]);
        let picture = compose::draw_list(user.scene(), &Shot::for_export(&user.bench().view));
        let texts: Vec<_> = panels.flatten().chain(picture.labels.into_iter().map(|label| label.text)).collect();
        assert!(texts.iter().any(|text| text.contains(r"\n\u{1b}[2J\u{202e}/..")));
        let raw = texts.iter().find(|text| text.contains(['\u{1b}', '\u{202e}']) || text.contains("}\n"));
        assert_eq!(raw, None, "under {page}");
    }
}

#[test]
fn ten_thousand_nodes_in_a_chain_or_a_fan_lay_out_only_the_rows_in_view() {
    for (each, close) in [("", "}".repeat(10_000)), ("}", String::new())] {
        let joints: String = (1..=10_000).map(|node| format!("JOINT j{node} {{ OFFSET 0 0.001 0 {each}\n")).collect();
        let mut user = User::new();
        let path = user.0.state().home.path().join("many.bvh");
        std::fs::write(&path, format!("HIERARCHY ROOT j0 {{ OFFSET 0 0 0 {joints} {close} }}")).unwrap();
        user.drop_files(&[&path]);
        let last = Select::Node(user.scene().selected_key(), NodeIndex(10_000));
        user.0.state_mut().bench.apply(Action::Select(last));
        user.click("Rig");
        assert!(user.0.state().panels.viewport.unwrap().y_range().contains(user.control("j10000").rect().center().y));
        user.click("Joint parent");
        assert!(user.sees("(none)") && user.0.query_all_by_role(Role::Button).count() < 400);
    }
}
