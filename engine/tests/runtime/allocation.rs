use allocation_counter::measure;
use sinew_engine::glam::Vec3;
use sinew_engine::pose::{Overlay, Scratch};
use sinew_engine::*;

use crate::rigs;

#[test]
fn a_frame_allocates_nothing() {
    let mut pool = rigs::chain(19);
    let poses = [0.0, 90.0, 400.0].map(|degrees| rigs::add_key(&mut pool, 3, rigs::turned(Vec3::Z * degrees)));
    let keys = Interpolation::ALL.iter().zip(poses.iter().cycle()).map(|(&mode, &pose)| Key::new(pose, 0.1, mode));
    let mut clips = ClipPool::default();
    let clip = clips.add("all", ClipKind::Authored, keys).unwrap();
    for kernels in Kernels::available() {
        let mut controller = ClipController::new("", &clips, clip).unwrap();
        let mut state = HierarchyState::with_kernels(pool.hierarchy(), kernels);
        let (mut batch, mut object) = (Batch::with_kernels(kernels), vec![Matrix::IDENTITY; 19 * 9]);
        batch.update(&pool, &[controller.sample(); 9], &mut object).unwrap();
        let counted = measure(|| {
            for _ in 0..40 {
                controller.update(&clips, 0.03).unwrap();
                state.update(&pool, controller.sample()).unwrap();
                state.update_from_local(&pool).unwrap();
                state.update_from_object(&pool).unwrap();
                batch.update(&pool, &[controller.sample(); 9], &mut object).unwrap();
            }
        });
        assert_eq!(counted.count_total, 0);
    }
}

#[test]
#[expect(deprecated)]
fn a_crowd_allocates_nothing_in_a_frame() {
    let character = rigs::dancer();
    let pack = Pack::new(&character, None).unwrap();
    let (clips, mut crowd) = (pack.clips(), crate::crowd::busy(&pack, pack.clips(), Kernels::default(), 300));
    let root = RootMotion::new(&pack, clips, RootOptions::default()).unwrap();
    let mut state = HierarchyState::new(pack.hierarchy());
    let mut frame = || {
        #[cfg(feature = "rayon")]
        crowd.par_update(&pack, clips, 0.02).unwrap();
        crowd.update(&pack, clips, 0.02).unwrap();
        let animator = crowd.get(crowd.ids()[3]).unwrap();
        state.animate(&pack, clips, animator).unwrap();
        root.blended_delta(clips, animator).unwrap();
        root.hold_in_place(state.object_mut()).unwrap();
    };
    let count = || {
        frame();
        measure(|| (0..40).for_each(|_| frame())).count_total
    };
    // The counter sees one thread, so the pool has only that one.
    #[cfg(feature = "rayon")]
    let count = || rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(count);
    assert_eq!({ count }(), 0);
}

#[test]
fn an_instance_with_one_layer_takes_at_most_128_bytes_besides_its_matrices() {
    let (pool, instances) = (rigs::chain(5), 10_000);
    let mut crowd = Crowd::new(pool.hierarchy());
    let counted = measure(|| {
        crowd.reserve(instances).unwrap();
        (0..instances).for_each(|_| _ = crowd.insert(Animator::new([Track::new(ClipIndex(0))])).unwrap());
    });
    let each = counted.bytes_current as usize / instances - 5 * size_of::<Matrix>();
    assert!((size_of::<Animator>()..=128).contains(&each), "{each}");
}

#[test]
fn transitions_root_motion_and_the_pose_kernels_allocate_nothing() {
    let character = rigs::dancer();
    let (kernels, pack) = (Kernels::default(), Pack::new(&character, None).unwrap());
    let root = RootMotion::of(pack.animations(), None).unwrap();
    let (animations, clips) = (pack.animations().with_root_motion(&root).unwrap(), pack.clips());
    let mask = Mask::subtree(pack.hierarchy(), NodeIndex(6)).unwrap();
    let additive = animations.additive(ClipIndex(1), 0.0, Some(mask.clone())).unwrap();
    let space = BlendSpace::new([(0.0, ClipIndex(0)), (1.0, ClipIndex(1))]).unwrap();
    let mut chain = ik::Chain::between(pack.hierarchy(), NodeIndex(9), NodeIndex(12)).unwrap();
    chain.lock(chain.nodes()[1]).unwrap();
    let (mut goal, mut aim) = (ik::Goal::new(Vec3::ONE), ik::Aim::new(NodeIndex(12), Vec3::Z));
    (goal.end_rotation, aim.joints) = (ik::EndRotation::Held, 2);
    aim.up = Some(ik::Up { axis: Vec3::Y, toward: Vec3::Y });
    let (mut state, mut scratch) = (HierarchyState::new(pack.hierarchy()), Scratch::with_capacity(4, 19));
    let (mut animator, mut plain) = (Animator::default(), Animator::default());
    animator.reserve(32, 19).unwrap();
    plain.inertialize(&pack, clips, [Track::new(ClipIndex(0))], 0.2).unwrap();
    plain.inertialize(&pack, clips, [Track::new(ClipIndex(0))], 0.2).unwrap();
    let counted = measure(|| {
        for frame in 0..200 {
            let gaits = || space.iter_tracks(clips, 0.3).unwrap();
            match frame % 40 {
                0 => animator.cross_fade(gaits(), 0.1).unwrap(),
                5 => _ = animator.fade_in(Track::new(ClipIndex(1)).with_blend(additive.clone()), 0.1).unwrap(),
                10..30 => animator.inertialize_with(kernels, animations, &mut scratch, gaits(), 0.1).unwrap(),
                _ => plain.inertialize(&pack, clips, [Track::new(ClipIndex(1))], 0.2).unwrap(),
            }
            space.steer(clips, &mut animator, 0.6).unwrap();
            animator.update(clips, 0.02).unwrap();
            root.blended_delta(clips, &animator).unwrap();
            let mut layer = scratch.take(19);
            kernels.sample(animations, ClipIndex(0), 0.4, &mut layer).unwrap();
            animator.sample(kernels, animations, state.sample_mut()).unwrap();
            let overlay = Overlay::over(layer.view(), 0.5).masked(&mask);
            kernels.overlay_in_model_space(&pack, overlay, &mut scratch, state.sample_mut()).unwrap();
            scratch.give_back(layer);
            state.update_from_sample(&pack).unwrap();
            chain.solve(&mut state, pack.rest(), ik::Solver::Fabrik, &goal).unwrap();
            aim.solve_pose(&mut state.pose_mut(&pack).unwrap(), &goal).unwrap();
        }
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn editing_a_clone_of_a_long_pool_copies_one_page() {
    let mut pool = rigs::chain(60);
    pool.add_poses(20_000).unwrap();
    let mut copy = None;
    let counted = measure(|| {
        let copy = copy.insert(pool.clone());
        copy.set(PoseIndex(12_345), NodeIndex(7), rigs::moved(Vec3::Y)).unwrap();
    });
    let (copy, whole) = (copy.unwrap(), 20_000 * 60 * 52);
    assert!((counted.bytes_total as usize) < whole / 100, "{}", counted.bytes_total);
    assert!((1..=counted.bytes_total as usize).contains(&copy.unshared_bytes(&pool)));
    let moved = |pool: &PosePool| pool.get(PoseIndex(12_345), NodeIndex(7)).translation;
    assert_eq!([moved(&pool), moved(&copy)], [Vec3::ZERO, Vec3::Y]);
}
