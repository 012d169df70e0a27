//! The default SMPL skeleton, for motion files, which have none.

use glam::DVec3;

use crate::formats::error::Fault;
use crate::formats::skeleton::pool_at_rest;
use crate::model::pose::PosePool;

/// SMPL's names and hierarchy, with the approximate proportions of a person 1.7 m tall. Left is -x.
const JOINTS: [(&str, Option<usize>, [f64; 3]); 24] = [
    ("pelvis", None, [0.0, 0.0, 0.94]),
    ("left_hip", Some(0), [-0.09, 0.0, -0.07]),
    ("right_hip", Some(0), [0.09, 0.0, -0.07]),
    ("spine1", Some(0), [0.0, 0.0, 0.11]),
    ("left_knee", Some(1), [0.0, 0.0, -0.39]),
    ("right_knee", Some(2), [0.0, 0.0, -0.39]),
    ("spine2", Some(3), [0.0, 0.0, 0.13]),
    ("left_ankle", Some(4), [0.0, 0.0, -0.4]),
    ("right_ankle", Some(5), [0.0, 0.0, -0.4]),
    ("spine3", Some(6), [0.0, 0.0, 0.08]),
    ("left_foot", Some(7), [0.0, 0.13, -0.06]),
    ("right_foot", Some(8), [0.0, 0.13, -0.06]),
    ("neck", Some(9), [0.0, 0.0, 0.2]),
    ("left_collar", Some(9), [-0.07, 0.0, 0.12]),
    ("right_collar", Some(9), [0.07, 0.0, 0.12]),
    ("head", Some(12), [0.0, 0.0, 0.09]),
    ("left_shoulder", Some(13), [-0.11, 0.0, 0.02]),
    ("right_shoulder", Some(14), [0.11, 0.0, 0.02]),
    ("left_elbow", Some(16), [-0.27, 0.0, 0.0]),
    ("right_elbow", Some(17), [0.27, 0.0, 0.0]),
    ("left_wrist", Some(18), [-0.25, 0.0, 0.0]),
    ("right_wrist", Some(19), [0.25, 0.0, 0.0]),
    ("left_hand", Some(20), [-0.08, 0.0, 0.0]),
    ("right_hand", Some(21), [0.08, 0.0, 0.0]),
];

pub(super) fn pool() -> Result<PosePool, Fault> {
    pool_at_rest(JOINTS.into_iter().map(|(name, parent, offset)| (name, parent, DVec3::from(offset))))
}
