//! The Pull tool: moves a hand or a foot by IK on its limb.

use glam::Vec3;
use sinew_engine::ik::{Chain, Goal, Solver};
use sinew_engine::{Character, Error, HierarchyState, KeySample, Matrix, NodeIndex, PoseIndex};

/// The cosine of a bend so slight that it does not show which way the joint goes.
const STRAIGHT: f32 = 0.97;

/// Moves `node`, which is not a root, by `by` in model space.
pub(super) fn pull(character: &Character, pose: &mut HierarchyState, node: NodeIndex, by: Vec3) -> Result<(), Error> {
    let (hierarchy, pool) = (character.pool.hierarchy(), &character.pool);
    let place = |object: &[Matrix], node: NodeIndex| object[node.get()].translation();
    let at = |node| place(pose.object(), node);
    // From the end up, without the twist bones.
    let mut limb: Vec<_> = Chain::of_leaf(hierarchy, node).iter().flat_map(Chain::joints).chain([node]).collect();
    limb.reverse();

    // The two longest bones are solved; a clavicle above them or toes below do not turn.
    let shorter_bone =
        |&&[end, middle, start]: &&[NodeIndex; 3]| at(end).distance(at(middle)).min(at(middle).distance(at(start)));
    let longest = limb.array_windows().max_by(|a, b| shorter_bone(a).total_cmp(&shorter_bone(b)));
    let (start, end, solver) = match longest {
        Some(&[end, middle, start]) => {
            let is_straight =
                (at(middle) - at(start)).normalize_or_zero().dot((at(end) - at(middle)).normalize_or_zero()) > STRAIGHT;
            let mut rest = pose.clone();
            rest.update(pool, KeySample::pose(PoseIndex::BASE))?;
            let (up, forward) = (character.space.up.value().vector(), character.space.forward.value().vector());
            // A knee goes forward and an elbow back. A leg is the limb that ends near the bottom.
            let heights = rest.object().iter().map(|matrix| matrix.translation().dot(up));
            let [low, high] = [f32::min, f32::max].map(|pick| heights.clone().reduce(pick).unwrap_or(0.0));
            let is_leg = place(rest.object(), end).dot(up) < low + 0.25 * (high - low);
            let turn = pose.object()[start.get()].to_affine() * rest.object()[start.get()].to_affine().inverse();
            let toward = turn.transform_vector3(if is_leg { forward } else { -forward });
            let pole = at(middle) + toward * 4.0 * at(start).distance(at(end));
            (start, end, Solver::TwoBone { pole: (is_straight && pole.is_finite()).then_some(pole) })
        }
        None => (limb.get(1).copied().or(hierarchy[node].parent()).unwrap_or(node), node, Solver::Fabrik),
    };
    let goal = Goal::new(at(end) + by);
    Chain::between(hierarchy, start, end)?.solve(pose, pool, solver, &goal)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use sinew_engine::{EulerOrder, Hierarchy, PosePool, rig};

    use super::*;

    #[test]
    fn a_pulled_leg_bends_at_the_knee_and_not_at_its_twist_bones() {
        let mut leg = Character::new("leg", PosePool::new(Hierarchy::new([("root", None)]).unwrap(), EulerOrder::Zyx));
        for (name, parent, y) in [
            ("tail", "root", 1.0),
            ("thigh", "root", 0.8),
            ("thigh_twist", "thigh", 0.6),
            ("shin", "thigh_twist", 0.4),
            ("shin_twist", "shin", 0.2),
            ("foot", "shin", 0.0),
        ] {
            let parent = leg.hierarchy().find(parent).ok();
            rig::add(&mut leg, name, parent, Vec3::Y * y).unwrap();
        }
        let (mut pose, node) =
            (leg.state_at(KeySample::pose(PoseIndex::BASE)).unwrap(), |name| leg.hierarchy().find(name).unwrap());
        pull(&leg, &mut pose, node("foot"), Vec3::Y * 0.32).unwrap();
        for (name, place) in [("thigh_twist", [0.0, 0.68, 0.16]), ("shin", [0.0, 0.56, 0.32])] {
            assert!(pose.object()[node(name).get()].translation().abs_diff_eq(place.into(), 1e-4), "{name}");
        }
    }
}
