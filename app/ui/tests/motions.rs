//! The library, retargeting and exports.

use sinew_engine::KeySample;

use super::*;

impl User {
    /// Every node's position at each key of the clip on show.
    fn keyed_poses(&self) -> Vec<Vec<Vec3>> {
        let character = self.scene().character();
        let state = |(_, pose)| character.state_at(KeySample::pose(sinew_engine::PoseIndex(pose))).unwrap();
        self.keys()
            .into_iter()
            .map(|key| state(key).object().iter().map(|matrix| matrix.translation()).collect())
            .collect()
    }

    /// Degrees between two bones.
    fn bend(&self, state: &str, joints: [&str; 3]) -> f32 {
        let [a, b, c] = joints.map(|joint| self.joint(state, joint));
        (b - a).angle_between(c - b).to_degrees()
    }

    fn library(&self) -> Vec<&str> {
        self.bench().motions.library.entries.iter().map(|entry| entry.name.as_str()).collect()
    }
}

const LEG: [&str; 3] = ["left_hip", "left_knee", "left_ankle"];

#[test]
fn a_student_keys_ten_poses_saves_them_exports_a_video_and_plays_them_on_another_skeleton() {
    let mut user = User::new();
    let home = Arc::clone(&user.0.state().home);
    user.open_scene("Tor, to animate");
    user.choose("End action", "stop");
    let name = user.scene().selected().name.clone();
    for key in 0..10 {
        user.drag(&[user.on_timeline("Ruler", 0.4 * key as f32)]);
        for (joint, tool, axis, amount) in
            [("right_elbow", "Rotate", 1, 0.25), ("left_ankle", "Pull limb", 2, 0.04), ("pelvis", "Move", 0, 0.05)]
        {
            user.drag(&[user.joint_on_screen(&name, joint)]);
            user.click(tool);
            user.drag_handle(axis, amount);
        }
    }
    let (keys, poses, knee) = (user.keys(), user.keyed_poses(), user.bend(&name, LEG));
    assert_eq!(keys.iter().map(|key| key.0).collect::<Vec<_>>(), [0.0, 0.4, 0.8, 1.2, 1.6, 2.0, 2.4, 2.8, 3.2, 3.6]);
    for joint in ["right_wrist", "left_ankle", "pelvis"] {
        let node = user.scene().character().hierarchy().find(joint).unwrap().get();
        let from_root = |pose: &Vec<Vec3>| pose[node] - if node == 0 { Vec3::ZERO } else { pose[0] };
        assert!(
            poses.windows(2).all(|pair| from_root(&pair[0]).distance(from_root(&pair[1])) > 0.01),
            "{joint} should move"
        );
    }
    user.fill("Motion name", "my kick");

    user.click("File");
    user.click("Export a picture or video…");
    for (field, value) in [("Width", "96"), ("Height", "64"), ("Frames a second", "2")] {
        user.fill(field, value);
    }
    user.click("Export as GIF");
    user.give_path(&home.path().join("kick.gif"));
    let file = gif::Decoder::new(std::fs::File::open(home.path().join("kick.gif")).unwrap()).unwrap();
    assert_eq!((file.width(), file.height()), (96, 64));
    let hundredths: Vec<u16> = file.into_iter().map(|frame| frame.unwrap().delay).collect();
    assert_eq!(hundredths, [50; 8]);

    let mut user = User::at_home(home, 1.0);
    user.open_scene("Tor, to animate");
    user.click("Play my kick");
    user.finish_jobs();
    assert!(user.keys().iter().map(|key| key.0).eq(keys.iter().map(|key| key.0)) && user.keyed_poses() == poses);

    user.open_scene("Pipeline test bed");
    user.click("Discard");
    user.click("Animate");
    user.click("Play my kick");
    user.finish_jobs();
    user.fill("Time", "3.6");
    assert!(knee > 40.0 && (user.bend("Controller", ["LeftHip", "LeftKnee", "LeftAnkle"]) - knee).abs() < 5.0);
}

#[test]
fn a_motions_name_is_text_and_never_a_path() {
    let mut user = User::new();
    user.click("Animate");
    let names = ["..", "../../up", "/etc/x", "a.b\\c:d", "CON", "é 100%2F"];
    names.iter().for_each(|name| user.fill("Motion name", name));
    assert_eq!(user.library(), names);
    let home = user.0.state().home.path().to_owned();
    assert_eq!((home.read_dir().unwrap().count(), home.join("motions").read_dir().unwrap().count()), (1, names.len()));

    user.click("Rename ..");
    user.fill("New name", "CON");
    assert!(user.sees("already has a motion"));
    user.click("Rename ..");
    user.fill("New name", "z/z");
    user.click("Delete ../../up");
    assert_eq!(user.library(), ["/etc/x", "a.b\\c:d", "CON", "z/z", "é 100%2F"]);
    assert_eq!(home.join("motions/.deleted").read_dir().unwrap().count(), 1);
}

#[test]
fn the_librarys_folder_can_be_changed_and_is_remembered() {
    let (mut user, elsewhere) = (User::new(), tempfile::tempdir().unwrap());
    user.click("Animate");
    user.0.get_by_label_contains("Change the library's folder").click();
    user.settle();
    user.give_path(elsewhere.path());
    user.fill("Motion name", "moved");
    assert!(elsewhere.path().join("moved.sinew").is_file());
    assert_eq!(User::at_home(Arc::clone(&user.0.state().home), 1.0).library(), ["moved"]);
}

#[test]
fn a_match_is_corrected_in_place_saved_and_loaded() {
    let mut user = User::new();
    let file = user.0.state().home.path().join("match.txt");
    user.click("Animate");
    // Foot lock would bend a knee that has no source.
    user.click("Lock the feet of motions");
    user.click("Play leap");
    user.click("Play leap");
    let knee = |user: &mut User| {
        user.fill("Time", "0.7");
        user.bend("Controller", ["LeftHip", "LeftKnee", "LeftAnkle"])
    };
    assert!(knee(&mut user) > 30.0);
    user.0.get_by_label_contains("Joint match:").click();
    user.settle();
    user.click("Save the match");
    user.give_path(&file);

    let node = user.scene().character().hierarchy().find("LeftKnee").unwrap();
    user.0.state_mut().bench.apply(crate::document::Action::Motion(crate::document::MotionAction::Pair(node, None)));
    assert!(knee(&mut user) < 1.0);
    user.click("Load a match");
    user.give_path(&file);
    assert!(knee(&mut user) > 30.0);
    assert_eq!(user.scene().character().clips.clips().len(), 2);
}

#[test]
fn a_document_keeps_its_picture_settings_and_a_cancelled_video_leaves_no_file() {
    let mut user = User::new();
    let home = Arc::clone(&user.0.state().home);
    user.click("File");
    user.click("Export a picture or video…");
    user.fill("Width", "640");
    user.fill("Sun round", "75");
    user.click("Turntable");
    user.click("Whole clip");
    user.fill("To", "3");
    user.drag(&[egui::pos2(300.0, 150.0), egui::pos2(340.0, 150.0), egui::pos2(380.0, 170.0)]);
    let view = user.bench().view.clone();
    user.press_with(Modifiers::COMMAND, Key::S);
    user.give_path(&home.path().join("shot.sinew"));

    user.0.state_mut().bench.files.render = Some(home.path().join("shot.mp4"));
    user.until(|user| user.bench().jobs.running().iter().any(|job| (job.progress)() > Some(0.0)));
    user.click("Cancel");
    user.until(|_| home.path().read_dir().unwrap().count() == 1);

    let mut user = User::new();
    user.drop_files(&[&home.path().join("shot.sinew")]);
    let found = &user.bench().view;
    assert_eq!((found.export, found.display, found.camera.yaw), (view.export, view.display, view.camera.yaw));
    assert_near(found.camera.target.into(), view.camera.target);
    assert_eq!((found.export.size, found.export.range, found.display.sun[0]), ([640, 720], Some([0.0, 3.0]), 75.0));
}

#[test]
fn two_clicks_correct_a_match_and_a_doubt_is_shown_until_then() {
    let mut user = User::new();
    user.click("Animate");
    user.click("Play leap");
    user.0.get_by_label_contains("Joint match:").click();
    user.settle();
    let spot = |user: &User, label: &str| user.control(label).rect().center();
    let hip = user.scene().character().hierarchy().find("LeftHip").unwrap();
    let driver = |user: &User| {
        let map = &user.bench().motions.retargeting(user.scene()).unwrap().map;
        map.source_of(hip).map(|node| map.source()[node].name().to_owned())
    };

    user.drag(&[spot(&user, "Character joint LeftHip")]);
    assert!(user.sees("Now click the joint that should drive LeftHip"));
    user.drag(&[spot(&user, "Motion joint right_hip")]);
    assert_eq!(driver(&user).as_deref(), Some("right_hip"));
    assert!(user.bench().notices.all()[0].text.contains("LeftHip is driven from the motion's other side"));

    user.drag(&[spot(&user, "Motion joint left_hip")]);
    user.drag(&[spot(&user, "Character joint LeftHip")]);
    assert_eq!(driver(&user).as_deref(), Some("left_hip"));
    assert!(user.bench().notices.all().is_empty());
    user.click("List");
    user.choose("Driver of Hips", "(none)");
    assert_eq!(user.bench().motions.retargeting(user.scene()).unwrap().map.source_of(sinew_engine::NodeIndex(0)), None);
}
