//! Edits the selected instance's pose, and stores it as a key, a key pose or the base pose.

use anyhow::{Context, bail, ensure};
use glam::{Affine3A, Quat, Vec3};
use sinew_engine::{HierarchyPose, HierarchyState, NodeIndex, PoseIndex, SpatialPose, Trs, edit, retarget};

use super::channel_keys::key_pose;
use super::frames::{nodes_in_scope, snap_time};
use super::key_list::{duplicate_pose, own_key};
use super::write_pose::{key_angles, write_pose};
use super::{limb, timeline};
use crate::document::{Drag, Driver, Playback, Scene, Tool, Tools};

/// The undo step of keying the pose that is shown.
const KEY: &str = "key";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PoseAction {
    /// Keys the current pose at the playhead, in place of any key there.
    Key,
    /// The selected node's change from the base pose.
    Node(SpatialPose),
    Copy,
    Paste,
    Mirror,
    ResetJoint,
    ResetAll,
    /// These three are for a key-pose instance.
    AddPose,
    DuplicatePose,
    DeletePose,
}

/// Which of the equivalent Euler angles to store. Between keys, they decide which way a joint turns.
#[derive(Clone, Copy)]
enum Winding {
    /// The short way from the key before, unless this key was already set the long way.
    Short,
    /// Nearest to the key's own angles, during a drag past a half turn.
    Continued,
    /// The smallest angles.
    Plain,
    /// These, for one node.
    Typed(NodeIndex, Vec3),
}

pub(in crate::document) struct Posing<'a> {
    pub scene: &'a mut Scene,
    pub tools: Tools,
    /// Keys snap to frames at this rate.
    pub fps: f64,
}

impl Posing<'_> {
    pub fn apply(mut self, action: PoseAction, clipboard: &mut Option<HierarchyState>) -> anyhow::Result<()> {
        if action != PoseAction::Copy {
            start_on_a_frame(self.scene, self.fps)?;
        }
        let (character, node) = (self.scene.character(), self.scene.node());
        let mut pose = self.scene.selected().pose.clone();
        let mut winding = Winding::Plain;
        match action {
            PoseAction::Key => return self.store_pose(KEY, &pose, Winding::Short),
            PoseAction::AddPose | PoseAction::DuplicatePose | PoseAction::DeletePose => return self.edit_pool(action),
            PoseAction::Copy => {
                *clipboard = Some(pose);
                return Ok(());
            }
            PoseAction::Paste => {
                let copied = clipboard.as_ref().context("no pose has been copied")?;
                let names = |state: &HierarchyState| {
                    state.hierarchy().nodes().iter().map(|node| node.name().to_owned()).collect::<Vec<_>>()
                };
                ensure!(names(copied) == names(&pose), "the copied pose is of another skeleton");
                pose.sample_mut().copy_from(copied.sample())?;
                winding = Winding::Short;
            }
            PoseAction::Node(value) => {
                pose.sample_mut().set(node, value)?;
                winding = Winding::Typed(node, value.orientation);
            }
            PoseAction::Mirror => *pose.sample_mut() = retarget::mirror_pose(character, pose.sample())?,
            PoseAction::ResetJoint => pose.sample_mut().set_trs(node, Trs::IDENTITY)?,
            PoseAction::ResetAll => *pose.sample_mut() = HierarchyPose::new(character.pool.node_count()),
        }
        pose.update_from_sample(&character.pool)?;
        if self.tools.pin_feet && matches!(action, PoseAction::Node(_)) {
            edit::pin_feet(character, self.scene.selected().pose.object(), &mut pose)?;
        }
        self.show_pose(pose, winding)
    }

    /// Keys the pose as the IK chains have left it, and removes them.
    pub fn key_ik(mut self) -> anyhow::Result<()> {
        if !self.scene.selected().chains.is_empty() {
            start_on_a_frame(self.scene, self.fps)?;
            self.store_pose(KEY, &self.scene.selected().pose.clone(), Winding::Short)?;
            self.scene.selected_mut().chains.clear();
        }
        Ok(())
    }

    /// `pose` is as it was when the drag began, and `drag` is in model space.
    pub(super) fn drag(mut self, mut pose: HierarchyState, drag: Drag) -> anyhow::Result<()> {
        let (character, node) = (self.scene.character(), self.scene.node());
        if let (Drag::Move(by), Tool::Pull, Some(_)) = (drag, self.tools.tool, character.hierarchy()[node].parent()) {
            limb::pull(character, &mut pose, node, by)?;
            return self.show_pose(pose, Winding::Short);
        }
        let parent = character.hierarchy()[node]
            .parent()
            .map_or(Affine3A::IDENTITY, |parent| pose.object()[parent.get()].to_affine());
        let (mut local, mut winding) = (pose.local().trs(node), Winding::Short);
        match drag {
            Drag::Move(by) => local.translation += parent.inverse().transform_vector3(by),
            Drag::Scale(factors) => local.scale *= factors,
            Drag::Turn(axis, radians) => {
                let axis = parent
                    .inverse()
                    .transform_vector3(axis)
                    .try_normalize()
                    .context("its parent is scaled to nothing")?;
                // A mirror reverses the sense of a turn.
                local.rotation =
                    Quat::from_axis_angle(axis, radians * parent.matrix3.determinant().signum()) * local.rotation;
                if radians.abs() > 2.5 {
                    winding = Winding::Continued;
                }
            }
        }
        let pinned = self.tools.pin_feet.then(|| pose.object().to_vec());
        pose.pose_mut(&character.pool)?.set_local(node, local)?;
        pinned.map_or(Ok(()), |before| edit::pin_feet(character, &before, &mut pose))?;
        self.show_pose(pose, winding)
    }

    /// Keys the pose, or with auto-key off, shows it until the playhead moves.
    fn show_pose(&mut self, pose: HierarchyState, winding: Winding) -> anyhow::Result<()> {
        if (self.tools.auto_key && !self.tools.preparing) || self.scene.selected().driver != Driver::Controller {
            return self.store_pose("pose", &pose, winding);
        }
        let instance = self.scene.selected_mut();
        instance.set_paused(true);
        instance.set_unkeyed(Some(pose.sample()));
        Ok(())
    }

    fn store_pose(&mut self, name: &'static str, pose: &HierarchyState, winding: Winding) -> anyhow::Result<()> {
        if self.scene.selected().driver == Driver::Controller {
            if self.scene.selected().controller().is_none() {
                // Under the same name, so that both are one undo step.
                timeline::new_clip(self.scene, name)?;
            }
            let now = self.scene.selected().controller().map_or(0.0, |controller| controller.clip_time());
            self.scene.control(Playback::Scrub(snap_time(self.scene, self.fps, now)))?;
        }
        self.scene.selected_mut().set_unkeyed(None);
        let instance = self.scene.selected();
        let (driver, playhead) = (instance.driver, instance.controller().map(|c| (c.clip(), c.clip_time())));
        let (sample, kernels) =
            (instance.with_root_motion(self.scene.asset_of(instance), pose.sample())?, pose.kernels());
        // Root motion may have been put back into a node, and then the typed angles are not its own.
        let typed = |node: NodeIndex| match winding {
            Winding::Typed(own, angles) if own == node => {
                (sample.view().trs(node).rotation == pose.sample().trs(node).rotation).then_some(angles)
            }
            _ => None,
        };
        if let Some(at) = playhead.filter(|&(clip, _)| edit::channels::stored(self.scene.character(), clip).is_some()) {
            let also = if name == KEY { nodes_in_scope(self.scene) } else { Vec::new() };
            return self.scene.edit(name, |character| Ok(key_pose(character, at, sample.view(), typed, &also)?));
        }
        let node = self.scene.node();
        self.scene.edit(name, |character| {
            let [target, before] = match (driver, playhead) {
                (_, Some((clip, time))) => own_key(kernels, character, clip, time)?,
                (Driver::Key(pose), _) => [pose; 2],
                _ => [PoseIndex::BASE; 2],
            };
            let (pool, values) =
                (&mut character.pool, if target == PoseIndex::BASE { pose.local() } else { sample.view() });
            write_pose(pool, target, values, |pool, node| {
                let (own, previous) = (pool.get(target, node).orientation, key_angles(pool, before, node));
                match winding {
                    Winding::Short if (own - previous).abs().max_element() <= 180.0 => previous,
                    Winding::Plain => Vec3::ZERO,
                    _ => own,
                }
            })?;
            if let Some(orientation) = typed(node).filter(|_| target != PoseIndex::BASE) {
                pool.set(target, node, SpatialPose { orientation, ..pool.get(target, node) })?;
            }
            Ok(())
        })
    }

    fn edit_pool(&mut self, action: PoseAction) -> anyhow::Result<()> {
        let Driver::Key(shown) = self.scene.selected().driver else { bail!("select a key-pose state first") };
        let next = match action {
            PoseAction::DeletePose => {
                ensure!(shown != PoseIndex::BASE, "the base pose cannot be deleted");
                self.scene.edit("pose deletion", |character| Ok(edit::remove_pose(character, shown)?))?;
                self.scene.stage.renumber_poses(self.scene.selected().asset, shown);
                PoseIndex(shown.0 - 1)
            }
            PoseAction::DuplicatePose => {
                self.scene.edit("new pose", |character| Ok(duplicate_pose(character, shown)?))?
            }
            _ => self.scene.edit("new pose", |character| Ok(character.pool.add_poses(1)?))?,
        };
        self.scene.selected_mut().driver = Driver::Key(next);
        Ok(())
    }
}

/// In a clip with curves, moves the playhead onto a frame before a pose is taken from it. Otherwise every joint
/// would differ a little from that frame, and be keyed.
pub(super) fn start_on_a_frame(scene: &mut Scene, fps: f64) -> anyhow::Result<()> {
    let Some(controller) = scene.selected().controller() else { return Ok(()) };
    if edit::channels::stored(scene.character(), controller.clip()).is_some() && !scene.selected().has_unkeyed_pose() {
        scene.control(Playback::Scrub(snap_time(scene, fps, controller.clip_time())))?;
        scene.update(0.0)?;
    }
    Ok(())
}
