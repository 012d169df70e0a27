//! The Graph tab: driving, the recording, and editing.

use sinew_engine::graph::{Definition, NodeKind};

use super::*;
use crate::document::Runner;

impl User {
    fn in_demo() -> Self {
        let mut user = Self::new();
        user.click("Drive the demo");
        user
    }

    fn runner(&self) -> &Runner {
        self.scene().selected().graph().unwrap()
    }

    fn definition(&self) -> &Definition {
        self.scene().character().graph.as_ref().unwrap()
    }

    #[track_caller]
    fn assert_graph_has(&self, line: &str) {
        let text = self.definition().to_string();
        assert!(text.lines().any(|own| own.trim() == line), "{line:?} is not in\n{text}");
        assert_eq!(self.runner().error(), None);
    }

    /// At 20 frames a second.
    fn play(&mut self, seconds: f64) {
        for _ in 0..(seconds * 20.0).round() as u32 {
            self.0.state_mut().dt = 0.05;
            self.0.step();
        }
    }

    fn hold(&mut self, key: Key, seconds: f64) {
        self.0.key_down(key);
        self.settle();
        self.play(seconds);
        self.0.key_up(key);
        self.settle();
    }

    fn joints_in_world(&self) -> Vec<Vec3> {
        let actor = self.scene().selected();
        actor.pose.hierarchy().nodes().iter().map(|node| actor.position(node.index())).collect()
    }

    fn joint_in_world(&self, joint: &str) -> Vec3 {
        self.in_world(&self.scene().selected().name, joint)
    }
}

#[test]
fn the_demo_walks_up_the_ramp_and_down_the_steps_with_the_camera_following() {
    let mut user = User::in_demo();
    let from_camera = |user: &User| user.joint_in_world("pelvis") - Vec3::from(user.bench().view.camera.target);
    let start = from_camera(&user);
    assert_eq!(user.runner().states(), "Idle");
    // The walk is made for 1 m/s, and the platform is 0.75 m high from 5 m to 7 m.
    user.hold(Key::W, 6.0);
    assert_eq!(user.runner().states(), "Move");
    user.play(1.5);
    let toe = user.joint_in_world("left_foot");
    assert!((toe.z - 6.1).abs() < 0.3 && (toe.y - 0.77).abs() < 0.01, "{toe}");
    assert!(user.runner().states() == "Idle" && from_camera(&user).distance(start) < 0.1);
    assert!(!user.bench().view.display.wireframe && !user.sees("(edited)"));

    user.0.key_down(Key::W);
    for _ in 0..80 {
        let before = user.joint_in_world("pelvis");
        user.play(0.05);
        let fall = before.y - user.joint_in_world("pelvis").y;
        assert!(fall.abs() < 0.1, "a 15 cm step must be eased over, but at {before} the pelvis fell {fall}");
    }
    user.0.key_up(Key::W);
    user.play(1.5);
    assert!((user.joint_in_world("left_foot").y - 0.02).abs() < 0.01);
}

#[test]
fn a_turns_left_and_a_wall_stops_the_character() {
    let mut user = User::in_demo();
    user.hold(Key::W, 6.0);
    user.play(1.0);
    // 130° a second for 0.7 s faces +X, where the next platform's side is 4 m away, beyond a drop.
    user.hold(Key::A, 0.7);
    user.hold(Key::W, 6.0);
    let pelvis = user.joint_in_world("pelvis");
    assert!((pelvis.x - 4.0).abs() < 0.15 && pelvis.y < 1.0, "{pelvis}");
}

#[test]
fn scrubbing_back_shows_the_very_pose_that_was_played_and_each_nodes_own() {
    let mut user = User::in_demo();
    user.0.key_down(Key::W);
    user.play(9.0);
    user.press(Key::Q);
    user.play(1.0);
    let seen = user.joints_in_world();
    user.play(2.0);
    user.0.key_up(Key::W);
    user.click("Pause");
    assert!((user.runner().duration() - 10.0).abs() < 0.06);
    // The recording now runs from 2 s to 12 s.
    let at = user.control("Recording").rect().lerp_inside(vec2(0.8, 0.5));
    user.drag(&[at - vec2(60.0, 0.0), at - vec2(30.0, 0.0), at]);
    if user.runner().now().unwrap().1.seconds > 10.01 {
        user.click("Step back");
    }
    assert_eq!(user.joints_in_world(), seen);

    let is_waving = |user: &User| user.joint_in_world("right_wrist").y > user.joint_in_world("right_shoulder").y;
    assert!(is_waving(&user));
    user.click("Node gaits");
    user.click("Show this node's pose");
    assert!(!is_waving(&user));
    user.click("Inspect");
    assert!(is_waving(&user) && user.reads(": state ").contains("state Move"));
}

#[test]
fn states_and_transitions_are_added_edited_and_undone() {
    let mut user = User::in_demo();
    let before = user.definition().clone();
    user.click("Add a state");
    user.fill("State name", "Rest");
    user.click("State Idle");
    user.choose("Add a transition", "Rest");
    for step in ["Inertialize", "Exit time", "Uninterruptible", "Add a condition"] {
        user.click(step);
    }
    user.choose("Test 1", "<");
    user.fill("Limit 1", "-1");
    user.assert_graph_has("from Idle to Rest fade 0.2 inertialized uninterruptible when speed < -1");
    user.fill("Set speed", "-2");
    user.play(0.1);
    assert_eq!(user.runner().states(), "Rest");

    let (at, frames) = (user.control("State Rest").rect().center(), user.runner().frames().len());
    user.drag(&[at, at + vec2(0.0, 20.0), at + vec2(0.0, 50.0)]);
    assert!(user.control("State Rest").rect().top() > user.control("State Idle").rect().top() + 20.0);
    assert_eq!(user.runner().frames().len(), frames, "moving a box keeps the recording");
    user.click("Remove the state");
    assert_eq!(*user.definition(), before);
    (0..11).for_each(|_| user.undo());
    assert!(*user.definition() == before && !user.sees("(edited)"));
}

#[test]
fn each_kind_of_node_can_be_added_and_removed_and_the_graph_still_runs() {
    let mut user = User::in_demo();
    user.click("left_ankle");
    for kind in ["clip", "blend space", "state machine", "foot placement", "look-at", "reach", "layer"] {
        let count = user.definition().nodes.len();
        user.click("Add node");
        user.click(kind);
        user.play(0.1);
        assert!(
            user.definition().nodes.len() > count && user.runner().error().is_none(),
            "{kind}: {:?}",
            user.runner().error()
        );
        user.click("Remove the node");
        assert!(user.definition().output == "feet" && user.runner().error().is_none(), "{kind}");
    }
}

#[test]
fn a_broken_graph_says_why_and_the_text_form_checks_what_is_typed() {
    let mut user = User::in_demo();
    user.click("Node gaits");
    user.click("Remove the node");
    user.play(0.1);
    assert!(user.reads("The graph cannot run").contains("gaits"));
    user.undo();
    user.click("Text");
    user.type_into("Graph text", "sinew graph 1\nclip only plays\n");
    assert!(user.sees("line 2") && user.control("Apply").accesskit_node().is_disabled());
    user.type_into("Graph text", "sinew graph 1\nclip only plays run\noutput only");
    user.click("Apply");
    user.assert_graph_has("output only");
    assert!(user.bench().notices.all().is_empty());
}

#[test]
fn the_plot_steers_a_blend_and_a_mask_is_painted() {
    let mut user = User::in_demo();
    user.click("Node gaits");
    let [walk, run] = [2, 3].map(|point| user.control(&format!("Drag point {point}")).rect().center());
    let between = walk.lerp(run, 0.5);
    user.drag(&[walk + vec2(20.0, 0.0), between]);
    assert!((user.runner().input("speed").unwrap() - 2.0).abs() < 0.05 && !user.sees("(edited)"));
    user.drag(&[run, run - vec2(20.0, 0.0), between]);
    let NodeKind::Blend(blend) = &user.definition().nodes[1].kind else { panic!() };
    assert!((blend.points[2].position[0] - 2.0).abs() < 0.05);

    user.click("Node waving");
    user.fill("Mask weight", "0.25");
    user.click("Paint left_hip");
    user.assert_graph_has("mask left_hip 0.25");
    user.click("Paint pelvis");
    assert_eq!(user.definition().to_string().matches("  mask ").count(), 1);
}

#[test]
fn renames_reach_the_graph_and_the_actor_is_saved_running_it() {
    let mut user = User::in_demo();
    user.click("Parameters");
    user.fill("Parameter 1", "pace");
    user.assert_graph_has("from Idle to Move when pace > 0.01");
    user.click("Animate");
    user.fill("Clip name", "stand");
    user.click("Rig");
    user.act(crate::document::Action::Rig(crate::document::RigAction::Rename("hips".to_owned())));
    user.click("Graph");
    user.assert_graph_has("clip idle plays stand velocity 0 0 0");
    user.assert_graph_has("foot_placement feet on waving pelvis hips");

    user.press_with(Modifiers::COMMAND, Key::S);
    user.give_path(&user.folder().join("hero"));
    let mut again = User::new();
    again.drop_files(&[&user.folder().join("hero.sinew")]);
    assert_eq!((again.runner().states().as_str(), again.runner().terrain), ("Idle", user.runner().terrain));
    assert_eq!(again.definition(), user.definition());
}

#[test]
fn a_controller_is_made_from_a_file_and_built_in_motions_as_one_undo_step() {
    let mut user = User::new();
    user.open_scene("The mannequin, to animate");
    user.click("Graph");
    user.click("Offer motion files…");
    user.give_path(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/wave.motion.json").as_ref());
    user.choose("Add an action", "wave.motion.json");
    user.click("Make a controller");
    user.finish_jobs();
    user.click("Fire wave.motion");
    user.play(0.5);
    assert_eq!(user.runner().states(), "wave.motion");
    user.undo();
    assert!(user.scene().character().graph.is_none() && user.controller().clip().0 == 0);
}

#[test]
fn an_event_is_added_renamed_dragged_and_removed() {
    let mut user = User::new();
    user.open_scene("Pip, to animate");
    let events = |user: &User| {
        let events = user.scene().character().clips[user.controller().clip()].annotations().events();
        Vec::from_iter(events.iter().map(|event| (event.seconds(), event.name().to_owned())))
    };
    user.click("Add an event");
    let start = user.control("Event event").rect().center();
    user.click("Event event");
    user.fill("Event name", "clap");
    user.fill("Time", "2");
    user.click("Add an event");
    // Past the other event, to half as far again.
    let end = start.lerp(user.control("Event event").rect().center(), 1.5);
    user.drag(&[start, start + vec2(20.0, 0.0), start.lerp(end, 0.9), end]);
    assert_eq!(events(&user), [(2.0, "event".to_owned()), (3.0, "clap".to_owned())]);
    user.undo();
    user.click("Event event");
    user.click("Remove the event");
    assert_eq!(events(&user), [(0.0, "clap".to_owned())]);
}

#[test]
fn each_node_is_shown_clear_of_the_other_controls_and_survives_a_tiny_window() {
    let mut user = User::in_demo();
    for node in ["feet", "waving", "states", "gaits", "idle"] {
        user.click(&format!("Node {node}"));
        let kinds = [egui::Role::Button, egui::Role::ComboBox, egui::Role::SpinButton, egui::Role::TextInput];
        let all = user.0.query_all_by(|node| kinds.contains(&node.role())).map(|node| node.rect());
        // The joints at the left scroll, so their last rows lie behind the panel below.
        let controls: Vec<_> = all.filter(|rect| rect.left() > 230.0).collect();
        for (index, rect) in controls.iter().enumerate() {
            assert!(user.0.ctx.content_rect().contains_rect(*rect), "{node}: {rect} is cut off");
            assert!(
                controls[..index].iter().all(|other| !other.shrink(1.0).intersects(*rect)),
                "{node}: {rect} overlaps"
            );
        }
        for size in [vec2(400.0, 120.0), vec2(1280.0, 720.0)] {
            user.0.set_size(size);
            user.settle();
        }
    }
    assert!(!user.sees("(edited)"));
}

#[test]
fn a_right_drag_joins_two_states_and_a_click_on_the_arrow_edits_it() {
    let mut user = User::in_demo();
    let [from, to] = ["State Idle", "State leap"].map(|state| user.control(state).rect().center());
    for (pos, pressed) in [(from, true), (to, false)] {
        user.0.hover_at(pos);
        user.settle();
        let (button, modifiers) = (egui::PointerButton::Secondary, Modifiers::NONE);
        user.0.event(egui::Event::PointerButton { pos, button, pressed, modifiers });
        user.settle();
    }
    user.click("State Move");
    // An arrow runs 6 points to the side of the line between the centres.
    user.drag(&[from.lerp(to, 0.5) + (to - from).normalized().rot90() * 6.0]);
    user.fill("Priority", "3");
    user.assert_graph_has("from Idle to leap after 1 priority 3");
}

#[test]
fn the_recording_is_exported_as_a_video() {
    let (mut user, folder) = (User::in_demo(), tempfile::tempdir().unwrap());
    user.hold(Key::W, 3.0);
    user.press(Key::Space);
    user.click("Export");
    for (field, value) in [("Width", "96"), ("Height", "64"), ("Frames a second", "2")] {
        user.fill(field, value);
    }
    user.click("Export as GIF");
    user.give_path(&folder.path().join("drive.gif"));
    let file = gif::Decoder::new(std::fs::File::open(folder.path().join("drive.gif")).unwrap()).unwrap();
    let frames: Vec<_> = file.into_iter().map(|frame| frame.unwrap().buffer).collect();
    assert!((6..=7).contains(&frames.len()), "{}", frames.len());
    assert!(frames.windows(2).all(|pair| pair[0] != pair[1]));
}
