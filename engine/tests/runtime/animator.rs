use sinew_engine::glam::Vec3;
use sinew_engine::*;

use crate::rigs;

/// One node. Each clip takes it steadily from one x to another in so many seconds, turning 10° about z for each unit.
struct Slides(Character);

impl Slides {
    fn new(clips: &[(f32, f32, f64)]) -> Self {
        let mut character = Character::new("", rigs::chain(1));
        for &(from, to, seconds) in clips {
            let value = |x: f32| SpatialPose { translation: Vec3::X * x, ..rigs::turned(Vec3::Z * x * 10.0) };
            let poses = [from, to].map(|x| rigs::add_key(&mut character.pool, 0, value(x)));
            character.clips.add_sampled("", poses, seconds).unwrap();
        }
        Self(character)
    }

    /// The x and the tens of degrees, after an update.
    fn after(&self, animator: &mut Animator, dt: f64) -> [f32; 2] {
        animator.update(&self.0.clips, dt).unwrap();
        let mut state = HierarchyState::new(self.0.pool.hierarchy());
        state.animate(&self.0.pool, &self.0.clips, animator).unwrap();
        let pose = state.local().get(NodeIndex(0), EulerOrder::Zyx);
        [pose.translation.x, pose.orientation.z / 10.0]
    }

    #[track_caller]
    fn assert_x(&self, animator: &mut Animator, dt: f64, expected: f32) {
        let [x, _] = self.after(animator, dt);
        assert!((x - expected).abs() < 1e-4, "{x} should be {expected}");
    }
}

fn only(clip: u32) -> [Track; 1] {
    [Track::new(ClipIndex(clip))]
}

fn stills() -> Slides {
    Slides::new(&[(0.0, 0.0, 9.0), (4.0, 4.0, 9.0), (-8.0, -8.0, 9.0)])
}

#[test]
fn a_track_has_its_own_time_rate_and_direction() {
    let (slides, mut animator) = (Slides::new(&[(0.0, 8.0, 8.0)]), Animator::new(only(0)));
    let track = &mut animator.tracks_mut()[0];
    track.seek(&slides.0.clips, 1.0).unwrap();
    track.set_rate(2.0).unwrap();
    track.set_direction(Direction::Reverse);
    slides.assert_x(&mut animator, 1.5, 6.0);
    animator.tracks_mut()[0].set_paused(true);
    slides.assert_x(&mut animator, 1.5, 6.0);
}

#[test]
fn a_cross_fade_is_steady_whatever_the_weights_and_drops_the_old_track() {
    let (slides, mut animator) = (stills(), Animator::new(only(0)));
    animator.tracks_mut()[0].set_weight(9.0).unwrap();
    animator.cross_fade(only(1), 0.5).unwrap();
    slides.assert_x(&mut animator, 0.0, 0.0);
    for frame in 1..=30 {
        assert_eq!(animator.tracks().len(), 2);
        slides.assert_x(&mut animator, 1.0 / 60.0, 4.0 * frame as f32 / 30.0);
    }
    assert_eq!(animator.tracks().len(), 1);
    animator.cross_fade(only(2), 0.0).unwrap();
    slides.assert_x(&mut animator, 0.0, -8.0);
}

#[test]
fn an_interrupted_fade_goes_on_from_where_it_is() {
    let (slides, mut animator) = (stills(), Animator::new(only(0)));
    animator.cross_fade(only(1), 1.0).unwrap();
    slides.assert_x(&mut animator, 0.25, 1.0);
    animator.cross_fade(only(2), 2.0).unwrap();
    for (dt, x) in [(0.0, 1.0), (1.0, -3.5), (5.0, -8.0)] {
        slides.assert_x(&mut animator, dt, x);
    }
    assert_eq!(animator.tracks().len(), 1);
}

#[test]
fn endless_interruptions_do_not_pile_up_tracks() {
    let (slides, mut animator) = (stills(), Animator::new(only(0)));
    for frame in 0..1000 {
        animator.cross_fade(only(frame % 3), 0.2).unwrap();
        assert!(slides.after(&mut animator, 0.02)[0].abs() <= 8.0);
    }
    assert!(animator.tracks().len() < 100);
}

#[test]
fn an_overlay_outlives_a_cross_fade_and_leaves_by_its_own() {
    let (slides, mut animator) = (stills(), Animator::new(only(0)));
    let add = Blend::Add { reference: PoseIndex::BASE, mask: None };
    let id = animator.fade_in(Track::new(ClipIndex(1)).with_blend(add), 1.0).unwrap();
    slides.assert_x(&mut animator, 0.5, 2.0);
    animator.cross_fade(only(2), 0.25).unwrap();
    slides.assert_x(&mut animator, 0.5, -4.0);
    animator.fade_out(id, 2.0).unwrap();
    slides.assert_x(&mut animator, 1.0, -6.0);
    assert!(animator.track_mut(id).is_some());
    slides.assert_x(&mut animator, 1.0, -8.0);
    assert!(animator.track_mut(id).is_none());
}

#[test]
fn an_inertialised_cut_keeps_pose_and_velocity_even_when_interrupted() {
    let slides = Slides::new(&[(0.0, 8.0, 4.0), (-2.0, -10.0, 8.0), (5.0, 5.0, 9.0)]);
    let mut animator = Animator::new(only(0));
    for (wait, clip) in [(1.0, 1), (0.6, 2)] {
        let before = slides.after(&mut animator, wait);
        let undisturbed = slides.after(&mut animator.clone(), 0.01);
        animator.inertialize(&slides.0.pool, &slides.0.clips, only(clip), 2.0).unwrap();
        assert_eq!(animator.tracks().len(), 1);
        let (at_cut, soon) = (slides.after(&mut animator, 0.0), slides.after(&mut animator.clone(), 0.01));
        for part in 0..2 {
            assert!((at_cut[part] - before[part]).abs() < 1e-4, "{at_cut:?} {before:?}");
            assert!((soon[part] - undisturbed[part]).abs() < 0.1 * (undisturbed[part] - before[part]).abs());
        }
    }
    assert!((slides.after(&mut animator, 1.0)[0] - 5.0).abs() > 0.5);
    slides.assert_x(&mut animator, 0.99, 5.0);
    assert_eq!(slides.after(&mut animator, 0.02), slides.after(&mut Animator::new(only(2)), 2.01));
}

#[test]
fn a_cut_just_before_a_loop_takes_no_speed_from_the_jump() {
    let slides = Slides::new(&[(0.0, 1.0, 1.0), (1.0, 1.0, 9.0)]);
    let mut animator = Animator::new(only(0));
    slides.after(&mut animator, 0.9999);
    animator.inertialize(&slides.0.pool, &slides.0.clips, only(1), 0.5).unwrap();
    assert!((slides.after(&mut animator, 0.1)[0] - 1.0).abs() < 0.1);
}

#[test]
fn a_blend_space_mixes_its_neighbours_in_phase() {
    // Each clip is its own number plus its phase.
    let slides = Slides::new(&[(0.0, 1.0, 2.0), (1.0, 2.0, 1.0), (2.0, 3.0, 0.4)]);
    let clips = &slides.0.clips;
    let space = BlendSpace::new([(30.0, 2), (0.0, 0), (10.0, 1)].map(|(at, clip)| (at, ClipIndex(clip)))).unwrap();
    let (mut animator, mut phase) = (Animator::new(space.tracks(clips, 0.0).unwrap()), 0.0);
    let cases = [(-5.0, 0.0, 2.0), (2.5, 0.25, 1.75), (10.0, 1.0, 1.0), (20.0, 1.5, 0.7), (99.0, 2.0, 0.4)];
    for (position, number, cycle) in cases.into_iter().cycle().take(100) {
        space.steer(clips, &mut animator, position).unwrap();
        phase = (phase + 0.13_f64 / cycle).fract();
        slides.assert_x(&mut animator, 0.13, number + phase as f32);
    }
}

#[test]
fn a_blend_space_takes_its_phase_from_the_clip_with_the_most_weight() {
    let slides = Slides::new(&[(0.0, 1.0, 4.0), (1.0, 2.0, 2.0), (2.0, 3.0, 1.0)]);
    let clips = &slides.0.clips;
    let space = BlendSpace::new([0, 1, 2].map(|clip| (clip as f32, ClipIndex(clip)))).unwrap();
    for position in [1.0, 0.2, 1.9] {
        let mut animator = Animator::new(space.tracks(clips, 1.0).unwrap());
        animator.tracks_mut()[1].seek(clips, 0.5).unwrap();
        space.steer(clips, &mut animator, position).unwrap();
        assert_eq!(Vec::from_iter(animator.tracks().iter().map(Track::time)), [1.0, 0.5, 0.25]);
    }
}

#[test]
fn a_track_keeps_its_id_when_it_fades_in_and_its_clone_gets_another() {
    let (mut animator, track) = (Animator::new(only(0)), Track::new(ClipIndex(1)));
    let id = track.id();
    assert_eq!(animator.fade_in(track.clone(), 0.2), Ok(id));
    assert_eq!(animator.track_mut(id).unwrap().clip(), ClipIndex(1));
    assert_ne!(animator.fade_in(track, 0.2), Ok(id));
}

#[test]
fn a_track_changes_clip_and_shows_itself_as_a_controller() {
    let slides = Slides::new(&[(0.0, 1.0, 4.0), (1.0, 2.0, 2.0)]);
    let (clips, mut animator) = (&slides.0.clips, Animator::new(only(0)));
    let track = &mut animator.tracks_mut()[0];
    track.set_direction(Direction::Reverse);
    track.set_rate(0.5).unwrap();
    assert!(track.set_clip(clips, ClipIndex(2)).is_err());
    track.set_clip(clips, ClipIndex(1)).unwrap();
    slides.assert_x(&mut animator, 1.0, 1.75);
    let shown = animator.tracks()[0].to_controller("arm", clips).unwrap();
    assert_eq!((shown.clip(), shown.clip_parameter(), shown.rate()), (ClipIndex(1), 0.75, 0.5));
    assert_eq!((shown.direction, shown.keyframe()), (Direction::Reverse, KeyframeIndex(2)));
}

#[test]
fn bad_arguments_are_refused() {
    let (slides, mut animator) = (stills(), Animator::new(only(1)));
    let Character { pool, clips, .. } = &slides.0;
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(animator.update(clips, bad).is_err() && animator.cross_fade(only(0), bad).is_err());
        assert!(animator.inertialize(pool, clips, only(0), bad).is_err());
        assert!(animator.tracks_mut()[0].set_rate(bad as f32).is_err());
    }
    assert!(animator.inertialize(pool, clips, only(3), 1.0).is_err());
    slides.assert_x(&mut animator, 0.5, 4.0);
    for points in [&[][..], &[f32::NAN], &[1.0, 1.0]] {
        assert!(BlendSpace::new(points.iter().map(|&at| (at, ClipIndex(0)))).is_err());
    }
}
