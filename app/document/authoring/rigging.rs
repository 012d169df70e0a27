//! Editing the selected character's skeleton, and binding its meshes to it.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, ensure};
use glam::Vec3;
use sinew_engine::bind::{self, Binding, Weights};
use sinew_engine::{Character, Error, NodeIndex, Space, formats, rig};

use crate::document::{RigClick, Select, Severity, Workbench};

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

impl Workbench {
    pub(in crate::document) fn rig(&mut self, action: RigAction) -> anyhow::Result<()> {
        let node = self.scene.node();
        match action {
            RigAction::Click(origin, direction) => self.click_mesh(origin, direction),
            RigAction::Rename(name) => self.edit_rig("joint name", |character| rig::rename(character, node, &name)),
            RigAction::Reparent(parent) => {
                self.edit_rig("new parent", |character| rig::reparent(character, node, parent))
            }
            RigAction::Mirror => self.edit_rig("mirror", |character| rig::mirror(character, node)),
            RigAction::Delete => self.edit_rig("joint deletion", |character| rig::delete(character, node)),
            RigAction::Template => {
                self.rework("template", |character| {
                    *character = rig::fit_humanoid(character)?;
                    Ok("Fitted a humanoid skeleton. Move any joint that is off, then bind.".to_owned())
                });
                Ok(())
            }
            RigAction::Bind(weights) => {
                self.rework("binding", move |character| Ok(report(bind::bind(character, weights)?)));
                Ok(())
            }
            RigAction::Space(space) => {
                self.edit_selected("axes and unit", |character| {
                    character.space = space;
                    Ok(character.guess_space()?)
                })?;
                self.reframe()
            }
        }
    }

    /// Binds the selected character's meshes to the skeleton in a file.
    pub(in crate::document) fn use_skeleton(&mut self, path: PathBuf) {
        self.rework("binding", move |character| {
            let mut rigged = formats::read(path, &Default::default())?.character;
            let binding = bind::bind_meshes(&mut rigged, character, Weights::Smooth)?;
            rigged.name.clone_from(&character.name);
            *character = rigged;
            Ok(report(binding))
        });
    }

    /// Makes an edit, and selects the joint that it returns.
    pub(super) fn edit_rig(
        &mut self,
        name: &'static str,
        change: impl FnOnce(&mut Character) -> Result<NodeIndex, Error>,
    ) -> anyhow::Result<()> {
        let node = self.edit_selected(name, |character| Ok(change(character)?))?;
        self.scene.update(0.0)?;
        self.scene.select(Select::Node(self.scene.selected_key(), node));
        Ok(())
    }

    fn click_mesh(&mut self, origin: Vec3, direction: Vec3) -> anyhow::Result<()> {
        let (to_object, node) = (self.scene.selected().placement.inverse(), self.scene.node());
        let inside = rig::inside_limb(
            self.scene.character(),
            to_object.transform_point3(origin),
            to_object.transform_vector3(direction),
        )?;
        let Some(point) = inside else {
            self.notices.push(Severity::Done, "Click on the mesh: the joint goes midway through the limb there.");
            return Ok(());
        };
        if self.tools.rig_click == RigClick::Place {
            return self.edit_rig("joint move", |character| rig::move_to(character, node, point, rig::Children::Stay));
        }
        self.edit_rig("new joint", |character| rig::add(character, "joint", Some(node), point))
    }

    /// An edit that takes a while. It is made on a copy, in the background.
    fn rework(
        &mut self,
        name: &'static str,
        change: impl FnOnce(&mut Character) -> anyhow::Result<String> + Send + 'static,
    ) {
        let key = self.scene.selected().asset;
        let before = Arc::clone(&self.scene.assets[key].character);
        self.jobs.start(
            format!("Working out the {name}"),
            false,
            || None,
            move |_| {
                let mut changed = Character::clone(&before);
                let said = change(&mut changed);
                Box::new(move |bench| {
                    let (said, asset) = (said?, bench.scene.assets.get(key).context("the character was closed")?);
                    ensure!(
                        Arc::ptr_eq(&asset.character, &before),
                        "the character was edited meanwhile; ask for the {name} again"
                    );
                    bench.history.replace(&mut bench.scene, key, name, changed)?;
                    bench.notices.push(Severity::Done, said);
                    Ok(())
                })
            },
        );
    }
}

fn report(Binding { vertices, joints_used, joints_outside, .. }: Binding) -> String {
    let outside =
        if joints_outside > 0 { format!(" {joints_outside} joints lie outside the mesh.") } else { String::new() };
    format!("Bound {vertices} vertices to {joints_used} joints.{outside} Try it under Animate or IK.")
}
