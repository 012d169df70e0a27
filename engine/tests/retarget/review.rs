//! What a user is told about a retargeted clip.

use sinew_engine::retarget::{Doubt, JointMap, Review, Role};
use sinew_engine::*;

use crate::rig::*;
use crate::sketch::*;

fn reviewed(source: &Character, mut target: Character, corrections: &str) -> Review {
    let map = JointMap::from_text(&format!("sinew joint map 1\n{corrections}"), source, &target).unwrap();
    let added = retarget::add_clip(&mut target, source, ClipIndex(0), &map).unwrap();
    retarget::review(&target, added, source, ClipIndex(0), &map).unwrap()
}

fn doubts(target: Character, corrections: &str) -> Vec<Doubt> {
    reviewed(&BASIC.build(&moves()), target, corrections).doubts
}

#[test]
fn a_sound_match_raises_no_doubt_and_followers_count_as_driven() {
    let extras = [("*_arm_twist", "*_elbow", [0.6, 1.41, 0.0]), ("tail", "pelvis", [0.0, 0.9, -0.2])];
    let target = build(&altered(&[], &extras));
    let review = reviewed(&variants()[1].build(&moves()), target.clone(), "");
    assert_eq!(review.doubts, []);
    assert_eq!(Vec::from_iter(review.undriven.iter().map(|&node| target.hierarchy()[node].name())), ["root", "tail"]);
}

#[test]
fn guessed_undriven_and_crossed_limbs_are_named() {
    let found = doubts(Rig { names: UNNAMED, ..BASIC }.build(&[]), "");
    assert!(matches!(&found[..], [Doubt::LimbsByShape(Role::Target, joints)] if joints.len() == 4), "{found:?}");
    let mixamo = || variants()[1].build(&[]);
    assert_eq!(doubts(mixamo(), "m:LeftArm ="), [Doubt::LimbsUndriven(vec!["m:LeftArm".into()])]);
    assert_eq!(doubts(mixamo(), "m:LeftShoulder = right_collar"), [Doubt::SidesCrossed("m:LeftShoulder".into())]);
}

#[test]
fn a_figure_that_hovers_is_reported_with_its_height() {
    // The source's rest pose is 3 below its motion, and nothing tells a post where the floor is.
    let mut source = BASIC.build(&[]);
    source = with_pose(source, &[("pelvis", [0.0; 3], [0.0, 3.0, 0.0])]);
    let post = [("stand", "", [0.0; 3]), ("pelvis", "stand", [0.0; 3]), ("spine", "pelvis", [0.0, 0.12, 0.0])];
    let found = reviewed(&source, build(&drawn(&post)), "").doubts;
    let [Doubt::NoLegs(Role::Target), Doubt::OffTheGround(share)] = found[..] else { panic!("{found:?}") };
    assert!((share - 3.0 / 0.12).abs() < 0.01, "{share}");
    assert!(found[1].to_string().contains("2500% of its size above the ground"));
}

#[test]
fn a_four_legged_target_is_reported() {
    let turns =
        [("spine", [90.0, 0.0, 0.0]), ("left_shoulder", [0.0, -90.0, 0.0]), ("right_shoulder", [0.0, 90.0, 0.0])];
    let on_all_fours = Pose { turns: turns.to_vec(), ..Pose::default() };
    let rig = Rig { names: MIXAMO, ..BASIC };
    let mut dog = rig.build_resting(&on_all_fours, &[]);
    add_skin(&mut dog, &rig.build_resting(&on_all_fours, &[]), Default::default());
    assert!(doubts(dog, "").contains(&Doubt::FourLegged(Role::Target)));
}

#[test]
fn a_missing_clip_or_a_foreign_map_is_refused() {
    let (source, other) = (BASIC.build(&moves()), variants()[1].build(&moves()));
    let map = JointMap::guess(&source, &other);
    assert!(retarget::review(&other, ClipIndex(1), &source, ClipIndex(0), &map).is_err());
    assert!(retarget::review(&source, ClipIndex(0), &other, ClipIndex(0), &map).is_err());
}
