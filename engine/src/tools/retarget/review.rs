//! Checks a retargeted clip, and the match that made it.

use super::body::Body;
use super::clip::{check_map, is_same_skeleton, is_same_tree};
use super::doubt::{Doubt, Role};
use super::label::Label;
use super::limb::{Limb, Limbs};
use super::retarget_rig::RetargetRig;
use super::transfer::Transfer;
use super::{JointMap, ground};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{ClipIndex, NodeIndex};

/// The heights over the floor that pass, as a fraction of the target's size. An ankle with no mesh is well above its sole.
const ON_THE_GROUND: std::ops::Range<f32> = -0.06..0.1;

/// What a user should be told about a retargeted clip.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Review {
    /// Empty if nothing looks wrong.
    pub doubts: Vec<Doubt>,
    /// The map's [unmatched targets](JointMap::unmatched_targets), but for the twist bones and IK bones
    /// that follow their limbs.
    pub undriven: Vec<NodeIndex>,
}

/// Checks `added`, the clip that [`add_clip`](super::add_clip) made of `source`'s `clip` through `map`.
///
/// Fails if either clip is missing, or if `map` is for other skeletons.
pub fn review(
    target: &Character,
    added: ClipIndex,
    source: &Character,
    clip: ClipIndex,
    map: &JointMap,
) -> Result<Review, Error> {
    check_map(source, target, map)?;
    source.clips.get(clip).and(target.clips.get(added))?;
    if is_same_skeleton(source, target, map) {
        return Ok(Review::default());
    }
    let transfer = Transfer::new(source, target, map, false);
    let mut follows = vec![false; map.target().node_count()];
    let twists = transfer.followers.twists.iter().map(|twist| &twist.node);
    twists.chain(&transfer.followers.pinned).for_each(|node| follows[node.get()] = true);
    let mut undriven = map.unmatched_targets();
    undriven.retain(|node| !follows[node.get()]);

    let mut doubts = Vec::new();
    // One rig at two sizes needs no anatomy to be right.
    if !(is_same_tree(map)
        && map.pairs().all(|(node, driver)| map.target()[node].name() == map.source()[driver].name()))
    {
        doubts.extend(of_bodies(&transfer, undriven.len() > map.pairs().count()));
        doubts.extend(of_limbs(map, transfer.limbs));
        // A table outranks the sides that names suggest.
        doubts.extend(crossed(map).filter(|_| source.humanoid.is_empty() && target.humanoid.is_empty()));
    }
    let gap = ground::gap([(source, clip), (target, added)])?;
    doubts.extend(gap.filter(|gap| !ON_THE_GROUND.contains(gap)).map(Doubt::OffTheGround));
    Ok(Review { doubts, undriven })
}

fn of_bodies(transfer: &Transfer<'_>, is_sparse: bool) -> Option<Doubt> {
    let role = |is_source| if is_source { Role::Source } else { Role::Target };
    match transfer.limbs.map(|limbs| Body::of(limbs).is_some()) {
        [false, false] => is_sparse.then_some(Doubt::FewJoints),
        [true, true] => {
            let [source, target] = [&transfer.source, &transfer.target].map(is_four_legged);
            (source != target).then_some(Doubt::FourLegged(role(source)))
        }
        [_, target] => Some(Doubt::NoLegs(role(target))),
    }
}

/// Whether the trunk is level at rest, while the arms and the legs all point down.
fn is_four_legged(rig: &RetargetRig<'_>) -> bool {
    let (posture, up) = (&rig.reference, rig.stage.y_axis);
    let Some((body, shoulders)) = rig.body.and_then(|body| Some((body, body.shoulders()?))) else { return false };
    let trunk = (posture.midpoint(shoulders) - posture.midpoint(body.hip_joints())).normalize_or_zero();
    trunk.dot(up).abs() < 0.5 && body.limbs().all(|limb| limb.span(posture).normalize_or_zero().dot(up) < -0.7)
}

fn of_limbs(map: &JointMap, [sources, targets]: [Limbs; 2]) -> Vec<Doubt> {
    let names = |hierarchy: &Hierarchy, limbs: Limbs, is: &dyn Fn(&Limb) -> bool| {
        let limbs = limbs.into_iter().flatten().filter(is);
        Some(limbs.map(|limb| hierarchy[limb.upper].name().to_owned()).collect::<Vec<_>>()).filter(|n| !n.is_empty())
    };
    let by_shape = [(Role::Source, map.source(), sources), (Role::Target, map.target(), targets)].map(
        |(role, hierarchy, limbs)| Some(Doubt::LimbsByShape(role, names(hierarchy, limbs, &|limb| limb.is_by_shape)?)),
    );
    let undriven = names(map.target(), targets, &|limb| map.source_of(limb.upper).is_none());
    by_shape.into_iter().chain([undriven.map(Doubt::LimbsUndriven)]).flatten().collect()
}

fn crossed(map: &JointMap) -> Option<Doubt> {
    let mut names = map.pairs().map(|(node, driver)| [map.target()[node].name(), map.source()[driver].name()]);
    let differ = |names: &[&str; 2]| matches!(names.map(|name| Label::new(name).side), [Some(a), Some(b)] if a != b);
    names.find(differ).map(|[name, _]| Doubt::SidesCrossed(name.to_owned()))
}
