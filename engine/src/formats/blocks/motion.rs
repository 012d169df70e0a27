//! `*.motion.json`.

use glam::{DMat3, Quat, Vec3};
use serde::Deserialize;

use crate::formats::error::Fault;
use crate::formats::json;
use crate::formats::reading::Reading;
use crate::model::character::Character;
use crate::model::error::{Error, check_not_negative, check_size};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::{Channels, PosePool, SpatialPose};
use crate::model::time::{ClipKind, Interpolation, Key};

/// The allowed deviation from orthonormality: well above the error of rounding to two decimals.
const MATRIX_TOLERANCE: f64 = 0.05;

#[derive(Deserialize)]
#[serde(expecting = "an object with `joint_order` and `keyframes`")]
struct Motion {
    name: Option<String>,
    joint_order: Vec<String>,
    duration_sec: Option<f64>,
    keyframes: Vec<Keyframe>,
}

#[derive(Deserialize)]
struct Keyframe {
    time_sec: f64,
    #[serde(default)]
    root_offset: [f32; 3],
    local_rotation_matrices: Vec<[[f64; 3]; 3]>,
}

pub(in crate::formats) fn read_motion(text: &str, reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let mut motion: Motion = json::parse(text)?;
    let mut pool = super::smpl::pool()?;
    let nodes = nodes(&motion.joint_order, pool.hierarchy(), reading)?;
    if !motion.keyframes.is_sorted_by_key(|keyframe| keyframe.time_sec) {
        reading.warn("the keyframes were not in order of time, and were sorted");
        motion.keyframes.sort_by(|a, b| a.time_sec.total_cmp(&b.time_sec));
    }
    for keyframe in &motion.keyframes {
        let wrong = |error| Fault::new(format!("the keyframe at {} s: {error}", keyframe.time_sec));
        keyframe.add_to(&mut pool, &nodes).map_err(wrong)?;
    }
    let keys = motion.keys(reading)?;
    let name = motion.name.unwrap_or_else(|| reading.stem());
    let mut character = Character::new(&name, pool);
    character.space = super::SPACE;
    character.clips.add(&name, ClipKind::Sampled, keys)?;
    Ok(character)
}

/// The node that each of a keyframe's rotation matrices applies to, if any.
fn nodes(names: &[String], smpl: &Hierarchy, reading: &mut Reading<'_>) -> Result<Vec<Option<NodeIndex>>, Fault> {
    let mut unclaimed = smpl.nodes().to_vec();
    let mut claim = |name: &String| {
        let found = unclaimed.iter().position(|node| node.name().eq_ignore_ascii_case(name))?;
        Some(unclaimed.swap_remove(found).index())
    };
    let nodes: Vec<_> = names.iter().map(&mut claim).collect();
    if nodes.iter().all(Option::is_none) {
        return Err(Fault::new("`joint_order` names none of SMPL's 24 joints, such as \"pelvis\" and \"left_hip\""));
    }
    if let Some(first) = nodes.iter().position(Option::is_none) {
        let (count, name) = (nodes.iter().filter(|node| node.is_none()).count(), &names[first]);
        reading
            .warn(format!("joints that are repeated or not SMPL's were left out: {count}, the first being {name:?}"));
    }
    Ok(nodes)
}

impl Motion {
    /// A key for each keyframe, plus helper keys that hold the first pose from 0 and the last until `duration_sec`.
    fn keys(&self, reading: &mut Reading<'_>) -> Result<Vec<Key>, Fault> {
        let (Some(first), Some(last)) = (self.keyframes.first(), self.keyframes.last()) else {
            return Err(Fault::new("`keyframes` is empty"));
        };
        let (start, end) = (first.time_sec, last.time_sec);
        let duration = self.duration_sec.unwrap_or(end);
        if duration < end - 1e-3 {
            reading.warn(format!("`duration_sec` is {duration}, but the last key is at {end} s; the keys were used"));
        }
        let key = |keyframe: usize, seconds| Key::new(PoseIndex::at(keyframe + 1), seconds, Interpolation::Linear);
        let mut keys = Vec::from_iter((start > 0.0).then(|| Key { helper: true, ..key(0, start) }));
        for (index, keyframe) in self.keyframes.iter().enumerate() {
            let until = self.keyframes.get(index + 1).map_or(duration.max(end), |next| next.time_sec);
            keys.push(key(index, until - keyframe.time_sec));
        }
        keys.extend((duration > end).then(|| Key { helper: true, ..key(self.keyframes.len() - 1, 0.0) }));
        Ok(keys)
    }
}

impl Keyframe {
    fn add_to(&self, pool: &mut PosePool, nodes: &[Option<NodeIndex>]) -> Result<(), Error> {
        const ROOT: NodeIndex = NodeIndex(0);
        check_not_negative("`time_sec`", self.time_sec)?;
        check_size("the number of matrices", nodes.len(), self.local_rotation_matrices.len())?;
        let pose = pool.add_poses(1)?;
        for (node, rows) in nodes.iter().zip(&self.local_rotation_matrices) {
            let Some(node) = *node else { continue };
            let before = pool.get(PoseIndex(pose.0 - 1), node);
            let orientation = before.order.to_angles_near(rotation(rows)?, before.orientation);
            pool.set(pose, node, SpatialPose { orientation, order: before.order, ..SpatialPose::IDENTITY })?;
            pool.add_channels(node, Channels::ROTATION)?;
        }
        pool.add_channels(ROOT, Channels::TRANSLATION)?;
        pool.set(pose, ROOT, SpatialPose { translation: Vec3::from(self.root_offset), ..pool.get(pose, ROOT) })
    }
}

fn rotation(rows: &[[f64; 3]; 3]) -> Result<Quat, Error> {
    let transposed = DMat3::from_cols_array_2d(rows);
    let matrix = transposed.transpose();
    if !((matrix * transposed).abs_diff_eq(DMat3::IDENTITY, MATRIX_TOLERANCE) && matrix.determinant() > 0.0) {
        return Err(Error::invalid("each matrix", "a rotation", rows));
    }
    Ok(glam::DQuat::from_mat3(&matrix).normalize().as_quat())
}
