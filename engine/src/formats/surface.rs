//! What the readers of meshes share.

use std::collections::BTreeSet;

use glam::Vec2;

use super::reading::Reading;
use crate::model::character::Geometry;
use crate::model::error::Error;
use crate::model::limits;

/// Vertex and triangle totals, checked against the limits. Instanced geometry counts once per instance.
#[derive(Default)]
pub(super) struct MeshTotals {
    vertices: usize,
    triangles: usize,
    offsets: usize,
}

impl MeshTotals {
    pub fn add(&mut self, geometry: &Geometry) -> Result<(), Error> {
        self.vertices += geometry.positions.len();
        self.triangles += geometry.triangles.len();
        self.offsets += geometry.targets.iter().map(|target| 1 + target.vertices.len()).sum::<usize>();
        limits::check("morph-target offsets", self.offsets, limits::VERTICES)?;
        limits::check("vertices", self.vertices, limits::VERTICES)?;
        limits::check("triangles", self.triangles, limits::TRIANGLES)
    }
}

/// Normalizes normals, clamps colours, and replaces the zero normals and non-finite attributes that
/// exporters leave on degenerate faces.
pub(super) fn sanitize(geometry: &mut Geometry) {
    let mut normals = std::mem::take(&mut geometry.normals);
    if normals.iter().any(|normal| normal.try_normalize().is_none()) {
        geometry.smooth_normals();
    }
    for (vertex, normal) in normals.iter_mut().enumerate() {
        // Unit normals stay bit for bit the same.
        if (normal.length_squared() - 1.0).abs() > 1e-5 || normal.is_nan() {
            *normal = normal.try_normalize().unwrap_or_else(|| geometry.normals[vertex]);
        }
    }
    geometry.normals = normals;
    for uv in geometry.uvs.iter_mut().filter(|uv| !uv.is_finite()) {
        *uv = Vec2::ZERO;
    }
    for part in geometry.colors.as_flattened_mut() {
        *part = if part.is_nan() { 1.0 } else { part.clamp(0.0, 1.0) };
    }
}

/// One warning that lists every material feature dropped: all but the base colour and its texture.
pub(super) fn warn_of_shading(left_out: BTreeSet<&str>, reading: &mut Reading<'_>) {
    const LISTED: usize = 16;
    if left_out.is_empty() {
        return;
    }
    let listed = Vec::from_iter(left_out.iter().take(LISTED).map(|name| &name[..name.floor_char_boundary(60)]));
    let more = if left_out.len() > LISTED { format!(", and {} more", left_out.len() - LISTED) } else { String::new() };
    reading.warn(format!("materials keep only a base colour and texture; left out: {}{more}", listed.join(", ")));
}

/// Some exporters write a point or a line as a face. `first` says where the first one is.
pub(super) fn warn_of_short_faces(first: &str, reading: &mut Reading<'_>) {
    reading.warn(format!("faces with fewer than 3 corners were left out, first {first}"));
}

pub(super) fn linear_from_srgb(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}
