//! Foot placement, look-at and reach.

use sinew_engine::glam::Vec3;
use sinew_engine::graph::Ground;

use crate::rig::*;

const FEET: &str =
    "clip idle plays idle\nfoot_placement feet on idle pelvis hips\nleg thigh shin foot toe toe\noutput feet";

#[test]
fn a_foot_stands_flat_on_a_slope_and_the_pelvis_comes_down_to_it() {
    for (height, gradient) in [(0.2, 0.0), (-0.3, 0.0), (0.0, 0.268), (-0.1, -0.268)] {
        let (mut player, normal) = (Player::new(FEET), Vec3::new(0.0, 1.0, -gradient).normalize());
        let ground = |point: Vec3| Some(Ground::new(height + gradient * point.z, normal));
        let pose = player
            .evaluator
            .evaluate_on(&player.graph, player.hero.animations(), &mut player.instance, ground)
            .unwrap();
        let at = |name| pose.object()[pose.hierarchy().find(name).unwrap().get()].translation();
        let above = |name| (at(name) - Vec3::Y * height).dot(normal);
        assert_near(above("toe"), 0.0, 1e-4);
        assert_near(above("foot"), 0.1, 1e-4);
        assert_near(at("hips").y, (0.9 + (height + gradient * 0.15).min(0.0)).into(), 1e-4);
    }
}

#[test]
fn a_planted_foot_is_held_against_the_root_motion() {
    let mut player = Player::new(
        "clip walk plays walk\nfoot_placement feet on walk pelvis hips\nleg thigh shin foot toe toe contact effort\noutput feet",
    );
    let start = player.joint("toe").translation();
    for _ in 0..15 {
        let toe = player.play(0.01).joint("toe").translation();
        assert!(player.place.to_affine().transform_point3(toe).distance(start) < 1e-4);
    }
    assert_near(player.place.travel.z, 0.15, 1e-6);
}

#[test]
fn a_foot_whose_contact_fades_stays_held_while_it_is_on_the_floor() {
    let lines = "float mix\nblend both by mix\npoint idle at 0\npoint walk at 1\n\
        foot_placement feet on both pelvis hips\nleg thigh shin foot toe toe contact effort\noutput feet";
    for (first, is_held) in [(1.0, true), (0.5, false)] {
        let mut player = Player::new(lines);
        let toe = |player: &mut Player| {
            let toe = player.play(0.01).joint("toe").translation();
            player.place.to_affine().transform_point3(toe)
        };
        let start = toe(player.set("mix", first));
        let slide = (0..15).map(|_| toe(player.set("mix", 0.5)).distance(start)).fold(0.0, f32::max);
        assert!(if is_held { slide < 1e-4 } else { slide > 0.03 }, "{slide}");
    }
}

#[test]
fn a_head_looks_round_over_two_joints_and_stays_level() {
    let mut player = Player::new(
        "float weight default 1\nclip idle plays idle\nlook_at look on idle joint head joints 2 target 5 1.5 -8.66 weight weight\noutput look",
    );
    let yaw = |player: &mut Player, name| {
        let frame = player.joint(name).to_affine();
        assert!(frame.transform_vector3(Vec3::Y).y > 0.9999);
        frame.z_axis.x.atan2(frame.z_axis.z).to_degrees()
    };
    assert_near(yaw(&mut player, "head"), 150.0, 0.01);
    assert_near(yaw(&mut player, "spine"), 75.0, 0.01);
    assert_near(yaw(player.set("weight", 0.2), "head"), 30.0, 0.01);
}

#[test]
fn a_limb_reaches_its_target_or_points_at_it() {
    let mut player = Player::new(
        "float z\nclip idle plays idle\nreach kick on idle limb thigh shin foot target 0 0.9 z\noutput kick",
    );
    for (z, reached) in [(0.5, 0.5), (9.0, 2.0 * 0.2_f32.hypot(0.4))] {
        assert!(player.set("z", z).joint("foot").translation().distance(Vec3::new(0.0, 0.9, reached)) < 1e-4);
    }
    assert!(player.set("z", 0.5).joint("shin").translation().y > 1.2, "the knee bends the way that it did");
}
