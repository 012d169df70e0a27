//! Finds the joint positions in a standing humanoid mesh. Up is +Y, forward +Z and left +X, and the
//! mesh is normalized: 1 tall, on the ground, and centred from side to side.

use glam::{Vec3, vec3};

use super::volume::VoxelGrid;
use crate::tools::geometry::{Bounds, Surface};

pub(super) struct Landmarks {
    /// Hips, spine, chest, neck, head and the top of the head.
    pub trunk: [Vec3; 6],
    /// Left and right: collar, shoulder, elbow, wrist and fingertip.
    pub arms: [[Vec3; 5]; 2],
    /// Left and right: hip, knee, ankle, ball and the tip of the toes.
    pub legs: [[Vec3; 5]; 2],
}

struct VoxelBody {
    volume: VoxelGrid,
    /// The centre and depth of each cell inside.
    solid: Vec<(Vec3, f32)>,
    /// The height at which the legs part.
    crotch: f32,
}

impl Landmarks {
    /// `None` if the surface encloses nothing, or nothing on one side where an arm should be.
    pub fn find(surface: &Surface, bounds: Bounds) -> Option<Self> {
        let volume = VoxelGrid::new(surface, bounds);
        let body = VoxelBody { solid: volume.solid().collect(), volume, crotch: crotch(surface, bounds) };
        let arms = [body.arm(1.0)?, body.arm(-1.0)?];
        let legs = [body.leg(1.0), body.leg(-1.0)];

        let [left, right] = arms.map(|[shoulder, ..]| shoulder);
        let (shoulders, half_width) = (left.y.midpoint(right.y), (left.x - right.x) / 2.0);
        let hips = body.crotch + 0.08;
        let neck = (shoulders + 0.5 * half_width).min(0.92);
        let head = neck + (0.5 * half_width).min(0.35 * (1.0 - neck));
        let between = |share: f32| hips + share * (neck - hips);
        let trunk = [hips, between(0.25), between(0.58), neck, head, 0.97].map(|height| body.on_midline(height));

        let collar = body.on_midline(shoulders.midpoint(neck) - 0.01);
        let arms = arms.map(|[shoulder, elbow, wrist, tip]| [collar.lerp(shoulder, 0.25), shoulder, elbow, wrist, tip]);
        let inside = |point| body.inside(point);
        Some(Self {
            trunk: trunk.map(inside),
            arms: arms.map(|arm| arm.map(inside)),
            legs: legs.map(|leg| leg.map(inside)),
        })
    }
}

/// The crotch height: the highest point below the waist where a ray passes between the legs. If there
/// is none, as in a robe, a typical height.
fn crotch(surface: &Surface, bounds: Bounds) -> f32 {
    let is_open = |&y: &f32| surface.first_hit(vec3(0.0, y, bounds.low.z - 1.0), Vec3::Z, 0.0..f32::MAX).is_none();
    // A figure made of separate parts also has gaps that go right across.
    let has_legs = |&y: &f32| {
        surface.triangles.iter().any(|corners| corners.iter().any(|c| c.y < y) && corners.iter().any(|c| c.y > y))
    };
    (30..=110).rev().map(|step| step as f32 / 200.0).filter(is_open).find(has_legs).unwrap_or(0.46)
}

impl VoxelBody {
    /// Shoulder, elbow, wrist and fingertip, on the side whose x has this sign.
    fn arm(&self, side: f32) -> Option<[Vec3; 4]> {
        let above_knees = |point: Vec3| point.y > 0.7 * self.crotch;
        let span = self.solid.iter().filter(|cell| above_knees(cell.0)).map(|cell| cell.0.x * side).fold(0.0, f32::max);
        let chest = self.on_midline(self.crotch + 0.55 * (1.0 - self.crotch));
        let path = self.volume.farthest_path(chest, |point| above_knees(point) && point.x * side > 0.75 * span)?;

        // Inside the trunk the path cuts a corner, so the shoulder is found by going back up the arm.
        let width = self.chest_half_width(side).min(0.5 * span);
        let arm = &path[path.iter().position(|point| point.x * side >= 1.3 * width)?..];
        let outward = (along(arm, 0.3) - along(arm, 0.0)).normalize_or_zero();
        let back = ((arm[0].x * side - width) / (outward.x * side).max(0.5)).max(0.0);
        let arm: Vec<Vec3> = std::iter::once(along(arm, 0.0) - outward * back).chain(arm.iter().copied()).collect();
        Some([arm[0], along(&arm, 0.39), along(&arm, 0.73), along(&arm, 0.98)])
    }

    /// Going up from the waist, the trunk's half width just before an arm joins it.
    fn chest_half_width(&self, side: f32) -> f32 {
        let step = self.volume.step;
        let (mut narrowest, mut last) = (f32::MAX, 0.0);
        let heights = (0..).map(|row| self.crotch + 0.15 + row as f32 * step).take_while(|&height| height < 0.9);
        for height in heights {
            let row = self.slice(height).filter(|cell| cell.0.x * side > -step / 2.0);
            let columns: std::collections::HashSet<i32> =
                row.map(|cell| (cell.0.x * side / step).round() as i32).collect();
            let width = (1..).take_while(|column| columns.contains(column)).count() as f32 * step;
            if width > 1.5 * narrowest || (last > 0.0 && width > 1.25 * last + step) {
                break;
            }
            if width > 0.0 {
                (narrowest, last) = (narrowest.min(width), width);
            }
        }
        // The muscle under a raised arm flares out well past the joint.
        last.min((1.15 * narrowest).max(0.11))
    }

    fn leg(&self, side: f32) -> [Vec3; 5] {
        let on_side = |point: Vec3| point.x * side > 0.0;
        let (hip_height, ankle_height) = (self.crotch + 0.05, 0.05);
        let thigh = self.centre(self.crotch - 0.03, on_side);
        let hip = vec3(thigh.x, hip_height, thigh.z.midpoint(self.on_midline(hip_height).z));
        let knee = self.centre(ankle_height + 0.49 * (hip_height - ankle_height), on_side);
        let ankle = self.centre(ankle_height + 0.03, on_side).with_y(ankle_height);

        let foot = || self.solid.iter().map(|cell| cell.0).filter(|&point| on_side(point) && point.y < ankle_height);
        let front = foot().map(|point| point.z).fold(ankle.z, f32::max);
        let across_foot = |share: f32| {
            let z = ankle.z + share * (front - ankle.z);
            let section = foot().filter(|point| (point.z - z).abs() <= self.volume.step);
            mean(section.map(|point| (point, 1.0))).unwrap_or(ankle).with_z(z)
        };
        [hip, knee, ankle, across_foot(0.62), across_foot(0.95)]
    }

    fn on_midline(&self, height: f32) -> Vec3 {
        self.centre(height, |point| point.x.abs() < 1.5 * self.volume.step).with_x(0.0)
    }

    /// The middle of the thickest part among the accepted cells at a height.
    fn centre(&self, height: f32, accept: impl Fn(Vec3) -> bool) -> Vec3 {
        let cells = || self.slice(height).filter(|cell| accept(cell.0));
        let deepest = cells().map(|cell| cell.1).fold(0.0, f32::max);
        mean(cells().map(|(point, depth)| (point, (depth - 0.6 * deepest).max(0.0)))).unwrap_or_default().with_y(height)
    }

    fn slice(&self, height: f32) -> impl Iterator<Item = (Vec3, f32)> {
        self.solid.iter().copied().filter(move |cell| (cell.0.y - height).abs() <= 0.51 * self.volume.step)
    }

    /// The point, or if it is not clearly inside the mesh, the nearest solid voxel's centre.
    fn inside(&self, point: Vec3) -> Vec3 {
        if self.volume.depth(point) > 1.2 * self.volume.step {
            return point;
        }
        let cells = self.solid.iter().map(|cell| cell.0);
        cells.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point))).unwrap_or(point)
    }
}

/// The point at a fraction of a path's length, smoothed over its neighbours to hide the voxel grid.
fn along(path: &[Vec3], share: f32) -> Vec3 {
    let mut lengths = vec![0.0];
    for pair in path.windows(2) {
        lengths.push(lengths[lengths.len() - 1] + pair[0].distance(pair[1]));
    }
    let total = lengths[lengths.len() - 1];
    let nearness = |length: &f32| (0.06 - (length / total - share).abs()).max(0.0);
    let nearest = lengths.partition_point(|&length| length < share * total).min(path.len() - 1);
    mean(path.iter().copied().zip(lengths.iter().map(nearness))).unwrap_or(path[nearest])
}

fn mean(weighted: impl Iterator<Item = (Vec3, f32)>) -> Option<Vec3> {
    let (sum, total) =
        weighted.fold((Vec3::ZERO, 0.0), |(sum, total), (point, weight)| (sum + point * weight, total + weight));
    (total > 0.0).then(|| sum / total)
}
