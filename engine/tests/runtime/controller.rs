use proptest::prelude::*;
use proptest::{collection, sample};
use sinew_engine::Direction::{Forward, Reverse};
use sinew_engine::*;

use crate::clips::add;
use crate::rigs;

const SYMBOLS: [&str; 9] = ["|", ">", ">|", ">>", ">>|", "<", "<|", "<<", "<<|"];

/// One clip of keyframes that last 1, 2 and 4 seconds.
fn seven_seconds(transitions: [Transition; 2]) -> ClipPool {
    let mut clips = ClipPool::default();
    let clip = add(&mut clips, &[1.0, 2.0, 4.0]);
    clips.set_transitions(clip, transitions).unwrap();
    clips
}

fn play(clips: &ClipPool, from: f64, direction: Direction, dt: f64) -> ClipController {
    let mut controller = ClipController::new("", clips, ClipIndex(0)).unwrap();
    controller.direction = direction;
    controller.seek(clips, from).unwrap();
    controller.update(clips, dt).unwrap();
    controller
}

fn state(controller: &ClipController) -> (f64, Direction, bool) {
    (controller.clip_time(), controller.direction, controller.paused)
}

#[test]
fn both_ways_within_a_keyframe_across_keyframes_and_across_an_end() {
    let clips = seven_seconds(Transition::LOOP);
    let cases = [
        (1.0, Forward, 0.5, (1.5, 1, 0.5, 0.25)),
        (0.5, Forward, 3.5, (4.0, 2, 1.0, 0.25)),
        (6.0, Forward, 3.0, (2.0, 1, 1.0, 0.5)),
        (6.0, Forward, 1.0, (0.0, 0, 0.0, 0.0)),
        (2.5, Reverse, 0.5, (2.0, 1, 1.0, 0.5)),
        (6.0, Reverse, 5.5, (0.5, 0, 0.5, 0.5)),
        (0.5, Reverse, 1.5, (6.0, 2, 3.0, 0.75)),
        (0.5, Reverse, 0.5, (0.0, 0, 0.0, 0.0)),
    ];
    for (from, direction, dt, expected) in cases {
        let c = play(&clips, from, direction, dt);
        assert_eq!((c.clip_time(), c.keyframe().0, c.keyframe_time(), c.keyframe_parameter()), expected);
        assert!((c.clip_parameter() - expected.0 / 7.0).abs() < 1e-12);
    }
}

#[test]
fn pause_and_rate_scale_the_step() {
    let clips = seven_seconds(Transition::LOOP);
    let mut controller = play(&clips, 1.0, Forward, 0.0);
    for (paused, rate, expected) in [(true, 1.0, 1.0), (false, 0.0, 1.0), (false, 0.25, 1.5), (false, 2.0, 5.5)] {
        controller.paused = paused;
        controller.set_rate(rate).unwrap();
        controller.update(&clips, 2.0).unwrap();
        assert_eq!(controller.clip_time(), expected);
    }
}

#[test]
fn the_nine_transitions_at_either_end_into_either_clip() {
    // Each goes half a second past the end. The other clip's keyframes last 2, 3, 5 and 0 seconds.
    let own = [0.5, 0.0, 1.5, 1.0, 6.5, 7.0, 2.5, 3.0];
    let other = [0.5, 0.0, 2.5, 2.0, 9.5, 10.0, 4.5, 5.0];
    for (from, direction, end) in [(6.0, Forward, 7.0), (1.0, Reverse, 0.0)] {
        assert_eq!(state(&play(&seven_seconds([Transition::STOP; 2]), from, direction, 1.5)), (end, direction, true));
        for (target, times) in [(ClipIndex(0), own), (ClipIndex(1), other)] {
            for (symbol, time) in SYMBOLS[1..].iter().zip(times) {
                let mut clips = seven_seconds(Transition::LOOP);
                add(&mut clips, &[2.0, 3.0, 5.0, 0.0]);
                clips
                    .set_transitions(ClipIndex(0), [symbol.parse::<Transition>().unwrap().in_clip(target); 2])
                    .unwrap();
                let controller = play(&clips, from, direction, 1.5);
                let facing = if symbol.starts_with('>') { Forward } else { Reverse };
                assert_eq!(state(&controller), (time, facing, symbol.ends_with('|')), "{symbol}");
                assert_eq!(controller.clip(), target);
            }
        }
    }
}

#[test]
fn symbols_print_as_they_parse() {
    assert_eq!(SYMBOLS.map(|symbol| symbol.parse::<Transition>().unwrap().to_string()), SYMBOLS);
    assert!(["", "||", "<>", ">>>"].iter().all(|text| text.parse::<Transition>().is_err()));
}

#[test]
fn a_huge_step_lands_where_arithmetic_says() {
    assert_eq!(state(&play(&seven_seconds(Transition::LOOP), 0.0, Forward, 7e6 + 2.0)), (2.0, Forward, false));
    assert_eq!(state(&play(&seven_seconds(Transition::LOOP), 0.0, Reverse, 7e6 + 2.0)), (5.0, Reverse, false));
    assert_eq!(state(&play(&seven_seconds(Transition::PING_PONG), 0.0, Forward, 7e6 + 9.0)), (5.0, Reverse, false));
    let mut clips = ClipPool::default();
    add(&mut clips, &[1e-6]);
    for direction in [Forward, Reverse] {
        assert!(play(&clips, 0.0, direction, f64::MAX).clip_time() < 1e-6);
    }
}

#[test]
fn sixty_steps_a_second_never_drift() {
    let clips = seven_seconds(Transition::LOOP);
    let mut controller = play(&clips, 0.0, Forward, 0.0);
    for _ in 0..60 * 701 {
        controller.update(&clips, 1.0 / 60.0).unwrap();
    }
    assert_eq!(controller.clip_time(), 1.0);
}

#[test]
fn one_key_and_no_length_hold_their_pose() {
    for durations in [&[0.0][..], &[2.0], &[0.0, 0.0]] {
        for (transitions, direction) in [(Transition::LOOP, Forward), (Transition::PING_PONG, Reverse)] {
            let mut clips = ClipPool::default();
            let clip = add(&mut clips, durations);
            clips.set_transitions(clip, transitions).unwrap();
            let (sample, last) = (play(&clips, 0.0, direction, 5.0).sample(), PoseIndex(durations.len() as u32));
            assert_eq!((sample.current_pose(), sample.next_pose()), (last, last));
        }
    }
}

#[test]
fn a_ring_of_empty_clips_pauses() {
    let mut clips = seven_seconds(Transition::LOOP);
    let ring: Vec<_> = (0..100).map(|_| add(&mut clips, &[0.0])).collect();
    for (&clip, &next) in [ClipIndex(0)].iter().chain(&ring).zip(ring.iter().cycle()) {
        clips.set_transitions(clip, [Transition::to(Entry::Start).in_clip(next); 2]).unwrap();
    }
    let controller = play(&clips, 0.0, Forward, 8.0);
    assert!(controller.paused && ring.contains(&controller.clip()));
}

#[test]
fn bad_times_and_rates_change_nothing() {
    let clips = seven_seconds(Transition::LOOP);
    let mut controller = play(&clips, 2.0, Forward, 0.0);
    let before = controller.clone();
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(controller.update(&clips, bad).is_err() && controller.set_rate(bad).is_err());
    }
    assert!(controller.seek(&clips, f64::NAN).is_err() && controller.set_clip(&clips, ClipIndex(1)).is_err());
    assert!(controller.update(&ClipPool::default(), 1.0).is_err());
    assert_eq!(controller, before);
}

#[test]
fn a_clip_that_shrinks_under_the_playhead_keeps_it_inside() {
    let mut clips = seven_seconds([Transition::STOP; 2]);
    let mut controller = play(&clips, 6.0, Forward, 0.0);
    clips.distribute_duration(ClipIndex(0), 3.0).unwrap();
    controller.update(&clips, 0.0).unwrap();
    assert_eq!(state(&controller), (3.0, Forward, true));
}

/// Up to four clips of whole seconds, some empty, joined by any transitions.
pub fn tangle() -> impl Strategy<Value = ClipPool> {
    let end = || (sample::select(&SYMBOLS[..]), 0..4_u32, 0..4);
    collection::vec((collection::vec(0..3_u8, 1..4), [end(), end()]), 1..5).prop_map(|specs| {
        let mut clips = ClipPool::default();
        for (durations, _) in &specs {
            add(&mut clips, &durations.iter().map(|&seconds| f64::from(seconds)).collect::<Vec<_>>());
        }
        for (clip, (_, ends)) in (0..).zip(&specs) {
            let ends = ends.map(|(symbol, target, roll)| {
                // Most pauses are dropped, or few steps would get as far as a second lap.
                let symbol = if roll > 0 && symbol.len() > 1 { symbol.trim_end_matches('|') } else { symbol };
                symbol.parse::<Transition>().unwrap().in_clip(ClipIndex(target % specs.len() as u32))
            });
            clips.set_transitions(ClipIndex(clip), ends).unwrap();
        }
        clips
    })
}

proptest! {
    #![proptest_config(rigs::seeded(1000))]

    #[test]
    fn one_long_step_is_many_short_ones(clips in tangle(), halves in 1..200_u32, reverse: bool) {
        let direction = if reverse { Reverse } else { Forward };
        let long = play(&clips, 0.0, direction, f64::from(halves) / 2.0);
        let mut short = play(&clips, 0.0, direction, 0.5);
        for _ in 1..halves {
            short.update(&clips, 0.5).unwrap();
        }
        assert_eq!(long, short);
        let duration = clips[long.clip()].duration();
        assert!(long.clip_time() < duration || long.paused || duration == 0.0);
    }
}
