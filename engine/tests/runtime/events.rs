use std::collections::BTreeMap;

use proptest::prelude::*;
use sinew_engine::Direction::{Forward, Reverse};
use sinew_engine::*;

use crate::clips::add;
use crate::controller::tangle;
use crate::rigs;

/// What each step fires in a clip of 4 s, with `s` at its start, `a` at 1, `b` at 3 and `e` at its end.
fn fired(transitions: [Transition; 2], from: f64, steps: &[(Direction, f64)]) -> Vec<String> {
    let (mut clips, mut events) = (ClipPool::default(), Events::default());
    let clip = add(&mut clips, &[2.0, 2.0]);
    clips.set_transitions(clip, transitions).unwrap();
    for (seconds, name) in [(3.0, "b"), (0.0, "s"), (4.0, "e"), (1.0, "a")] {
        events.add(clip, seconds, name).unwrap();
    }
    let mut controller = ClipController::new("", &clips, clip).unwrap();
    controller.seek(&clips, from).unwrap();
    let fire = |&(direction, dt): &(Direction, f64)| {
        controller.direction = direction;
        let (step, mut names) = (controller.update(&clips, dt).unwrap(), String::new());
        events.crossed(&clips, step, |name, times| names += &name.repeat(times as usize)).unwrap();
        names
    };
    steps.iter().map(fire).collect()
}

#[test]
fn events_fire_in_the_order_crossed_either_way() {
    assert_eq!(
        fired(Transition::LOOP, 0.0, &[(Forward, 3.5), (Forward, 2.0), (Reverse, 5.0)]),
        ["sab", "esa", "aseba"]
    );
}

#[test]
fn landing_on_an_event_fires_it_once() {
    let steps = [(Forward, 0.5), (Forward, 0.0), (Forward, 0.5), (Reverse, 0.5), (Reverse, 0.5)];
    assert_eq!(fired(Transition::LOOP, 0.5, &steps), ["", "", "a", "a", ""]);
}

#[test]
fn turning_round_on_an_event_is_one_crossing() {
    assert_eq!(fired(Transition::PING_PONG, 0.0, &[(Forward, 8.5)]), ["sabebas"]);
    assert_eq!(
        fired(Transition::PING_PONG, 0.0, &[(Forward, 4.0), (Reverse, 4.0), (Reverse, 0.5)]),
        ["sabe", "ba", "s"]
    );
}

#[test]
fn stopping_at_the_end_fires_its_event_once() {
    assert_eq!(fired([Transition::STOP; 2], 2.0, &[(Forward, 9.0), (Forward, 9.0)]), ["be", ""]);
}

#[test]
fn a_million_laps_are_counted_and_a_seek_fires_nothing() {
    let (mut clips, mut events) = (ClipPool::default(), Events::default());
    let clip = add(&mut clips, &[1.0]);
    events.add(clip, 0.5, "beat").unwrap();
    let mut animator = Animator::new([Track::new(clip)]);
    let count = |animator: &Animator| {
        let mut count = 0;
        events.crossed(&clips, animator.tracks()[0].step(), |_, times| count += times).unwrap();
        count
    };
    animator.update(&clips, 1e6 + 0.25).unwrap();
    assert_eq!(count(&animator), 1_000_000);
    animator.tracks_mut()[0].seek(&clips, 0.75).unwrap();
    assert_eq!(count(&animator), 0);
    animator.update(&clips, 0.1).unwrap();
    assert_eq!(count(&animator), 0);
}

proptest! {
    #![proptest_config(rigs::seeded(500))]

    #[test]
    fn the_counts_do_not_depend_on_the_step(clips in tangle(), halves in 1..200_u32) {
        let mut events = Events::default();
        for clip in clips.clips() {
            [0.0, 0.7, 1.0, 9.0].iter().for_each(|&at| events.add(clip.index(), at, format!("{} {at}", clip.name())).unwrap());
        }
        let [long, short] = [1, halves].map(|steps| {
            let (mut controller, mut counts) = (ClipController::new("", &clips, ClipIndex(0)).unwrap(), BTreeMap::new());
            for _ in 0..steps {
                let step = controller.update(&clips, f64::from(halves / steps) / 2.0).unwrap();
                events.crossed(&clips, step, |name, times| *counts.entry(name).or_insert(0) += times).unwrap();
            }
            counts
        });
        assert_eq!(long, short);
    }
}
