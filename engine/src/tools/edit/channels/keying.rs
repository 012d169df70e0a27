//! Reads and edits a clip's curves.

use super::bake::bake;
use super::convert::Converter;
use crate::model::character::Character;
use crate::model::error::{Error, check_index};
use crate::model::index::{ClipIndex, NodeIndex};
use crate::model::time::{ChannelCurve, ChannelCurves};

/// How closely curves follow the blend between whole-pose keys: in degrees, in metres, and as a scale.
const FIDELITY: [f64; 3] = [0.2, 2e-4, 1e-3];

/// A clip's curves. `None` if it is keyed by whole poses, or if there is no such clip.
pub fn stored(character: &Character, clip: ClipIndex) -> Option<&ChannelCurves> {
    character.clips.channel_curves(clip, &character.pool)
}

/// A node's curves: those stored, or else those that [`edit`] would start from.
pub fn of_node(character: &Character, clip: ClipIndex, node: NodeIndex) -> Result<[ChannelCurve; 9], Error> {
    check_index("node", node.get(), character.pool.node_count())?;
    match stored(character, clip) {
        Some(curves) => Ok(curves.of_node(node)),
        None => Converter::new(character, clip, FIDELITY)?.node(node),
    }
}

/// Changes a clip's curves, and bakes the frames that this changes. On failure nothing has changed.
///
/// A clip that is keyed by whole poses is converted first. It keeps its keys, and gains others only where Euler
/// angles would stray more than 0.2° from its blended rotations.
///
/// The clip reuses its own poses, and those that it no longer needs are removed, so any
/// [`PoseIndex`](crate::PoseIndex) may change.
pub fn edit<T>(
    character: &mut Character,
    clip: ClipIndex,
    change: impl FnOnce(&mut ChannelCurves) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut curves = stored_or_converted(character, clip, FIDELITY)?;
    let result = change(&mut curves)?;
    bake(character, clip, curves).map(|()| result)
}

pub(super) fn stored_or_converted(
    character: &Character,
    clip: ClipIndex,
    fidelity: [f64; 3],
) -> Result<ChannelCurves, Error> {
    stored(character, clip).cloned().map_or_else(|| Converter::new(character, clip, fidelity)?.all(), Ok)
}
