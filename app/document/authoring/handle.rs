//! The manipulator in the viewport: where it is, and what dragging it does.

use glam::{Affine3A, Vec3};
use sinew_engine::{HierarchyState, NodeIndex, rig};

use super::{IkAction, Posing, ik, rigging};
use crate::document::{Instance, Mode, RigClick, Scene, Surface, Tool, Tools, Workspace};

#[derive(Clone, Copy, Debug)]
pub struct Handle {
    /// In the world.
    pub origin: Vec3,
    /// Of unit length, in the world.
    pub axes: [Vec3; 3],
    pub tool: Tool,
}

/// The pointer's total movement since the drag began.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drag {
    /// In the world.
    Move(Vec3),
    /// Radians about an axis of the world. It may be more than a half turn.
    Turn(Vec3, f32),
    /// Factors along the joint's own axes.
    Scale(Vec3),
}

/// The state when the drag began. Each update starts again from it, so that no error accumulates.
pub(in crate::document) struct Grab {
    pose: HierarchyState,
    /// The handle's origin in model space.
    origin: Vec3,
}

impl Handle {
    /// The handle of an instance's selected node or IK target, if the mode shows one.
    pub(in crate::document) fn of(instance: &Instance, node: NodeIndex, mode: &Mode, surface: Surface) -> Option<Self> {
        let axes_of = |frame: Affine3A| Vec3::AXES.map(|axis| frame.transform_vector3(axis).normalize_or(axis));
        let plain = Self { origin: instance.position(node), axes: axes_of(instance.placement), tool: Tool::Move };
        let Tools { tool, local_axes, rig_click, .. } = mode.tools;
        match mode.workspace {
            Workspace::Inspect | Workspace::Export | Workspace::Graph => None,
            Workspace::Rig if mode.is_painting() => None,
            Workspace::Rig => (surface != Surface::BoneLocal && rig_click == RigClick::Select).then_some(plain),
            Workspace::Ik => {
                Some(Self { origin: instance.placement.transform_point3(instance.chains.last()?.target), ..plain })
            }
            Workspace::Animate => {
                // Scaling is only possible along the joint's own axes.
                let is_local = tool == Tool::Scale || (local_axes && tool != Tool::Pull);
                let axes = if is_local { axes_of(instance.world(node)) } else { plain.axes };
                (!instance.is_playing()).then_some(Self { axes, tool, ..plain })
            }
        }
    }
}

pub(in crate::document) fn drag(
    drag: Drag,
    handle: Handle,
    scene: &mut Scene,
    mode: &mut Mode,
    fps: f64,
) -> anyhow::Result<()> {
    if mode.grab.is_none() && mode.workspace == Workspace::Animate {
        super::posing::start_on_a_frame(scene, fps)?;
    }
    let (instance, node) = (scene.selected(), scene.node());
    let to_model = instance.placement.inverse();
    let start = || Grab { pose: instance.pose.clone(), origin: to_model.transform_point3(handle.origin) };
    let grab = mode.grab.get_or_insert_with(start);
    let drag = match drag {
        Drag::Move(by) => Drag::Move(to_model.transform_vector3(by)),
        Drag::Turn(axis, radians) => Drag::Turn(to_model.transform_vector3(axis), radians),
        Drag::Scale(_) => drag,
    };
    match (mode.workspace, drag) {
        (Workspace::Ik, Drag::Move(by)) => {
            ik::apply(IkAction::Target(grab.origin + by), &mut scene.stage[scene.selection.instance()], &scene.assets)
        }
        (Workspace::Rig, Drag::Move(by)) => {
            let children = if mode.tools.children_follow { rig::Children::Follow } else { rig::Children::Stay };
            rigging::edit(scene, "joint move", |character| rig::move_to(character, node, grab.origin + by, children))
        }
        _ => Posing { scene, tools: mode.tools, fps }.drag(grab.pose.clone(), drag),
    }
}
