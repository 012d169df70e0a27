use sinew_engine::*;

/// Keyframe `k` points at pose `k + 1`.
pub fn add(clips: &mut ClipPool, durations: &[f64]) -> ClipIndex {
    let keys = (1..).zip(durations).map(|(pose, &seconds)| Key::new(PoseIndex(pose), seconds, Interpolation::Linear));
    clips.add("", ClipKind::Authored, keys).unwrap()
}

fn durations(clips: &ClipPool, clip: ClipIndex) -> Vec<f64> {
    clips.keyframes_of(clip).iter().map(Keyframe::duration).collect()
}

fn at(clips: &ClipPool, clip: ClipIndex, seconds: f64) -> (u32, u32, f32) {
    let sample = clips.sample(clip, seconds).unwrap();
    (sample.current_pose().0, sample.next_pose().0, sample.parameter())
}

#[test]
fn a_duration_is_summed_or_distributed() {
    let mut clips = ClipPool::default();
    let (first, second) = (add(&mut clips, &[1.0, 0.0, 3.0]), add(&mut clips, &[2.0, 6.0]));
    assert_eq!((clips[first].duration(), clips[first].keyframe_count()), (4.0, 3));
    assert!((clips[first].duration_inverse() - 0.25).abs() < 1e-15);
    assert_eq!(clips.keyframes_of(first)[1].duration_inverse(), 0.0);
    clips.distribute_duration(first, 1.5).unwrap();
    assert_eq!(durations(&clips, first), [0.5; 3]);
    assert_eq!(at(&clips, second, 5.0), (2, 1, 0.5));
}

#[test]
fn clips_over_the_same_keyframes_share_their_durations() {
    let mut clips = ClipPool::default();
    let whole = add(&mut clips, &[1.0, 1.0, 1.0]);
    let tail = clips.add_over("tail", ClipKind::Authored, KeyframeIndex(1), KeyframeIndex(2)).unwrap();
    clips.set_keyframe(KeyframeIndex(2), Key::new(PoseIndex(3), 5.0, Interpolation::Step)).unwrap();
    assert_eq!((clips[whole].duration(), clips[tail].duration()), (7.0, 6.0));
}

#[test]
fn an_authored_clip_blends_last_into_first_only_if_it_loops() {
    let mut clips = ClipPool::default();
    let clip = add(&mut clips, &[1.0, 1.0]);
    assert_eq!(at(&clips, clip, 1.5), (2, 1, 0.5));
    clips.set_transitions(clip, Transition::PING_PONG).unwrap();
    assert_eq!(at(&clips, clip, 1.5), (2, 2, 0.5));
}

#[test]
fn a_sampled_clip_ends_on_its_last_pose() {
    let mut clips = ClipPool::default();
    let clip = clips.add_sampled("take", [1, 2, 3].map(PoseIndex), 0.5).unwrap();
    assert_eq!(
        [-1.0, 0.75, 1.0, 9.0].map(|t| at(&clips, clip, t)),
        [(1, 2, 0.0), (2, 3, 0.5), (3, 3, 0.0), (3, 3, 0.0)]
    );
    clips.distribute_duration(clip, 4.0).unwrap();
    assert_eq!(durations(&clips, clip), [2.0, 2.0, 0.0]);
}

#[test]
fn an_empty_keyframe_is_a_jump() {
    let mut clips = ClipPool::default();
    let clip = add(&mut clips, &[1.0, 0.0, 1.0]);
    assert_eq!([0.5, 1.0].map(|t| at(&clips, clip, t)), [(1, 2, 0.5), (3, 1, 0.0)]);
}

#[test]
fn a_taken_or_empty_name_gets_a_number() {
    let mut clips = ClipPool::default();
    let names = ["walk", "walk_2", "walk", ""].map(|name| {
        let clip = clips.add_sampled(name, [PoseIndex(1)], 0.0).unwrap();
        assert_eq!(clips.find(clips[clip].name()), Ok(clip));
        clips[clip].name().to_owned()
    });
    assert_eq!(names, ["walk", "walk_2", "walk_3", "clip_3"]);
}

#[test]
fn a_refused_clip_leaves_the_pool_alone() {
    let mut clips = ClipPool::default();
    let clip = add(&mut clips, &[1.0]);
    let before = clips.clone();
    for bad in [-1.0, f64::NAN, f64::INFINITY, 1e300] {
        let keys = [1.0, bad].map(|seconds| Key::new(PoseIndex(1), seconds, Interpolation::Step));
        assert!(clips.add("bad", ClipKind::Authored, keys).is_err());
        assert!(clips.distribute_duration(clip, bad).is_err());
    }
    assert!(clips.add("none", ClipKind::Authored, []).is_err());
    assert!(clips.set_transitions(clip, [Transition::to(Entry::Start).in_clip(ClipIndex(1)); 2]).is_err());
    assert_eq!(clips, before);
}
