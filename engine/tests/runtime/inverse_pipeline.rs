use proptest::prelude::*;
use sinew_engine::glam::{DMat4, Vec3};
use sinew_engine::*;

use crate::reference::{self, Pose, assert_matrices};
use crate::rigs::{self, KEYS};

/// Converts and restores at every level, and through the scalar form. Returns the scalar result.
fn assert_comes_back(pose: SpatialPose) -> SpatialPose {
    let expected = [Pose::of(pose).matrix()];
    let check = |restored: SpatialPose| {
        let matrix = Pose::of(restored).matrix();
        assert!(matrix.abs_diff_eq(expected[0], 1e-5), "{pose:?} came back as {restored:?}");
    };
    for kernels in Kernels::available() {
        let (mut local, mut matrices) = (HierarchyPose::new(1), [Matrix::IDENTITY]);
        local.set(NodeIndex(0), pose).unwrap();
        kernels.convert(local.view(), &mut matrices).unwrap();
        assert_matrices(&expected, &matrices, 1e-6);
        let mut restored = HierarchyPose::new(1);
        kernels.restore(&matrices, &mut restored).unwrap();
        check(restored.view().get(NodeIndex(0), pose.order));
    }
    let restored = SpatialPose::from_transform(pose.transform(), pose.order);
    check(restored);
    restored
}

proptest! {
    #![proptest_config(rigs::seeded(64))]

    #[test]
    fn local_to_object_to_local_comes_back(pool in rigs::pool()) {
        let sample = reference::key(&pool, KEYS[0]);
        let inverses: Vec<_> = reference::object(&pool, &sample).iter().map(DMat4::inverse).collect();
        for kernels in Kernels::available() {
            let mut played = HierarchyState::with_kernels(pool.hierarchy(), kernels);
            played.update(&pool, KeySample::pose(KEYS[0])).unwrap();
            let mut state = HierarchyState::with_kernels(pool.hierarchy(), kernels);
            state.object_mut().copy_from_slice(played.object());
            state.update_from_object(&pool).unwrap();
            assert_matrices(&inverses, state.object_inverse(), 1e-5);
            assert_matrices(&reference::widen(played.local_matrices()), state.local_matrices(), 1e-5);
            for (node, delta) in reference::nodes(&pool).zip(&sample) {
                delta.assert_is(state.sample().trs(node), 2e-5);
            }
        }
    }

    #[test]
    fn principal_angles_come_back_as_they_were(
        outer in rigs::vector(-179.0, 179.0),
        middle in -85.0..85.0_f32,
        scale in rigs::vector(0.1, 3.0),
        translation in rigs::vector(-9.0, 9.0),
    ) {
        for order in EulerOrder::ALL {
            let mut orientation = outer;
            orientation[order.axes()[1]] = middle;
            let restored = assert_comes_back(SpatialPose { orientation, order, scale, translation });
            assert!(restored.orientation.abs_diff_eq(orientation, 1e-3) && restored.scale.abs_diff_eq(scale, 1e-5));
        }
    }

    #[test]
    fn at_and_near_gimbal_lock_the_rotation_comes_back(outer in rigs::vector(-180.0, 180.0)) {
        for order in EulerOrder::ALL {
            for middle in [90.0, -90.0, 89.9999, -90.0001, 89.999, 90.01] {
                let mut orientation = outer;
                orientation[order.axes()[1]] = middle;
                assert_comes_back(SpatialPose { order, ..rigs::turned(orientation) });
            }
        }
    }

    #[test]
    fn mirrors_and_collapsed_axes_come_back(orientation in rigs::vector(-180.0, 180.0), order in rigs::order()) {
        for code in 0..27 {
            let scale = Vec3::from([1, 3, 9].map(|digit| [-2.0, 0.0, 0.5][code / digit % 3]));
            assert_comes_back(SpatialPose { orientation, order, scale, translation: Vec3::ONE });
        }
    }

    #[test]
    fn the_nearest_angles_keep_their_turns(orientation in rigs::vector(-900.0, 900.0), order in rigs::order()) {
        prop_assume!(orientation[order.axes()[1]].to_radians().cos().abs() > 0.1);
        let found = order.to_angles_near(order.to_quat(orientation), orientation + 20.0);
        assert!(found.abs_diff_eq(orientation, 1e-2), "{found}");
    }
}

#[test]
fn half_turns_come_back() {
    for orientation in [Vec3::X, Vec3::Y, Vec3::Z, Vec3::new(1.0, 0.0, 0.5), Vec3::ZERO] {
        assert_comes_back(rigs::turned(orientation * 180.0));
    }
}

#[test]
fn a_flat_matrix_inverts_to_zeros() {
    let flat = SpatialPose { scale: Vec3::new(1.0, 0.0, 1.0), ..rigs::moved(Vec3::ONE) };
    let mut inverse = [Matrix::IDENTITY];
    Kernels::default().object_inverse(&[flat.to_trs().to_affine().into()], &mut inverse).unwrap();
    assert_eq!(inverse[0].rows, [[0.0; 4]; 3]);
}

#[test]
fn a_matrix_that_is_not_finite_is_refused() {
    let result = Kernels::default().restore(&[Matrix { rows: [[f32::NAN; 4]; 3] }], &mut HierarchyPose::new(1));
    assert!(matches!(result, Err(Error::Invalid { .. })));
}

#[test]
fn deconcatenating_from_a_base_of_no_size_gives_scale_one() {
    let mut pool = rigs::chain(1);
    pool.set(PoseIndex::BASE, NodeIndex(0), SpatialPose { scale: Vec3::X * 4.0, ..SpatialPose::IDENTITY }).unwrap();
    let mut state = HierarchyState::new(pool.hierarchy());
    state.update_from_local(&pool).unwrap();
    assert_eq!(state.sample().trs(NodeIndex(0)).scale, Vec3::new(0.25, 1.0, 1.0));
}
