//! What is past a limit is refused before it takes memory, and depth takes no stack.

use sinew_engine::glam::Vec3;
use sinew_engine::ik::{Chain, Goal, Solver};
use sinew_engine::retarget::{self, JointMap};
use sinew_engine::*;

use crate::rigs;

#[track_caller]
fn assert_refused_cheaply<T>(stated: usize, call: impl FnOnce() -> Result<T, Error>) {
    let counted =
        allocation_counter::measure(|| assert!(matches!(call(), Err(Error::Limit { limit, .. }) if limit == stated)));
    assert!(counted.bytes_max < 10_000);
}

#[test]
fn too_many_poses_instances_or_seconds() {
    let mut pool = rigs::chain(100);
    let mut crowd = Crowd::new(pool.hierarchy());
    assert_refused_cheaply(128_000_000, || pool.add_poses(1_280_000));
    assert_refused_cheaply(128_000_000, || pool.add_poses(usize::MAX));
    assert_refused_cheaply(100_000_000, || crowd.reserve(1_000_001));
    assert_refused_cheaply(10_000_000, || crowd.reserve(usize::MAX));
    assert_refused_cheaply(1_000_000_000, || ClipPool::default().add_sampled("age", [PoseIndex::BASE; 3], 6e8));
}

#[test]
fn an_endless_list_of_joints_is_refused() {
    let refused = Hierarchy::new(std::iter::repeat(("", None)));
    assert!(matches!(refused, Err(Error::Limit { limit: 1_000_000, .. })));
}

/// At 26 bytes a node, this stack is too small for any recursion.
#[test]
fn a_chain_10_000_deep_needs_little_stack() {
    let deep = std::thread::Builder::new().stack_size(256 * 1024).spawn(|| {
        let (tip, mut snake) = (NodeIndex(9_999), Character::new("snake", rigs::chain(10_000)));
        let lifted = rigs::add_key(&mut snake.pool, 0, rigs::moved(Vec3::Y));
        let lift = snake.clips.add_sampled("lift", [PoseIndex::BASE, lifted], 1.0).unwrap();
        snake.guess_space().unwrap();

        let pack = Pack::from_bytes(&Pack::new(&snake, Some(0.01)).unwrap().to_bytes()).unwrap();
        let mut crowd = Crowd::new(pack.hierarchy());
        let ids = [(); 9].map(|()| crowd.insert(Animator::new([Track::new(lift)])).unwrap());
        crowd.update(&pack, pack.clips(), 0.5).unwrap();
        assert!(crowd.object(ids[0]).unwrap()[tip.get()].translation().abs_diff_eq(Vec3::new(9999.0, 0.5, 0.0), 0.01));

        let mut state = snake.state_at(KeySample::pose(PoseIndex::BASE)).unwrap();
        let goal = Goal::new(Vec3::new(5000.0, 5000.0, 0.0));
        let mut chain = Chain::of_leaf(snake.hierarchy(), tip).unwrap();
        // It starts 7,070 away, and twenty iterations are few for so many joints.
        assert!(chain.solve(&mut state, &snake.pool, Solver::Fabrik, &goal).unwrap().error < 100.0);

        let mut other = snake.clone();
        rig::delete(&mut other, NodeIndex(5000)).unwrap();
        let map = JointMap::guess(&snake, &other);
        assert_eq!(map.pairs().count(), 9_999);
        retarget::add_clip(&mut other, &snake, lift, &map).unwrap();
        retarget::mirror_pose(&snake, state.sample()).unwrap();
    });
    deep.unwrap().join().unwrap();
}
