use proptest::prelude::*;
use sinew_engine::glam::Vec3;
use sinew_engine::{Error, EulerOrder, NodeIndex, PoseIndex, SpatialPose};

use crate::reference::{self, Pose};
use crate::rigs::{self, KEYS};

proptest! {
    #![proptest_config(rigs::seeded(32))]

    #[test]
    fn a_new_order_keeps_every_pose(mut pool in rigs::pool(), order in rigs::order()) {
        let before = reference::key(&pool, KEYS[1]);
        for (node, before) in reference::nodes(&pool).zip(before) {
            pool.set_order(node, order).unwrap();
            assert_eq!(pool.get(KEYS[1], node).order, order);
            before.assert_is(pool.pose(KEYS[1]).trs(node), 2e-6);
        }
    }

    #[test]
    fn an_order_is_its_letters_from_left_to_right(orientation in rigs::vector(-720.0, 720.0)) {
        for order in EulerOrder::ALL {
            let pose = SpatialPose { order, ..rigs::turned(orientation) };
            Pose::of(pose).assert_is(pose.to_trs(), 3e-7);
        }
    }
}

#[test]
fn angles_stay_as_typed() {
    let mut pool = rigs::chain(3);
    let typed = rigs::turned(Vec3::new(370.0, -100.0, 0.0));
    let pose = rigs::add_key(&mut pool, 1, typed);
    assert_eq!(pool.get(pose, NodeIndex(1)), typed);
    assert_eq!(pool.get(pose, NodeIndex(2)), SpatialPose::IDENTITY);
    assert_eq!((pool.pose_count(), pool.spatial_pose_count()), (2, 6));
}

#[test]
fn channels_are_those_that_key_poses_move() {
    let mut pool = rigs::chain(2);
    rigs::add_key(&mut pool, 1, SpatialPose { scale: Vec3::new(1.0, 1.0, 2.0), ..rigs::turned(Vec3::Y) });
    assert_eq!(pool.channels(NodeIndex(1)).names().collect::<Vec<_>>(), ["ry", "sz"]);
    assert_eq!(pool.channels(NodeIndex(0)).names().count(), 0);
}

#[test]
fn a_refused_change_leaves_the_pool_alone() {
    let mut pool = rigs::chain(2);
    let before = pool.clone();
    let sound = rigs::moved(Vec3::ONE);
    assert!(matches!(pool.set(PoseIndex::BASE, NodeIndex(0), rigs::moved(Vec3::NAN)), Err(Error::Invalid { .. })));
    assert!(matches!(pool.set(PoseIndex(1), NodeIndex(0), sound), Err(Error::OutOfRange { what: "pose", .. })));
    assert!(matches!(pool.set(PoseIndex::BASE, NodeIndex(2), sound), Err(Error::OutOfRange { what: "node", .. })));
    assert!(matches!(pool.add_poses(usize::MAX), Err(Error::Limit { .. })));
    assert_eq!(pool, before);
}
