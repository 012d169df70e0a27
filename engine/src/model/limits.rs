//! The largest inputs that are accepted. Past one, the answer is [`Error::Limit`].
//!
//! A later release may raise a limit, but never lowers one.

use super::error::Error;

/// Nodes in one hierarchy.
pub const NODES: usize = 1_000_000;
/// Nodes times poses in one pool, with the nodes rounded up to a multiple of eight.
pub const SPATIAL_POSES: usize = 128_000_000;
/// Keyframes in one pool.
pub const KEYFRAMES: usize = 50_000_000;
/// Clips in one file.
pub const CLIPS: usize = 10_000;
/// Frames in the clips of one pack that never move, and so take no room in its file.
pub const STILL_FRAMES: usize = 1_000_000;
/// Frames in a clip that has per-channel curves.
pub const BAKED_FRAMES: usize = 500_000;
/// Seconds that the keyframes of one pool last together.
pub const SECONDS: usize = 1_000_000_000;
/// Instances in one crowd.
pub const INSTANCES: usize = 10_000_000;
/// Instances times nodes in one crowd.
pub const CROWD_MATRICES: usize = 100_000_000;
/// Iterations of one inverse-kinematics solve.
pub const IK_ITERATIONS: usize = 1_000_000;
/// Nodes in one graph; and again its parameters, and one machine's states and transitions.
pub const GRAPH_PARTS: usize = 2_000;
/// Nodes in a chain of inputs.
pub const GRAPH_DEPTH: usize = 64;
/// Clips and layers that a graph could play at once, with every fade of every machine under way.
pub const GRAPH_OPERATIONS: usize = 4_096;
/// Points in one blend space, and conditions of one transition.
pub const BLEND_POINTS: usize = 64;
/// Vertices in all the meshes of one file.
pub const VERTICES: usize = 50_000_000;
/// Triangles in all the meshes of one file.
pub const TRIANGLES: usize = 100_000_000;
/// Morph targets of all the meshes of one file.
pub const MORPH_TARGETS: usize = 1_000_000;
/// Pixels in one WebP or KTX2 texture.
pub const TEXTURE_PIXELS: usize = 8192 * 8192;
/// Corners of one concave polygon.
pub const CONCAVE_CORNERS: usize = 10_000;
/// Bytes in one file.
pub const FILE_BYTES: usize = 2_000_000_000;

/// Nodes times poses that a file of any size may expand to: about 300 MB.
const FREE_POSES: usize = 6_000_000;
/// How many more for each of its bytes. A .sinew file spends a bit on each, and so always has enough.
const POSES_PER_BYTE: usize = 8;

/// The nodes times poses, or the keyframes, that reading `bytes` may make room for.
#[cfg(feature = "formats")]
pub(crate) fn allowance(bytes: usize) -> usize {
    bytes.saturating_mul(POSES_PER_BYTE).saturating_add(FREE_POSES)
}

/// The size to which a writer pads a file, so that its allowance covers its poses.
pub(crate) fn least_bytes(nodes: usize, poses: usize) -> usize {
    nodes.saturating_mul(poses).min(SPATIAL_POSES).saturating_sub(FREE_POSES).div_ceil(POSES_PER_BYTE)
}

pub(crate) fn check(what: &'static str, found: usize, limit: usize) -> Result<(), Error> {
    if found > limit {
        return Err(Error::Limit { what, found, limit });
    }
    Ok(())
}

/// Makes room for `length` items in all, so that a small machine gives an error and does not abort.
pub(crate) fn make_room<T>(items: &mut Vec<T>, length: usize) -> Result<(), Error> {
    let more = length.saturating_sub(items.len());
    let reserved = items.try_reserve(more).or_else(|_| items.try_reserve_exact(more));
    reserved.map_err(|_| Error::OutOfMemory { bytes: length.saturating_mul(size_of::<T>()) })
}
