use proptest::prelude::*;
use sinew_engine::glam::{DQuat, DVec4, Vec3};
use sinew_engine::*;

use crate::reference::{self, Pose};
use crate::rigs::{self, KEYS};

fn assert_sample(pool: &PosePool, sample: KeySample, expected: &[Pose], tolerance: f64) {
    for kernels in Kernels::available() {
        let mut found = HierarchyPose::new(pool.node_count());
        kernels.interpolate(pool, sample, &mut found).unwrap();
        for (node, expected) in reference::nodes(pool).zip(expected) {
            expected.assert_is(found.view().trs(node), tolerance);
        }
    }
}

/// The textbook cubic, not the Hermite form that the kernel uses.
fn spline([a, b, c, d]: [DVec4; 4], t: f64) -> DVec4 {
    0.5 * (2.0 * b + (c - a) * t + (2.0 * a - 5.0 * b + 4.0 * c - d) * t * t + (3.0 * (b - c) + d - a) * t * t * t)
}

fn curve(keys: [Pose; 4], t: f64) -> Pose {
    let mut quats = keys.map(|key| DVec4::from(key.rotation));
    for (key, neighbour) in [(0, 1), (2, 1), (3, 2)] {
        quats[key] *= quats[key].dot(quats[neighbour]).signum();
    }
    Pose {
        translation: spline(keys.map(|key| key.translation.extend(0.0)), t).truncate(),
        rotation: DQuat::from_vec4(spline(quats, t).normalize()),
        scale: spline(keys.map(|key| key.scale.extend(0.0)), t).truncate(),
    }
}

proptest! {
    #![proptest_config(rigs::seeded(64))]

    #[test]
    fn two_key_modes_follow_slerp(pool in rigs::pool(), t in 0.0..1.0_f32) {
        let eased = f64::from(t).powi(2) * 3.0 - f64::from(t).powi(3) * 2.0;
        let modes = [
            (Interpolation::Step, 0.0),
            (Interpolation::Nearest, f64::from(t).round()),
            (Interpolation::Linear, f64::from(t)),
            (Interpolation::Smoothstep, eased),
        ];
        for (mode, share) in modes {
            for from in [PoseIndex::BASE, KEYS[0]] {
                let expected = reference::between(&pool, from, KEYS[1], share);
                assert_sample(&pool, KeySample::between(from, KEYS[1], t, mode), &expected, 3e-6);
            }
        }
    }

    #[test]
    fn catmull_rom_follows_the_cubic(pool in rigs::pool(), t in 0.0..1.0_f32) {
        let keys = KEYS.map(|pose| reference::key(&pool, pose));
        let at = |node: usize| curve(keys.each_ref().map(|key| key[node]), f64::from(t));
        let expected: Vec<_> = (0..pool.node_count()).map(at).collect();
        assert_sample(&pool, KeySample::catmull_rom(KEYS, t), &expected, 2e-6);
    }

    #[test]
    fn a_key_is_met_exactly(pool in rigs::pool()) {
        for mode in [Interpolation::Linear, Interpolation::Smoothstep, Interpolation::CatmullRom] {
            for (t, key) in [(0.0, KEYS[0]), (1.0, KEYS[1])] {
                let mut found = HierarchyPose::new(pool.node_count());
                Kernels::default().interpolate(&pool, KeySample::between(KEYS[0], KEYS[1], t, mode), &mut found).unwrap();
                for node in reference::nodes(&pool) {
                    let (found, key) = (found.view().trs(node), pool.pose(key).trs(node));
                    assert_eq!(found.to_affine(), key.to_affine(), "{mode} at {t}");
                }
            }
        }
    }
}

#[test]
fn only_an_authored_clip_turns_the_long_way() {
    let mut pool = rigs::chain(1);
    let keys = [0.0, 270.0].map(|degrees| rigs::add_key(&mut pool, 0, rigs::turned(Vec3::Z * degrees)));
    for (kind, degrees) in [(ClipKind::Authored, 135.0), (ClipKind::Sampled, -45.0)] {
        let mut clips = ClipPool::default();
        let clip = clips.add("turn", kind, keys.map(|pose| Key::new(pose, 1.0, Interpolation::Linear))).unwrap();
        assert_sample(&pool, clips.sample(clip, 0.5).unwrap(), &[Pose::of(rigs::turned(Vec3::Z * degrees))], 3e-6);
    }
}

#[test]
fn catmull_rom_keeps_a_steady_speed_over_uneven_keys() {
    let mut pool = rigs::chain(1);
    let keys = [(0.0, 1.0), (1.0, 3.0), (4.0, 0.5), (4.5, 0.0)].map(|(time, duration)| {
        Key::new(rigs::add_key(&mut pool, 0, rigs::moved(Vec3::X * time)), duration, Interpolation::CatmullRom)
    });
    let mut clips = ClipPool::default();
    let clip = clips.add("line", ClipKind::Sampled, keys).unwrap();
    for time in [1.0, 1.3, 2.5, 3.9] {
        let expected = Pose::of(rigs::moved(Vec3::X * time));
        assert_sample(&pool, clips.sample(clip, f64::from(time)).unwrap(), &[expected], 2e-6);
    }
}

#[test]
fn a_parameter_out_of_range_is_clamped() {
    let parameter = |t| KeySample::between(KEYS[0], KEYS[1], t, Interpolation::Linear).parameter();
    assert_eq!([-1.0, f32::NAN, 2.0, f32::INFINITY].map(parameter), [0.0, 0.0, 1.0, 1.0]);
}
