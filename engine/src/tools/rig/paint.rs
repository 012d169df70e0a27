//! Weight painting on posed meshes.

use glam::Vec3;

use super::brush::{Brush, BrushMode, Dab, JointWeights};
use super::canvas::Canvas;
use super::topology::Topology;
use crate::model::character::Character;
use crate::model::error::{Error, check_index, check_point, check_size};
use crate::model::index::NodeIndex;
use crate::tools::geometry::hit;

/// A pass spreads a weight by one edge, which is too little to see on a dense mesh.
const SMOOTHING_PASSES: usize = 3;

/// Paints skin weights. Keep it between calls: it caches the meshes' seams, edges and symmetry.
#[derive(Default)]
pub struct WeightPainter {
    topology: Option<Topology>,
}

impl WeightPainter {
    /// Applies the dabs in turn to `joint`'s weights, and returns the number of vertices that changed.
    ///
    /// `posed` has the vertices of every mesh in turn, as [`Mesh::skin_vertices`](crate::Mesh::skin_vertices)
    /// gives them. Weights still sum to 1, a vertex with four influences gains no more, and vertices that
    /// are split at a seam are painted alike. Only skins change; a rigid part that is painted becomes a weighted one.
    ///
    /// Fails, changing nothing, if `posed` has the wrong length or a number is out of its range.
    pub fn paint(
        &mut self,
        character: &mut Character,
        posed: &[Vec3],
        joint: NodeIndex,
        brush: Brush,
        dabs: &[Dab],
    ) -> Result<usize, Error> {
        check(character, posed, joint, brush, dabs)?;
        self.topology.take_if(|topology| !topology.fits(character));
        let topology = match &mut self.topology {
            Some(topology) => topology,
            empty => empty.insert(Topology::new(character)?),
        };
        let hierarchy = character.hierarchy();
        let twin = twin(character, joint).unwrap_or(joint);
        let heir = |joint: NodeIndex| {
            hierarchy[joint].parent().or(hierarchy.children(joint).first().copied()).unwrap_or(joint)
        };
        let opposites = brush.mirror.then(|| topology.opposites(character));
        let growing = if brush.mode == BrushMode::Add { &[joint, twin][..] } else { &[] };
        let mut canvas = Canvas::new(character);
        for dab in dabs {
            let falloffs: Vec<f32> = topology.vertex_of_point.iter().map(|&first| dab.falloff(posed[first])).collect();
            let amounts = |(vertex, &point): (usize, &usize)| {
                let mirrored = opposites.and_then(|opposites| opposites[point]).map_or(0.0, |other| falloffs[other]);
                // A central joint is not painted twice where the two sides overlap.
                let [own, other] =
                    if twin == joint { [falloffs[point].max(mirrored), 0.0] } else { [falloffs[point], mirrored] };
                (own + other > 0.0).then_some((vertex, [(joint, own * brush.strength), (twin, other * brush.strength)]))
            };
            let touched: Vec<_> = topology.point_of_vertex().iter().enumerate().filter_map(amounts).collect();
            for _ in 0..if brush.mode == BrushMode::Smooth { SMOOTHING_PASSES } else { 1 } {
                let change = |&(vertex, amounts): &(usize, _)| {
                    let old = canvas.get(vertex);
                    let new = match brush.mode {
                        BrushMode::Add => old.added(amounts),
                        BrushMode::Subtract => old.subtracted(amounts, heir),
                        BrushMode::Smooth => smoothed(&canvas, topology, vertex, amounts),
                    };
                    new.differs_from(&old).then(|| (vertex, new.pruned(&old, growing)))
                };
                // All are read before any is written, so the order of the vertices does not matter.
                let changes: Vec<_> = touched.iter().filter_map(change).collect();
                changes.into_iter().for_each(|(vertex, weights)| canvas.set(vertex, weights));
            }
        }
        let count = canvas.painted_count();
        character.meshes = canvas.meshes()?;
        Ok(count)
    }
}

/// The joint on the other side of the figure, by name: `LeftArm` for `RightArm`, or `hand.R` for `hand.L`.
pub fn twin(character: &Character, joint: NodeIndex) -> Option<NodeIndex> {
    let mut pairs = character.hierarchy().mirror_pairs().into_iter();
    pairs.find(|pair| pair.contains(&joint)).map(|[left, right]| if left == joint { right } else { left })
}

/// Where a ray first meets the posed meshes, in model space. `posed` is as for [`WeightPainter::paint`].
/// Fails if `posed` has the wrong length, the ray is not finite or its direction is zero.
pub fn on_surface(character: &Character, posed: &[Vec3], origin: Vec3, direction: Vec3) -> Result<Option<Vec3>, Error> {
    check_posed(character, posed)?;
    let direction = super::place::unit_direction(origin, direction)?;
    // Outcodes: a triangle that is wholly to one side of the ray needs no exact test.
    let (u, v) = direction.any_orthonormal_pair();
    let side = |offset: f32| u8::from(offset > 0.0) | u8::from(offset < 0.0) << 1;
    let codes: Vec<u8> = posed.iter().map(|&at| side((at - origin).dot(u)) | side((at - origin).dot(v)) << 2).collect();
    let (mut first, mut nearest) = (0, f32::INFINITY);
    for geometry in character.meshes.iter().map(|mesh| mesh.geometry()) {
        for &[a, b, c] in &geometry.triangles {
            let (a, b, c) = (first + a as usize, first + b as usize, first + c as usize);
            if codes[a] & codes[b] & codes[c] == 0 {
                let found = hit([posed[a], posed[b], posed[c]], origin, direction).filter(|&at| at >= 0.0);
                nearest = nearest.min(found.unwrap_or(nearest));
            }
        }
        first += geometry.positions.len();
    }
    Ok(nearest.is_finite().then(|| origin + direction * nearest))
}

/// One pass of Laplacian smoothing. The mean includes the vertex itself, or a checkerboard would only swap.
fn smoothed(canvas: &Canvas<'_>, topology: &Topology, vertex: usize, amounts: [(NodeIndex, f32); 2]) -> JointWeights {
    let around = topology.neighbours(topology.point_of_vertex()[vertex]).map(|point| topology.vertex_of_point[point]);
    let (around, mut mean) = (around.chain([vertex]), JointWeights::default());
    let share = (around.clone().count() as f32).recip();
    around.for_each(|vertex| canvas.accumulate(vertex, share, &mut mean));
    let felt = amounts.into_iter().filter(|&(joint, _)| mean.of(joint) > 0.0);
    let amount = felt.map(|(_, amount)| amount).fold(0.0, f32::max);
    let mut new = mean.scaled(amount);
    canvas.accumulate(vertex, 1.0 - amount, &mut new);
    new
}

fn check_posed(character: &Character, posed: &[Vec3]) -> Result<(), Error> {
    let vertices = character.meshes.iter().map(|mesh| mesh.geometry().positions.len()).sum();
    check_size("the number of posed vertices", vertices, posed.len())
}

fn check(character: &Character, posed: &[Vec3], joint: NodeIndex, brush: Brush, dabs: &[Dab]) -> Result<(), Error> {
    character.validate()?;
    check_posed(character, posed)?;
    check_index("node", joint.get(), character.pool.node_count())?;
    if !(0.0..=1.0).contains(&brush.strength) {
        return Err(Error::invalid("a brush's strength", "from 0 to 1", brush.strength));
    }
    if let Some(dab) = dabs.iter().find(|dab| !(dab.radius > 0.0 && dab.radius.is_finite())) {
        return Err(Error::invalid("a dab's radius", "finite and above 0", dab.radius));
    }
    dabs.iter().try_for_each(|dab| check_point("a dab's centre", dab.centre))
}
