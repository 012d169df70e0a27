//! Changes the pose that the selected state shows, wherever that pose is kept.

use anyhow::{Context, bail, ensure};
use glam::{Affine3A, Quat, Vec3};
use sinew_engine::{
    Character, Error, HierarchyPose, HierarchyPoseRef, HierarchyState, NodeIndex, PoseIndex, PosePool, SpatialPose,
    Trs, retarget,
};

use super::track::{Track, duplicate_pose, own_key};
use super::{limb, pools};
use crate::document::{Drag, Driver, Playback, Tool, Workbench};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PoseAction {
    /// Keys the pose on show at the playhead, in place of any key there.
    Key,
    /// The selected node's change from the base pose.
    Node(SpatialPose),
    Copy,
    Paste,
    Mirror,
    ResetJoint,
    ResetAll,
    /// These three are for a key-pose state.
    AddPose,
    DuplicatePose,
    DeletePose,
}

/// Many angles mean one rotation, and between keys they decide which way round a joint goes.
#[derive(Clone, Copy)]
enum Winding {
    /// The short way from the key before, unless this key was already set the long way.
    Short,
    /// On from the key's own angles, for a turn that the user is making.
    Continued,
    /// The smallest angles.
    Plain,
    /// These, for one node.
    Typed(NodeIndex, Vec3),
}

impl Workbench {
    pub(in crate::document) fn pose(&mut self, action: PoseAction) -> anyhow::Result<()> {
        let (character, node) = (self.scene.character(), self.scene.node());
        let mut pose = self.scene.selected().pose.clone();
        let mut winding = Winding::Plain;
        match action {
            PoseAction::Key => return self.store_pose("key", &pose, Winding::Short),
            PoseAction::AddPose | PoseAction::DuplicatePose | PoseAction::DeletePose => return self.edit_pool(action),
            PoseAction::Copy => {
                self.copied = Some(pose);
                return Ok(());
            }
            PoseAction::Paste => {
                let copied = self.copied.as_ref().context("no pose has been copied")?;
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
        self.show_pose(pose, winding)
    }

    /// `pose` is as it was when the drag began, and `drag` is in object space.
    pub(super) fn drag_pose(&mut self, mut pose: HierarchyState, drag: Drag) -> anyhow::Result<()> {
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
                // In a mirror, every turn goes the other way.
                local.rotation =
                    Quat::from_axis_angle(axis, radians * parent.matrix3.determinant().signum()) * local.rotation;
                if radians.abs() > 2.5 {
                    winding = Winding::Continued;
                }
            }
        }
        pose.local_mut().set_trs(node, local)?;
        pose.update_from_local(&character.pool)?;
        self.show_pose(pose, winding)
    }

    /// Keys the pose, or with auto-key off, shows it until the playhead moves.
    fn show_pose(&mut self, pose: HierarchyState, winding: Winding) -> anyhow::Result<()> {
        if self.tools.auto_key || self.scene.selected().driver != Driver::Controller {
            return self.store_pose("pose", &pose, winding);
        }
        let state = self.scene.selected_mut();
        state.controller.iter_mut().for_each(|controller| controller.paused = true);
        state.draft = Some((state.sample(), pose.sample().into()));
        Ok(())
    }

    fn store_pose(&mut self, name: &'static str, pose: &HierarchyState, winding: Winding) -> anyhow::Result<()> {
        if self.scene.selected().driver == Driver::Controller {
            if self.scene.selected().controller.is_none() {
                // Under the same name, so that one undo takes back both.
                self.new_clip(name)?;
            }
            let now = self.scene.selected().controller.as_ref().map_or(0.0, |controller| controller.clip_time());
            Playback::Scrub(self.snapped(now)).apply(&mut self.scene)?;
        }
        let state = self.scene.selected_mut();
        state.draft = None;
        let (driver, playhead) = (state.driver, state.controller.as_ref().map(|c| (c.clip(), c.clip_time())));
        self.edit_selected(name, |character| {
            let [target, before] = match (driver, playhead) {
                (_, Some((clip, time))) => own_key(character, clip, time)?,
                (Driver::Key(pose), _) => [pose; 2],
                _ => [PoseIndex::BASE; 2],
            };
            let (pool, values) =
                (&mut character.pool, if target == PoseIndex::BASE { pose.local() } else { pose.sample() });
            write_pose(pool, target, values, |pool, node| {
                let (own, previous) = (pool.get(target, node).orientation, key_angles(pool, before, node));
                match winding {
                    Winding::Short if (own - previous).abs().max_element() <= 180.0 => previous,
                    Winding::Plain => Vec3::ZERO,
                    _ => own,
                }
            })?;
            if let (Winding::Typed(node, orientation), false) = (winding, target == PoseIndex::BASE) {
                pool.set(target, node, SpatialPose { orientation, ..pool.get(target, node) })?;
            }
            Ok(())
        })
    }

    /// The nearest frame of the timeline, or the nearest key if that is nearer.
    pub fn snapped(&self, seconds: f64) -> f64 {
        let fps = self.view.film.fps;
        let keys = self.scene.controlled().into_iter().flat_map(|(_, state, controller)| {
            super::key_times(&self.scene.asset_of(state).character.clips, controller.clip()).map(|(time, _)| time)
        });
        let (frame, key) =
            ((seconds * fps).round() / fps, keys.min_by(|a, b| (a - seconds).abs().total_cmp(&(b - seconds).abs())));
        key.filter(|key| (key - seconds).abs() <= 0.5 / fps).unwrap_or(frame)
    }

    fn edit_pool(&mut self, action: PoseAction) -> anyhow::Result<()> {
        let Driver::Key(shown) = self.scene.selected().driver else { bail!("select a key-pose state first") };
        let next = match action {
            PoseAction::DeletePose => self.edit_selected("pose deletion", |character| delete_pose(character, shown))?,
            PoseAction::DuplicatePose => {
                self.edit_selected("new pose", |character| Ok(duplicate_pose(character, shown)?))?
            }
            _ => self.edit_selected("new pose", |character| Ok(character.pool.add_poses(1)?))?,
        };
        let asset = self.scene.selected().asset;
        for state in
            self.scene.states.values_mut().filter(|state| state.asset == asset && action == PoseAction::DeletePose)
        {
            if let Driver::Key(pose) = &mut state.driver {
                pose.0 -= u32::from(*pose > shown);
            }
        }
        self.scene.selected_mut().driver = Driver::Key(next);
        Ok(())
    }
}

/// Deletes a key pose with the keys that use it, and returns the pose before it.
fn delete_pose(character: &mut Character, pose: PoseIndex) -> anyhow::Result<PoseIndex> {
    ensure!(pose != PoseIndex::BASE, "the base pose cannot be deleted");
    character.pool = pools::filter_poses(&character.pool, |other| other != pose)?;
    for clip in (0..character.clips.clips().len() as u32).rev().map(sinew_engine::ClipIndex) {
        let mut track = Track::of(&character.clips, clip);
        track.keys.retain(|(_, key)| key.pose != pose);
        track.keys.iter_mut().for_each(|(_, key)| key.pose.0 -= u32::from(key.pose > pose));
        if track.keys.is_empty() {
            pools::remove_clip(&mut character.clips, clip)?
        } else {
            track.store(&mut character.clips, clip)?
        }
    }
    Ok(PoseIndex(pose.0 - 1))
}

/// A node's angles as typed, in a pose that is used as a key. There the base pose is the identity.
pub fn key_angles(pool: &PosePool, pose: PoseIndex, node: NodeIndex) -> Vec3 {
    if pose == PoseIndex::BASE { Vec3::ZERO } else { pool.get(pose, node).orientation }
}

/// Writes the values that really differ, so that all else stays as typed. New angles are those
/// closest to `near`.
pub(super) fn write_pose(
    pool: &mut PosePool,
    pose: PoseIndex,
    values: HierarchyPoseRef<'_>,
    near: impl Fn(&PosePool, NodeIndex) -> Vec3,
) -> Result<(), Error> {
    const NOISE: f32 = 2e-6;
    for node in (0..pool.node_count() as u32).map(NodeIndex) {
        let (new, old, mut typed) = (values.trs(node), pool.pose(pose).trs(node), pool.get(pose, node));
        if !(new.rotation.abs_diff_eq(old.rotation, NOISE) || new.rotation.abs_diff_eq(-old.rotation, NOISE)) {
            typed.orientation = typed.order.to_angles_near(new.rotation, near(pool, node));
        }
        let size = pool.base().trs(node).translation.abs().max(old.translation.abs()).max_element();
        if !new.translation.abs_diff_eq(old.translation, NOISE * size) {
            typed.translation = new.translation;
        }
        if !new.scale.abs_diff_eq(old.scale, NOISE) {
            typed.scale = new.scale;
        }
        pool.set(pose, node, typed)?;
    }
    Ok(())
}
