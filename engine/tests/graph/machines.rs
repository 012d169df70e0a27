//! State machines and their transitions.

use crate::rig::*;

const NODES: &str = "float speed\nbool dead\ntrigger go\ntrigger other
    clip idle plays idle\nclip walk plays walk\nclip run plays run\nclip ramp plays ramp once\noutput main";
const STATES: &str =
    "machine main\nstate Idle plays idle\nstate Walk plays walk\nstate Run plays run\nstate Ramp plays ramp";

fn machine(transitions: &str) -> Player {
    Player::new(&format!("{NODES}\n{STATES}\n{transitions}"))
}

#[test]
fn a_cross_fade_eases_and_can_be_interrupted() {
    let mut player = machine("from Idle to Walk fade 1 when speed > 0.5\nfrom Walk to Run fade 1 when speed >= 3");
    assert_eq!(player.set("speed", 0.5).play(0.1).state(), "Idle");
    assert_near(player.set("speed", 1.0).play(0.25).gauge(), 0.15625, 1e-4);
    // The walk has faded half in, under a run that has faded a quarter in.
    assert_near(player.set("speed", 3.0).play(0.25).gauge(), 0.15625 * 10.0 + 0.84375 * 0.5, 1e-3);
    assert_eq!((player.play(0.8).gauge(), player.graph.playing_clips(&player.instance).count()), (10.0, 1));
}

#[test]
fn an_uninterruptible_transition_runs_to_its_end() {
    let mut player =
        machine("from Idle to Walk fade 0.5 uninterruptible when speed > 0\nfrom Walk to Run when speed > 0");
    assert_eq!(player.set("speed", 1.0).play(0.45).state(), "Walk");
    assert_eq!(player.play(0.1).state(), "Run");
}

#[test]
fn priority_any_state_triggers_and_exit_times_choose_the_transition() {
    let mut player = machine(
        "from Idle to Walk when go\nfrom any to Ramp priority 1 when go and not dead\nfrom Ramp to Idle after 0.8
        from any to Run priority 2 when dead\nfrom Run to Idle when speed == 0",
    );
    assert_eq!(player.set("go", 1.0).play(0.79).state(), "Ramp");
    assert_eq!(player.play(0.03).state(), "Idle");
    assert_eq!(player.play(1.0).state(), "Idle", "the trigger was cleared");
    player.set("dead", 1.0);
    assert!((0..50).all(|_| player.play(0.01).state() == "Run"), "the higher priority holds it");
    assert_eq!(player.set("dead", 0.0).play(0.01).state(), "Idle");
}

#[test]
fn a_nested_machine_starts_afresh_each_time() {
    let mut player = Player::new(&format!(
        "{NODES}\nmachine inner\nstate Slow plays walk\nstate Fast plays run\nfrom Slow to Fast when go
        machine main\nstate Idle plays idle\nstate Moving plays inner\nfrom Idle to Moving when speed > 0\nfrom Moving to Idle when speed <= 0"
    ));
    assert_eq!(player.set("speed", 1.0).play(0.5).state(), "Moving/Slow");
    assert_eq!(player.set("go", 1.0).play(0.5).state(), "Moving/Fast");
    assert_eq!(player.set("speed", 0.0).play(0.5).state(), "Idle");
    assert_eq!(player.set("speed", 1.0).play(0.5).state(), "Moving/Slow");
    let node =
        player.evaluator.evaluate_node(&player.graph, player.hero.animations(), (&player.instance, "walk"), |_| None);
    assert_eq!(node.unwrap().unwrap().local().trs(sinew_engine::NodeIndex(1)).translation.x, 1.0);
    assert_eq!(player.graph.node_weight(&player.instance, "run"), None);
}

#[test]
fn inertialization_plays_one_clip_and_decays_the_pose_and_the_root_speed() {
    let mut player = machine("from Idle to Run fade 0 when go\nfrom Run to Idle fade 0.4 inertialized when other");
    player.set("go", 1.0).play(0.2).set("other", 1.0).play(0.01);
    assert_eq!((player.gauge(), player.graph.playing_clips(&player.instance).count()), (10.0, 1));
    // The quintic is a half at its middle, and so is its mean.
    assert_near(player.play(0.2).gauge(), 5.0, 1e-3);
    assert_eq!(player.play(0.25).gauge(), 0.0);
    assert_near(player.place.travel.z, 4.0 * (0.21 + 0.2), 1e-5);
}

#[test]
fn no_flurry_of_triggers_makes_the_pose_jump() {
    let mut player = machine(
        "from any to Ramp fade 0.3 when go\nfrom Ramp to Run fade 0.3 when other\nfrom Run to Walk fade 0.3 inertialized when other
        from Walk to Idle fade 0.3 when other\nfrom Idle to Run fade 0.3 when other",
    );
    let (mut last, mut states) = (0.0, std::collections::HashSet::new());
    for step in 0..6000_u32 {
        let noise = step.wrapping_mul(2_654_435_761) >> 20;
        player.set("go", f32::from(noise % 151 == 0)).set("other", f32::from(noise % 23 == 0)).step(0.002);
        // A fade of 100 in 0.3 s moves at most 1.25 in a step, and a few may overlap.
        assert_near(player.gauge(), last, 3.0);
        last = player.gauge().into();
        states.insert(player.state());
    }
    assert_eq!(states.len(), 4);
}
