use sinew_engine::clip::{Curve, CurveKey, Marker};
use sinew_engine::*;

use crate::rigs;

fn curve(name: &str, mode: Interpolation, keys: &[(f64, f32)]) -> Curve {
    Curve::new(name, keys.iter().map(|&(seconds, value)| CurveKey::new(seconds, value, mode))).unwrap()
}

fn times(markers: &[Marker]) -> Vec<(&str, f64)> {
    markers.iter().map(|marker| (marker.name(), marker.seconds())).collect()
}

#[test]
fn a_curve_interpolates_in_each_mode_and_holds_outside_its_keys() {
    use Interpolation::*;
    // The keys lie on t², which a Catmull-Rom spline over even keys reproduces.
    for (mode, expected) in [(Step, 1.0), (Nearest, 1.0), (Linear, 1.75), (Smoothstep, 1.46875), (CatmullRom, 1.5625)] {
        let curve = curve("", mode, &[(3.0, 9.0), (0.0, 0.0), (1.0, 1.0), (2.0, 4.0)]);
        assert_eq!([-5.0, 1.25, 2.0, 7.0].map(|time| curve.value_at(time)), [0.0, expected, 4.0, 9.0], "{mode}");
    }
    let jump = curve("", Linear, &[(0.0, 0.0), (1.0, 2.0), (1.0, 8.0), (2.0, 9.0)]);
    assert_eq!([0.5, 1.0, 1.5].map(|time| jump.value_at(time)), [1.0, 8.0, 8.5]);
    assert!(Curve::new("", []).is_err() && Curve::new("", [CurveKey::new(0.0, f32::NAN, Linear)]).is_err());
}

#[test]
fn an_animator_blends_curves_as_it_does_poses() {
    let mut character = Character::new("", rigs::chain(1));
    for ends in [Some([2.0, 4.0]), None, Some([10.0, 20.0])] {
        let clip = character.clips.add_sampled("", [PoseIndex::BASE; 2], 1.0).unwrap();
        if let Some([start, end]) = ends {
            let blink = curve("blink", Interpolation::Linear, &[(0.0, start), (1.0, end)]);
            character.clips.annotations_mut(clip).unwrap().set_curve(blink);
        }
    }
    let value = |layers: &[(u32, f32, &Blend)]| {
        let mut animator = Animator::new(layers.iter().map(|&(clip, weight, blend)| {
            let mut track = Track::new(ClipIndex(clip)).with_blend(blend.clone());
            track.set_weight(weight).unwrap();
            track
        }));
        animator.update(&character.clips, 0.5).unwrap();
        animator.curve_value(&character.clips, "blink").unwrap()
    };
    let (mix, over) = (&Blend::Mix, &Blend::Over(Mask::new(&[1.0]).unwrap()));
    let additive = &character.animations().additive(ClipIndex(2), 0.0, None).unwrap();
    assert_eq!(value(&[(0, 1.0, mix), (1, 3.0, mix)]), 0.75);
    assert_eq!(value(&[(2, 0.5, additive), (2, 0.25, over), (1, 1.0, over), (0, 1.0, mix)]), 3.0 + 3.0 + 2.5);
}

#[test]
fn a_step_fires_its_clips_own_events_in_a_pack_too() {
    let mut character = rigs::dancer();
    let notes = character.clips.annotations_mut(ClipIndex(0)).unwrap();
    [(1.5, "right"), (0.5, "left"), (9.0, "end")]
        .into_iter()
        .for_each(|(time, name)| notes.add_event(time, name).unwrap());
    let pack = Pack::from_bytes(&Pack::new(&character, None).unwrap().to_bytes()).unwrap();
    for clips in [&character.clips, pack.clips()] {
        let (mut controller, mut fired) = (ClipController::new("", clips, ClipIndex(0)).unwrap(), Vec::new());
        for dt in [0.4, 1.2, 1.0] {
            controller.update(clips, dt).unwrap().events(clips, |name, _| fired.push((name, dt))).unwrap();
        }
        assert_eq!(fired, [("left", 1.2), ("right", 1.2), ("end", 1.0), ("left", 1.0)]);
    }
}

#[test]
fn annotations_follow_a_crop_and_a_change_of_length() {
    let mut clips = rigs::dancer().clips;
    let notes = clips.annotations_mut(ClipIndex(0)).unwrap();
    for (time, name) in [(0.25, "a"), (0.5, "b"), (1.0, "c"), (1.75, "d")] {
        notes.add_event(time, name).unwrap();
        notes.add_sync_marker(time, name).unwrap();
    }
    notes.retain_sync_markers(|marker| marker.name() != "b");
    notes.set_curve(curve("ramp", Interpolation::Linear, &[(0.0, 0.0), (2.0, 8.0)]));
    notes.crop(0.5, 1.5).unwrap();
    assert!(notes.add_event(-1.0, "").is_err() && notes.crop(1.0, 0.5).is_err());
    clips.distribute_duration(ClipIndex(0), 4.0).unwrap();
    let notes = clips[ClipIndex(0)].annotations();
    assert_eq!((times(notes.events()), times(notes.sync_markers())), (vec![("b", 0.0), ("c", 1.0)], vec![("c", 1.0)]));
    assert_eq!(notes.curve("ramp").unwrap().value_at(1.0), 4.0);
}
