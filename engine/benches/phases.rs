//! Each phase beside a plain glam baseline, on a rig whose every node turns, translates and scales.

use divan::counter::ItemsCount;
use divan::{Bencher, black_box};
use sinew_engine::glam::{Affine3A, Vec3};
use sinew_engine::*;

const NODES: usize = 64;
const FRAMES: u32 = 120;

fn main() {
    divan::Divan::from_args().items_count(NODES).main();
}

/// Seven limbs of nine nodes on one root.
fn rig() -> Result<Character, Error> {
    let parent = |node: usize| node.checked_sub(1).map(|before| if before % 9 == 0 { 0 } else { before });
    let hierarchy = Hierarchy::new((0..NODES).map(|node| (node.to_string(), parent(node))))?;
    let mut rig = Character::new("rig", PosePool::new(hierarchy, EulerOrder::Zyx));
    rig.pool.add_poses(FRAMES as usize)?;
    for pose in 0..=FRAMES {
        for node in 0..NODES as u32 {
            let wave = (Vec3::new(0.05, 0.07, 0.11) * pose as f32 + node as f32).map(f32::sin);
            let (orientation, scale, translation) = (wave * 30.0, 1.0 + wave * 0.05, wave * 0.05);
            rig.pool.set(
                PoseIndex(pose),
                NodeIndex(node),
                SpatialPose { orientation, scale, translation, ..Default::default() },
            )?;
        }
    }
    rig.clips.add_sampled("wave", (1..=FRAMES).map(PoseIndex), 1.0 / 30.0)?;
    Ok(rig)
}

/// The input of every phase, in both layouts.
struct Inputs {
    rig: Character,
    pack: Pack,
    state: HierarchyState,
    /// The base pose and two keys.
    plain: [Vec<Trs>; 3],
    plain_local: Vec<Affine3A>,
}

fn inputs() -> Inputs {
    let rig = rig().unwrap();
    let (pack, state) = (Pack::new(&rig, None).unwrap(), rig.state_at(sample()).unwrap());
    let plain = [0, 1, 2]
        .map(|pose| (0..NODES as u32).map(|node| rig.pool.pose(PoseIndex(pose)).trs(NodeIndex(node))).collect());
    let plain_local = state.local_matrices().iter().map(Matrix::to_affine).collect();
    Inputs { rig, pack, state, plain, plain_local }
}

fn sample() -> KeySample {
    black_box(KeySample::between(PoseIndex(1), PoseIndex(2), 0.3, Interpolation::Linear))
}

fn time<T, R>(bencher: Bencher, mut out: T, phase: impl Fn(&Inputs, Kernels, &mut T) -> R) {
    let (inputs, kernels) = (inputs(), Kernels::default());
    bencher.bench_local(|| phase(black_box(&inputs), kernels, black_box(&mut out)));
}

mod phase_1_interpolate {
    use super::*;

    #[divan::bench]
    fn pool(bencher: Bencher) {
        time(bencher, HierarchyPose::new(NODES), |inputs, kernels, out| {
            kernels.interpolate(&inputs.rig.pool, sample(), out)
        });
    }

    #[divan::bench]
    fn pack(bencher: Bencher) {
        time(bencher, HierarchyPose::new(NODES), |inputs, kernels, out| {
            kernels.interpolate(&inputs.pack, sample(), out)
        });
    }

    #[divan::bench]
    fn glam(bencher: Bencher) {
        time(bencher, [Trs::IDENTITY; NODES], |inputs, _, out| {
            let t = sample().parameter();
            for ((a, b), out) in inputs.plain[1].iter().zip(&inputs.plain[2]).zip(out) {
                let (translation, scale) = (a.translation.lerp(b.translation, t), a.scale.lerp(b.scale, t));
                *out = Trs { translation, rotation: a.rotation.slerp(b.rotation, t), scale };
            }
        });
    }
}

mod phase_2_concatenate {
    use super::*;

    #[divan::bench]
    fn sinew(bencher: Bencher) {
        time(bencher, HierarchyPose::new(NODES), |inputs, kernels, out| {
            kernels.concatenate(inputs.rig.pool.base(), inputs.state.sample(), out)
        });
    }

    #[divan::bench]
    fn glam(bencher: Bencher) {
        time(bencher, [Trs::IDENTITY; NODES], |inputs, _, out| {
            for ((base, delta), out) in inputs.plain[0].iter().zip(&inputs.plain[1]).zip(out) {
                let (translation, scale) = (base.translation + delta.translation, base.scale * delta.scale);
                *out = Trs { translation, rotation: base.rotation * delta.rotation, scale };
            }
        });
    }
}

mod phase_3_convert {
    use super::*;

    #[divan::bench]
    fn sinew(bencher: Bencher) {
        time(bencher, [Matrix::IDENTITY; NODES], |inputs, kernels, out| kernels.convert(inputs.state.local(), out));
    }

    #[divan::bench]
    fn glam(bencher: Bencher) {
        time(bencher, [Affine3A::IDENTITY; NODES], |inputs, _, out| {
            out.iter_mut().zip(&inputs.plain[1]).for_each(|(out, pose)| *out = pose.to_affine());
        });
    }
}

mod phase_4_forward_kinematics {
    use super::*;

    #[divan::bench]
    fn sinew(bencher: Bencher) {
        time(bencher, [Matrix::IDENTITY; NODES], |inputs, kernels, out| {
            kernels.forward_kinematics(inputs.rig.hierarchy(), inputs.state.local_matrices(), out)
        });
    }

    #[divan::bench]
    fn glam(bencher: Bencher) {
        time(bencher, [Affine3A::IDENTITY; NODES], |inputs, _, out| {
            for (node, (&parent, &local)) in
                inputs.rig.hierarchy().parents().iter().zip(&inputs.plain_local).enumerate()
            {
                out[node] = usize::try_from(parent).map_or(local, |parent| out[parent] * local);
            }
        });
    }
}

/// Everything, from the clip's time to the matrices.
#[divan::bench(args = [1, 1000])]
fn whole_crowd(bencher: Bencher, instances: usize) {
    let pack = inputs().pack;
    let mut crowd = Crowd::new(pack.hierarchy());
    for instance in 0..instances {
        let mut track = Track::new(ClipIndex(0));
        track.seek(pack.clips(), instance as f64 * 0.618 % 3.9).unwrap();
        crowd.insert(Animator::new([track])).unwrap();
    }
    let bencher = bencher.counter(ItemsCount::new(instances * NODES));
    bencher.bench_local(|| black_box(&mut crowd).update(&pack, pack.clips(), 1.0 / 60.0));
}
