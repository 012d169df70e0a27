//! What the workbench keeps on disk: its versions, and a disk that will not take it.

use std::fs;
use std::path::{Path, PathBuf};

use sinew_engine::formats;

use super::*;
use crate::document::{CameraMove, Surface};

const SETTINGS_1: &str = r#"{"version":1,
    "film":{"size":[640,360],"fps":25.0,"range":[0.5,3.0],"camera":"turntable"},
    "look":{"mesh":true,"skeleton":true,"joints":true,"names":false,"axes":false,"wireframe":false,"ground":false,
        "captions":true,"dual_quaternions":false,"bone_frames":false,"in_place":false,"surface":"by_bone",
        "sun":[75.0,40.0],"sun_color":[255,247,235],"background":[1,2,3]},
    "camera":{"target":[0.0,1.0,0.0],"yaw":1.5,"pitch":0.25,"distance":7.0},"alone":false}"#;

fn open_with_settings(text: &str) -> User {
    let mut user = User::new();
    let (mut character, path) = (user.scene().character().clone(), user.0.state().home.path().join("shot.sinew"));
    character.notes.insert("workbench".to_owned(), text.to_owned());
    formats::write(&path, &character, &Default::default()).unwrap();
    user.drop_files(&[&path]);
    user
}

fn autosaves(home: &Path) -> Vec<PathBuf> {
    let folders = fs::read_dir(home.join("autosave")).into_iter().flatten().flatten();
    let files = folders.flat_map(|folder| fs::read_dir(folder.path()).unwrap().flatten()).map(|file| file.path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "sinew")).collect()
}

#[test]
fn picture_settings_of_version_1_are_read_and_written_as_they_were() {
    let mut user = open_with_settings(SETTINGS_1);
    assert_eq!(user.scene().stage.instances().count(), 1);
    let view = &user.bench().view;
    assert_eq!((view.export.size, view.export.camera, view.camera.distance), ([640, 360], CameraMove::Turntable, 7.0));
    assert_eq!((view.display.joints, view.display.surface, view.display.sun), (true, Surface::ByBone, [75.0, 40.0]));

    user.press_with(Modifiers::COMMAND, Key::S);
    let saved = formats::read(user.0.state().home.path().join("shot.sinew"), &Default::default()).unwrap();
    assert_eq!(
        saved.character.notes["workbench"],
        SETTINGS_1.replace(char::is_whitespace, "").replace("false}", "true}")
    );
}

#[test]
fn a_figure_that_was_saved_by_itself_opens_by_itself() {
    for (scene, states) in [("Pip, to animate", 1), ("Pipeline test bed", 3)] {
        let mut user = User::new();
        let path = user.0.state().home.path().join("saved.sinew");
        user.open_scene(scene);
        user.press_with(Modifiers::COMMAND, Key::S);
        user.give_path(&path);
        let mut user = User::new();
        user.drop_files(&[&path]);
        assert!(user.scene().assets.iter().all(|(_, asset)| asset.source.is_some()));
        assert_eq!(user.scene().stage.instances().count(), states, "{scene}");
    }
}

#[test]
fn picture_settings_of_a_later_version_or_out_of_range_get_a_warning() {
    for (old, new, cause) in
        [(":1,", ":2,", "of version 2"), ("75.0", "1e99", "not used"), ("640", "0", "out of range")]
    {
        let user = open_with_settings(&SETTINGS_1.replacen(old, new, 1));
        assert!(user.sees(cause) && user.bench().view.export.size == [1280, 720], "{new}");
    }
}

#[test]
fn the_librarys_folder_is_read_from_version_1_and_no_other() {
    let home = Arc::new(tempfile::tempdir().unwrap());
    for (version, folder) in [(1, PathBuf::from("elsewhere")), (2, home.path().join("motions"))] {
        fs::write(home.path().join("settings.json"), format!(r#"{{"version":{version},"library":"elsewhere"}}"#))
            .unwrap();
        let user = User::at_home(Arc::clone(&home), 1.0);
        assert_eq!((&user.bench().motions.library.folder, user.sees("of version 2")), (&folder, version == 2));
    }
}

#[test]
fn a_motion_that_cannot_be_replaced_stays_and_its_name_stays_typed() {
    let mut user = User::new();
    user.click("Animate");
    user.fill("Motion name", "kick");
    let path = user.bench().motions.library.entries[0].path.clone();
    let (bytes, mut permissions) = (fs::read(&path).unwrap(), path.metadata().unwrap().permissions());
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    user.fill("Length", "270");
    user.click("Replace in library");
    assert!(user.sees("it is read-only") && user.sees("Replace in library") && fs::read(&path).unwrap() == bytes);
    assert_eq!(path.with_file_name(".deleted").read_dir().unwrap().count(), 0);
}

#[test]
fn an_autosave_that_fails_says_so_once_and_is_tried_again() {
    let mut user = User::new();
    let home = user.0.state().home.path().to_owned();
    fs::write(home.join("autosave"), "a file, where the folder should be").unwrap();
    user.fill("Key orientation x", "5");
    user.wait(5.0);
    assert!(user.sees("not being backed up"));
    user.click("Dismiss");
    user.wait(20.0);
    assert!(!user.sees("not being backed up"));
    fs::remove_file(home.join("autosave")).unwrap();
    user.wait(20.0);
    user.until(|_| autosaves(&home).len() == 1);
}

#[test]
fn a_copy_that_cannot_be_read_stays_and_the_others_are_recovered() {
    let user = User::new();
    let (home, character) = (Arc::clone(&user.0.state().home), user.scene().character());
    let folder = home.path().join("autosave/unsaved-old");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("lock"), "").unwrap();
    fs::write(folder.join("1.sinew"), "damaged").unwrap();
    formats::write(folder.join("2.sinew"), character, &Default::default()).unwrap();

    let mut user = User::at_home(Arc::clone(&home), 1.0);
    user.click("Recover");
    assert!(user.sees("1.sinew") && user.sees("(edited)"));
    assert!(folder.join("1.sinew").exists() && !folder.join("2.sinew").exists() && autosaves(home.path()).len() == 2);
}
