//! The handle in the viewport: where it is, and what dragging it does.

use glam::{Affine3A, Vec3};
use sinew_engine::{HierarchyState, rig};

use super::ReachAction;
use crate::document::{RigClick, Surface, Tool, Workbench, Workspace};

#[derive(Clone, Copy, Debug)]
pub struct Handle {
    /// In the world.
    pub origin: Vec3,
    /// Of unit length, in the world.
    pub axes: [Vec3; 3],
    pub tool: Tool,
}

/// All that the pointer has done since it took hold of the handle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drag {
    /// In the world.
    Move(Vec3),
    /// Radians about an axis of the world. It may be more than a half turn.
    Turn(Vec3, f32),
    /// Factors along the joint's own axes.
    Scale(Vec3),
}

/// How things were when the handle was taken. Each drag starts again from here, so no error builds up.
pub(in crate::document) struct Grab {
    pub pose: HierarchyState,
    /// The handle's origin in object space.
    origin: Vec3,
}

impl Workbench {
    pub fn handle(&self) -> Option<Handle> {
        let (state, node, tools) = (self.scene.selected(), self.scene.node(), &self.tools);
        let axes_of = |frame: Affine3A| Vec3::AXES.map(|axis| frame.transform_vector3(axis).normalize_or(axis));
        let plain = Handle { origin: state.position(node), axes: axes_of(state.placement), tool: Tool::Move };
        match self.scene.workspace {
            Workspace::Inspect | Workspace::Export => None,
            Workspace::Rig if self.view.look.surface == Surface::BoneLocal => None,
            Workspace::Rig => (tools.rig_click == RigClick::Select).then_some(plain),
            Workspace::Reach => {
                Some(Handle { origin: state.placement.transform_point3(state.reaches.last()?.target), ..plain })
            }
            Workspace::Animate => {
                // Only the joint's own axes can be scaled along.
                let is_local = tools.tool == Tool::Scale || (tools.local_axes && tools.tool != Tool::Pull);
                let axes = if is_local { axes_of(state.world(node)) } else { plain.axes };
                (!state.is_playing()).then_some(Handle { axes, tool: tools.tool, ..plain })
            }
        }
    }

    pub(in crate::document) fn drag(&mut self, drag: Drag) -> anyhow::Result<()> {
        let (Some(handle), state, node) = (self.handle(), self.scene.selected(), self.scene.node()) else {
            return Ok(());
        };
        self.view.hold_still();
        let to_object = state.placement.inverse();
        let grab = self.grab.get_or_insert_with(|| Grab {
            pose: state.pose.clone(),
            origin: to_object.transform_point3(handle.origin),
        });
        let drag = match drag {
            Drag::Move(by) => Drag::Move(to_object.transform_vector3(by)),
            Drag::Turn(axis, radians) => Drag::Turn(to_object.transform_vector3(axis), radians),
            Drag::Scale(_) => drag,
        };
        match (self.scene.workspace, drag) {
            (Workspace::Reach, Drag::Move(by)) => {
                let action = ReachAction::Target(grab.origin + by);
                self.reach(action)
            }
            (Workspace::Rig, Drag::Move(by)) => {
                let to = grab.origin + by;
                let children = if self.tools.children_follow { rig::Children::Follow } else { rig::Children::Stay };
                self.edit_rig("joint move", |character| rig::move_to(character, node, to, children))
            }
            _ => {
                let pose = grab.pose.clone();
                self.drag_pose(pose, drag)
            }
        }
    }
}
