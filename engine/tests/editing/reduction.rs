//! Key reduction, measured on the poses that are played.

use sinew_engine::edit::channels;
use sinew_engine::glam::Vec3;
use sinew_engine::*;

use crate::channels::{CLIP, ELBOW, SHOULDER, capture, hand};

fn key_count(character: &Character, node: NodeIndex) -> usize {
    channels::stored(character, CLIP).unwrap().of_node(node)[2].keys().len()
}

#[test]
fn a_swing_keeps_few_keys_and_stays_within_each_tolerance_in_any_unit() {
    let swing = |time: f32| [40.0 * (5.0 * time).sin(), 30.0 * (3.0 * time).cos()];
    for (tolerance, unit, most_keys) in [(0.01, 1.0, 24), (0.0005, 1.0, 48), (0.1, 10.0, 24)] {
        let mut character = capture(481, 120.0, |time| swing(time).map(|angle| Vec3::Z * angle));
        character.space.unit = Known::Stated(Unit::from_metres(unit).unwrap());
        let done = channels::reduce(&mut character, CLIP, tolerance).unwrap();
        let errors = (0..481).map(|frame| {
            let [a, b] = swing(frame as f32 / 120.0).map(f32::to_radians);
            let expected = Vec3::new(a.cos() + (a + b).cos(), a.sin() + (a + b).sin(), 0.0) / 2.0;
            unit * f64::from(hand(&character, CLIP, f64::from(frame) / 120.0).distance(expected))
        });
        let error = errors.fold(0.0, f64::max);
        assert!(error <= done.error + 1e-5 && done.error <= tolerance, "{error}, {done:?}");
        assert!(key_count(&character, SHOULDER) <= most_keys, "{}", key_count(&character, SHOULDER));
        assert_eq!((done.keys_before, character.clips.frames(CLIP).count()), (6 * 481, 481));
    }
}

#[test]
fn a_cubic_needs_two_keys_and_a_jump_does_not_ring() {
    let mut character =
        capture(241, 120.0, |time| [time.powi(3) * 10.0, if time < 1.0 { 0.0 } else { 80.0 }].map(|z| Vec3::Z * z));
    channels::reduce(&mut character, CLIP, 0.001).unwrap();
    assert_eq!(key_count(&character, SHOULDER), 2);
    assert!(key_count(&character, ELBOW) < 16, "{}", key_count(&character, ELBOW));
}

#[test]
fn a_bad_tolerance_is_refused_and_one_frame_is_no_fault() {
    let mut character = capture(1, 30.0, |_| [Vec3::Z * 90.0; 2]);
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(channels::reduce(&mut character, CLIP, tolerance).unwrap_err().to_string().contains("tolerance"));
    }
    assert_eq!(channels::reduce(&mut character, CLIP, 0.001).unwrap().keys_after, 2);
    assert!(hand(&character, CLIP, 0.0).abs_diff_eq(Vec3::new(-0.5, 0.5, 0.0), 1e-6));
}
