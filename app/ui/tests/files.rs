//! Opening, reloading, saving and closing.

use std::path::{Path, PathBuf};

use super::*;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl User {
    pub(super) fn drop_files(&mut self, paths: &[&Path]) {
        for path in paths {
            self.0.input_mut().dropped_files.push(Arc::new(Dropped(path.to_path_buf())));
        }
        self.finish_jobs();
    }

    /// Answers the request for a path, as on a desktop with no file dialog.
    pub(super) fn give_path(&mut self, path: &Path) {
        assert!(self.bench().files.request.is_some());
        self.0.state_mut().panels.typed_path = Some(String::new());
        self.settle();
        self.fill("Typed path", path.to_str().unwrap());
        self.finish_jobs();
    }
}

/// A stick of `height` whose root slides 2 along x in two steps of a quarter of a second.
pub(super) fn stick(folder: &Path, name: &str, height: f32) -> PathBuf {
    let text = format!(
        "HIERARCHY\nROOT foot {{ OFFSET 0 0 0 CHANNELS 1 Xposition JOINT head {{ OFFSET 0 {height} 0 }} }}\n\
         MOTION\nFrames: 3\nFrame Time: 0.25\n0\n1\n2\n"
    );
    std::fs::write(folder.join(name), text).unwrap();
    folder.join(name)
}

#[test]
fn a_dropped_capture_plays_at_its_own_rate_and_is_framed_in_any_unit() {
    let folder = tempfile::tempdir().unwrap();
    for height in [1.8, 180.0, 90_000.0] {
        let mut user = User::new();
        user.drop_files(&[&stick(folder.path(), "stick.bvh", height)]);
        user.click("Show base and key poses");
        user.wait(0.375);
        assert_near(user.joint("stick", "foot"), [1.5, 0.0, 0.0]);
        let viewport = user.0.state().panels.viewport.unwrap();
        for state in ["Base pose", "Key poses", "stick"] {
            let [foot, head] = ["foot", "head"].map(|node| user.joint_on_screen(state, node));
            assert!(viewport.contains(foot) && viewport.contains(head) && foot.y - head.y > viewport.height() / 4.0);
        }
    }
}

#[test]
fn a_bad_file_shows_its_error_and_leaves_the_scene() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bad.bvh");
    std::fs::write(&path, "HIERARCHY\nROOT a {\nOFFSET 0 pony 0\n}").unwrap();
    let mut user = User::new();
    user.drop_files(&[&path]);
    assert!(user.reads("bad.bvh, line 3").contains("pony"));
    assert_eq!(user.scene().character().pool.node_count(), 24);
    user.click("Dismiss");
    assert!(!user.sees("bad.bvh"));
}

#[test]
fn files_in_different_units_stand_side_by_side_at_one_scale() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new();
    user.drop_files(&[&stick(folder.path(), "short.bvh", 1.5), &stick(folder.path(), "tall.bvh", 180.0)]);
    let [short, tall] = ["short", "tall"].map(|name| user.scene().bounds_of(user.state(name)));
    assert!((short.high.y - 1.5).abs() < 1e-4 && (tall.high.y - 1.8).abs() < 1e-4 && short.high.x < tall.low.x);
}

#[test]
fn a_changed_file_reloads_unless_it_has_unsaved_edits() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new();
    user.drop_files(&[&stick(folder.path(), "stick.bvh", 1.5)]);
    stick(folder.path(), "stick.bvh", 1.75);
    user.until(|user| user.joint("stick", "head").y == 1.75);

    user.fill("Base translation z", "1");
    stick(folder.path(), "stick.bvh", 2.0);
    user.until(|user| user.sees("your unsaved edits were kept"));
    assert_near(user.joint("stick", "head"), [0.0, 1.75, 1.0]);
}

#[test]
fn closing_with_unsaved_edits_asks_and_what_is_saved_opens_again() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new();
    user.fill("Key orientation x", "370");
    let edited = user.scene().character().clone();
    user.press_with(Modifiers::COMMAND, Key::Q);
    user.click("Cancel");
    user.press_with(Modifiers::COMMAND, Key::Q);
    user.click("Save");
    user.give_path(&folder.path().join("no such folder/kept"));
    assert!(user.sees("cannot be written") && !user.bench().files.quit);
    user.click("Save");
    user.give_path(&folder.path().join("kept"));
    assert!(user.bench().files.quit);

    let mut user = User::new();
    user.press_with(Modifiers::COMMAND, Key::O);
    user.give_path(&folder.path().join("kept.sinew"));
    assert!(*user.scene().character() == edited);
}

#[test]
fn an_edit_that_was_undone_is_not_asked_about() {
    let mut user = User::new();
    user.fill("Key orientation x", "5");
    user.press_with(Modifiers::COMMAND, Key::Z);
    user.press_with(Modifiers::COMMAND, Key::Q);
    assert!(user.bench().files.quit);
}

#[test]
fn an_export_from_the_menu_says_what_it_could_not_hold() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new();
    user.press(Key::E);
    user.click("File");
    user.click("Export GLB…");
    user.give_path(&folder.path().join("out.glb"));
    assert!(std::fs::read(folder.path().join("out.glb")).unwrap().starts_with(b"glTF"));
    assert!(user.sees("transition"));
}

#[test]
fn a_dropped_clip_set_names_clips_over_the_open_capture() {
    let folder = tempfile::tempdir().unwrap();
    let clips = folder.path().join("clips.txt");
    std::fs::write(&clips, "@ out 1 0 2 | > back\n@ back 4 2 0 | |\n").unwrap();
    let mut user = User::new();
    user.drop_files(&[&stick(folder.path(), "stick.bvh", 1.8)]);
    user.drop_files(&[&clips]);
    user.wait(2.0);
    assert!(user.reads("controller >").contains("clip 1: back, clip time 1.000"));
    assert_near(user.joint("stick", "foot"), [1.5, 0.0, 0.0]);
    user.press(Key::C);
    assert!(user.reads("controller >").contains("clip 0: out"));
}

#[test]
fn work_that_was_never_saved_is_offered_at_the_next_start_and_only_then() {
    let mut user = User::new();
    let home = Arc::clone(&user.0.state().home);
    user.fill("Key orientation x", "370");
    let edited = user.scene().character().clone();
    user.wait(5.0);
    let copies = || {
        std::fs::read_dir(home.path().join("autosave")).unwrap().flat_map(|own| own.unwrap().path().read_dir().unwrap())
    };
    user.until(|_| copies().any(|file| file.unwrap().path().extension().is_some_and(|extension| extension == "sinew")));
    assert!(!User::at_home(Arc::clone(&home), 1.0).sees("Recover"), "the first is still running");

    // Dropping it without closing is what being killed does.
    drop(user);
    User::at_home(Arc::clone(&home), 1.0).click("Not now");
    let mut user = User::at_home(Arc::clone(&home), 1.0);
    user.click("Recover");
    assert!(*user.scene().character() == edited && user.sees("(edited)"));
    user.press_with(Modifiers::COMMAND, Key::Q);
    user.click("Discard");
    user.0.into_state().bench.close().unwrap();
    assert!(!User::at_home(home, 1.0).sees("Recover"));
}

#[test]
fn a_far_off_camera_in_the_file_does_not_shrink_the_figure() {
    let folder = tempfile::tempdir().unwrap();
    let path = stick(folder.path(), "stick.bvh", 1.8);
    let text = std::fs::read_to_string(&path).unwrap().replace("MOTION", "ROOT camera { OFFSET 0 0 9000 }\nMOTION");
    std::fs::write(&path, text).unwrap();
    let mut user = User::new();
    user.drop_files(&[&path]);
    let [foot, head] = ["foot", "head"].map(|node| user.joint_on_screen("stick", node));
    assert!(foot.y - head.y > 100.0);
}

#[test]
fn the_scene_holds_still_while_a_path_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new();
    user.press_with(Modifiers::COMMAND, Key::S);
    user.drop_files(&[&stick(folder.path(), "stick.bvh", 1.8)]);
    assert!(user.scene().character().name == "testbed" && user.sees("Waiting for the file dialog"));
}

#[test]
fn a_bvh_export_holds_the_clip_that_is_playing() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new();
    let clips = folder.path().join("clips.txt");
    std::fs::write(&clips, "@ all 1 0 2 | |\n@ half 1 1 2 | |\n").unwrap();
    user.drop_files(&[&stick(folder.path(), "stick.bvh", 1.8), &clips]);
    user.press(Key::C);
    user.click("File");
    user.click("Export BVH…");
    user.give_path(&folder.path().join("out.bvh"));
    assert!(std::fs::read_to_string(folder.path().join("out.bvh")).unwrap().contains("Frames: 2"));
}

#[test]
fn a_typed_path_replaces_the_suggestion_and_the_old_scenes_notices_go_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new();
    user.drop_files(&[&folder.path().join("missing.bvh")]);
    assert!(user.sees("missing.bvh"));
    user.press_with(Modifiers::COMMAND, Key::O);
    user.0.state_mut().panels.typed_path = Some("suggested/".to_owned());
    user.settle();
    user.0.event(egui::Event::Text(stick(folder.path(), "stick.bvh", 1.8).display().to_string()));
    user.settle();
    user.press(Key::Enter);
    user.finish_jobs();
    assert!(user.scene().character().name == "stick" && !user.sees("missing.bvh"));
}

#[test]
fn the_tree_leaves_out_a_prefix_only_if_the_nodes_share_it() {
    let folder = tempfile::tempdir().unwrap();
    for (second, shown) in [("rig:head", "head"), ("prop:head", "prop:head")] {
        let path = stick(folder.path(), "stick.bvh", 1.8);
        let text = std::fs::read_to_string(&path).unwrap().replace("foot", "rig:foot").replace("head", second);
        std::fs::write(&path, text).unwrap();
        let mut user = User::new();
        user.drop_files(&[&path]);
        user.click(shown);
        assert!(user.sees(second));
    }
}

#[test]
fn an_export_is_not_proposed_over_its_source_and_keeps_a_source_that_is_chosen() {
    let folder = tempfile::tempdir().unwrap();
    let (mut user, path) = (User::new(), stick(folder.path(), "stick.bvh", 1.8));
    let before = std::fs::read(&path).unwrap();
    user.drop_files(&[&path]);
    let proposed = |extension| crate::document::PathRequest::Export(extension).suggestion(user.scene(), folder.path());
    assert_eq!(["bvh", "glb"].map(proposed), ["stick-export.bvh", "stick.glb"].map(|name| folder.path().join(name)));
    user.click("File");
    user.click("Export BVH…");
    user.give_path(&path);
    user.click("Replace");
    assert!(user.sees("the original is kept"));
    assert_eq!(std::fs::read(folder.path().join("stick.original.bvh")).unwrap(), before);
}

#[test]
fn the_rate_of_a_capture_can_be_corrected() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new();
    user.drop_files(&[&stick(folder.path(), "stick.bvh", 1.8)]);
    user.click("Animate");
    user.fill("Capture rate", "8");
    assert_eq!(user.scene().character().clips.clips()[0].duration(), 0.25);
}
