use sinew_engine::*;

use crate::rigs;

/// Instances of the [dancer](rigs::dancer), with every kind of layer and transition among them.
pub fn busy(poses: &impl PoseSource, clips: &ClipPool, kernels: Kernels, count: u32) -> Crowd {
    let mask = Mask::subtree(poses.hierarchy(), NodeIndex(6)).unwrap();
    let reference = clips.keyframes_of(ClipIndex(1))[0].pose();
    let mut crowd = Crowd::with_kernels(poses.hierarchy(), kernels);
    for instance in 0..count {
        let track = |clip: u32| {
            let mut track = Track::new(ClipIndex(clip % 2));
            track.seek(clips, f64::from(instance) * 0.137 % 1.5).unwrap();
            track.set_rate(0.5 + (instance % 7) as f32 / 4.0).unwrap();
            track
        };
        let mut animator = Animator::new([track(instance / 16)]);
        match instance % 32 {
            1 => animator.cross_fade([track(1)], 0.5).unwrap(),
            2 => _ = animator.fade_in(track(1).with_blend(Blend::Over(mask.clone())), 0.2).unwrap(),
            3 => _ = animator.fade_in(track(1).with_blend(Blend::Add { reference, mask: None }), 0.2).unwrap(),
            4 => animator.inertialize(poses, clips, [track(1)], 0.5).unwrap(),
            5 => animator = Animator::default(),
            _ => {}
        }
        crowd.insert(animator).unwrap();
    }
    crowd
}

fn bits(matrices: &[Matrix]) -> Vec<[[u32; 4]; 3]> {
    matrices.iter().map(|matrix| matrix.rows.map(|row| row.map(f32::to_bits))).collect()
}

#[test]
fn a_crowd_has_the_bits_of_single_states() {
    let character = rigs::dancer();
    let pack = Pack::new(&character, None).unwrap();
    let sources: [(&dyn PoseSource, _); 2] = [(&character.pool, &character.clips), (&pack, pack.clips())];
    for (poses, clips) in sources {
        for kernels in Kernels::available() {
            let mut crowd = busy(&poses, clips, kernels, 37);
            let mut state = HierarchyState::with_kernels(poses.hierarchy(), kernels);
            for _ in 0..4 {
                crowd.update(&poses, clips, 0.15).unwrap();
                for &id in crowd.ids() {
                    state.animate(&poses, clips, crowd.get(id).unwrap()).unwrap();
                    assert_eq!(bits(crowd.object(id).unwrap()), bits(state.object()));
                }
            }
        }
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_change_no_bit() {
    let pack = Pack::new(&rigs::dancer(), None).unwrap();
    for (threads, count) in [(2, 0), (2, 1), (2, 1001), (5, 1001)] {
        let mut alone = busy(&pack, pack.clips(), Kernels::default(), count);
        let mut shared = alone.clone();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        for _ in 0..3 {
            alone.update(&pack, pack.clips(), 0.2).unwrap();
            pool.install(|| shared.par_update(&pack, pack.clips(), 0.2)).unwrap();
            assert!(bits(alone.matrices()) == bits(shared.matrices()));
        }
    }
}

#[test]
fn handles_outlive_the_removal_of_others() {
    let Character { pool, clips, .. } = rigs::dancer();
    let mut crowd = busy(&pool, &clips, Kernels::default(), 6);
    crowd.update(&pool, &clips, 0.1).unwrap();
    let (before, ids) = (crowd.clone(), crowd.ids().to_vec());
    for gone in [1, 4, 0] {
        assert!(crowd.remove(ids[gone]).is_some());
    }
    let new = crowd.insert(Animator::default()).unwrap();
    assert!(crowd.remove(ids[0]).is_none() && crowd.get(ids[0]).is_none() && crowd.object(ids[4]).is_none());
    for id in [2, 3, 5].map(|kept| ids[kept]) {
        assert_eq!(crowd.object(id), before.object(id));
        assert_eq!(crowd.get_mut(id).unwrap().tracks().len(), before.get(id).unwrap().tracks().len());
        assert_eq!(crowd.ids()[crowd.index_of(id).unwrap()], id);
    }
    assert_eq!((crowd.index_of(new), crowd.matrices().len()), (Some(3), 4 * 19));
}

#[test]
fn stages_are_timed_only_on_request() {
    let Character { pool, clips, .. } = rigs::dancer();
    let mut crowd = busy(&pool, &clips, Kernels::default(), 200);
    crowd.update(&pool, &clips, 0.1).unwrap();
    assert_eq!(crowd.stage_times(), None);
    crowd.set_timed(true);
    crowd.update(&pool, &clips, 0.1).unwrap();
    let StageTimes { advance, interpolate, place, .. } = crowd.stage_times().unwrap();
    assert!(!advance.is_zero() && !interpolate.is_zero() && !place.is_zero());
}

#[test]
fn the_wrong_poses_clips_or_step_are_errors() {
    let Character { pool, clips, .. } = rigs::dancer();
    let mut crowd = busy(&pool, &clips, Kernels::default(), 9);
    assert!(matches!(crowd.update(&rigs::chain(3), &clips, 0.1), Err(Error::SizeMismatch { .. })));
    assert!(matches!(crowd.update(&rigs::chain(19), &clips, 0.1), Err(Error::OutOfRange { what: "pose", .. })));
    assert!(matches!(crowd.update(&pool, &ClipPool::default(), 0.1), Err(Error::OutOfRange { what: "clip", .. })));
    assert!(matches!(crowd.update(&pool, &clips, f64::NAN), Err(Error::Invalid { .. })));
}
