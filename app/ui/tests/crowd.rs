//! The crowd scene, and playing in place.

use super::*;
use crate::compose::{self, Shot};

#[test]
fn ten_thousand_play_from_one_buffer_and_the_count_can_be_changed() {
    let mut user = User::new();
    user.open_scene("A crowd of 10,000");
    let matrices = |user: &User| user.scene().stage.crowd.as_ref().unwrap().crowd.matrices().to_vec();
    let before = matrices(&user);
    user.wait(0.25);
    let after = matrices(&user);
    assert_eq!(after.len(), 10_000 * 24);
    assert!(before.chunks(24).zip(after.chunks(24)).filter(|(a, b)| a != b).count() > 9000);
    assert!(user.sees("concatenate, convert, FK"));

    let list = compose::draw_list(user.scene(), &Shot::for_export(&user.bench().view));
    let buffer = user.scene().stage.crowd.as_ref().unwrap().crowd.matrices();
    assert!(list.skeletons.len() == 2 && list.skeletons.iter().any(|draw| std::ptr::eq(&*draw.object, buffer)));

    let slider = user.0.get_by_role_and_label(egui::Role::Slider, "Instances");
    slider.set_value_accesskit(7.0);
    user.settle();
    assert!(matrices(&user) == after[..7 * 24], "those that stay are undisturbed");
}

#[test]
fn a_traveller_can_be_played_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new();
    let path = super::files::stick(folder.path(), "stick.bvh", 1.8);
    let text = std::fs::read_to_string(&path).unwrap();
    std::fs::write(&path, text.replace("ROOT", "ROOT still { OFFSET 0 0 0 JOINT").replace("MOTION", "} MOTION"))
        .unwrap();
    user.drop_files(&[&path]);
    let place = |user: &User| user.state("stick").position(sinew_engine::NodeIndex(1)) - user.state("stick").slot;
    user.wait(0.375);
    assert_near(place(&user), [1.5, 0.0, 0.0]);
    user.click("In place");
    assert_near(place(&user), [0.0; 3]);
    assert_near(user.joint("stick", "foot"), [0.0; 3]);
}
