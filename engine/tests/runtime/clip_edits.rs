use proptest::collection;
use proptest::prelude::*;
use sinew_engine::clip::Annotations;
use sinew_engine::*;

use crate::rigs;

fn keys(poses: impl IntoIterator<Item = u32>) -> Vec<Key> {
    poses.into_iter().map(|pose| Key::new(PoseIndex(pose), 0.25 * f64::from(pose), Interpolation::Linear)).collect()
}

/// A clip as plain values. Its event is named after it, and `next` is the name of the clip that follows it.
#[derive(Clone, Debug, PartialEq)]
struct Plain {
    name: String,
    keys: Vec<Key>,
    next: Option<String>,
    annotations: Annotations,
}

fn plain(clips: &ClipPool) -> Vec<Plain> {
    let of = |clip: &Clip| {
        let keys = Vec::from_iter(clips.keyframes_of(clip.index()).iter().map(Keyframe::to_key));
        assert_eq!(
            (clips.find(clip.name()), clip.duration()),
            (Ok(clip.index()), keys.iter().map(|key| key.duration).sum())
        );
        let next = clip.transition(Direction::Forward).clip.map(|next| clips[next].name().to_owned());
        Plain { name: clip.name().to_owned(), keys, next, annotations: clip.annotations().clone() }
    };
    clips.clips().iter().map(of).collect()
}

/// Four clips in a ring. The last two share keyframes with the first two.
fn ring() -> ClipPool {
    let mut clips = ClipPool::default();
    clips.add("a", ClipKind::Authored, keys(1..4)).unwrap();
    clips.add("b", ClipKind::Sampled, keys(4..8)).unwrap();
    clips.add_over("c", ClipKind::Sampled, KeyframeIndex(1), KeyframeIndex(4)).unwrap();
    clips.add_over("d", ClipKind::Sampled, KeyframeIndex(5), KeyframeIndex(5)).unwrap();
    for clip in 0..4 {
        let next = Transition::to(Entry::Start).in_clip(ClipIndex((clip + 1) % 4));
        clips.set_transitions(ClipIndex(clip), [Transition::STOP, next]).unwrap();
        clips.annotations_mut(ClipIndex(clip)).unwrap().add_event(0.1, clip.to_string()).unwrap();
    }
    clips
}

proptest! {
    #![proptest_config(rigs::seeded(200))]

    #[test]
    fn any_edits_match_the_same_edits_on_a_list(edits in collection::vec((0..4, any::<prop::sample::Index>(), 1..5_u32), 1..8)) {
        let mut clips = ring();
        let mut list = plain(&clips);
        for (step, (edit, at, count)) in edits.into_iter().enumerate() {
            let (at, name) = (at.index(list.len()), format!("new {step}"));
            let (clip, old_name) = (ClipIndex(at as u32), Some(list[at].name.clone()));
            let mut follow = |next: Option<String>| {
                list.iter_mut().filter(|other| other.next == old_name).for_each(|other| other.next = next.clone());
            };
            match edit {
                0 => {
                    clips.rename(clip, &name).unwrap();
                    follow(Some(name.clone()));
                    list[at].name = name;
                }
                1 if clips.clips().len() > 1 => {
                    clips.remove(clip).unwrap();
                    follow(None);
                    list.remove(at);
                }
                2 => {
                    clips.copy(clip, &name).unwrap();
                    list.push(Plain { name, ..list[at].clone() });
                }
                _ => {
                    list[at].keys = keys(10..10 + count);
                    clips.set_keys(clip, list[at].keys.clone()).unwrap();
                }
            }
            assert_eq!(plain(&clips), list);
            let is_used = |at: u32| clips.clips().iter().any(|clip| (clip.first_keyframe().0..=clip.last_keyframe().0).contains(&at));
            assert!((0..clips.keyframes().as_slice().len() as u32).all(is_used));
        }
    }
}

#[test]
fn a_refused_edit_changes_nothing() {
    let mut clips = ring();
    assert!(clips.rename(ClipIndex(0), "b").is_err() && clips.rename(ClipIndex(0), " ").is_err());
    assert!(clips.remove(ClipIndex(4)).is_err() && clips.copy(ClipIndex(4), "e").is_err());
    assert!(clips.set_keys(ClipIndex(0), []).is_err());
    assert!(clips.set_keys(ClipIndex(0), [keys([1])[0], Key::new(PoseIndex(1), -1.0, Interpolation::Step)]).is_err());
    assert_eq!(clips, ring());
}

#[test]
fn removing_a_pose_renumbers_the_keys_and_keeps_their_times() {
    let mut character = Character::new("", rigs::chain(1));
    (1..8).for_each(|x| _ = rigs::add_key(&mut character.pool, 0, rigs::moved(glam::Vec3::X * x as f32)));
    character.clips = ring();
    edit::remove_pose(&mut character, PoseIndex(6)).unwrap();
    assert!(edit::remove_pose(&mut character, PoseIndex::BASE).is_err());

    let clips = &character.clips;
    let x = |keyframe: &Keyframe| character.pool.get(keyframe.pose(), NodeIndex(0)).translation.x;
    let timed = Vec::from_iter(clips.timed_keyframes(ClipIndex(1)).map(|(time, keyframe)| (time, x(keyframe))));
    assert_eq!((timed, clips[ClipIndex(1)].duration()), (vec![(0.0, 4.0), (1.0, 5.0), (3.75, 7.0)], 5.5));
    assert_eq!(Vec::from_iter(clips.clips().iter().map(|clip| clip.annotations().events()[0].name())), ["0", "1", "2"]);
}
