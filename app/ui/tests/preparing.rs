//! Preparing a clip: a capture, made of the built-in walk at 120 fps with its travel put in, is played on another character.

use std::path::{Path, PathBuf};

use sinew_engine::edit::{self, Contacts, Operation};
use sinew_engine::{Character, ClipIndex, formats};

use super::*;
use crate::document::{Action, Playback, TimelineAction};

fn capture(folder: &Path) -> PathBuf {
    let mut walk = read(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/walk.motion.json").as_ref());
    edit::apply(&mut walk, ClipIndex(0), &[Operation::Resample(120.0)], |_| true).unwrap();
    let (speed, root) = (edit::ground_speed(&walk, ClipIndex(0)).unwrap(), walk.hierarchy().find("pelvis").unwrap());
    for (frame, pose) in walk.clips.frames(ClipIndex(0)).map(|(_, key)| key.pose()).enumerate() {
        let mut moved = walk.pool.get(pose, root);
        moved.translation.y += speed as f32 * frame as f32 / 120.0;
        walk.pool.set(pose, root, moved).unwrap();
    }
    formats::write(folder.join("take.sinew"), &walk, &Default::default()).unwrap();
    folder.join("take.sinew")
}

fn read(path: &Path) -> Character {
    formats::read(path, &Default::default()).unwrap().character
}

fn pelvis(character: &Character, clip: ClipIndex, seconds: f64) -> Vec3 {
    let state = character.state_at(character.clips.sample(clip, seconds).unwrap()).unwrap();
    state.object()[character.hierarchy().find("pelvis").unwrap().get()].translation()
}

impl User {
    fn preparing(folder: &Path) -> Self {
        let mut user = Self::new();
        user.open_scene("Tor, to animate");
        user.click("Prepare a clip");
        user.click("Play a motion file on this character");
        user.give_path(&capture(folder));
        user.act(Action::Playback(Playback::Scrub(0.0)));
        user
    }

    fn run(&mut self, label: &str) {
        self.click(label);
        self.finish_jobs();
    }

    fn stances(&self) -> Vec<[f64; 2]> {
        let contacts = Contacts::of(&self.scene().character().clips[self.controller().clip()]).unwrap();
        contacts.stances[0].iter().map(|stance| [stance.start, stance.end]).collect()
    }

    fn actor_joint(&mut self, name: &str, seconds: f64) -> Vec3 {
        self.act(Action::Playback(Playback::Scrub(seconds)));
        self.joint(&self.scene().selected().name, name)
    }
}

#[test]
fn a_capture_arrives_locked_and_leaves_as_a_loop_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::preparing(folder.path());
    let [start, end] = user.stances().into_iter().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).unwrap();
    let [early, late] = [0.4, 0.7].map(|share| user.actor_joint("left_foot", start + share * (end - start)));
    assert!(early.distance(late) < 1e-3, "{early} {late}");

    user.run("Make a game loop");
    user.until(|user| user.sees("m/s"));
    assert!(user.reads("m/s").contains("at 30 fps"));
    for (name, travels) in [("moving.glb", true), ("still.glb", false)] {
        user.click("Export as GLB");
        user.give_path(&folder.path().join(name));
        let exported = read(&folder.path().join(name));
        let clip = exported.clips.find("walk").unwrap();
        assert_eq!(pelvis(&exported, clip, 0.0).distance(pelvis(&exported, clip, 99.0)) > 0.3, travels);
        assert_eq!(edit::frame_rate(&exported.clips, clip), 30.0);
        user.click("In place");
    }
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert!(user.sees("at 120 fps"));
}

#[test]
fn a_range_is_offset_cut_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::preparing(folder.path());
    let before = [0.05, 0.5].map(|seconds| user.actor_joint("head", seconds));
    user.act(Action::Timeline(TimelineAction::PickRange([0.4, 0.6])));
    user.click("pelvis");
    user.click("Move");
    user.click("Model axes");
    user.drag_handle(0, 0.2);
    let moved = user.joint(&user.scene().selected().name, "head") - before[1];
    user.run("Offset");
    assert!(moved.length() > 0.1);
    assert_near(user.actor_joint("head", 0.5), (before[1] + moved).into());
    assert_near(user.actor_joint("head", 0.05), before[0].into());

    let length = user.scene().duration();
    user.run("Cut out");
    assert!((length - user.scene().duration() - 25.0 / 120.0).abs() < 1e-6);
    user.act(Action::Timeline(TimelineAction::PickRange([0.1, 0.6])));
    user.run("Keep");
    assert!(user.sees("61 frames at 120 fps, 0.50 s"));
}

#[test]
fn a_stance_is_drawn_and_its_end_is_dragged() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::preparing(folder.path());
    user.act(Action::Prepare(crate::document::PrepareAction::Contacts(Contacts::default())));
    for (path, expected) in
        [([0.2, 0.3, 0.5], [0.2, 0.5]), ([0.5, 0.6, 0.7], [0.2, 0.7]), ([0.4, 0.45, 0.5], [0.3, 0.8])]
    {
        user.drag(&path.map(|seconds| user.on_timeline("Left foot contacts", seconds)));
        let [stance] = user.stances()[..] else { panic!("{:?}", user.stances()) };
        assert!((stance[0] - expected[0]).abs() < 0.01 && (stance[1] - expected[1]).abs() < 0.01, "{stance:?}");
    }
    let events = user.scene().character().clips[user.controller().clip()].annotations().events();
    assert_eq!((events.len(), events[0].name()), (1, "left_foot"));
}

#[test]
fn pinned_feet_stay_on_the_floor_while_the_hips_are_lowered() {
    let mut user = User::new();
    user.open_scene("Tor, to animate");
    user.click("pelvis");
    user.click("Move");
    user.click("Pin feet");
    let at = |user: &User| {
        ["pelvis", "left_foot", "right_ankle"].map(|name| user.joint(&user.scene().selected().name, name))
    };
    let before = at(&user);
    user.drag_handle(2, -0.2);
    assert!(at(&user)[0].z < before[0].z - 0.1);
    (1..3).for_each(|joint| assert_near(at(&user)[joint], before[joint].into()));
}
