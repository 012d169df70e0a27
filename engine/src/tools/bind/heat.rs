//! Bone heat, after Baran and Popović, "Automatic Rigging and Animation of 3D Characters" (2007).
//!
//! Each point is heated by its nearest visible bone, and the heat diffuses over the surface. A joint's
//! weights w solve (L + H) w = H p. L is the cotangent Laplacian. H is diagonal: each point's area over
//! its squared distance from its bone, scaled. p is 1 where that bone is the joint's.

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Mat, Side};

use super::bones::{Bones, ClosestPoint};
use super::fallback_weights;
use super::joint_weights::{JointWeights, joints_of};
use super::visibility::{is_inside, nearest_visible};
use crate::model::character::Mesh;
use crate::model::error::Error;
use crate::tools::geometry::{Bounds, Welded};

const MAX_INFLUENCES: usize = 4;
/// Subtracted from every weight, so that the far tail of the diffusion has no influence.
const WEIGHT_THRESHOLD: f32 = 0.03;
/// The scale of H: how strongly a point is held to its own bone. The paper uses 1, at which a stout
/// character's arm deforms its face. A joint blends over about its limb's radius / √STIFFNESS.
const STIFFNESS: f64 = 6.0;
/// The clamp on an edge's cotangent weight, which obtuse triangles would make negative and degenerate ones infinite.
const CONDUCTANCE: [f64; 2] = [1e-3, 1e3];
/// A connected component gets fallback weights if fewer than one in this many of its points can see a bone.
const LOOSE: usize = 10;
/// Joints that are solved for at once, which bounds the memory.
const BATCH: usize = 32;

/// The joint weights of every vertex of every mesh, in order.
pub(super) fn weights(meshes: &[Mesh], bounds: Bounds, bones: Bones) -> Result<Vec<JointWeights>, Error> {
    let welded = Welded::new(meshes, bounds);
    let surface = welded.surface(&welded.triangles);
    let bones = bones.without_outside_roots(|point| is_inside(&surface, point));
    let mut sources = nearest_visible(&welded, &surface, &bones);

    let parts = welded.parts();
    let mut tallies = vec![(0, 0); parts.len()];
    for (&part, seen) in parts.iter().zip(&sources) {
        tallies[part] = (tallies[part].0 + 1, tallies[part].1 + usize::from(!seen.is_empty()));
    }
    let is_loose = |&part: &usize| tallies[part].0 == 1 || tallies[part].1 * LOOSE < tallies[part].0;
    let mut needs_fallback: Vec<bool> = parts.iter().map(is_loose).collect();
    if !needs_fallback.contains(&false) {
        // No component has weights to transfer to the others, so use the nearest bones without testing visibility.
        sources = welded.points.iter().map(|&point| bones.nearest::<1>(point).collect()).collect();
        needs_fallback.fill(false);
    }

    let mut shares = diffuse(&welded, &sources, &needs_fallback, bounds)?;
    for (own, &point) in shares.iter_mut().zip(&welded.points).filter(|(own, _)| own.is_empty()) {
        *own = bones.rigid(point);
    }
    fallback_weights::attach(&welded, &needs_fallback, &mut shares);
    shares.iter_mut().for_each(limit_influences);
    Ok(welded.point_of_vertex.iter().map(|&point| shares[point].clone()).collect())
}

fn diffuse(
    welded: &Welded,
    sources: &[Vec<ClosestPoint>],
    needs_fallback: &[bool],
    bounds: Bounds,
) -> Result<Vec<JointWeights>, Error> {
    let count = welded.points.len();
    let (mut entries, areas) = laplacian(welded);
    let closest = f64::from(1e-4 * bounds.size().length()).max(1e-30);
    let mut heat: Vec<JointWeights> = vec![Vec::new(); count];
    for (point, seen) in sources.iter().enumerate() {
        let warmth = |first: &ClosestPoint| {
            (STIFFNESS * areas[point] / f64::from(first.distance).max(closest).powi(2)).max(1e-6)
        };
        // A fallback component's solution is unused, but without a heat term the matrix would be singular.
        let held = if needs_fallback[point] { 1.0 } else { seen.first().map_or(0.0, warmth) };
        entries.push(Triplet::new(point, point, held));
        if !needs_fallback[point] {
            heat[point].extend(seen.iter().map(|candidate| (candidate.joint, held as f32 / seen.len() as f32)));
        }
    }
    let refuse =
        |cause: &dyn std::fmt::Debug| Error::invalid("the surface to bind", "one that heat can spread over", cause);
    let matrix = SparseColMat::try_new_from_triplets(count, count, &entries).map_err(|error| refuse(&error))?;
    let factors = matrix.sp_cholesky(Side::Lower).map_err(|error| refuse(&error))?;

    let mut shares: Vec<JointWeights> = vec![Vec::new(); count];
    for joints in joints_of(&heat).chunks(BATCH) {
        let given = |point: usize, column: usize| heat[point].iter().find(|share| share.0 == joints[column]);
        let mut columns =
            Mat::from_fn(count, joints.len(), |row, column| given(row, column).map_or(0.0, |share| f64::from(share.1)));
        factors.solve_in_place(columns.as_mut());
        for (column, &joint) in joints.iter().enumerate() {
            let felt = shares
                .iter_mut()
                .zip(columns.col_as_slice(column))
                .filter(|(_, weight)| **weight as f32 > WEIGHT_THRESHOLD);
            felt.for_each(|(own, &weight)| own.push((joint, weight as f32 - WEIGHT_THRESHOLD)));
        }
    }
    Ok(shares)
}

/// The lower triangle of L as triplets (duplicates are summed), and each point's lumped area.
fn laplacian(welded: &Welded) -> (Vec<Triplet<usize, usize, f64>>, Vec<f64>) {
    let [least, most] = CONDUCTANCE;
    let mut areas = vec![0.0; welded.points.len()];
    let mut edges = Vec::with_capacity(3 * welded.triangles.len());
    for &[a, b, c] in &welded.triangles {
        for [apex, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            let [u, v] = [from, to].map(|end| welded.points[end].as_dvec3() - welded.points[apex].as_dvec3());
            let twice_area = u.cross(v).length();
            areas[apex] += twice_area / 6.0;
            edges.push(((from.max(to), from.min(to)), (u.dot(v) / twice_area.max(1e-300) / 2.0).clamp(-most, most)));
        }
    }
    edges.sort_by_key(|edge| edge.0);
    let mut entries = Vec::with_capacity(2 * edges.len());
    for sides in edges.chunk_by(|a, b| a.0 == b.0) {
        let ((row, column), conductance) =
            (sides[0].0, sides.iter().map(|side| side.1).sum::<f64>().clamp(least, most));
        let ends = [row, column].map(|end| Triplet::new(end, end, conductance));
        entries.extend(ends.into_iter().chain([Triplet::new(row, column, -conductance)]));
    }
    (entries, areas)
}

/// Limits the number of influences. The largest dropped weight is subtracted from the others, so that
/// weights stay continuous where the set of joints changes.
fn limit_influences(shares: &mut JointWeights) {
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    let dropped = shares.get(MAX_INFLUENCES).map_or(0.0, |share| share.1.min(0.99 * shares[0].1));
    shares.truncate(MAX_INFLUENCES);
    shares.iter_mut().for_each(|share| share.1 -= dropped);
    shares.retain(|share| share.1 > 0.0);
}
