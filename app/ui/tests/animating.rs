//! Posing and the timeline, on the test bed, whose clip has keys at 0, 1, 2 and 3 s.

use sinew_engine::{Interpolation, PoseIndex};

use super::*;
use crate::document::{Driver, key_times};

impl User {
    pub(super) fn animating(node: &str) -> Self {
        let mut user = Self::new();
        user.click("Animate");
        user.click(node);
        user
    }

    /// Each key's time, to a hundredth of a second, and its pose.
    pub(super) fn keys(&self) -> Vec<(f64, u32)> {
        let keys = key_times(&self.scene().character().clips, self.controller().clip());
        keys.map(|(time, key)| ((time * 100.0).round() / 100.0, key.pose().0)).collect()
    }

    pub(super) fn on_timeline(&self, strip: &str, seconds: f32) -> Pos2 {
        let rect = self.0.get_by_label(strip).rect().shrink2(vec2(crate::ui::time::axis::MARGIN, 0.0));
        rect.left_center() + vec2(rect.width() * seconds / self.scene().duration() as f32, 0.0)
    }

    pub(super) fn drag_in_lane(&mut self, from: f32, to: f32) {
        self.drag(&[from, from.midpoint(to), to].map(|seconds| self.on_timeline("Keys", seconds)));
    }
}

#[test]
fn a_ring_turns_the_joint_in_one_undo_step_and_snaps() {
    let mut user = User::animating("LeftElbow");
    let before = user.scene().character().clone();
    user.click("Snap");
    user.drag_handle(2, 1.5);
    // 86° snaps to 90°, so the forearm, 0.25 long, points up from the elbow.
    assert_near(user.joint("Controller", "LeftWrist"), [0.46, 1.67, -0.015]);
    assert_near(user.joint("Base pose", "LeftWrist"), [0.71, 1.42, -0.015]);
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert!(*user.scene().character() == before);
}

#[test]
fn a_turn_past_a_half_is_kept_and_played_the_long_way() {
    let mut user = User::animating("Hips");
    user.click("New clip");
    user.fill("Time", "2");
    user.click("Snap");
    user.drag_handle(2, 270_f32.to_radians());
    user.fill("Time", "1");
    // Half way to 270° is 135°, which takes the left hip from (0.095, -0.05) to (-0.0318, 0.1025).
    assert_near(user.joint("Controller", "LeftHip"), [-0.031_82, 1.062_53, 0.0]);
}

#[test]
fn arms_move_and_scale_in_local_or_model_axes() {
    let mut user = User::animating("Hips");
    user.fill("Pose orientation z", "90");
    user.click("Snap");
    user.click("Move");
    user.drag_handle(0, 0.31);
    assert_near(user.joint("Controller", "Hips"), [0.0, 1.26, 0.0]);
    user.click("Model axes");
    user.drag_handle(0, 0.19);
    assert_near(user.joint("Controller", "Hips"), [0.2, 1.26, 0.0]);
    user.press(Key::R);
    let handle = user.bench().handle().unwrap();
    let hub = user.on_screen(handle.origin);
    user.drag(&[hub, hub + vec2(30.0, 0.0), hub + vec2(62.0, 0.0)]);
    assert!((user.joint("Controller", "LeftHip").distance(user.joint("Controller", "RightHip")) - 0.38).abs() < 1e-4);
}

#[test]
fn pulling_a_foot_bends_the_knee_forward_and_leaves_the_hip() {
    let mut user = User::animating("LeftAnkle");
    user.click("Snap");
    user.click("Pull limb");
    user.drag_handle(1, 0.3);
    assert_near(user.joint("Controller", "LeftAnkle"), [0.095, 0.38, 0.0]);
    assert_near(user.joint("Controller", "LeftHip"), [0.095, 0.91, 0.0]);
    // Bones of 0.42 and 0.41 over a gap of 0.53, by the cosine rule.
    assert_near(user.joint("Controller", "LeftKnee"), [0.095, 0.637_17, 0.319_32]);
}

#[test]
fn poses_are_copied_pasted_mirrored_and_reset() {
    let mut user = User::animating("Hips");
    user.fill("Time", "1");
    let raised = user.joint("Controller", "RightWrist");
    user.click("Copy the pose");
    user.fill("Time", "2.5");
    user.click("Paste the pose");
    assert_near(user.joint("Controller", "RightWrist"), raised.into());
    user.click("Mirror the pose");
    assert_near(user.joint("Controller", "LeftWrist"), [-raised.x, raised.y, raised.z]);
    user.click("Reset the pose");
    assert_near(user.joint("Controller", "LeftWrist"), [0.71, 1.42, -0.015]);
    assert_eq!(user.keys(), [(0.0, 0), (1.0, 1), (2.0, 2), (2.5, 4), (3.0, 3)], "the one key at 2.5 s was replaced");
}

#[test]
fn without_auto_key_a_pose_lasts_until_the_playhead_moves_or_it_is_keyed() {
    let mut user = User::animating("Hips");
    user.click("Auto-key");
    for (keyed, height) in [(false, 0.96), (true, 1.46)] {
        user.fill("Time", "0.5");
        user.fill("Pose translation y", "0.5");
        assert_near(user.joint("Controller", "Hips"), [0.0, 1.46, 0.0]);
        if keyed {
            user.press(Key::K);
        }
        user.fill("Time", "0.7");
        assert_near(user.joint("Controller", "Hips"), [0.0, height, 0.0]);
    }
}

#[test]
fn swept_keys_move_together_and_replace_what_they_land_on() {
    let mut user = User::animating("Hips");
    user.drag_in_lane(0.6, 2.4);
    user.drag_in_lane(1.0, 1.5);
    assert_eq!(user.keys(), [(0.0, 0), (1.5, 1), (2.5, 2), (3.0, 3)]);
    user.drag_in_lane(2.5, 3.0);
    assert_eq!(user.keys(), [(0.0, 0), (2.0, 1), (3.0, 2)]);
    user.drag_in_lane(3.0, 0.2);
    assert_eq!(user.keys(), [(0.0, 1), (1.0, 2)], "they stop at the start, still a second apart");
}

#[test]
fn keys_are_copied_deleted_and_given_their_own_interpolation() {
    let mut user = User::animating("Hips");
    user.drag(&[user.on_timeline("Keys", 1.0)]);
    user.choose("Interpolation from these keys", "linear");
    user.drag(&[user.on_timeline("Ruler", 3.5)]);
    user.click("Copy the picked keys to the playhead");
    let modes: Vec<_> =
        user.scene().character().clips.keyframes().as_slice().iter().map(|key| key.interpolation()).collect();
    assert_eq!(modes, [0, 1, 0, 0, 1].map(|linear| [Interpolation::Step, Interpolation::Linear][linear]));

    user.fill("Pose translation x", "2");
    assert_eq!(user.keys()[4], (3.5, 4), "a copy that is posed stops sharing its pose");
    user.drag(&[user.on_timeline("Keys", 0.0)]);
    user.press(Key::Delete);
    assert_eq!(user.keys(), [(1.0, 1), (2.0, 2), (3.0, 3), (3.5, 4)]);
    assert_eq!(user.scene().duration(), 4.0);
}

#[test]
fn a_clip_is_lengthened_trimmed_renamed_chained_and_deleted() {
    let mut user = User::animating("Hips");
    user.fill("Length", "180");
    user.fill("Time", "5");
    user.click("Cut off all after the playhead");
    user.fill("Time", "2");
    user.click("Cut off all before the playhead");
    assert_eq!((user.keys(), user.scene().duration()), (vec![(0.0, 2), (1.0, 3), (3.0, 4)], 3.0));

    user.click("New clip");
    user.fill("Clip name", "poses");
    assert!(user.sees("no other clip has, not \"poses\""));
    user.fill("Clip name", "rest");
    user.choose("Past the end, in clip", "poses");
    user.press(Key::Space);
    user.wait(4.5);
    assert_eq!((user.controller().clip().0, user.controller().clip_time()), (0, 0.5));
    user.click("Delete the clip");
    let clips = user.scene().character().clips.clips();
    assert_eq!((clips.len(), clips[0].name(), clips[0].transitions()[1].to_string()), (1, "rest", "|".to_owned()));
}

#[test]
fn key_poses_are_added_duplicated_and_deleted_with_their_keys() {
    let mut user = User::animating("Key poses");
    let waving = user.joint("Key poses", "RightWrist");
    user.click("Duplicate the key pose");
    assert_eq!(user.state("Key poses").driver, Driver::Key(PoseIndex(4)));
    assert_near(user.joint("Key poses", "RightWrist"), waving.into());
    user.click("Add a key pose");
    assert_near(user.joint("Key poses", "RightWrist"), [-0.71, 1.42, -0.015]);
    user.fill("Pose", "1");
    user.click("Delete the key pose and its keys");
    assert_eq!((user.keys(), user.scene().character().pool.pose_count()), (vec![(0.0, 0), (2.0, 1), (3.0, 2)], 5));
}

#[test]
fn a_number_is_taken_before_the_click_that_leaves_it_and_only_if_it_was_typed() {
    let mut user = User::animating("Hips");
    user.fill("Length", "121");
    user.fill("Time", "1");
    user.fill("Pose translation x", "0.0004");
    let before = user.scene().character().clone();
    for field in ["Pose translation x", "Length"] {
        user.control(field).focus();
        user.press(Key::Enter);
    }
    assert!(*user.scene().character() == before);

    let waving = user.joint("Controller", "RightWrist");
    for elsewhere in [user.on_timeline("Ruler", 2.0), user.control("Rig").rect().center()] {
        user.fill("Time", "1");
        user.type_into("Pose translation z", &elsewhere.y.round().to_string());
        user.drag(&[elsewhere]);
        user.click("Animate");
        user.fill("Time", "1");
        assert!(user.joint("Controller", "RightWrist").abs_diff_eq(waving + Vec3::Z * elsewhere.y.round(), 1e-3));
    }
}

#[test]
fn on_the_base_pose_the_numbers_are_the_bases_own() {
    let mut user = User::animating("Base pose");
    user.fill("Base translation y", "2");
    user.fill("Base translation y", "3");
    assert_near(user.joint("Base pose", "Hips"), [0.0, 3.0, 0.0]);
}

#[test]
fn an_ik_chain_is_not_keyed_by_posing_something_else() {
    let mut user = User::new();
    user.click("IK");
    user.click("Base pose");
    user.click("LeftFingers");
    user.fill("Target y", "1");
    user.click("Animate");
    user.click("Base pose");
    user.click("Head");
    user.drag_handle(2, 0.5);
    assert!(user.bench().scene.assets.history().next_undo().is_some());
    assert_near(user.joint("Base pose", "LeftFingers"), [0.84, 1.42, -0.015]);
}

#[test]
fn delete_takes_the_key_at_the_playhead_unless_the_user_picked_one() {
    let mut user = User::animating("Hips");
    user.fill("Time", "1");
    user.fill("Length", "150");
    user.fill("Time", "2");
    user.press(Key::Delete);
    assert_eq!(user.keys(), [(0.0, 0), (1.0, 1), (3.0, 3)]);
}

#[test]
fn deleting_a_clip_leaves_another_controller_on_its_own() {
    let mut user = User::animating("Hips");
    user.click("Add");
    user.click("With a controller");
    user.click("New clip");
    user.click("New clip");
    user.choose("Change clip", "motion");
    user.click("Controller");
    user.click("Delete the clip");
    let clip = user.state("Controller 2").controller().unwrap().clip();
    assert_eq!(user.scene().character().clips[clip].name(), "motion");
}

#[test]
fn the_timeline_never_shows_or_edits_another_characters_clip() {
    let mut user = User::animating("Hips");
    let path = user.0.state().home.path().join("bare.bvh");
    std::fs::write(&path, "HIERARCHY ROOT a { OFFSET 0 0 0 JOINT b { OFFSET 0 1 0 } }").unwrap();
    user.press_with(Modifiers::COMMAND | Modifiers::SHIFT, Key::O);
    user.give_path(&path);
    user.press(Key::Delete);
    assert!(!user.sees("Ruler") && user.bench().scene.assets.history().next_undo() == Some("new actor"));
}
