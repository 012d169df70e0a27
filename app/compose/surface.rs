//! Draws an instance's meshes, with their materials or in a view of their skin binding.

use glam::Vec3;
use sinew_engine::{Bone, Mesh, bind};

use super::instance::InstanceDrawer;
use super::{palette, short_names};
use crate::document::Surface;
use crate::render::{DrawList, Label, Line, MeshDraw};

/// In points.
const DOT: f32 = 2.0;

impl<'a> InstanceDrawer<'a, '_> {
    /// Returns whether anything was added that the skeleton would be inside.
    pub(super) fn add_surface(&self, list: &mut DrawList<'a>) -> bool {
        let (meshes, surface) = (&self.character().meshes, self.display.surface);
        match surface {
            Surface::JointsAlone => return false,
            Surface::Points => self.add_points(list),
            Surface::BoneLocal => self.add_bone_clouds(list),
            _ if self.display.mesh || self.display.wireframe => {
                list.meshes.extend(meshes.iter().map(|mesh| self.mesh(mesh)))
            }
            _ => {}
        }
        !meshes.is_empty() && (self.display.mesh || matches!(surface, Surface::Points | Surface::BoneLocal))
    }

    fn mesh(&self, mesh: &'a Mesh) -> MeshDraw<'a> {
        let character = self.character();
        let material = mesh.material.map(|material| &character.materials[material]);
        let is_selected =
            |bone: &Bone| self.instance.asset == self.scene.selected().asset && bone.node == self.scene.node();
        let paint = |bone: &Bone| match self.display.surface {
            Surface::ByBone => Some(palette::node(bone.node.get())),
            Surface::Weights => Some(if is_selected(bone) { [255, 96, 40] } else { [44, 62, 140] }),
            _ => None,
        };
        MeshDraw {
            mesh,
            material,
            texture: material.and_then(|material| material.texture).map(|texture| &character.textures[texture]),
            object: self.instance.pose.object(),
            placement: self.instance.placement.into(),
            morph_weights: self.instance.morph_weights(&character.clips, mesh.morphs()),
            skinning: self.display.skinning(),
            solid: self.display.mesh,
            wireframe: self.display.wireframe,
            paint: mesh.skin().bones().iter().map(paint).collect(),
        }
    }

    /// The nearest vertex is red and the farthest blue.
    fn add_points(&self, list: &mut DrawList<'a>) {
        let mut points = Vec::new();
        for mesh in &self.character().meshes {
            let mut skinned = vec![Vec3::ZERO; mesh.geometry().positions.len()];
            let weights = self.instance.morph_weights(&self.character().clips, mesh.morphs());
            if mesh
                .deform_vertices(self.display.skinning(), &weights, self.instance.pose.object(), &mut skinned)
                .is_ok()
            {
                points.extend(skinned.into_iter().map(|point| self.instance.placement.transform_point3(point)));
            }
        }
        let depths = points.iter().map(|point| point.dot(self.lens.forward));
        let [near, far] = [f32::min, f32::max].map(|pick| depths.clone().reduce(pick).unwrap_or(0.0));
        let dot = |(&point, depth): (&Vec3, f32)| {
            Line::new(point, point, DOT, palette::heat((far - depth) / (far - near).max(1e-9)))
        };
        list.lines.extend(points.iter().zip(depths).map(dot));
    }

    /// Each bone's vertices at their (u, v, w), laid out in rows with w up.
    fn add_bone_clouds(&self, list: &mut DrawList<'a>) {
        let hierarchy = self.character().hierarchy();
        let (Ok(frames), Ok(vertices)) =
            (bind::bone_frames(hierarchy, self.instance.pose.object()), bind::bone_vertices(self.character()))
        else {
            return;
        };
        let mut clouds = vec![Vec::new(); frames.len()];
        vertices.into_iter().flatten().flatten().for_each(|vertex| clouds[vertex.bone].push(vertex.local));
        let clouds: Vec<_> = frames.iter().zip(clouds).filter(|(_, cloud)| !cloud.is_empty()).collect();
        let radius =
            clouds.iter().flat_map(|(_, cloud)| cloud).map(|point| point.abs().max_element()).fold(1e-9, f32::max);
        let (columns, size) =
            ((clouds.len() as f32 * 1.3).sqrt().ceil() as usize, self.scene.asset_of(self.instance).fit.size);
        let (cell, name) = (1.2 * size / columns as f32, short_names(hierarchy));
        let shown = |point: Vec3| Vec3::new(point.x, point.z, -point.y) * (0.5 * cell / radius);
        for (place, (frame, cloud)) in clouds.into_iter().enumerate() {
            let (column, row) = ((place % columns) as f32, (place / columns) as f32);
            let origin =
                self.instance.slot + Vec3::new((column + 0.5) * cell - 0.6 * size, size - (row + 0.5) * cell, 0.0);
            let color = palette::node(frame.joint.get());
            list.lines.extend(
                cloud.into_iter().map(|point| origin + shown(point)).map(|point| Line::new(point, point, DOT, color)),
            );
            let axes = Vec3::AXES.into_iter().zip(palette::AXES);
            list.lines
                .extend(axes.map(|(axis, color)| Line::new(origin, origin + shown(axis * 0.4 * radius), 1.5, color)));
            let label = |at| Label::name(name(frame.joint), at, palette::TEXT);
            list.labels.extend(self.lens.project(origin - 0.45 * cell * Vec3::new(1.0, 1.0, 0.0)).map(label));
        }
    }
}
