//! What the weight brush needs of a character's surface: its seams, its edges and its symmetry.

use std::sync::{Arc, OnceLock};

use glam::Vec3;

use crate::model::character::{Character, Geometry, Mesh};
use crate::model::error::Error;
use crate::model::space::Space;
use crate::tools::geometry::{AabbTree, Bounds, Welded};
use crate::tools::rest::{rest_frames, rest_meshes};

/// How far the two sides may differ and still be mirrored, as a fraction of the bounding box's diagonal.
const ASYMMETRY: f32 = 0.02;

/// A *point* is the vertices that coincide at rest. Vertices are numbered through all the meshes in turn.
pub(super) struct Topology {
    welded: Welded,
    /// Each point's first vertex.
    pub vertex_of_point: Vec<usize>,
    /// Both directions of each edge, sorted.
    edges: Vec<[usize; 2]>,
    opposites: OnceLock<Vec<Option<usize>>>,
    /// What it was made from, to detect a change.
    geometries: Vec<Arc<Geometry>>,
    space: Space,
}

impl Topology {
    pub fn new(character: &Character) -> Result<Self, Error> {
        let meshes = rest_meshes(character)?;
        let bounds = Bounds::of(meshes.iter().flat_map(|mesh| mesh.geometry().positions.iter().copied()));
        let welded = Welded::new(&meshes, bounds);
        let mut vertex_of_point = vec![0; welded.points.len()];
        for (vertex, &point) in welded.point_of_vertex.iter().enumerate().rev() {
            vertex_of_point[point] = vertex;
        }
        let sides = |&[a, b, c]: &[usize; 3]| [[a, b], [b, a], [b, c], [c, b], [c, a], [a, c]];
        let mut edges: Vec<_> = welded.triangles.iter().flat_map(sides).collect();
        edges.sort_unstable_by_key(|&[from, to]| (from as u64) << 32 | to as u64);
        edges.dedup();
        let geometries = character.meshes.iter().map(Mesh::geometry).cloned().collect();
        Ok(Self { welded, vertex_of_point, edges, opposites: OnceLock::new(), geometries, space: character.space })
    }

    pub fn fits(&self, character: &Character) -> bool {
        let theirs = character.meshes.iter().map(|mesh| Arc::as_ptr(mesh.geometry()));
        self.space == character.space && self.geometries.iter().map(Arc::as_ptr).eq(theirs)
    }

    pub fn point_of_vertex(&self) -> &[usize] {
        &self.welded.point_of_vertex
    }

    pub fn neighbours(&self, point: usize) -> impl Iterator<Item = usize> + Clone {
        let first = self.edges.partition_point(|edge| edge[0] < point);
        self.edges[first..].iter().take_while(move |edge| edge[0] == point).map(|edge| edge[1])
    }

    /// For each point, the one nearest its reflection at rest. The two sides need not have the same vertices.
    pub fn opposites(&self, character: &Character) -> &[Option<usize>] {
        self.opposites.get_or_init(|| {
            let points = &self.welded.points;
            let (bounds, left) = (Bounds::of(points.iter().copied()), character.space.upright().inverse() * Vec3::X);
            let middle = middle(character, left).unwrap_or(bounds.centre().dot(left));
            let tree = AabbTree::new(&points.iter().map(|&point| Bounds::of([point])).collect::<Vec<_>>());
            let mut opposites = vec![None; points.len()];
            for &point in &self.welded.spatial_order {
                let image = points[point] + 2.0 * (middle - points[point].dot(left)) * left;
                let mut least = (ASYMMETRY * bounds.size().length()).powi(2);
                let to_box = |bounds: &Bounds| bounds.distance_squared(image);
                tree.search(least, to_box, |other| {
                    let distance = points[other].distance_squared(image);
                    if distance < least {
                        (least, opposites[point]) = (distance, Some(other));
                    }
                    least
                });
            }
            opposites
        })
    }
}

/// The symmetry plane's offset along `left`: the median midpoint of twin joints, which a held prop cannot skew.
fn middle(character: &Character, left: Vec3) -> Option<f32> {
    let frames = rest_frames(&character.pool);
    let pairs = character.hierarchy().mirror_pairs().into_iter();
    let offsets = pairs.map(|pair| pair.map(|node| frames[node.get()].translation.as_vec3().dot(left)));
    let mut middles: Vec<f32> = offsets.map(|[a, b]| a.midpoint(b)).collect();
    middles.sort_by(f32::total_cmp);
    middles.get(middles.len() / 2).copied()
}
