//! A voxelized mesh with an interior distance field.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{IVec3, Vec3};

use crate::tools::geometry::{Bounds, Surface, neighbourhood};

/// Cells along the longest side: enough for a wrist to be a few cells thick.
const RESOLUTION: f32 = 128.0;
/// The depth used in the path cost of empty cells, so that a path can cross a gap between parts.
const AIR: f32 = 0.25;

pub(super) struct VoxelGrid {
    /// The centre of cell (0, 0, 0).
    origin: Vec3,
    /// The side of a cell.
    pub step: f32,
    size: IVec3,
    /// Each cell's distance to the outside, in cells; 0 outside. The outermost cells are all outside.
    depths: Vec<f32>,
}

impl VoxelGrid {
    pub fn new(surface: &Surface, bounds: Bounds) -> Self {
        let step = bounds.size().max_element() / RESOLUTION;
        // An odd count puts cells on the middle plane, and makes the two sides alike.
        let half = (bounds.size() / (2.0 * step)).ceil().as_ivec3() + 1;
        let (origin, size) = (bounds.centre() - half.as_vec3() * step, 2 * half + 1);
        let mut volume = Self { origin, step, size, depths: vec![0.0; size.element_product() as usize] };
        volume.fill(surface);
        volume.measure_depths();
        volume
    }

    /// Voxelizes the mesh. A cell is inside if it is occluded from at least five of the six axis
    /// directions, which tolerates holes, overlapping parts and any winding.
    fn fill(&mut self, surface: &Surface) {
        let mut hidden = vec![0_u8; self.depths.len()];
        for axis in 0..3 {
            let (along, count) = (IVec3::AXES[axis], self.size[axis]);
            for first in (0..hidden.len()).map(|index| self.cell(index)).filter(|cell| cell[axis] == 0) {
                for (start, along) in [(first, along), (first + along * (count - 1), -along)] {
                    let hit = surface.first_hit(self.point(start), along.as_vec3() * self.step, 0.0..count as f32);
                    for steps in hit.map_or(count, |at| at.ceil() as i32)..count - 1 {
                        hidden[self.index(start + along * steps)] += 1;
                    }
                }
            }
        }
        self.depths = hidden.into_iter().map(|sides| if sides >= 5 { f32::MAX } else { 0.0 }).collect();
    }

    /// A chamfer distance transform: one forward pass and one backward pass.
    fn measure_depths(&mut self) {
        let solid: Vec<usize> = (0..self.depths.len()).filter(|&index| self.depths[index] > 0.0).collect();
        for &index in solid.iter().chain(solid.iter().rev()) {
            let through = self.neighbours(index).map(|(other, distance)| self.depths[other] + distance);
            self.depths[index] = through.fold(self.depths[index], f32::min);
        }
    }

    /// The centre and the depth of every cell inside.
    pub fn solid(&self) -> impl Iterator<Item = (Vec3, f32)> {
        let inside = self.depths.iter().enumerate().filter(|(_, depth)| **depth > 0.0);
        inside.map(|(index, depth)| (self.point(self.cell(index)), depth * self.step))
    }

    /// 0 outside.
    pub fn depth(&self, point: Vec3) -> f32 {
        self.depths[self.nearest(point)] * self.step
    }

    /// A path near the medial axis, from `start` to the farthest cell that `is_goal` accepts.
    pub fn farthest_path(&self, start: Vec3, is_goal: impl Fn(Vec3) -> bool) -> Option<Vec<Vec3>> {
        let start = self.nearest(start);
        let is_goal = |index: usize| self.depths[index] > 0.0 && is_goal(self.point(self.cell(index)));
        let mut goals = (0..self.depths.len()).filter(|&index| is_goal(index)).count();
        // Dijkstra's search, where shallow cells cost more. Each cell has its cost, length and predecessor.
        let mut best = vec![(f32::MAX, 0.0, start); self.depths.len()];
        best[start].0 = 0.0;
        let (mut pending, mut farthest) = (BinaryHeap::from([Reverse((0, start))]), None);
        while let Some(Reverse((bits, index))) = pending.pop().filter(|_| goals > 0) {
            let (cost, length, _) = best[index];
            if bits != cost.to_bits() {
                continue;
            }
            if is_goal(index) {
                goals -= 1;
                farthest = farthest.filter(|&other: &usize| best[other].1 >= length).or(Some(index));
            }
            for (other, distance) in self.neighbours(index) {
                let cost = cost + distance / self.depths[other].max(AIR).powi(2);
                if cost < best[other].0 {
                    best[other] = (cost, length + distance, index);
                    // Positive floats sort as their bits do.
                    pending.push(Reverse((cost.to_bits(), other)));
                }
            }
        }
        let back = std::iter::successors(Some(farthest?), |&index| (index != start).then(|| best[index].2));
        let mut path: Vec<Vec3> = back.map(|index| self.point(self.cell(index))).collect();
        path.reverse();
        Some(path)
    }

    fn neighbours(&self, index: usize) -> impl Iterator<Item = (usize, f32)> {
        let cell = self.cell(index);
        let within = neighbourhood()
            .filter(move |&offset| (cell + offset).cmpge(IVec3::ZERO).all() && (cell + offset).cmplt(self.size).all());
        within.map(move |offset| (self.index(cell + offset), offset.as_vec3().length()))
    }

    fn nearest(&self, point: Vec3) -> usize {
        self.index(((point - self.origin) / self.step).round().as_ivec3().clamp(IVec3::ZERO, self.size - 1))
    }

    fn index(&self, cell: IVec3) -> usize {
        (cell.x + self.size.x * (cell.y + self.size.y * cell.z)) as usize
    }

    fn cell(&self, index: usize) -> IVec3 {
        let index = index as i32;
        IVec3::new(index % self.size.x, index / self.size.x % self.size.y, index / (self.size.x * self.size.y))
    }

    fn point(&self, cell: IVec3) -> Vec3 {
        self.origin + cell.as_vec3() * self.step
    }
}
