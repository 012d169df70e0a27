//! The controller's controls and its text. The test bed's clip has four keyframes of a second.

use sinew_engine::Direction;

use super::*;

#[test]
fn every_member_is_shown() {
    let mut user = User::new();
    user.wait(2.5);
    assert_eq!(
        user.reads("controller >"),
        "controller > Controller, clip 0: poses, clip time 2.500 / 4.000 s, clip param 0.625, keyframe 2, \
         key time 0.500 s, key param 0.500, direction forward, rate 1.00, paused no"
    );
}

#[test]
fn keys_and_buttons_do_the_same() {
    // Each control, the seconds that then pass, and what the text must come to hold.
    let script = [
        (Key::Space, "Pause", 1.0, "clip time 0.000 /"),
        (Key::End, "Last frame", 0.0, "clip time 3.000 /"),
        (Key::ArrowLeft, "Step back", 0.0, "keyframe 2,"),
        (Key::Home, "First frame", 0.0, "keyframe 0,"),
        (Key::ArrowRight, "Step on", 1.0, "clip time 1.000 /"),
        (Key::D, "Flip direction", 0.0, "direction reverse"),
        (Key::S, "Slow motion", 0.0, "rate 0.50, paused yes"),
        (Key::Space, "Play", 3.0, "clip time 3.500 /"),
    ];
    let (mut typist, mut clicker) = (User::new(), User::new());
    for (key, button, seconds, expected) in script {
        typist.press(key);
        clicker.click(button);
        for user in [&mut typist, &mut clicker] {
            user.wait(seconds);
            assert!(user.reads("controller >").contains(expected), "{button}: {}", user.reads("controller >"));
        }
    }
}

#[test]
fn the_end_action_turns_round_or_stops_and_play_then_starts_again() {
    let mut user = User::new();
    user.press(Key::E);
    user.wait(4.5);
    assert_eq!((user.controller().clip_time(), user.controller().direction), (3.5, Direction::Reverse));
    user.click("End action");
    user.click("stop");
    user.wait(9.0);
    assert_eq!((user.controller().clip_time(), user.controller().paused), (0.0, true));
    user.press(Key::Space);
    user.wait(1.0);
    assert_eq!(user.controller().clip_time(), 3.0);
}

#[test]
fn interpolation_starts_as_step_and_the_others_are_a_key_away() {
    let mut user = User::new();
    user.wait(1.75);
    // From standing at 0.96 to crouching at 0.606: step, nearest, linear, smoothstep.
    for share in [0.0, 1.0, 0.75, 0.84375] {
        assert_near(user.joint("Controller", "Hips"), [0.0, 0.96 - 0.354 * share, -0.01 * share]);
        user.press(Key::U);
    }
    assert_eq!(user.0.get_by_label("Interpolation").value().unwrap(), "Catmull-Rom");
}

#[test]
fn the_scrubber_pauses_at_the_pointer() {
    let mut user = User::new();
    let bar = user.0.get_by_label("Scrubber").rect();
    user.drag(&[bar.left_center() + vec2(20.0, 0.0), bar.center()]);
    assert!((user.controller().clip_time() - 2.0).abs() < 0.01 && user.controller().paused);
}

#[test]
fn each_state_has_its_own_controller_and_the_chosen_one_is_marked() {
    let mut user = User::new();
    user.click("Add");
    user.click("With a controller");
    user.press(Key::Space);
    user.wait(1.0);
    assert!(user.reads("controller > Controller 2").contains("clip time 0.000"));
    assert!(user.reads("controller Controller,").contains("clip time 1.000"));
    user.press(Key::V);
    assert!(user.reads("controller >").starts_with("controller > Controller,"));
}
