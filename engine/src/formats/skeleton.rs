//! Skeleton JSON: one object keyed by joint name, with absolute positions and children by name.

use std::collections::HashMap;

use glam::DVec3;
use serde::Deserialize;

use super::error::Fault;
use super::json;
use super::reading::Reading;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::PoseIndex;
use crate::model::pose::{EulerOrder, PosePool, SpatialPose};

#[derive(Deserialize)]
#[serde(expecting = "a joint with `pos` and `children`")]
struct Joint {
    pos: [f64; 3],
    children: Option<Vec<String>>,
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let joints = json::parse_members::<Joint>(text)?;
    let names = || joints.iter().map(|(name, _)| name.as_str());
    // Joints that share a name are taken as children in the order written.
    let mut unclaimed = HashMap::<&str, Vec<usize>>::new();
    for (index, name) in names().enumerate().rev() {
        unclaimed.entry(name).or_default().push(index);
    }
    let mut parents = vec![None; joints.len()];
    for (parent, (name, joint)) in joints.iter().enumerate() {
        for child in joint.children.iter().flatten() {
            let wrong = |cause: String| Fault::new(format!("in the children of {name:?}: {cause}"));
            let namesakes = unclaimed.get_mut(child.as_str());
            let namesakes = namesakes.ok_or_else(|| wrong(Error::unknown_name("joint", child, names()).to_string()))?;
            parents[namesakes.pop().ok_or_else(|| wrong(format!("{child:?} already has a parent")))?] = Some(parent);
        }
    }
    let position = |joint: usize| DVec3::from(joints[joint].1.pos);
    let offset = |joint: usize| position(joint) - parents[joint].map_or(DVec3::ZERO, position);
    let pool = pool_at_rest(names().enumerate().map(|(joint, name)| (name, parents[joint], offset(joint))))?;
    Ok(Character::new(reading.stem(), pool))
}

/// A pose pool for a skeleton with no rest rotations. Each joint is a name, a parent and an offset from that parent.
pub(super) fn pool_at_rest<'a>(
    joints: impl Iterator<Item = (&'a str, Option<usize>, DVec3)> + Clone,
) -> Result<PosePool, Fault> {
    let hierarchy = Hierarchy::new(joints.clone().map(|(name, parent, _)| (name, parent)))?;
    let nodes = hierarchy.source_order().to_vec();
    let mut pool = PosePool::new(hierarchy, EulerOrder::default());
    for ((name, _, offset), node) in joints.zip(nodes) {
        let rest = SpatialPose { translation: offset.as_vec3(), ..SpatialPose::IDENTITY };
        pool.set(PoseIndex::BASE, node, rest).map_err(|error| Fault::new(format!("the joint {name:?}: {error}")))?;
    }
    Ok(pool)
}
