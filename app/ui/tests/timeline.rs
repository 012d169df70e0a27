//! The timeline in frames, on a capture.

use std::path::{Path, PathBuf};

use sinew_engine::Interpolation;

use super::*;
use crate::document::{Action, Playback, row_keys};

/// An arm that swings for 524 frames at 120 fps, with the frame time rounded as in the CMU files.
fn capture(folder: &Path) -> PathBuf {
    let rows: String =
        (0..524).map(|frame| format!("{} {}\n", 40.0 * (frame as f32 / 30.0).sin(), frame / 8)).collect();
    let joints = "ROOT arm { OFFSET 0 0 0 CHANNELS 1 Zrotation JOINT elbow { OFFSET 0 0.5 0 CHANNELS 1 Zrotation \
                  End Site { OFFSET 0 0.5 0 } } }";
    let path = folder.join("capture.bvh");
    std::fs::write(&path, format!("HIERARCHY\n{joints}\nMOTION\nFrames: 524\nFrame Time: .0083333\n{rows}")).unwrap();
    path
}

impl User {
    pub(super) fn on_a_capture() -> Self {
        let mut user = Self::new();
        let path = capture(user.0.state().home.path());
        user.drop_files(&[&path]);
        user.click("Animate");
        user
    }

    pub(super) fn drag_with(&mut self, modifiers: Modifiers, path: &[Pos2]) {
        let button =
            |pos, pressed| egui::Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed, modifiers };
        self.0.event(egui::Event::ModifiersChanged(modifiers));
        self.0.hover_at(path[0]);
        self.settle();
        self.0.event(button(path[0], true));
        for &point in &path[1..] {
            self.0.hover_at(point);
            self.settle();
        }
        self.0.event(button(path[path.len() - 1], false));
        self.settle();
        self.0.event(egui::Event::ModifiersChanged(Modifiers::NONE));
        self.settle();
    }

    fn range_in_frames(&self) -> Option<[f64; 2]> {
        self.scene().selection.range.map(|range| range.map(|time| (time / 0.008_333_3 * 100.0).round() / 100.0))
    }

    /// Cuts at two times that are between frames, as a playhead that was paused is.
    fn trim_between_frames(&mut self) {
        for (time, button) in [(2.004, "Cut off all after the playhead"), (0.739, "Cut off all before the playhead")] {
            self.act(Action::Playback(Playback::Scrub(time)));
            self.click(button);
        }
    }
}

#[test]
fn dragging_along_a_captures_keys_selects_them_and_moves_none() {
    let mut user = User::on_a_capture();
    let before = user.scene().character().clone();
    // The second drag starts among the keys that the first selected.
    for (from, to, frames) in [(1.0, 2.0, [120.0, 240.0]), (1.5, 0.5, [60.0, 180.0])] {
        user.drag_in_lane(from, to);
        assert_eq!((user.range_in_frames(), user.scene().selection.keys.len()), (Some(frames), 121));
    }
    assert!(*user.scene().character() == before);
}

#[test]
fn a_short_capture_is_a_band_too_and_a_frame_moves_only_once_it_is_picked() {
    let mut user = User::on_a_capture();
    user.fill("Frame", "24");
    user.click("Cut off all after the playhead");
    user.drag_in_lane(0.05, 0.1);
    assert_eq!((user.range_in_frames(), row_keys(user.scene()).len()), (Some([6.0, 12.0]), 25));
    user.drag(&[user.on_timeline("Keys", 0.15)]);
    user.drag_in_lane(0.15, 0.175);
    assert_eq!(row_keys(user.scene()).len(), 24);
}

#[test]
fn a_range_is_dragged_on_the_ruler_adjusted_by_an_end_and_cleared_with_its_clip() {
    let mut user = User::on_a_capture();
    user.drag_with(Modifiers::SHIFT, &[3.0, 2.0, 1.0].map(|time| user.on_timeline("Ruler", time)));
    assert_eq!(user.range_in_frames(), Some([120.0, 360.0]));
    user.drag(&[3.0, 3.5, 4.4].map(|time| user.on_timeline("Ruler", time)));
    assert_eq!(user.range_in_frames(), Some([120.0, 523.0]), "it stops at the last frame");
    user.drag(&[2.0, 2.2, 2.5].map(|time| user.on_timeline("Ruler", time)));
    assert_eq!(user.range_in_frames(), Some([120.0, 523.0]), "scrubbing leaves it");
    user.click("New clip");
    assert_eq!(user.range_in_frames(), None);
}

#[test]
fn a_trimmed_capture_keeps_its_rate_in_the_panel_and_in_bvh() {
    for has_curves in [false, true] {
        let mut user = User::on_a_capture();
        if has_curves {
            user.click("Reduce");
            user.finish_jobs();
        }
        user.trim_between_frames();
        assert!(user.sees("120 fps"));
        let path = user.0.state().home.path().join("trimmed.bvh");
        user.click("Export");
        user.click("Export as BVH");
        user.give_path(&path);
        let text = std::fs::read_to_string(path).unwrap();
        let number =
            |label| text.lines().find_map(|line| line.strip_prefix(label)).unwrap().trim().parse::<f64>().unwrap();
        // Frames 89 to 240.
        assert_eq!(number("Frames:"), 152.0);
        assert!((number("Frame Time:").recip() - 120.0).abs() < 0.001);
    }
}

#[test]
fn a_clip_counts_keyframes_from_its_own_start() {
    let mut user = User::animating("Hips");
    user.click("New clip");
    user.fill("Frame", "30");
    user.press(Key::K);
    user.click("Inspect");
    assert!(user.reads("controller >").contains("keyframe 1,"), "the clip before it has four");

    let mut user = User::on_a_capture();
    user.trim_between_frames();
    user.click("Inspect");
    user.press(Key::End);
    assert!(user.reads("controller >").contains("keyframe 151,"));
}

#[test]
fn i_inserts_a_key_and_no_key_press_resets_interpolation_under_animate() {
    let mut user = User::animating("Hips");
    user.drag(&[user.on_timeline("Keys", 1.0)]);
    user.choose("Interpolation from these keys", "linear");
    user.fill("Frame", "75");
    user.press(Key::I);
    user.press(Key::U);
    assert_eq!(row_keys(user.scene()), [0.0, 1.0, 2.0, 2.5, 3.0]);
    let modes: Vec<_> =
        user.scene().character().clips.keyframes().as_slice().iter().map(|key| key.interpolation()).collect();
    assert_eq!(modes, [0, 1, 0, 0, 0].map(|linear| [Interpolation::Step, Interpolation::Linear][linear]));
}

#[test]
fn the_end_action_is_in_words_whatever_it_is() {
    let mut user = User::animating("Hips");
    user.click("New clip");
    user.choose("Past the end, in clip", "poses");
    assert_eq!(user.0.get_by_label("End action").value().unwrap(), "to poses");
    user.choose("Past the end", "stop");
    assert_eq!(user.0.get_by_label("End action").value().unwrap(), "stop at end");
}

#[test]
fn the_arrows_step_by_a_frame_and_with_shift_by_a_key() {
    let mut user = User::animating("Hips");
    user.press(Key::ArrowRight);
    assert!((user.controller().clip_time() - 1.0 / 30.0).abs() < 1e-9);
    user.press_with(Modifiers::SHIFT, Key::ArrowRight);
    assert_eq!(user.controller().clip_time(), 1.0);
}

#[test]
fn picked_keys_are_scaled_in_time_and_a_capture_keeps_its_rate() {
    let mut user = User::animating("Hips");
    user.drag_in_lane(0.6, 3.4);
    user.fill("Span", "30");
    assert_eq!(user.keys(), [(0.0, 0), (1.0, 1), (1.5, 2), (2.0, 3)]);

    let mut user = User::on_a_capture();
    user.drag_in_lane(0.0, 4.4);
    user.fill("Span", "1046");
    user.fill("Frame", "60");
    assert!(user.sees("120 fps") && (user.scene().duration() - 1046.0 / 120.0).abs() < 1e-3);
    // The old frame 30.
    let angle = (40.0 * 1_f32.sin()).to_radians();
    let elbow = user.scene().controlled().unwrap().1.pose.object()[1].translation();
    assert_near(elbow, [-0.5 * angle.sin(), 0.5 * angle.cos(), 0.0]);
}
