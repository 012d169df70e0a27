//! Editing the selected character's skeleton, and binding its meshes to it.

use std::path::PathBuf;

use glam::Vec3;
use sinew_engine::bind::{self, Binding, Weights};
use sinew_engine::{Character, Error, NodeIndex, Space, formats, rig};

use super::background::in_background;
use crate::document::graphs::names::{self, Named};
use crate::document::notices::Notices;
use crate::document::{Jobs, RigClick, Scene, Select, Severity};

#[derive(Clone, Debug, PartialEq)]
pub enum RigAction {
    /// A click along this ray of the world: its origin and direction.
    Click(Vec3, Vec3),
    Rename(String),
    Reparent(Option<NodeIndex>),
    Mirror,
    Delete,
    /// Replaces the skeleton with a humanoid that fits the meshes.
    Template,
    Bind(Weights),
    Space(Space),
}

pub fn apply(
    action: RigAction,
    scene: &mut Scene,
    click: RigClick,
    jobs: &mut Jobs,
    notices: &mut Notices,
) -> anyhow::Result<()> {
    let node = scene.node();
    match action {
        RigAction::Click(origin, direction) => {
            let to_model = scene.selected().placement.inverse();
            let (origin, direction) = (to_model.transform_point3(origin), to_model.transform_vector3(direction));
            match (rig::inside_limb(scene.character(), origin, direction)?, click) {
                (None, _) => {
                    notices.push(Severity::Done, "Click on the mesh: the joint goes midway through the limb there.")
                }
                (Some(point), RigClick::Place) => {
                    edit(scene, "joint move", |character| rig::move_to(character, node, point, rig::Children::Stay))?;
                }
                (Some(point), _) => {
                    edit(scene, "new joint", |character| rig::add(character, "joint", Some(node), point))?
                }
            }
        }
        RigAction::Rename(name) => edit(scene, "joint name", |character| {
            let old = character.hierarchy()[node].name().to_owned();
            let renamed = rig::rename(character, node, &name)?;
            names::follow(character, Named::Joint, &old, &name);
            Ok(renamed)
        })?,
        RigAction::Reparent(parent) => edit(scene, "new parent", |character| rig::reparent(character, node, parent))?,
        RigAction::Mirror => edit(scene, "mirror", |character| rig::mirror(character, node))?,
        RigAction::Delete => edit(scene, "joint deletion", |character| rig::delete(character, node))?,
        RigAction::Template => in_background(scene, jobs, "template", |character| {
            *character = rig::fit_humanoid(character)?;
            Ok("Fitted a humanoid skeleton. Move any joint that is off, then bind.".to_owned())
        }),
        RigAction::Bind(weights) => {
            in_background(scene, jobs, "binding", move |character| Ok(report(bind::bind(character, weights)?)));
        }
        RigAction::Space(space) => scene.edit("axes and unit", |character| {
            character.space = space;
            Ok(character.guess_space()?)
        })?,
    }
    Ok(())
}

/// Binds the selected character's meshes to the skeleton in a file.
pub fn bind_to_file(path: PathBuf, scene: &Scene, jobs: &mut Jobs) {
    in_background(scene, jobs, "binding", move |character| {
        let mut rigged = formats::read(path, &Default::default())?.character;
        let binding = bind::bind_meshes(&mut rigged, character, Weights::Smooth)?;
        rigged.name.clone_from(&character.name);
        rigged.scene = None;
        *character = rigged;
        Ok(report(binding))
    });
}

/// Makes an edit, and selects the joint that it returns.
pub(super) fn edit(
    scene: &mut Scene,
    name: &'static str,
    change: impl FnOnce(&mut Character) -> Result<NodeIndex, Error>,
) -> anyhow::Result<()> {
    let node = scene.edit(name, |character| Ok(change(character)?))?;
    scene.update(0.0)?;
    scene.select(Select::Node(scene.selected_key(), node));
    Ok(())
}

fn report(Binding { vertices, joints_used, joints_outside, .. }: Binding) -> String {
    let outside =
        if joints_outside > 0 { format!(" {joints_outside} joints lie outside the mesh.") } else { String::new() };
    format!("Bound {vertices} vertices to {joints_used} joints.{outside} Try it under Animate or IK.")
}
