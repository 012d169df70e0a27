//! The pipeline again, one node at a time in f64, sharing no code with the kernels.

use sinew_engine::glam::{DMat4, DQuat, DVec3};
use sinew_engine::{Matrix, NodeIndex, PoseIndex, PosePool, SpatialPose, Trs};

#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Pose {
    pub const IDENTITY: Self = Self { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE };

    /// Multiplies one turn for each letter of the order's name.
    pub fn of(pose: SpatialPose) -> Self {
        let turn = |letter: u8| {
            let axis = usize::from(letter - b'X');
            DQuat::from_axis_angle(DVec3::AXES[axis], f64::from(pose.orientation[axis]).to_radians())
        };
        let rotation = pose.order.to_string().bytes().map(turn).product();
        Self { translation: pose.translation.as_dvec3(), rotation, scale: pose.scale.as_dvec3() }
    }

    pub fn mix(self, other: Self, t: f64) -> Self {
        let arc = self.rotation.conjugate() * other.rotation;
        Self {
            translation: self.translation.lerp(other.translation, t),
            rotation: self.rotation * power(arc, t),
            scale: self.scale.lerp(other.scale, t),
        }
    }

    /// As [`mix`](Self::mix), along the chord.
    pub fn nlerp(self, other: Self, t: f64) -> Self {
        let near = other.rotation * self.rotation.dot(other.rotation).signum();
        Self { rotation: (self.rotation * (1.0 - t) + near * t).normalize(), ..self.mix(other, t) }
    }

    pub fn then(self, delta: Self) -> Self {
        Self {
            translation: self.translation + delta.translation,
            rotation: self.rotation * delta.rotation,
            scale: self.scale * delta.scale,
        }
    }

    pub fn matrix(self) -> DMat4 {
        DMat4::from_translation(self.translation) * DMat4::from_quat(self.rotation) * DMat4::from_scale(self.scale)
    }

    #[track_caller]
    pub fn assert_is(self, found: Trs, tolerance: f64) {
        let arc = self.rotation.conjugate() * found.rotation.as_dquat();
        let off = (2.0 * arc.xyz().length())
            .max(self.translation.distance(found.translation.as_dvec3()))
            .max(self.scale.distance(found.scale.as_dvec3()));
        assert!(off <= tolerance && found.to_affine().is_finite(), "off by {off}: {found:?} should be {self:?}");
    }
}

/// A share of a rotation, along its shortest arc.
pub fn power(rotation: DQuat, t: f64) -> DQuat {
    let short = if rotation.w < 0.0 { -rotation } else { rotation };
    let angle = 2.0 * short.xyz().length().atan2(short.w);
    DQuat::from_scaled_axis(short.xyz().normalize_or_zero() * angle * t)
}

pub fn nodes(pool: &PosePool) -> impl Iterator<Item = NodeIndex> + use<> {
    (0..pool.node_count() as u32).map(NodeIndex)
}

pub fn key(pool: &PosePool, pose: PoseIndex) -> Vec<Pose> {
    let of = |node| if pose == PoseIndex::BASE { Pose::IDENTITY } else { Pose::of(pool.get(pose, node)) };
    nodes(pool).map(of).collect()
}

pub fn between(pool: &PosePool, from: PoseIndex, to: PoseIndex, t: f64) -> Vec<Pose> {
    key(pool, from).into_iter().zip(key(pool, to)).map(|(from, to)| from.mix(to, t)).collect()
}

pub fn object(pool: &PosePool, sample: &[Pose]) -> Vec<DMat4> {
    let mut object: Vec<DMat4> = Vec::new();
    for (node, &delta) in pool.hierarchy().nodes().iter().zip(sample) {
        let local = Pose::of(pool.get(PoseIndex::BASE, node.index())).then(delta).matrix();
        object.push(node.parent().map_or(local, |parent| object[parent.get()] * local));
    }
    object
}

pub fn widen(matrices: &[Matrix]) -> Vec<DMat4> {
    matrices.iter().map(|matrix| matrix.to_mat4().as_dmat4()).collect()
}

/// The tolerance is relative to the largest number expected.
#[track_caller]
pub fn assert_matrices(expected: &[DMat4], found: &[Matrix], tolerance: f64) {
    assert_eq!(expected.len(), found.len());
    let size = expected.iter().flat_map(DMat4::to_cols_array).fold(1.0, |size, value| value.abs().max(size));
    for (node, (expected, found)) in expected.iter().zip(widen(found)).enumerate() {
        assert!(expected.abs_diff_eq(found, tolerance * size), "node {node}: {found} should be {expected}");
    }
}
