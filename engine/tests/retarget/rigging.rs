//! Skeletons as animators leave them: with control rigs beside them, and feet that hang from the root.

use sinew_engine::glam::{Affine3A, Vec3};
use sinew_engine::retarget::JointMap;
use sinew_engine::*;

use crate::rig::*;
use crate::sketch::*;

/// The skeleton, after a larger copy of it whose names have this prefix.
fn with_copy(prefix: &str, shares_root: bool) -> Character {
    let mut joints = figure(prefix);
    joints.extend((0..5).map(|at| (format!("{prefix}extra{at}"), Some(format!("{prefix}root")), Vec3::X)));
    joints.extend(figure("real:"));
    if shares_root {
        joints.iter_mut().for_each(|joint| joint.1 = joint.1.take().or(Some("scene".into())));
        joints.insert(0, ("scene".into(), None, Vec3::ZERO));
    }
    build(&joints)
}

#[track_caller]
fn assert_real_is_driven(target: &Character) {
    let map = JointMap::guess(&variants()[1].build(&[]), target);
    let driven: Vec<_> = map.pairs().map(|(node, _)| target.hierarchy()[node].name()).collect();
    assert!(driven.contains(&"real:left_knee") && driven.iter().all(|name| name.starts_with("real:")), "{driven:?}");
}

#[test]
fn the_skeleton_is_driven_and_not_its_control_rig() {
    for shares_root in [false, true] {
        assert_real_is_driven(&with_copy("Ctrl_", shares_root));
    }
}

#[test]
fn the_skeleton_that_bends_the_skin_is_driven() {
    for shares_root in [false, true] {
        let mut target = with_copy("spare:", shares_root);
        let bones = ["real:left_wrist", "real:right_wrist", "real:left_toe", "real:right_toe"]
            .map(|name| Bone { node: target.hierarchy().find(name).unwrap(), inverse_bind: Matrix::IDENTITY });
        let skin = Skin::weighted(bones.to_vec(), (0..4).map(|bone| [Influence { bone, weight: 1.0 }])).unwrap();
        let geometry = Geometry::new(vec![Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z], vec![[0, 1, 2], [0, 2, 3]]);
        target.meshes.push(Mesh::new("skin", geometry, skin).unwrap());
        assert_real_is_driven(&target);
    }
}

#[test]
fn feet_and_hands_that_hang_from_the_root_keep_to_their_limbs() {
    for has_tips in [false, true] {
        let mut joints = figure("");
        for at in 0..joints.len() {
            if joints[at].0.ends_with("ankle") || joints[at].0.ends_with("wrist") {
                let limb = joints[at].1.replace("root".into());
                let tip = (format!("{}_end", limb.as_ref().unwrap()), limb, joints[at].2);
                joints.extend(has_tips.then_some(tip));
            }
        }
        let loose = retargeted(&variants()[1].build(&moves()), build(&joints));
        let joined = retargeted(&loose.0, build(&figure("")));
        for (target, clip) in [&loose, &joined] {
            for (frame, pose) in moves().iter().enumerate() {
                let state = at(target, *clip, 0.1 * frame as f64);
                for (name, (turn, place)) in names(PLAIN).iter().zip(BASIC.place(pose)) {
                    let found = state.object()[target.hierarchy().find(name).unwrap().get()].to_affine();
                    assert!(
                        found.abs_diff_eq(Affine3A::from_rotation_translation(turn, place), 2e-3),
                        "{name}: {found}"
                    );
                }
            }
        }
    }
}
