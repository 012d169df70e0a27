//! Several actors: their places, props and clock, and the history that holds them.

use std::path::{Path, PathBuf};

use sinew_engine::formats;

use super::files::stick;
use super::*;
use crate::compose::{self, Shot};
use crate::document::{Action, FileAction, Opening};

pub(super) const SAMPLE: &[u8] = include_bytes!("../../../engine/tests/text_formats/files/scene_1.sinew");

impl User {
    pub(super) fn folder(&self) -> PathBuf {
        self.0.state().home.path().to_owned()
    }

    pub(super) fn act(&mut self, action: Action) {
        self.0.state_mut().bench.apply(action);
        self.finish_jobs();
    }

    pub(super) fn open_beside(&mut self, path: &Path) {
        self.act(Action::File(FileAction::Open(vec![path.to_owned()], Opening::Beside)));
    }

    pub(super) fn with_two_sticks() -> Self {
        let mut user = Self::new();
        user.drop_files(&[&stick(&user.folder(), "short.bvh", 1.5)]);
        user.open_beside(&stick(&user.folder(), "tall.bvh", 180.0));
        user
    }

    /// The sample scene, with a part of its stage's text replaced.
    pub(super) fn with_sample(from: &str, to: &str) -> Self {
        let mut user = Self::new();
        let mut arm = formats::read_bytes(SAMPLE, "a.sinew", &Default::default()).unwrap().character;
        let stage = &mut arm.scene.as_mut().unwrap().stage;
        assert!(stage.contains(from), "{from}");
        *stage = stage.replacen(from, to, 1);
        formats::write(user.folder().join("sample.sinew"), &arm, &Default::default()).unwrap();
        user.drop_files(&[&user.folder().join("sample.sinew")]);
        user
    }

    pub(super) fn actors(&self) -> Vec<&str> {
        self.scene().stage.instances().map(|(_, actor)| actor.name.as_str()).collect()
    }

    pub(super) fn in_world(&self, actor: &str, node: &str) -> Vec3 {
        self.state(actor).placement.transform_point3(self.joint(actor, node))
    }

    /// Each actor's name and chains, and where its joints are in the world, to a tenth of a millimetre.
    pub(super) fn stage(&self) -> String {
        let describe = |(_, actor): (_, &Instance)| {
            let nodes = actor.pose.hierarchy().nodes().iter();
            let joints: Vec<_> = nodes.map(|node| (actor.position(node.index()) * 1e4).round().as_ivec3()).collect();
            format!("{} {} {joints:?}\n", actor.name, actor.chains.len())
        };
        self.scene().stage.instances().map(describe).collect()
    }

    pub(super) fn undo(&mut self) {
        self.press_with(Modifiers::COMMAND, Key::Z);
    }
}

#[test]
fn a_prop_keeps_its_own_size_on_a_joint_in_any_unit_and_at_any_scale() {
    let mut user = User::new();
    let dagger = user.folder().join("dagger.obj");
    std::fs::write(&dagger, "v -0.02 0 0\nv 0.02 0 0\nv 0 0.3 0\nf 1 2 3\n").unwrap();
    user.drop_files(&[&stick(&user.folder(), "tall.bvh", 180.0)]);
    user.fill("Base scale y", "0.5");
    user.open_beside(&dagger);
    user.click("Place");
    user.choose("Held by", "tall");
    user.choose("Holding joint", "head");
    user.fill("Place y", "0.1");
    user.wait(0.375);
    let ends = |user: &User| [0.0, 0.3].map(|y| user.state("dagger").placement.transform_point3(Vec3::Y * y));
    let [grip, tip] = ends(&user);
    assert_near(grip - user.in_world("tall", "head"), [0.0, 0.1, 0.0]);
    assert_near(tip - grip, [0.0, 0.3, 0.0]);
    user.fill("Prop length", "0.6");
    assert_near(ends(&user)[1] - grip, [0.0, 0.6, 0.0]);

    user.click("Remove tall");
    assert!(user.state("dagger").attachment.is_none());
    user.undo();
    assert_near(ends(&user)[1] - grip, [0.0, 0.6, 0.0]);
}

#[test]
fn a_prop_starts_in_the_right_hand_and_stays_there_when_that_is_renamed() {
    let mut user = User::new();
    user.open_scene("Pip, to animate");
    let holder = user.scene().selected().name.clone();
    user.open_beside(&stick(&user.folder(), "wand.bvh", 0.5));
    user.click("Place");
    user.choose("Held by", &holder);
    let joint = |user: &User| user.scene().stage.joint_name(user.state("wand").attachment.unwrap()).to_lowercase();
    let hand = joint(&user);
    assert!(hand == "right_wrist" && user.state("wand").slot.x < 0.0, "{hand}");
    let to = user.state("wand").attachment.unwrap();
    user.act(Action::Select(crate::document::Select::Node(to.holder, to.joint)));
    user.act(Action::Rig(crate::document::RigAction::Rename("paw".to_owned())));
    assert_eq!(joint(&user), "paw");
    user.undo();
    assert_eq!(joint(&user), hand);
}

#[test]
fn one_history_takes_back_actors_places_chains_poses_light_and_camera_in_order() {
    let mut user = User::new();
    user.drop_files(&[&stick(&user.folder(), "short.bvh", 1.5)]);
    type Step = fn(&mut User);
    let steps: [(&str, Step); 8] = [
        ("new actor", |user| user.open_beside(&stick(&user.folder(), "tall.bvh", 180.0))),
        ("placement", |user| {
            let before = ["short", "tall"].map(|actor| user.state(actor).slot);
            user.click("Place");
            user.drag_handle(1, 0.5);
            assert!((user.state("tall").slot - before[1]).abs_diff_eq(Vec3::Y * 0.5, 0.01));
            assert_eq!(user.state("short").slot, before[0]);
        }),
        ("node edit", |user| user.fill("Base translation z", "30")),
        ("IK edit", |user| ["IK", "head"].into_iter().for_each(|step| user.click(step))),
        ("IK edit", |user| user.press(Key::X)),
        ("actor removal", |user| user.click("Remove tall")),
        ("light", |user| {
            user.click("Export");
            user.fill("Sun up", "20");
        }),
        ("camera move", |user| user.drag(&[400.0, 430.0, 460.0].map(|x| Pos2::new(x, 200.0)))),
    ];
    let state = |user: &User| (user.stage(), user.bench().view.display.sun, user.bench().view.camera.yaw);
    let mut states = vec![state(&user)];
    for (name, step) in steps {
        step(&mut user);
        assert_eq!(user.scene().assets.history().next_undo(), Some(name));
        assert!(!states.contains(&state(&user)) && user.sees("(edited)"), "{name}");
        states.push(state(&user));
    }
    for earlier in states.iter().rev().skip(1) {
        user.undo();
        assert_eq!(state(&user), *earlier);
    }
    assert!(!user.sees("(edited)"));
    for later in &states[1..] {
        user.press_with(Modifiers::COMMAND, Key::Y);
        assert_eq!(state(&user), *later);
    }
}

#[test]
fn two_paused_actors_both_move_in_a_video_with_or_without_one_clock() {
    for one_clock in [true, false] {
        let mut user = User::with_two_sticks();
        if !one_clock {
            user.click("One clock");
            user.press(Key::Space);
            user.click("short");
        }
        user.press(Key::Space);
        assert!(user.scene().controllers().all(|(.., controller)| controller.paused));
        // This is how each frame of a video is posed.
        let mut frame = user.scene().snapshot();
        frame.set_time(0.375).unwrap();
        for (_, actor) in frame.stage.instances() {
            assert_near(actor.pose.object()[0].translation(), [1.5, 0.0, 0.0]);
        }
    }
}

#[test]
fn on_one_clock_the_transport_moves_every_actor() {
    let mut user = User::with_two_sticks();
    let feet = |user: &User| ["short", "tall"].map(|actor| (user.joint(actor, "foot").x * 1e3).round() / 1e3);
    user.press(Key::ArrowRight);
    user.wait(0.1);
    assert_eq!(feet(&user), [1.0, 1.0]);
    user.press(Key::D);
    user.press(Key::Space);
    user.wait(0.125);
    assert_eq!(feet(&user), [0.5, 0.5]);
    user.click("One clock");
    user.press(Key::Home);
    assert_eq!(feet(&user), [0.5, 0.0]);
}

#[test]
fn selecting_a_prop_leaves_the_transport_where_it_was() {
    let mut user = User::with_sample("", "");
    user.open_beside(&stick(&user.folder(), "tall.bvh", 180.0));
    user.click("blade");
    assert_eq!(user.scene().controlled().unwrap().1.name, "tall");
}

#[test]
fn a_file_opens_as_one_figure_with_the_labs_states_a_click_away() {
    let mut user = User::new();
    assert_eq!(user.actors(), ["Base pose", "Key poses", "Controller"]);
    user.drop_files(&[&stick(&user.folder(), "stick.bvh", 1.8)]);
    assert_eq!(user.actors(), ["stick"]);
    user.click("Show base and key poses");
    assert_eq!(user.actors(), ["Base pose", "Key poses", "stick"]);
}

#[test]
fn a_picture_has_captions_only_if_they_are_asked_for() {
    let mut user = User::new();
    let captions = |user: &User| compose::draw_list(user.scene(), &Shot::for_export(&user.bench().view)).labels.len();
    assert!(user.bench().display().captions && captions(&user) == 0);
    user.click("Export");
    assert!(!user.bench().display().captions);
    user.click("Captions");
    assert!(user.bench().display().captions && captions(&user) == 3);
}
