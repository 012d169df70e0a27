//! Draws the ground that a graph's actor walks on, chequered so that sliding feet would show.

use std::sync::LazyLock;

use glam::{Affine3A, Vec3};
use sinew_engine::{Geometry, Matrix, Mesh, NodeIndex, Skin, Skinning};

use crate::document::{Block, Instance, Terrain, course};
use crate::render::{DrawList, Line, MeshDraw, Rgb};

/// In linear RGB.
const TILES: [[f32; 4]; 2] = [[0.15, 0.2, 0.29, 1.0], [0.2, 0.26, 0.36, 1.0]];
/// Steps are striped, since their risers cannot be seen from above.
const STEPS: [[f32; 4]; 2] = [[0.33, 0.4, 0.5, 1.0], [0.13, 0.18, 0.27, 1.0]];
const WALL: [f32; 4] = [0.14, 0.18, 0.26, 1.0];
const EDGE: Rgb = [130, 140, 160];
/// Metres from the middle of a slope's mesh to its edges.
const SLOPE_REACH: f32 = 40.0;

static COURSE: LazyLock<Option<Mesh>> = LazyLock::new(|| mesh(course(), 0.5));
static SLOPE: LazyLock<Option<Mesh>> = LazyLock::new(|| {
    let span = [-SLOPE_REACH, SLOPE_REACH];
    mesh([Block { x: span, z: span, heights: [0.0; 2] }], 1.0)
});

pub(super) fn add(instance: &Instance, list: &mut DrawList<'_>) {
    let Some(runner) = instance.graph() else { return };
    let start = instance.terrain_frame();
    let (mesh, placement) = match runner.terrain {
        Terrain::Flat => return,
        Terrain::Course => (&*COURSE, start),
        Terrain::Slope(degrees) => {
            list.ground = false;
            let tilted = start * Affine3A::from_rotation_x(-degrees.to_radians());
            let under = tilted.inverse().transform_point3(instance.placement.translation.into());
            let normal = tilted.transform_vector3(Vec3::Y);
            if list.orthographic && normal.dot(list.forward).abs() < 1e-3 {
                // Edge on, a plane covers no pixel.
                let (at, along) =
                    (tilted.transform_point3(under.with_y(0.0)), normal.cross(list.forward) * SLOPE_REACH);
                list.lines.push(Line::new(at - along, at + along, 1.5, EDGE));
            }
            // It keeps up with the actor by whole pairs of tiles, so the pattern stays still.
            (&*SLOPE, tilted * Affine3A::from_translation(((under / 2.0).round() * 2.0).with_y(0.0)))
        }
    };
    list.meshes.extend(mesh.iter().map(|mesh| MeshDraw {
        mesh,
        material: None,
        texture: None,
        object: &[Matrix::IDENTITY],
        placement: placement.into(),
        morph_weights: Vec::new(),
        skinning: Skinning::default(),
        solid: true,
        wireframe: false,
        paint: None,
    }));
}

/// `tile` is the side of a square, in metres.
fn mesh(blocks: impl IntoIterator<Item = Block>, tile: f32) -> Option<Mesh> {
    let mut geometry = Geometry::default();
    let mut quad = |corners: [Vec3; 4], color: [f32; 4]| {
        let (first, [a, b, c, d]) = (geometry.positions.len() as u32, corners);
        geometry.positions.extend(corners);
        geometry.normals.extend([(c - a).cross(d - b).normalize_or(Vec3::Y); 4]);
        geometry.colors.extend([color; 4]);
        geometry.triangles.extend([[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|corner| first + corner)));
    };
    for block in blocks {
        let top = |[x0, x1]: [f32; 2], [z0, z1]: [f32; 2]| {
            [(x0, z0), (x0, z1), (x1, z1), (x1, z0)].map(|(x, z)| Vec3::new(x, block.height(z), z))
        };
        for (x, z) in cut(block.x, tile).flat_map(|x| cut(block.z, tile).map(move |z| (x, z))) {
            let (row, is_step) = ((z[0] / tile).floor(), z == block.z);
            let (colors, place) = if is_step { (STEPS, row) } else { (TILES, row + (x[0] / tile).floor()) };
            quad(top(x, z), colors[place.rem_euclid(2.0) as usize]);
        }
        let rim = top(block.x, block.z);
        for (a, b) in (0..4).map(|side| (rim[side], rim[(side + 1) % 4])).filter(|(a, b)| a.y + b.y > 0.0) {
            quad([a, a.with_y(0.0), b.with_y(0.0), b], WALL);
        }
    }
    Mesh::new("terrain", geometry, Skin::rigid(NodeIndex(0))).ok()
}

/// A span, cut at each multiple of `tile`.
fn cut([start, end]: [f32; 2], tile: f32) -> impl Iterator<Item = [f32; 2]> {
    let starts = ((start / tile).floor() as i32..(end / tile).ceil() as i32).map(move |index| index as f32 * tile);
    starts.map(move |at| [at.max(start), (at + tile).min(end)])
}
