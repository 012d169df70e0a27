//! Vertex welding: merges meshes into one surface, closing normal and UV seams.

use std::collections::HashMap;

use glam::{IVec3, Vec3};

use super::Bounds;
use crate::model::character::Mesh;

/// The weld distance, as a fraction of the bounding box's diagonal. It covers a file's rounding to six digits.
const WELD_DISTANCE: f32 = 1e-5;

#[derive(Default)]
pub(crate) struct Welded {
    pub points: Vec<Vec3>,
    /// Each has three different points.
    pub triangles: Vec<[usize; 3]>,
    /// The point that each vertex of each mesh became.
    pub point_of_vertex: Vec<usize>,
    /// The points in Morton order. Queries made in this order find their part of a tree still in the cache.
    pub spatial_order: Vec<usize>,
}

impl Welded {
    pub fn new(meshes: &[Mesh], bounds: Bounds) -> Self {
        let near = (WELD_DISTANCE * bounds.size().length()).max(f32::MIN_POSITIVE);
        let cell = |point: Vec3| ((point - bounds.low) / (8.0 * near)).floor().as_ivec3();
        let mut cells = HashMap::<IVec3, Vec<usize>>::new();
        let mut welded = Self::default();
        for geometry in meshes.iter().map(Mesh::geometry) {
            let first = welded.point_of_vertex.len();
            for &position in &geometry.positions {
                let (low, high) = (cell(position - near), cell(position + near));
                let around = (low.x..=high.x).flat_map(|x| {
                    (low.y..=high.y).flat_map(move |y| (low.z..=high.z).map(move |z| IVec3::new(x, y, z)))
                });
                let mut candidates = around.filter_map(|cell| cells.get(&cell)).flatten().copied();
                let same = candidates.find(|&point| welded.points[point].distance(position) <= near);
                welded.point_of_vertex.push(same.unwrap_or(welded.points.len()));
                if same.is_none() {
                    cells.entry(cell(position)).or_default().push(welded.points.len());
                    welded.points.push(position);
                }
            }
            let corners = |triangle: &[u32; 3]| triangle.map(|corner| welded.point_of_vertex[first + corner as usize]);
            welded
                .triangles
                .extend(geometry.triangles.iter().map(corners).filter(|[a, b, c]| a != b && b != c && c != a));
        }
        welded.spatial_order = (0..welded.points.len()).collect();
        welded.spatial_order.sort_by_cached_key(|&point| morton_code(cell(welded.points[point])));
        welded
    }

    #[cfg(feature = "bind")]
    pub fn surface(&self, triangles: &[[usize; 3]]) -> super::Surface {
        super::Surface::new(triangles.iter().map(|triangle| triangle.map(|point| self.points[point])).collect())
    }

    /// Connected components, by union-find: each point's representative.
    #[cfg(feature = "bind")]
    pub fn parts(&self) -> Vec<usize> {
        let mut leaders: Vec<usize> = (0..self.points.len()).collect();
        let find = |leaders: &mut [usize], mut point: usize| {
            while leaders[point] != point {
                leaders[point] = leaders[leaders[point]];
                point = leaders[point];
            }
            point
        };
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|point| find(&mut leaders, point));
            (leaders[b], leaders[c]) = (a, a);
        }
        (0..leaders.len()).map(|point| find(&mut leaders, point)).collect()
    }
}

/// Interleaves the low 16 bits of each coordinate, which are all that a cell of the weld grid has.
fn morton_code(cell: IVec3) -> u64 {
    let bits = (0..16).rev().flat_map(|bit| cell.to_array().map(|part| (part >> bit & 1) as u64));
    bits.fold(0, |code, bit| code << 1 | bit)
}
