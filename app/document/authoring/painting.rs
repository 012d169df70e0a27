//! Painting the selected joint's skin weights.

use glam::Vec3;
use sinew_engine::rig::{self, Brush, BrushMode, Dab, WeightPainter};
use sinew_engine::{Character, Skinning};

use crate::document::{Ray, Scene};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BrushSettings {
    /// Whether dragging paints, in the Rig workspace.
    pub is_on: bool,
    pub mode: BrushMode,
    /// In points on the screen, so zooming in gives a finer brush.
    pub radius: u16,
    /// In percent.
    pub strength: u16,
    pub mirror: bool,
    /// Whether the figure keeps its pose. Otherwise it is at rest, as in the rest of the workspace.
    pub posed: bool,
}

impl Default for BrushSettings {
    fn default() -> Self {
        Self { is_on: false, mode: BrushMode::Add, radius: 30, strength: 20, mirror: false, posed: true }
    }
}

impl BrushSettings {
    pub const RADII: std::ops::RangeInclusive<u16> = 4..=200;

    /// Each step is about a fifth.
    pub(in crate::document) fn resize(&mut self, steps: i32) {
        let radius = (f32::from(self.radius) * 1.2_f32.powi(steps)).round() as u16;
        self.radius = radius.clamp(*Self::RADII.start(), *Self::RADII.end());
    }
}

/// One touch of the brush, as the rays through the centre of its circle and through its rim.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Touch {
    pub centre: Ray,
    pub rim: Ray,
}

/// Touches that change no weight make no undo step.
pub fn paint(
    touches: &[Touch],
    scene: &mut Scene,
    (painter, settings): (&mut WeightPainter, BrushSettings),
    skinning: Skinning,
) -> anyhow::Result<()> {
    let (instance, character, mut posed) = (scene.selected(), scene.character(), Vec::new());
    for mesh in &character.meshes {
        let (first, morphs) = (posed.len(), instance.morph_weights(&character.clips, mesh.morphs()));
        posed.resize(first + mesh.geometry().positions.len(), Vec3::ZERO);
        mesh.deform_vertices(skinning, &morphs, instance.pose.object(), &mut posed[first..])?;
    }
    let (to_model, mut dabs) = (instance.placement.inverse(), Vec::new());
    for Touch { centre: ray, rim } in touches {
        let (origin, direction) = (to_model.transform_point3(ray.origin), to_model.transform_vector3(ray.direction));
        if let Some(centre) = rig::on_surface(character, &posed, origin, direction)? {
            let to_rim = rim.on_plane(instance.placement.transform_point3(centre), ray.direction);
            dabs.push(Dab { centre, radius: to_model.transform_vector3(to_rim).length() });
        }
    }
    dabs.retain(|dab| dab.radius > 0.0);
    let (mut painted, mut brush) =
        (Character::clone(character), Brush::new(settings.mode, f32::from(settings.strength) / 100.0));
    brush.mirror = settings.mirror;
    if dabs.is_empty() || painter.paint(&mut painted, &posed, scene.node(), brush, &dabs)? == 0 {
        return Ok(());
    }
    scene.edit("brush stroke", |character| {
        character.meshes = painted.meshes;
        Ok(())
    })
}
