//! Blend spaces, sync markers, layers and one-shots.

use sinew_engine::glam::Vec3;

use crate::rig::*;

const GAITS: &str = "float speed
    float turn
    blend gaits by speed ground_speed
      point run at 4
      point idle at 0
      point walk at 1
    turn turn
    output gaits";

#[test]
fn a_blend_space_moves_at_the_speed_asked_and_samples_only_its_neighbours() {
    for (speed, gauge, effort, clips) in
        [(0.51, 0.51, 0.51, 2), (1.0, 1.0, 1.0, 1), (2.5, 5.5, 3.0, 2), (6.0, 10.0, 5.0, 1)]
    {
        let mut player = Player::new(GAITS);
        player.set("speed", speed).play(60.0);
        assert_near(player.place.travel.z / 60.0, speed.into(), 0.002 * f64::from(speed));
        assert_near(player.gauge(), gauge, 1e-4);
        assert_near(player.graph.last_update(&player.instance).unwrap().curve("effort"), effort, 1e-4);
        assert_eq!(player.graph.playing_clips(&player.instance).count(), clips);
        assert!(player.joint("hips").translation().z.abs() < 1e-4, "the travel is out of the pose");
    }
}

#[test]
fn gaits_cross_their_markers_together_and_each_footstep_fires_once() {
    let (mut player, mut times) = (Player::new(GAITS), [None; 2]);
    for step in 0..3000 {
        player.set("speed", 2.5 + 1.4 * (step as f32 * 0.013).sin());
        let count = player.events.len();
        player.step(0.004);
        let clips = Vec::from_iter(player.graph.playing_clips(&player.instance));
        for ((clip, last), (length, strikes)) in
            clips.iter().zip(&mut times).zip([(1.0, [0.1, 0.7]), (0.5, [0.4, 0.15])])
        {
            let moved = last.replace(clip.seconds).map_or(0.0, |last: f64| (clip.seconds - last).rem_euclid(length));
            assert!(moved < 0.02, "a playhead jumped {moved} s");
            if player.events.len() > count {
                assert_near(clip.seconds, strikes[count % 2], 0.02);
            }
        }
    }
    assert!(player.events.len() > 25);
    assert!(
        player.events.iter().zip(["left_foot", "right_foot"].iter().cycle()).all(|(found, expected)| found == expected)
    );
}

#[test]
fn a_turn_follows_its_circle_at_any_frame_rate() {
    for steps in [1, 30, 1000] {
        let mut player = Player::new(GAITS);
        player.set("speed", 1.0).set("turn", 90.0);
        (0..steps).for_each(|_| player.step(2.0 / f64::from(steps)));
        assert_near(player.place.travel.x, 4.0 / std::f64::consts::PI, 1e-3);
        assert_near(player.place.travel.z, 0.0, 1e-3);
        player.step(0.2);
        assert_eq!(player.events.len(), 5);
    }
}

#[test]
fn a_2d_space_is_exact_at_its_points_and_even_between_them() {
    let mut player = Player::new(
        "float x\nfloat y\nblend plane by x and y\npoint idle at 0 0\npoint walk at 1 0\npoint run at 0 1\noutput plane",
    );
    for (x, y, gauge) in [(0.0, 0.0, 0.0), (1.0, 0.0, 1.0), (0.0, 9.0, 10.0), (0.5, 0.5, 11.0 / 3.0), (0.0, 0.5, 5.0)] {
        assert_near(player.set("x", x).set("y", y).play(0.01).gauge(), gauge, 1e-4);
    }
}

#[test]
fn damping_covers_nine_tenths_of_a_step_in_its_time() {
    let mut player = Player::new("float x\nblend line by x damping 0.5\npoint idle\npoint walk at 1\noutput line");
    // 1 − (1 + 4) e⁻⁴.
    assert_near(player.set("x", 1.0).play(0.5).gauge(), 0.90842, 1e-4);
}

#[test]
fn an_override_in_model_space_looks_the_way_that_it_does_alone() {
    for (space, yaw) in [("", 0.8), ("model_space", 0.0)] {
        let lines = format!(
            "clip legs plays askew velocity 0 0 2\nclip top plays idle\nlayer both plays top over legs {space}\nmask spine 1\noutput both"
        );
        let mut player = Player::new(&lines);
        let ahead = player.play(1.0).joint("head").to_affine().transform_vector3(Vec3::Z);
        assert_near(ahead.x.atan2(ahead.z), yaw, 1e-4);
        assert_near(player.place.travel.z, 2.0, 1e-6);
    }
}

#[test]
fn layers_weigh_add_and_take_over_the_root_motion() {
    let mut player = Player::new(
        "float over\nclip walk plays walk\nclip run plays run\nclip ramp plays ramp
        layer both plays run over walk weight over\nlayer sum plays ramp over both additive ramp weight 0.5\noutput sum",
    );
    assert_near(player.set("over", 0.25).play(0.4).gauge(), 3.25 + 0.2, 1e-3);
    assert_near(player.place.travel.z, 0.4 * 1.75, 1e-6);
    player.set("over", 1.0).play(0.1);
    assert_eq!(player.graph.playing_clips(&player.instance).count(), 2, "the covered walk is not sampled");
}

#[test]
fn a_one_shot_returns_by_itself_and_starts_again_without_a_jump() {
    let mut player = Player::new(
        "trigger go\nclip idle plays idle\nclip ramp plays ramp once\nlayer shot plays ramp over idle one_shot go 0.2 0.2\noutput shot",
    );
    assert_eq!(player.play(0.3).gauge(), 0.0);
    assert_near(player.set("go", 1.0).play(0.1).gauge(), 50.05, 0.01);
    assert_near(player.play(0.5).gauge(), 100.6, 1e-3);
    assert_near(player.set("go", 1.0).play(0.01).gauge(), 100.61, 1e-3);
    assert_near(player.play(0.69).gauge(), 100.7, 1e-3);
    assert_near(player.play(0.2).gauge(), 50.45, 0.1);
    assert_eq!((player.play(0.2).gauge(), &player.events[..]), (0.0, &["hit".to_owned(), "hit".to_owned()][..]));
}
