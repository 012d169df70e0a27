//! Linear and dual-quaternion skinning, against closed forms.

use sinew_engine::glam::{Affine3A, Quat, Vec3};
use sinew_engine::{Bone, DualBone, Geometry, Influence, Matrix, Mesh, NodeIndex, Skin, Skinning};

const METHODS: [Skinning; 2] = [Skinning::Linear, Skinning::DualQuaternion];
const JOINT: Vec3 = Vec3::new(3.0, 5.0, -2.0);

/// A ring of radius 1 round `JOINT`, shared evenly by two bones that are both bound there.
fn ring() -> Mesh {
    let points = (0..12).map(|step| JOINT + Quat::from_rotation_y(step as f32 * 30_f32.to_radians()) * Vec3::X);
    let bone = |node| Bone { node: NodeIndex(node), inverse_bind: Affine3A::from_translation(-JOINT).into() };
    let halves = [0, 1].map(|bone| Influence { bone, weight: 0.5 });
    let skin = Skin::weighted(vec![bone(0), bone(1)], [halves; 12]).unwrap();
    Mesh::new("ring", Geometry::new(points.collect(), Vec::new()), skin).unwrap()
}

fn twisted(degrees: f32, scale: f32) -> Affine3A {
    Affine3A::from_scale_rotation_translation(Vec3::splat(scale), Quat::from_rotation_y(degrees.to_radians()), JOINT)
}

#[track_caller]
fn assert_moves(mesh: &Mesh, method: Skinning, object: &[Affine3A], expected: impl Fn(Vec3) -> Vec3) {
    let object: Vec<Matrix> = object.iter().map(|&affine| affine.into()).collect();
    let mut skinned = mesh.geometry().positions.clone();
    mesh.skin_vertices(method, &object, &mut skinned).unwrap();
    for (found, &rest) in skinned.iter().zip(&mesh.geometry().positions) {
        assert!(found.abs_diff_eq(expected(rest), 1e-4), "{method:?}: {found} should be {}", expected(rest));
    }
}

fn like(affine: Affine3A) -> impl Fn(Vec3) -> Vec3 {
    move |rest| affine.transform_point3(rest - JOINT)
}

#[test]
fn a_twisted_ring_keeps_its_radius_only_under_dual_quaternions() {
    let object = [twisted(0.0, 1.0), twisted(170.0, 1.0)];
    assert_moves(&ring(), Skinning::DualQuaternion, &object, like(twisted(85.0, 1.0)));
    assert_moves(&ring(), Skinning::Linear, &object, like(twisted(85.0, 85_f32.to_radians().cos())));
}

#[test]
fn dual_quaternions_take_the_short_way_from_any_start() {
    for start in (0..360).step_by(20).map(|degrees| degrees as f32) {
        let object = [twisted(start, 1.0), twisted(start + 100.0, 1.0)];
        assert_moves(&ring(), Skinning::DualQuaternion, &object, like(twisted(start + 50.0, 1.0)));
    }
}

#[test]
fn a_bone_that_grows_stretches_about_its_joint() {
    assert_moves(
        &ring(),
        Skinning::DualQuaternion,
        &[twisted(30.0, 1.0), twisted(30.0, 2.0)],
        like(twisted(30.0, 1.5)),
    );
}

/// The recipe in the documentation of [`DualBone`], for two bones of equal weight.
fn by_the_recipe(bones: [DualBone; 2], rest: Vec3) -> Vec3 {
    let [real, dual] =
        [bones.map(|bone| bone.real), bones.map(|bone| bone.dual)].map(|pair| pair.map(Quat::from_array));
    let sign = real[0].dot(real[1]).signum();
    let [real, dual] = [real, dual].map(|[a, b]| (a + b * sign) / (real[0] + real[1] * sign).length());
    let stretched: Vec3 = bones.iter().map(|bone| bone.stretch.to_affine().transform_point3(rest) / 2.0).sum();
    real * stretched + (dual * real.conjugate()).xyz() * 2.0
}

#[test]
fn a_bent_limb_whose_palette_is_scaled_is_the_scaled_limb() {
    // The upper bone's joint is 4 from the lower one's, which bends 90°.
    let (shoulder, bend) = (Affine3A::from_translation(JOINT + Vec3::X * 4.0), twisted(90.0, 1.0));
    let bone = |node, bind: Affine3A| Bone { node: NodeIndex(node), inverse_bind: bind.inverse().into() };
    let bones = [bone(0, shoulder), bone(1, twisted(0.0, 1.0))];
    let skin = Skin::weighted(bones.to_vec(), [[0, 1].map(|bone| Influence { bone, weight: 0.5 }); 12]).unwrap();
    let mesh = Mesh::new("elbow", (**ring().geometry()).clone(), skin).unwrap();
    for scale in [1.0, 0.01, 2.5, -1.0] {
        let root = Affine3A::from_scale(Vec3::splat(scale));
        let (object, expected) = ([root * shoulder, root * bend], like(root * twisted(45.0, 1.0)));
        assert_moves(&mesh, Skinning::DualQuaternion, &object, &expected);
        let duals = bones.map(|bone| bone.dual(&object.map(Matrix::from)));
        for &rest in &mesh.geometry().positions {
            assert!(by_the_recipe(duals, rest).abs_diff_eq(expected(rest), 1e-4), "{scale}");
        }
    }
}

#[test]
fn a_scaled_or_mirrored_rig_keeps_its_volume() {
    for scale in [Vec3::splat(0.01), Vec3::new(-2.0, 2.0, 2.0)] {
        let root = Affine3A::from_scale(scale);
        let object = [root * twisted(0.0, 1.0), root * twisted(170.0, 1.0)];
        assert_moves(&ring(), Skinning::DualQuaternion, &object, like(root * twisted(85.0, 1.0)));
    }
}

#[test]
fn bones_that_agree_give_their_matrix_even_when_sheared_or_flat() {
    for scale in [Vec3::new(1.0, 3.0, 0.2), Vec3::new(1.0, 0.0, 1.0), Vec3::ZERO] {
        let both = Affine3A::from_rotation_z(0.4) * Affine3A::from_scale(scale) * twisted(30.0, 1.0);
        for method in METHODS {
            assert_moves(&ring(), method, &[both, both], like(both));
        }
    }
}

#[test]
fn a_thousand_bones_each_move_their_own_vertex() {
    let bones = (0..1000).map(|node| Bone { node: NodeIndex(node), inverse_bind: Matrix::IDENTITY }).collect();
    let skin = Skin::weighted(bones, (0..1000).map(|bone| [Influence { bone, weight: 1.0 }])).unwrap();
    let points: Vec<Vec3> = (0..1000).map(|x| Vec3::X * x as f32).collect();
    let object: Vec<_> = points.iter().map(|point| Affine3A::from_translation(Vec3::Y * point.x)).collect();
    let mesh = Mesh::new("row", Geometry::new(points, Vec::new()), skin).unwrap();
    for method in METHODS {
        assert_moves(&mesh, method, &object, |rest| rest.with_y(rest.x));
    }
}

#[test]
fn a_translation_is_half_of_itself_in_the_dual_part() {
    let moved = Affine3A::from_translation(Vec3::new(2.0, 4.0, 6.0));
    let bone = Bone { node: NodeIndex(0), inverse_bind: Matrix::IDENTITY }.dual(&[moved.into()]);
    assert_eq!(bone, DualBone { real: [0.0, 0.0, 0.0, 1.0], dual: [1.0, 2.0, 3.0, 0.0], stretch: Matrix::IDENTITY });
}

#[test]
fn wrong_sizes_are_refused() {
    let skin = |nodes, vertices| {
        ring().skin_vertices(Skinning::Linear, &vec![Matrix::IDENTITY; nodes], &mut vec![Vec3::ZERO; vertices])
    };
    assert!(skin(1, 12).unwrap_err().to_string().contains("no node 1"));
    assert!(skin(2, 11).unwrap_err().to_string().contains("should be 12"));
}
