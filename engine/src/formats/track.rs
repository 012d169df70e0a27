//! Keyframe tracks: one property of one node over time, with its own key times.

use std::rc::Rc;

use glam::{Affine3A, Quat, Vec4};

use crate::model::index::NodeIndex;
use crate::model::pose::{Channels, Trs};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Property {
    Translation,
    Rotation,
    Scale,
}

impl Property {
    pub const ALL: [Self; 3] = [Self::Translation, Self::Rotation, Self::Scale];

    pub fn channels(self) -> Channels {
        match self {
            Self::Translation => Channels::TRANSLATION,
            Self::Rotation => Channels::ROTATION,
            Self::Scale => Channels::SCALE,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Curve {
    Step,
    Linear,
    /// Hermite. Each key has three values: in-tangent, value and out-tangent.
    Cubic,
}

/// Which side of a discontinuity to evaluate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Before,
    After,
}

#[derive(Clone)]
pub(super) struct KeyframeTrack {
    pub node: NodeIndex,
    pub property: Property,
    pub curve: Curve,
    /// Seconds: at least one, finite and in order. A repeated time is a discontinuity.
    pub times: Rc<[f64]>,
    /// Local values, not deltas. A quaternion need not be of unit length.
    pub values: Rc<[Vec4]>,
}

impl KeyframeTrack {
    /// Sets this track's property of `pose`. Outside its keys, a track holds the nearest one.
    pub fn apply(&self, time: f64, side: Side, pose: &mut Trs) {
        let value = self.value(time, side);
        match self.property {
            Property::Translation => pose.translation = value.truncate(),
            Property::Rotation => pose.rotation = rotation(value),
            Property::Scale => pose.scale = value.truncate(),
        }
    }

    pub fn jumps_at(&self, time: f64) -> bool {
        self.value(time, Side::Before) != self.value(time, Side::After)
    }

    fn value(&self, time: f64, side: Side) -> Vec4 {
        let key = |index: usize| self.values[if self.curve == Curve::Cubic { 3 * index + 1 } else { index }];
        let next = self.times.partition_point(|&key| key < time || (key == time && side == Side::After));
        let Some(last) = next.checked_sub(1) else { return key(0) };
        if next == self.times.len() || self.curve == Curve::Step || time == self.times[last] {
            return key(last);
        }
        if time == self.times[next] {
            return key(next);
        }
        let span = self.times[next] - self.times[last];
        let (from, to, t) = (key(last).as_dvec4(), key(next).as_dvec4(), (time - self.times[last]) / span);
        match (self.curve, self.property) {
            (Curve::Cubic, _) => {
                let [leaving, arriving] = [3 * last + 2, 3 * next].map(|index| self.values[index].as_dvec4() * span);
                let ease = t * t * (3.0 - 2.0 * t);
                (from + (to - from) * ease + (leaving * (t - 1.0) + arriving * t) * t * (t - 1.0)).as_vec4()
            }
            (_, Property::Rotation) => {
                rotation(key(last)).as_dquat().slerp(rotation(key(next)).as_dquat(), t).as_quat().into()
            }
            _ => (from + (to - from) * t).as_vec4(),
        }
    }
}

/// Normalizes to a quaternion. All zeros, which some exporters write for no rotation, gives the identity.
pub(super) fn rotation(value: Vec4) -> Quat {
    value.as_dvec4().try_normalize().map_or(Quat::IDENTITY, |unit| Quat::from_vec4(unit.as_vec4()))
}

/// Decomposes a matrix into TRS, and says whether that was lossless (no shear).
pub(super) fn decompose(matrix: Affine3A) -> (Trs, bool) {
    let pose = Trs::from_affine(matrix);
    (pose, pose.to_affine().abs_diff_eq(matrix, 1e-3 * pose.scale.abs().max_element()))
}
