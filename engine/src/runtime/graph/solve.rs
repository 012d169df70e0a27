//! Runs the active nodes that change a pose after forward kinematics.

use glam::{Quat, Vec3};

use super::compiled::{Graph, Input, Kind, Solver};
use super::feet::{Ground, Placement};
use super::instance::Instance;
use super::program::samples;
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::portable::{self, swing};
use crate::runtime::ik::{LegChain, move_node};
use crate::runtime::pipeline::PoseMut;

/// The sine of a bend that shows which way a limb points now.
const BENT: f32 = 0.05;

pub(super) fn run(
    graph: &Graph,
    instance: &mut Instance,
    pose: &mut PoseMut<'_>,
    ground: &dyn Fn(Vec3) -> Option<Ground>,
) -> Result<(), Error> {
    let (up, (moved, dt)) = (graph.up.as_vec3(), std::mem::take(&mut instance.header.unplaced));
    for &node in &graph.solvers {
        let Kind::Solver { weight, solver, .. } = &graph.nodes[node].kind else { continue };
        let weight = weight.weight(&instance.parameters) * graph.weight_of(instance, node).min(1.0);
        let point = |target: [Input; 3]| Vec3::from(target.map(|input| input.get(&instance.parameters)));
        match **solver {
            Solver::Feet { ref legs, first, .. } if weight <= 0.0 => {
                instance.feet[first..][..legs.len()].fill(Default::default())
            }
            _ if weight <= 0.0 => {}
            Solver::Feet { pelvis, ref legs, first } => {
                // A foot is planted as far as the clips that move the root agree that it is.
                let program = &instance.operations[..instance.header.length as usize];
                let contact = |name: &str| {
                    let value = |slot: u32, seconds| {
                        graph.slots[slot as usize].annotations.curve(name).map_or(0.0, |curve| curve.value_at(seconds))
                    };
                    samples(program).map(|sample| sample.root_weight * value(sample.slot, sample.seconds)).sum()
                };
                let placement = Placement { up, weight, moved, dt: dt as f32, ground, contact: &contact };
                placement.run(pose, pelvis, legs, &mut instance.feet[first..][..legs.len()])?;
            }
            Solver::LookAt { ref joints, forward, up: top, target } => {
                look_at(pose, joints, [forward, top, up], point(target), weight)?
            }
            Solver::Reach { chain, target } => reach(pose, chain, point(target), weight)?,
        }
    }
    Ok(())
}

fn reach(pose: &mut PoseMut<'_>, mut chain: LegChain, target: Vec3, weight: f32) -> Result<(), Error> {
    if let Some(bend) = chain.bend(pose.object(), BENT) {
        chain.knee_forward = pose.object()[chain.hip.get()].to_affine().matrix3.inverse() * bend;
    }
    let [_, _, end] = chain.positions(pose.object());
    chain.place(pose, end.lerp(target, weight), Quat::IDENTITY)
}

/// Each joint takes an equal share of a turn about `up` and of a nod, so that a head which looks round stays level.
fn look_at(
    pose: &mut PoseMut<'_>,
    joints: &[NodeIndex],
    [forward, top, up]: [Vec3; 3],
    target: Vec3,
    weight: f32,
) -> Result<(), Error> {
    let Some(&last) = joints.last() else { return Ok(()) };
    for (done, &joint) in joints.iter().enumerate() {
        let frame = pose.object()[last.get()].to_affine();
        let [ahead, top, wanted] =
            [frame.transform_vector3(forward), frame.transform_vector3(top), target - Vec3::from(frame.translation)];
        let share = weight / (joints.len() as f32 - done as f32 * weight);
        let about = |axis: Vec3, from: Vec3, to: Vec3, share: f32| {
            let [from, to] = [from, to].map(|way| way.normalize_or_zero().reject_from_normalized(axis));
            // Near the axis the angle is unsteady, so it fades out.
            let steady = (10.0 * from.length().min(to.length())).min(1.0);
            let radians = portable::atan2f(from.cross(to).dot(axis), from.dot(to)) * share * steady;
            portable::about_axis(axis.as_dvec3(), radians.into()).as_quat()
        };
        let whole_yaw = about(up, ahead, wanted, 1.0);
        let nod = swing(ahead, whole_yaw.conjugate() * wanted, share);
        let roll = about(ahead.normalize_or_zero(), top, up, share);
        let turn = about(up, ahead, wanted, share) * nod * roll;
        move_node(pose, joint, if turn.is_finite() { turn.normalize() } else { Quat::IDENTITY }, Vec3::ZERO)?;
    }
    Ok(())
}
