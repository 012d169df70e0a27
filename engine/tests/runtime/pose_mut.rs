use proptest::prelude::*;
use sinew_engine::glam::{Affine3A, Quat, Vec3};
use sinew_engine::ik::{Aim, Chain, Goal, Solver};
use sinew_engine::pose::PoseMut;
use sinew_engine::*;

use crate::reference::{assert_matrices, widen};
use crate::rigs::{self, KEYS};

proptest! {
    #![proptest_config(rigs::seeded(48))]

    #[test]
    fn an_edit_gives_the_bits_of_a_whole_update(pool in rigs::pool(), node: prop::sample::Index) {
        let node = NodeIndex(node.index(pool.node_count()) as u32);
        for kernels in Kernels::available() {
            let mut state = HierarchyState::with_kernels(pool.hierarchy(), kernels);
            state.update(&pool, KeySample::pose(KEYS[0])).unwrap();
            let (mut whole, value) = (state.clone(), pool.pose(KEYS[1]).trs(node));
            whole.local_mut().set_trs(node, value).unwrap();
            whole.update_from_local(&pool).unwrap();
            state.pose_mut(&pool).unwrap().set_local(node, value).unwrap();
            assert_eq!((state.object(), state.local_matrices()), (whole.object(), whole.local_matrices()));
            state.update_from_sample(&pool).unwrap();
            assert_matrices(&widen(whole.object()), state.object(), 1e-5);
        }
    }
}

/// Two arms of three nodes under one root: 1, 3, 5 and 2, 4, 6.
fn arms() -> PosePool {
    let mut pool =
        PosePool::new(rigs::hierarchy(&[None, Some(0), Some(0), Some(1), Some(2), Some(3), Some(4)]), EulerOrder::Zyx);
    for node in 1..7 {
        let along = Vec3::new(if node % 2 == 1 { 1.0 } else { -1.0 }, 0.1 * node as f32, 0.0);
        pool.set(PoseIndex::BASE, NodeIndex(node), rigs::moved(along)).unwrap();
    }
    pool
}

#[test]
fn ik_on_a_borrowed_pose_touches_only_the_subtree_that_it_moves() {
    let (pool, kernels) = (arms(), Kernels::default());
    let mut state = HierarchyState::new(pool.hierarchy());
    state.update(&pool, KeySample::pose(PoseIndex::BASE)).unwrap();
    let (mut local, mut object) = (HierarchyPose::from(state.local()), state.object().to_vec());
    let marker = Matrix { rows: [[7.0; 4]; 3] };
    [2, 4, 6].into_iter().for_each(|node| object[node] = marker);

    let mut pose = PoseMut::new(kernels, &pool, &mut local, &mut object).unwrap();
    let (mut chain, target) = (Chain::of_leaf(pool.hierarchy(), NodeIndex(5)).unwrap(), Vec3::new(1.5, 1.0, 0.5));
    assert!(chain.solve_pose(&mut pose, Solver::TwoBone { pole: None }, &Goal::new(target)).unwrap().reached);
    assert!(Aim::new(NodeIndex(5), Vec3::X).solve_pose(&mut pose, &Goal::new(Vec3::Z * 9.0)).unwrap().reached);
    assert!(object[5].translation().abs_diff_eq(target, 1e-5));
    assert_eq!([object[2], object[4], object[6]], [marker; 3]);
    assert!(PoseMut::new(kernels, &pool, &mut local, &mut object[1..]).is_err());
}

#[test]
fn ik_keeps_a_move_that_was_applied_to_the_matrices() {
    let pool = arms();
    let away = Affine3A::from_rotation_translation(Quat::from_rotation_y(1.0), Vec3::new(30.0, 0.0, -4.0));
    let moved = |object: &[Matrix]| Vec::from_iter(object.iter().map(|matrix| Matrix::from(away * matrix.to_affine())));
    // Down a limb, down from the root, and up one limb and down the other.
    for (start, end) in [(1, 5), (0, 5), (6, 5)] {
        let mut chain = Chain::between(pool.hierarchy(), NodeIndex(start), NodeIndex(end)).unwrap();
        let mut home = HierarchyState::new(pool.hierarchy());
        home.update(&pool, KeySample::pose(PoseIndex::BASE)).unwrap();
        let (mut state, target) = (home.clone(), Vec3::new(1.5, 1.0, 0.5));
        state.object_mut().copy_from_slice(&moved(home.object()));
        chain.solve(&mut home, &pool, Solver::Ccd, &Goal::new(target)).unwrap();
        chain.solve(&mut state, &pool, Solver::Ccd, &Goal::new(away.transform_point3(target))).unwrap();
        assert_matrices(&widen(&moved(home.object())), state.object(), 1e-4);
    }
}
