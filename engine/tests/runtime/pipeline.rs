use proptest::prelude::*;
use sinew_engine::glam::Vec3;
use sinew_engine::*;

use crate::reference::{self, Pose, assert_matrices};
use crate::rigs::{self, KEYS};

proptest! {
    #![proptest_config(rigs::seeded(64))]

    #[test]
    fn every_phase_matches_the_reference_at_every_level(pool in rigs::pool(), t in 0.0..1.0_f32) {
        let sample = reference::between(&pool, KEYS[0], KEYS[1], f64::from(t));
        let base = reference::nodes(&pool).map(|node| Pose::of(pool.get(PoseIndex::BASE, node)));
        let local: Vec<_> = base.zip(&sample).map(|(base, &delta)| base.then(delta)).collect();
        for kernels in Kernels::available() {
            let mut state = HierarchyState::with_kernels(pool.hierarchy(), kernels);
            state.update(&pool, KeySample::between(KEYS[0], KEYS[1], t, Interpolation::Linear)).unwrap();
            for (node, local) in reference::nodes(&pool).zip(&local) {
                local.assert_is(state.local().trs(node), 4e-6);
            }
            assert_matrices(&local.iter().map(|pose| pose.matrix()).collect::<Vec<_>>(), state.local_matrices(), 4e-6);
            assert_matrices(&reference::object(&pool, &sample), state.object(), 1e-5);
        }
    }

    #[test]
    fn a_batch_gives_the_matrices_of_a_state(pool in rigs::pool(), times in prop::collection::vec(0.0..1.0_f32, 0..20)) {
        let modes = Interpolation::ALL.iter().cycle();
        let samples: Vec<_> = times.iter().zip(modes).map(|(&t, &mode)| KeySample::between(KEYS[2], KEYS[3], t, mode)).collect();
        for kernels in Kernels::available() {
            let mut object = vec![Matrix::IDENTITY; samples.len() * pool.node_count()];
            Batch::with_kernels(kernels).update(&pool, &samples, &mut object).unwrap();
            let mut state = HierarchyState::with_kernels(pool.hierarchy(), kernels);
            for (&sample, object) in samples.iter().zip(object.chunks(pool.node_count())) {
                state.update(&pool, sample).unwrap();
                assert_eq!(state.object(), object);
            }
        }
    }
}

#[test]
fn a_delta_turns_in_the_frame_of_a_rotated_base() {
    let mut pool = rigs::chain(2);
    pool.set(PoseIndex::BASE, NodeIndex(0), rigs::turned(Vec3::X * 90.0)).unwrap();
    let key = rigs::add_key(&mut pool, 0, rigs::turned(Vec3::Z * 90.0));
    let mut state = HierarchyState::new(pool.hierarchy());
    state.update(&pool, KeySample::pose(key)).unwrap();
    // Adding the angles would put it on +y.
    assert!(state.object()[1].translation().abs_diff_eq(Vec3::Z, 1e-6));
}

#[test]
fn a_chain_ten_thousand_deep_reaches_its_end() {
    let mut pool = rigs::chain(10_000);
    let key = rigs::add_key(&mut pool, 5_000, rigs::turned(Vec3::Z * 90.0));
    let mut state = HierarchyState::new(pool.hierarchy());
    state.update(&pool, KeySample::pose(key)).unwrap();
    assert!(state.object()[9_999].translation().abs_diff_eq(Vec3::new(5_000.0, 4_999.0, 0.0), 0.01));
    state.update_from_object(&pool).unwrap();
    assert!(state.local().trs(NodeIndex(9_999)).translation.abs_diff_eq(Vec3::X, 0.01));
}

#[test]
fn wrong_sizes_and_missing_poses_are_errors() {
    let (pool, other) = (rigs::chain(3), rigs::chain(4));
    let (mut state, rest) = (HierarchyState::new(pool.hierarchy()), KeySample::pose(PoseIndex::BASE));
    assert!(matches!(state.update(&other, rest), Err(Error::SizeMismatch { expected: 4, found: 3, .. })));
    assert!(matches!(state.update(&pool, KeySample::pose(PoseIndex(1))), Err(Error::OutOfRange { index: 1, .. })));
    let short = Batch::default().update(&pool, &[rest; 2], &mut [Matrix::IDENTITY; 5]);
    assert!(matches!(short, Err(Error::SizeMismatch { expected: 6, found: 5, .. })));
}

#[test]
fn every_level_can_be_forced_by_name() {
    let all = Kernels::available();
    assert_eq!(all[0].name(), Kernels::default().name());
    for kernels in all {
        assert_eq!(Kernels::named(&kernels.name().to_uppercase()).unwrap().name(), kernels.name());
    }
    assert!(matches!(Kernels::named("mmx"), Err(Error::UnknownName { .. })));
}
