use proptest::collection;
use proptest::prelude::*;
use sinew_engine::glam::{DQuat, Vec3};
use sinew_engine::*;

use crate::reference::{self, Pose};
use crate::rigs::{self, KEYS};

fn layer(key: usize, weight: f32) -> Layer<'static> {
    Layer::new(KeySample::pose(KEYS[key]), weight)
}

fn blend(kernels: Kernels, pool: &PosePool, layers: &[Layer<'_>]) -> Vec<Trs> {
    let mut pose = HierarchyPose::new(pool.node_count());
    kernels.blend(pool, layers, &mut pose).unwrap();
    reference::nodes(pool).map(|node| pose.view().trs(node)).collect()
}

fn assert_blend(pool: &PosePool, layers: &[Layer<'_>], expected: impl Fn(usize, [Pose; 4]) -> Pose) {
    let keys = KEYS.map(|pose| reference::key(pool, pose));
    for kernels in Kernels::available() {
        for (node, found) in blend(kernels, pool, layers).into_iter().enumerate() {
            expected(node, keys.each_ref().map(|key| key[node])).assert_is(found, 3e-6);
        }
    }
}

fn added(beneath: Pose, reference: Pose, layer: Pose, weight: f64) -> Pose {
    let difference = Pose {
        translation: layer.translation - reference.translation,
        rotation: reference.rotation.inverse() * layer.rotation,
        scale: layer.scale / reference.scale,
    };
    beneath.then(Pose::IDENTITY.nlerp(difference, weight))
}

proptest! {
    #![proptest_config(rigs::seeded(48))]

    #[test]
    fn mixed_layers_give_their_weighted_mean(pool in rigs::pool(), weights in prop::array::uniform4(0.01..5.0_f32)) {
        let total: f64 = weights.iter().map(|&weight| f64::from(weight)).sum();
        assert_blend(&pool, &[0, 1, 2, 3].map(|key| layer(key, weights[key])), |_, keys| {
            let mut mean = Pose { rotation: DQuat::IDENTITY * 0.0, scale: Default::default(), ..Pose::IDENTITY };
            for (key, share) in keys.into_iter().zip(weights.map(|weight| f64::from(weight) / total)) {
                mean.rotation += key.rotation * share * key.rotation.dot(mean.rotation).signum();
                mean.translation += key.translation * share;
                mean.scale += key.scale * share;
            }
            Pose { rotation: mean.rotation.normalize(), ..mean }
        });
    }

    #[test]
    fn a_masked_layer_at_weight_one_replaces_exactly_its_nodes(pool in rigs::pool(), top: prop::sample::Index) {
        let (hierarchy, top) = (pool.hierarchy(), NodeIndex(top.index(pool.node_count()) as u32));
        let over = Blend::Over(Mask::subtree(hierarchy, top).unwrap());
        for kernels in Kernels::available() {
            let beneath = blend(kernels, &pool, &[layer(0, 0.3), layer(1, 0.7)]);
            let alone = blend(kernels, &pool, &[layer(2, 1.0)]);
            let found = blend(kernels, &pool, &[layer(2, 1.0).with_blend(&over), layer(0, 0.3), layer(1, 0.7)]);
            for node in reference::nodes(&pool) {
                let inside = std::iter::successors(Some(node), |&node| hierarchy[node].parent()).any(|up| up == top);
                assert_eq!(found[node.get()], if inside { alone[node.get()] } else { beneath[node.get()] });
            }
        }
    }

    /// The additive layers lie on a pose that is neither's reference, and are listed first.
    #[test]
    fn mix_then_over_then_add(pool in rigs::pool(), weights in collection::vec(0.0..1.0_f32, 28), w in 0.0..1.0_f32) {
        let mask = Mask::new(&weights[..pool.node_count()]).unwrap();
        let first = Blend::Add { reference: KEYS[2], mask: Some(mask.clone()) };
        let (second, over) = (Blend::Add { reference: PoseIndex::BASE, mask: None }, Blend::Over(mask));
        let layers = [
            layer(3, w).with_blend(&first),
            layer(2, 7.0).with_blend(&second),
            layer(1, w).with_blend(&over),
            layer(0, 0.1),
        ];
        assert_blend(&pool, &layers, |node, [a, b, c, d]| {
            let share = f64::from(w) * f64::from(weights[node]);
            added(added(a.nlerp(b, share), c, d, share), Pose::IDENTITY, c, 1.0)
        });
    }
}

#[test]
fn an_additive_turn_is_in_the_frame_of_the_pose_beneath() {
    let mut pool = rigs::chain(2);
    let [beneath, reference, layer] = [Vec3::X * 90.0, Vec3::Z * 10.0, Vec3::Z * 100.0]
        .map(|angles| rigs::add_key(&mut pool, 0, rigs::turned(angles)));
    let add = Blend::Add { reference, mask: None };
    let [beneath, layer] = [beneath, layer].map(|pose| Layer::new(KeySample::pose(pose), 1.0));
    let mut state = HierarchyState::new(pool.hierarchy());
    state.blend(&pool, &[beneath, layer.with_blend(&add)]).unwrap();
    assert!(state.object()[1].translation().abs_diff_eq(Vec3::Z, 1e-6));
}

#[test]
fn no_weight_gives_the_base_pose() {
    let pool = rigs::dancer().pool;
    for layers in [&[][..], &[layer(0, 0.0), layer(1, 0.0)]] {
        assert_eq!(blend(Kernels::default(), &pool, layers), [Trs::IDENTITY; 19]);
    }
}

#[test]
fn a_batch_blends_as_a_state_does() {
    let pool = rigs::dancer().pool;
    let layers: Vec<_> = (0..22).map(|index| layer(index % 3, index as f32)).collect();
    let (mut object, mut state) = (vec![Matrix::IDENTITY; 11 * 19], HierarchyState::new(pool.hierarchy()));
    Batch::default().update_blended(&pool, &layers, 2, &mut object).unwrap();
    for (layers, object) in layers.chunks(2).zip(object.chunks(19)) {
        state.blend(&pool, layers).unwrap();
        assert_eq!(state.object(), object);
    }
}

#[test]
fn bad_weights_and_masks_are_refused() {
    let pool = rigs::dancer().pool;
    let mut state = HierarchyState::new(pool.hierarchy());
    for bad in [-1.0, f32::NAN, f32::INFINITY] {
        assert!(state.blend(&pool, &[layer(0, bad)]).is_err() && Mask::new(&[bad]).is_err());
    }
    let short = Blend::Over(Mask::new(&[1.0; 18]).unwrap());
    assert!(matches!(state.blend(&pool, &[layer(0, 1.0).with_blend(&short)]), Err(Error::SizeMismatch { .. })));
    assert!(Mask::subtree(pool.hierarchy(), NodeIndex(19)).is_err());
}
