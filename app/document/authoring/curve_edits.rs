//! Edits made among the curves: picking keys, moving them, setting tangents, and key reduction.

use anyhow::Context;
use sinew_engine::edit::channels::{self, Channel, ChannelCurve, ChannelKey};
use sinew_engine::{Error, Interpolation, NodeIndex};

use super::background::in_background;
use super::channel_keys::with_end_keys;
use crate::document::{ChannelKeys, Jobs, Scene};

#[derive(Clone, Debug, PartialEq)]
pub enum CurveAction {
    /// Selects keys of the selected node.
    Pick(ChannelKeys),
    /// Changes some keys of a node's curves, and selects them. A drag always gives the curves as they were when
    /// it began, so that a key does not replace those that it passes.
    Change { node: NodeIndex, curves: Vec<ChannelCurve>, keys: ChannelKeys, change: KeyChange },
    /// Reduces the clip's keys, within this many metres.
    Reduce(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeyChange {
    /// Adds the keys, without changing the curve.
    Insert,
    /// By some seconds and some units. No key goes before the start.
    Offset(f64, f32),
    Value(f32),
    /// The incoming slope, the outgoing one, or both.
    Slopes([Option<f32>; 2]),
    AutoTangents,
}

impl CurveAction {
    pub(in crate::document) fn apply(self, scene: &mut Scene, jobs: &mut Jobs) -> anyhow::Result<()> {
        let (key, _, controller) = scene.animated().context("there is no clip to edit")?;
        let clip = controller.clip();
        match self {
            Self::Pick(keys) => scene.selection.pick_channel_keys(keys),
            Self::Change { node, curves, mut keys, mut change } => {
                if let KeyChange::Offset(seconds, _) = &mut change {
                    *seconds = keys.values().flatten().fold(*seconds, |seconds, time| seconds.max(-time));
                }
                scene.edit("curve edit", |character| {
                    Ok(channels::edit(character, clip, |all| {
                        let mut picked = curves.iter().filter_map(|curve| Some((curve, keys.get(&curve.channel())?)));
                        picked.try_for_each(|(curve, times)| all.set(node, change.of(curve, times, all.length())?))
                    })?)
                })?;
                if let KeyChange::Offset(seconds, _) = change {
                    keys.values_mut().flatten().for_each(|time| *time += seconds);
                }
                scene.stage[key].set_unkeyed(None);
                scene.selection.pick_channel_keys(keys);
            }
            Self::Reduce(tolerance) => {
                scene.selection.pick(Vec::new());
                in_background(scene, jobs, "key reduction", move |character| {
                    let done = channels::reduce(character, clip, tolerance)?;
                    let (before, after, error) = (done.keys_before, done.keys_after, 1000.0 * done.error);
                    Ok(format!("Reduced {before} keys to {after}. Nothing moved more than {error:.2} mm."))
                });
            }
        }
        Ok(())
    }
}

impl KeyChange {
    fn of(self, curve: &ChannelCurve, times: &[f64], length: f64) -> Result<ChannelCurve, Error> {
        let each = |change: &dyn Fn(&mut ChannelKey)| {
            curve.with_changed(times, |mut key| {
                change(&mut key);
                Some(key)
            })
        };
        match self {
            Self::Insert => times.iter().try_fold(with_end_keys(curve, length)?, |curve, &time| curve.split(time)),
            Self::Offset(seconds, units) => {
                each(&|key| (key.seconds, key.value) = ((key.seconds + seconds).max(0.0), key.value + units))
            }
            Self::Value(value) => each(&|key| key.value = value),
            Self::Slopes(slopes) if times.len() == 1 => curve.with_slopes(times[0], slopes),
            Self::Slopes(slopes) => with_tangents(curve, times, slopes),
            Self::AutoTangents => with_tangents(curve, times, [None; 2]),
        }
    }
}

/// Gives keys these tangents, and makes splines of the spans that blend on each side of them.
fn with_tangents(curve: &ChannelCurve, times: &[f64], tangents: [Option<f32>; 2]) -> Result<ChannelCurve, Error> {
    let mut keys = curve.keys().to_vec();
    for index in times.iter().filter_map(|&time| curve.key_at(time)) {
        keys[index].tangents = tangents;
        for side in (0..2).filter(|&side| curve.slopes(index)[side].is_some()) {
            keys[index + side - 1].interpolation = Interpolation::CatmullRom;
        }
    }
    ChannelCurve::new(curve.channel(), keys)
}

/// The first key of a selection, as its channel and its time.
pub fn first_key(keys: &ChannelKeys) -> Option<(Channel, f64)> {
    keys.iter().find_map(|(&channel, times)| Some((channel, *times.first()?)))
}
