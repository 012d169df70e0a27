//! Triangulates polygons with per-corner attributes into an indexed mesh.

use std::collections::HashMap;

use earcut::Earcut;
use glam::{DVec3, Vec2, Vec3};

use super::surface;
use crate::model::character::Geometry;
use crate::model::error::{Error, check_index};
use crate::model::limits;

#[derive(Clone, Copy, Default)]
pub(super) struct Corner {
    /// An index into the file's positions.
    pub position: u32,
    pub normal: Option<Vec3>,
    pub uv: Option<Vec2>,
    pub color: Option<[f32; 4]>,
}

#[derive(Default)]
pub(super) struct Polygons {
    /// Each distinct corner once.
    vertices: Vec<Corner>,
    known: HashMap<(u32, [u32; 9]), u32>,
    triangles: Vec<[u32; 3]>,
}

impl Polygons {
    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// A point or a line adds nothing.
    pub fn add(&mut self, corners: &[Corner], positions: &[Vec3]) -> Result<(), Error> {
        corners.iter().try_for_each(|corner| check_index("vertex", corner.position as usize, positions.len()))?;
        let outline: Vec<DVec3> = corners.iter().map(|corner| positions[corner.position as usize].into()).collect();
        for triangle in triangulate(&outline)? {
            let triangle = triangle.map(|corner| self.vertex(corners[corner]));
            self.triangles.push(triangle);
        }
        limits::check("triangles", self.triangles.len(), limits::TRIANGLES)
    }

    /// Keeps the positions that no polygon uses, so that every vertex keeps its index from the file.
    pub fn keep_unused(&mut self, positions: &[Vec3]) {
        let mut used = vec![false; positions.len()];
        self.vertices.iter().for_each(|vertex| used[vertex.position as usize] = true);
        let unused = (0..).zip(used).filter(|&(_, used)| !used);
        self.vertices.extend(unused.map(|(position, _)| Corner { position, ..Corner::default() }));
    }

    /// The geometry, and the position that each vertex came from. Positions stay in the file's order,
    /// and the vertices split at seams come last.
    pub fn finish(self, positions: &[Vec3]) -> (Geometry, Vec<u32>) {
        let mut order: Vec<usize> = (0..self.vertices.len()).collect();
        order.sort_by_key(|&vertex| self.vertices[vertex].position);
        let runs = order.chunk_by(|&a, &b| self.vertices[a].position == self.vertices[b].position);
        let order: Vec<usize> =
            runs.clone().map(|run| &run[0]).chain(runs.flat_map(|run| &run[1..])).copied().collect();
        let mut places = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &vertex)| places[vertex] = place);

        let sorted: Vec<Corner> = order.iter().map(|&vertex| self.vertices[vertex]).collect();
        let mut geometry = Geometry {
            positions: sorted.iter().map(|vertex| positions[vertex.position as usize]).collect(),
            normals: optional(sorted.iter().map(|vertex| vertex.normal), Vec3::ZERO),
            uvs: optional(sorted.iter().map(|vertex| vertex.uv), Vec2::ZERO),
            colors: optional(sorted.iter().map(|vertex| vertex.color), [1.0; 4]),
            triangles: self.triangles.iter().map(|triangle| triangle.map(|vertex| places[vertex as usize])).collect(),
            ..Geometry::default()
        };
        surface::sanitize(&mut geometry);
        (geometry, sorted.iter().map(|vertex| vertex.position).collect())
    }

    fn vertex(&mut self, corner: Corner) -> u32 {
        let ([x, y, z], [u, v]) = (corner.normal.unwrap_or_default().into(), corner.uv.unwrap_or_default().into());
        let [red, green, blue, alpha] = corner.color.unwrap_or([1.0; 4]);
        let attributes = [x, y, z, u, v, red, green, blue, alpha].map(f32::to_bits);
        *self.known.entry((corner.position, attributes)).or_insert_with(|| {
            self.vertices.push(corner);
            self.vertices.len() as u32 - 1
        })
    }
}

/// A value for every vertex, unless none has one.
fn optional<T: Copy>(values: impl Iterator<Item = Option<T>> + Clone, absent: T) -> Vec<T> {
    if values.clone().all(|value| value.is_none()) {
        return Vec::new();
    }
    values.map(|value| value.unwrap_or(absent)).collect()
}

/// Triangulates a polygon, keeping its winding: as a fan if possible, or else by ear clipping.
pub(super) fn triangulate(outline: &[DVec3]) -> Result<Vec<[usize; 3]>, Error> {
    let fan: Vec<[usize; 3]> = (2..outline.len()).map(|last| [0, last - 1, last]).collect();
    let area = |&[a, b, c]: &[usize; 3]| (outline[b] - outline[a]).cross(outline[c] - outline[a]);
    // A fan is right unless one of its triangles faces backward.
    let normal = fan.iter().map(area).sum::<DVec3>().normalize_or_zero();
    if !fan.iter().any(|triangle| area(triangle).dot(normal) < 0.0) {
        return Ok(fan);
    }
    limits::check("corners of a concave polygon", outline.len(), limits::CONCAVE_CORNERS)?;
    let (across, along) = normal.any_orthonormal_pair();
    let flat = outline.iter().map(|&point| [across, along].map(|axis| axis.dot(point - outline[0])));
    let mut corners = Vec::<u32>::new();
    Earcut::new().earcut(flat, &[], &mut corners);
    let triangles = corners.as_chunks::<3>().0.iter().map(|triangle| triangle.map(|corner| corner as usize));
    Ok(triangles.map(|[a, b, c]| if area(&[a, b, c]).dot(normal) < 0.0 { [a, c, b] } else { [a, b, c] }).collect())
}
