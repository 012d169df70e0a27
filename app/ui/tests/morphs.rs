//! The morph sliders. The file's clip takes "wide" from 0 to 1 in a second, and "peak" from 1 to 0.

use super::*;
use crate::document::{Action, Playback};

impl User {
    fn morphing() -> Self {
        let mut user = Self::new();
        user.drop_files(&[concat!(env!("CARGO_MANIFEST_DIR"), "/engine/tests/scenes/morphs.sinew").as_ref()]);
        user.click("Animate");
        user
    }

    fn scrub(&mut self, seconds: f64) {
        self.0.state_mut().bench.apply(Action::Playback(Playback::Scrub(seconds)));
        self.settle();
    }

    fn wide_at(&mut self, seconds: f64) -> f32 {
        self.scrub(seconds);
        let character = self.scene().character();
        let weight = self.scene().selected().morph_weights(&character.clips, character.meshes[0].morphs())[0];
        (weight * 100.0).round() / 100.0
    }
}

#[test]
fn a_slider_keys_its_weight_and_the_button_removes_the_key() {
    let mut user = User::morphing();
    assert_eq!(user.wide_at(0.5), 0.5);
    user.fill("Weight of wide", "0.9");
    assert_eq!([0.25, 0.75, 0.5].map(|seconds| user.wide_at(seconds)), [0.45, 0.95, 0.9]);
    user.click("Key wide");
    assert_eq!(user.wide_at(0.5), 0.5);
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.wide_at(0.5), 0.9);
}

#[test]
fn without_auto_key_a_weight_lasts_until_it_is_keyed_or_the_playhead_moves() {
    let mut user = User::morphing();
    user.click("Auto-key");
    for (keys, expected) in [(false, 0.5), (true, 0.1)] {
        user.scrub(0.5);
        user.fill("Weight of wide", "0.1");
        assert_eq!(user.wide_at(0.5), 0.1);
        if keys {
            user.click("Key wide");
        }
        assert_eq!([0.0, 0.5].map(|seconds| user.wide_at(seconds)), [0.0, expected]);
    }
}
