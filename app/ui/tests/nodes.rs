//! States, poses, selection and the inspector. Expected positions are summed from assets/testbed.bvh.

use sinew_engine::PoseIndex;

use super::*;
use crate::document::Driver;

fn selected(user: &User) -> (&str, &str) {
    (&user.scene().selected().name, user.scene().character().hierarchy()[user.scene().node()].name())
}

#[test]
fn poses_flip_by_key_and_by_button_and_wrap() {
    let mut user = User::new();
    assert_near(user.joint("Key poses", "Hips"), [0.0, 0.96, 0.0]);
    user.press(Key::P);
    assert_near(user.joint("Key poses", "Hips"), [0.0, 0.606, -0.01]);
    assert_near(user.joint("Base pose", "Hips"), [0.0, 0.96, 0.0]);
    assert_eq!(user.reads("Sample translation y"), "Sample translation y: -0.354");
    user.click("Next pose");
    user.click("Next pose");
    assert_eq!(user.state("Key poses").driver, Driver::Key(PoseIndex::BASE));
    assert!(user.sees("identity"));
    user.click("Previous pose");
    user.press_with(Modifiers::SHIFT, Key::P);
    assert_eq!(user.state("Key poses").driver, Driver::Key(PoseIndex(2)));
    assert!(!user.sees("identity"));
}

#[test]
fn a_node_is_selected_by_key_by_tree_and_by_its_sphere() {
    let mut user = User::new();
    user.press(Key::ArrowDown);
    user.press(Key::ArrowDown);
    assert_eq!(selected(&user), ("Key poses", "Chest"));
    user.press(Key::T);
    assert_eq!(selected(&user), ("Controller", "Chest"));
    user.click("LeftElbow");
    assert_eq!(selected(&user), ("Controller", "LeftElbow"));
    user.drag(&[user.joint_on_screen("Base pose", "RightKnee")]);
    assert_eq!(selected(&user), ("Base pose", "RightKnee"));
    assert_eq!(user.reads("Object translation y"), "Object translation y: 0.490");
    assert_eq!(user.reads("Local translation y"), "Local translation y: -0.420");
}

#[test]
fn a_base_edit_shows_in_every_state_and_is_undone() {
    let mut user = User::new();
    user.fill("Base translation z", "0.25");
    for state in ["Base pose", "Key poses", "Controller"] {
        assert_near(user.joint(state, "LeftKnee"), [0.095, 0.49, 0.25]);
    }
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_near(user.joint("Controller", "LeftKnee"), [0.095, 0.49, 0.0]);
    user.press_with(Modifiers::COMMAND, Key::Y);
    assert_near(user.joint("Controller", "LeftKnee"), [0.095, 0.49, 0.25]);
}

#[test]
fn a_key_edit_keeps_its_angle_as_typed_and_shows_wherever_that_pose_does() {
    let mut user = User::new();
    user.fill("Key orientation y", "450");
    assert_eq!(user.scene().character().pool.get(PoseIndex(1), user.scene().node()).orientation.y, 450.0);
    assert_eq!(user.reads("Sample orientation y"), "Sample orientation y: 450.000");
    assert_eq!(user.reads("Object orientation y"), "Object orientation y: 90.000");
    assert_near(user.joint("Key poses", "LeftKnee"), [0.0, 0.49, -0.095]);
    assert_near(user.joint("Controller", "LeftKnee"), [0.095, 0.49, 0.0]);
    user.wait(1.5);
    assert_near(user.joint("Controller", "LeftKnee"), [0.0, 0.49, -0.095]);
}

#[test]
fn a_number_that_is_not_finite_changes_nothing() {
    let mut user = User::new();
    let before = user.scene().character().clone();
    for text in ["NaN", "inf", "1e99", "pony"] {
        user.fill("Base scale x", text);
        assert!(*user.scene().character() == before, "{text}");
    }
    assert_eq!(user.bench().scene.assets.history().next_undo(), None);
}

#[test]
fn dragging_a_number_is_one_undo_step() {
    let mut user = User::new();
    let start = user.0.get_by_label("Base orientation x").rect().center();
    user.drag(&[0.0, 10.0, 25.0, 40.0].map(|x| start + vec2(x, 0.0)));
    assert!(user.scene().character().pool.get(PoseIndex::BASE, user.scene().node()).orientation.x > 10.0);
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.bench().scene.assets.history().next_undo(), None);
    assert_near(user.joint("Base pose", "LeftKnee"), [0.095, 0.49, 0.0]);
}

#[test]
fn states_come_and_go_but_the_last_stays() {
    let mut user = User::new();
    user.click("Add");
    user.click("With a controller");
    assert_eq!(selected(&user).0, "Controller 2");
    for name in ["Controller 2", "Key poses", "Controller"] {
        user.click(&format!("Remove {name}"));
    }
    assert_eq!(selected(&user).0, "Base pose");
    assert!(!user.sees("Remove") && user.sees("Nothing plays"));
    user.press(Key::Space);
    user.press(Key::P);
    assert!(user.bench().notices.all().is_empty());
}

#[test]
fn the_camera_follows_a_joint_and_frames_everything_again() {
    let mut user = User::new();
    let viewport = user.0.state().panels.viewport.unwrap();
    user.press(Key::G);
    user.press(Key::P);
    assert!(user.joint_on_screen("Key poses", "Hips").distance(viewport.center()) < 0.1);
    user.0.hover_at(viewport.center());
    user.0.event(egui::Event::Zoom(5.0));
    user.settle();
    assert!(!viewport.contains(user.joint_on_screen("Base pose", "RightFingers")));
    user.press(Key::F);
    assert!(viewport.contains(user.joint_on_screen("Base pose", "RightFingers")));
    assert!(viewport.contains(user.joint_on_screen("Controller", "LeftFingers")));
}

#[test]
fn the_inspector_shows_the_matrices_the_channels_and_the_indices() {
    let mut user = User::new();
    user.fill("Key orientation y", "90");
    assert_eq!(user.reads("Channels:"), "Channels: rx ry rz tx ty tz");
    user.click("LeftHip");
    let hierarchy = user.scene().character().hierarchy();
    let indices = user.control("LeftHip").accesskit_node().description().unwrap();
    assert_eq!(Vec::from_iter(indices.split_whitespace()), [&hierarchy.find("LeftHip").unwrap().to_string(), "0"]);
    user.click("Matrices");
    let row = |name: &str, row: usize| {
        let cell = |column| user.reads(&format!("{name} matrix {row},{column}")).rsplit(' ').next().unwrap().to_owned();
        (0..4).map(cell).collect::<Vec<_>>().join(" ")
    };
    // The hip is at (0.095, -0.05, 0) from the pelvis, which is 0.96 up and turned a quarter about y.
    assert_eq!(row("Local", 0), "1.000 0.000 0.000 0.095");
    assert_eq!(row("Object", 2), "-1.000 0.000 0.000 -0.095");
    assert_eq!(row("Object inverse", 0), "0.000 0.000 -1.000 -0.095");
    assert_eq!(row("Object inverse", 1), "0.000 1.000 0.000 -0.910");
    assert_eq!(row("Object inverse", 3), "0.000 0.000 0.000 1.000");
}
