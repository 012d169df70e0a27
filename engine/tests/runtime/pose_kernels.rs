use proptest::collection;
use proptest::prelude::*;
use sinew_engine::glam::{DQuat, Vec3};
use sinew_engine::pose::{Inertialization, Overlay, Scratch};
use sinew_engine::*;

use crate::reference::{self, Pose};
use crate::rigs::{self, KEYS};

fn sampled(kernels: Kernels, pool: &PosePool, pose: PoseIndex) -> HierarchyPose {
    let mut out = HierarchyPose::new(pool.node_count());
    kernels.interpolate(pool, KeySample::pose(pose), &mut out).unwrap();
    out
}

/// Each node's rotation in model space, ignoring scale.
fn model_rotations(pool: &PosePool, sample: impl Fn(NodeIndex) -> DQuat) -> Vec<DQuat> {
    let mut model: Vec<DQuat> = Vec::new();
    for node in pool.hierarchy().nodes() {
        let local = Pose::of(pool.get(PoseIndex::BASE, node.index())).rotation * sample(node.index());
        model.push(node.parent().map_or(local, |parent| model[parent.get()] * local));
    }
    model
}

#[test]
fn the_fused_path_has_the_bits_of_the_pose_kernels() {
    // Node 9 is the one to follow in the second case, so root motion reaches past the first block.
    let mut far = Character::new("", rigs::chain(19));
    let poses = [0.0, 20.0, 70.0].map(|x| {
        let value = SpatialPose { translation: Vec3::new(x, 0.1 * x, 2.0), ..rigs::turned(Vec3::Y * x) };
        rigs::add_key(&mut far.pool, 9, value)
    });
    far.clips.add_sampled("", poses, 1.0).unwrap();
    far.clips.add_sampled("", [poses[2], poses[0]], 1.5).unwrap();

    for character in [rigs::dancer(), far] {
        let pack = Pack::new(&character, None).unwrap();
        let mask = Mask::new(&std::array::from_fn::<_, 19, _>(|node| (node % 4) as f32 / 3.0)).unwrap();
        let root = RootMotion::of(character.animations(), None).unwrap();
        let plain = [character.animations(), pack.animations()];
        for animations in plain.into_iter().chain(plain.map(|plain| plain.with_root_motion(&root).unwrap())) {
            let additive = animations.additive(ClipIndex(1), 0.2, Some(mask.clone())).unwrap();
            // A reference is stored, so it is sampled at the level that every CPU has.
            let mut reference = HierarchyPose::new(19);
            Kernels::available().pop().unwrap().sample(animations, ClipIndex(1), 0.2, &mut reference).unwrap();
            let layers = [
                (0, 0.31, 0.5, Blend::Mix),
                (1, 0.77, 2.0, Blend::Mix),
                (0, 1.4, 0.7, Blend::Mix),
                (1, 1.1, 0.6, Blend::Over(mask.clone())),
                (0, 0.9, 0.8, additive),
            ];
            let animator = Animator::new(layers.clone().map(|(clip, time, weight, blend)| {
                let mut track = Track::new(ClipIndex(clip)).with_blend(blend);
                track.seek(animations.clips(), time).unwrap();
                track.set_weight(weight).unwrap();
                track
            }));
            for kernels in Kernels::available() {
                let sample = |clip: u32, time: f64| {
                    let mut pose = HierarchyPose::new(19);
                    kernels.sample(animations, ClipIndex(clip), time, &mut pose).unwrap();
                    pose
                };
                let [a, b, c, over, add] = layers.each_ref().map(|&(clip, time, ..)| sample(clip, time));
                let [mut fused, mut apart] = [(); 2].map(|()| HierarchyPose::new(19));
                kernels
                    .mix(&[(a.view(), 0.5), (b.view(), 2.0), (add.view(), 0.0), (c.view(), 0.7)], &mut apart)
                    .unwrap();
                kernels.overlay(Overlay::over(over.view(), 0.6).masked(&mask), &mut apart).unwrap();
                kernels
                    .overlay(Overlay::additive(add.view(), reference.view(), 0.8).masked(&mask), &mut apart)
                    .unwrap();
                animator.sample(kernels, animations, &mut fused).unwrap();
                assert!(fused == apart && fused != a, "{}", kernels.name());
            }
        }
    }
}

#[test]
fn an_additive_reference_made_from_a_character_serves_its_pack() {
    let character = rigs::dancer();
    let pack = Pack::new(&character, Some(1e-3)).unwrap();
    let mut layer =
        Track::new(ClipIndex(1)).with_blend(character.animations().additive(ClipIndex(1), 0.5, None).unwrap());
    layer.seek(pack.clips(), 0.5).unwrap();
    // The layer is at its reference, so it adds nothing.
    let [mut with, without] = [(); 2].map(|()| character.state_at(KeySample::pose(PoseIndex(1))).unwrap());
    with.play(pack.animations(), &Animator::new([Track::new(ClipIndex(0)), layer])).unwrap();
    reference::assert_matrices(&reference::widen(without.object()), with.object(), 1e-3);
}

proptest! {
    #![proptest_config(rigs::seeded(32))]

    #[test]
    fn a_model_space_layer_gives_its_subtree_model_space_rotations(
        pool in rigs::pool(),
        top: prop::sample::Index,
        additive: bool,
    ) {
        let mask = Mask::subtree(pool.hierarchy(), NodeIndex(top.index(pool.node_count()) as u32)).unwrap();
        let keys = KEYS.map(|pose| reference::key(&pool, pose));
        let [beneath, layer, from, _] = keys.each_ref().map(|key| model_rotations(&pool, |node| key[node.get()].rotation));
        for kernels in Kernels::available() {
            let [mut pose, own, reference, _] = KEYS.map(|pose| sampled(kernels, &pool, pose));
            let mut overlay = Overlay::over(own.view(), 1.0).masked(&mask);
            overlay.reference = additive.then(|| reference.view());
            let mut in_local_space = pose.clone();
            kernels.overlay(overlay, &mut in_local_space).unwrap();
            kernels.overlay_in_model_space(&pool, overlay, &mut Scratch::default(), &mut pose).unwrap();

            let found = model_rotations(&pool, |node| pose.view().trs(node).rotation.as_dquat());
            for (at, node) in reference::nodes(&pool).enumerate() {
                let expected = match (mask.weights()[at] == 1.0, additive) {
                    (false, _) => beneath[at],
                    (true, false) => layer[at],
                    (true, true) => layer[at] * from[at].inverse() * beneath[at],
                };
                assert!((expected.conjugate() * found[at]).xyz().length() < 2e-5);
                let [model, local] = [&pose, &in_local_space].map(|pose| pose.view().trs(node));
                assert_eq!((model.translation, model.scale), (local.translation, local.scale));
            }
        }
    }

    #[test]
    fn a_mix_of_two_is_their_nlerp(pool in rigs::pool(), weights in collection::vec(0.01..5.0_f32, 2)) {
        let share = f64::from(weights[1]) / (f64::from(weights[0]) + f64::from(weights[1]));
        let keys = KEYS.map(|pose| reference::key(&pool, pose));
        for kernels in Kernels::available() {
            let [a, b, mut out, _] = KEYS.map(|pose| sampled(kernels, &pool, pose));
            kernels.mix(&[(a.view(), weights[0]), (b.view(), weights[1])], &mut out).unwrap();
            for node in reference::nodes(&pool) {
                keys[0][node.get()].nlerp(keys[1][node.get()], share).assert_is(out.view().trs(node), 3e-6);
            }
        }
    }
}

#[test]
fn a_model_space_layer_fades_evenly_along_a_chain() {
    let (kernels, mut pool) = (Kernels::default(), rigs::chain(4));
    let bent = rigs::add_key(&mut pool, 0, rigs::turned(Vec3::Z * 80.0));
    let (mut pose, straight) = (sampled(kernels, &pool, bent), HierarchyPose::new(4));
    let mask = Mask::subtree(pool.hierarchy(), NodeIndex(1)).unwrap();
    let half = Overlay::over(straight.view(), 0.5).masked(&mask);
    kernels.overlay_in_model_space(&pool, half, &mut Scratch::default(), &mut pose).unwrap();
    let angles = [0, 1, 2, 3].map(|node| pose.view().get(NodeIndex(node), EulerOrder::Zyx).orientation.z.round());
    assert_eq!(angles, [80.0, -40.0, 0.0, 0.0]);
}

#[test]
fn an_inertialised_offset_follows_the_quintic() {
    let at = |x: f32| {
        let mut pose = HierarchyPose::new(9);
        pose.set(NodeIndex(8), rigs::moved(Vec3::X * x)).unwrap();
        pose
    };
    // An offset of 2, growing by 1 a second, over 4 s.
    let (old, soon, new) = (at(2.0), at(2.5), at(0.0));
    for kernels in Kernels::available() {
        let mut transition = Inertialization::new(9);
        transition.start([old.view(), soon.view()], [new.view(); 2], 0.5, 4.0).unwrap();
        for t in 0..=4 {
            let s = t as f32 / 4.0;
            let offset = 1.0 - 10.0 * s.powi(3) + 15.0 * s.powi(4) - 6.0 * s.powi(5);
            let velocity = s - 6.0 * s.powi(3) + 8.0 * s.powi(4) - 3.0 * s.powi(5);
            let mut pose = new.clone();
            kernels.inertialize(&transition, &mut pose).unwrap();
            assert!((pose.view().trs(NodeIndex(8)).translation.x - (2.0 * offset + 4.0 * velocity)).abs() < 1e-5);
            assert_eq!(transition.is_active(), t < 4);
            transition.advance(1.0).unwrap();
        }
    }
}

#[test]
fn a_scratch_pose_comes_back_as_the_identity_of_any_size() {
    let mut scratch = Scratch::default();
    let mut pose = scratch.take(20);
    pose.set(NodeIndex(2), rigs::moved(Vec3::X)).unwrap();
    scratch.give_back(pose);
    assert_eq!(scratch.take(3), HierarchyPose::new(3));
}

#[test]
fn wrong_sizes_and_weights_are_named() {
    let (kernels, character) = (Kernels::default(), rigs::dancer());
    let (short, full, mut out) = (HierarchyPose::new(18), HierarchyPose::new(19), HierarchyPose::new(19));
    let (mask, animations) = (Mask::new(&[1.0; 18]).unwrap(), character.animations());
    let over = Overlay::over(full.view(), 1.0);
    let cases = [
        (kernels.mix(&[(short.view(), 1.0)], &mut out), "mixed pose's node count"),
        (kernels.mix(&[(full.view(), f32::NAN)], &mut out), "weight"),
        (kernels.overlay(over.masked(&mask), &mut out), "mask's node count"),
        (kernels.overlay(Overlay::additive(full.view(), short.view(), 1.0), &mut out), "reference's node count"),
        (kernels.overlay_in_model_space(&rigs::chain(3), over, &mut Scratch::default(), &mut out), "should be 3"),
        (kernels.inertialize(&Inertialization::new(18), &mut out), "inertialised"),
        (kernels.sample(animations, ClipIndex(2), 0.0, &mut out), "no clip 2"),
        (kernels.sample(animations, ClipIndex(0), f64::NAN, &mut out), "a time"),
        (animations.additive(ClipIndex(0), 0.0, Some(mask.clone())).map(drop), "mask's node count"),
        (Inertialization::new(19).start([full.view(); 2], [full.view(); 2], 0.0, 1.0), "between two poses"),
    ];
    for (result, says) in cases {
        assert!(result.as_ref().is_err_and(|error| error.to_string().contains(says)), "{result:?} should say {says}");
    }
    assert_eq!(out, full);
}
