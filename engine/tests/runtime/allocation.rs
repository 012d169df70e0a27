use allocation_counter::measure;
use sinew_engine::glam::Vec3;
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
