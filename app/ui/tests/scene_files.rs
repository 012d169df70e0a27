//! A scene as a document: saved, opened, recovered and damaged.

use sinew_engine::NodeIndex;

use super::files::stick;
use super::scenes::SAMPLE;
use super::*;
use crate::document::{Action, Playback};

#[test]
fn a_second_file_and_an_ik_chain_are_there_after_saving_quitting_and_reopening() {
    let mut user = User::with_two_sticks();
    user.act(Action::Playback(Playback::Scrub(0.25)));
    for step in ["IK", "head", "Place"] {
        user.click(step);
    }
    user.press(Key::Z);
    user.fill("Heading", "90");
    user.click("Export");
    user.fill("Sun up", "20");
    user.drag(&[Pos2::new(400.0, 200.0), Pos2::new(430.0, 210.0), Pos2::new(460.0, 220.0)]);
    user.press_with(Modifiers::COMMAND, Key::Q);
    user.click("Save");
    user.give_path(&user.folder().join("shot"));
    assert!(user.bench().files.quit);

    let mut again = User::new();
    again.drop_files(&[&user.folder().join("shot.sinew")]);
    assert_eq!((again.stage(), again.actors()), (user.stage(), vec!["short", "tall"]));
    assert!(again.scene().selected().name == "tall" && again.state("tall").chains[0].is_placed);
    assert!(again.controller().paused && again.controller().clip_time() == 0.25 && !again.sees("(edited)"));
    let [old, new] = [&user, &again].map(|user| &user.bench().view);
    assert_near(new.camera.target.into(), old.camera.target);
    assert_eq!((new.camera.yaw, new.display.sun[1]), (old.camera.yaw, 20.0));
}

#[test]
fn the_sample_scene_stands_as_its_numbers_say() {
    let user = User::with_sample("", "");
    assert!(user.bench().notices.all().is_empty() && user.scene().selected().name == "blade");
    // The arm of 2 m is raised by 45°, and its heading of 90° turns +x to −z.
    let (root, half) = (user.in_world("left", "shoulder"), 0.5_f32.sqrt());
    let along = Vec3::new(0.0, half, -half);
    assert_near(user.in_world("left", "wrist") - root, (2.0 * along).into());
    assert_near(user.state("blade").position(NodeIndex(0)) - root, (2.1 * along).into());
    // The blade is 100 cm along its own y.
    assert_near(user.state("blade").placement.transform_vector3(Vec3::Y * 100.0), [0.0, half, half]);
    assert_near(user.joint("right", "elbow"), [1.0, 0.0, 0.0]);
    assert_near(user.joint("right", "wrist"), [1.0, 1.0, 0.0]);
}

#[test]
fn a_camera_that_follows_is_saved_so_and_does_not_follow_a_change_of_place() {
    let mut user = User::with_sample("", "");
    for step in ["left", "wrist", "Follow", "Place"] {
        user.click(step);
    }
    let (target, wrist) = (|user: &User| Vec3::from(user.bench().view.camera.target), user.in_world("left", "wrist"));
    user.fill("Place z", "2");
    assert_near(target(&user), wrist.into());
    user.press_with(Modifiers::COMMAND, Key::S);
    let mut again = User::new();
    again.drop_files(&[&user.folder().join("sample.sinew")]);
    assert_near(target(&again), wrist.into());
    again.press(Key::End);
    assert_near(target(&again) + Vec3::Z * 2.0, again.in_world("left", "wrist").into());
}

#[test]
fn a_scene_that_changes_on_disk_is_read_again_whole() {
    let mut user = User::with_sample(r#""name":"right""#, r#""name":"before""#);
    std::fs::write(user.folder().join("sample.sinew"), SAMPLE).unwrap();
    user.until(|user| user.actors() == ["left", "right", "blade"]);
    assert!(user.scene().document.is_some() && !user.sees("(edited)"));
}

#[test]
fn a_whole_scene_is_recovered() {
    let mut user = User::with_sample("", "");
    user.click("Place");
    user.fill("Place z", "0.25");
    user.open_beside(&stick(&user.folder(), "tall.bvh", 180.0));
    let (stage, App { bench, home, .. }) = (user.stage(), user.0.into_state());
    bench.close().unwrap();
    let mut user = User::at_home(home, 1.0);
    user.click("Recover");
    assert_eq!(user.stage(), stage);
    assert!(user.sees("(edited)") && user.scene().document.is_none());
}

#[test]
fn a_scene_opened_beside_another_stands_clear_of_it_with_its_own_props() {
    let mut user = User::with_sample("", "");
    user.open_beside(&user.folder().join("sample.sinew"));
    let x = |actor: &str| user.state(actor).slot.x;
    assert!(x("left 2") > x("right") + 2.0 && (x("right 2") - x("left 2") - 6.0).abs() < 1e-4);
    assert_eq!(user.scene().stage[user.state("blade 2").attachment.unwrap().holder].name, "left 2");
}

#[test]
fn a_damaged_stage_gets_a_warning_and_loses_no_character() {
    for (from, to, cause) in [
        (r#""version":1"#, r#""version":2"#, "of version 2"),
        (r#""actors":["#, r#""actors":"#, "stage was not used"),
        (r#""character":1"#, r#""character":7"#, "no character 7"),
        (r#""character":1"#, r#""character":0"#, "no actor shows character 1"),
        (r#""actor":0"#, r#""actor":2"#, "attached to itself"),
        (r#""actor":0"#, r#""actor":9"#, "no actor 9"),
        (r#""lead":0"#, r#""lead":3"#, "no actor 3"),
        ("-3.0", "1e99", "stage was not used"),
        (r#""joint":"wrist""#, r#""joint":"tail""#, "was detached"),
        (r#""end":"wrist""#, r#""end":"tail""#, "lost an IK chain"),
        (r#""clip":"arm""#, r#""clip":"run""#, "plays its first clip"),
        (r#""rate":1.0"#, r#""rate":-1.0"#, "plays its first clip"),
    ] {
        let user = User::with_sample(from, to);
        assert!(user.sees(cause), "{to}: {:?}", user.bench().notices);
        // Save must ask, or it would replace the file with what was understood of it.
        assert!(user.scene().assets.iter().count() == 2 && user.scene().document.is_none());
    }
}
