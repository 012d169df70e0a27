//! A clip's per-channel keys: the source from which its poses are baked.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::channel::Channel;
use super::channel_curve::{ChannelCurve, SAME_TIME};
use crate::model::cached::Cached;
use crate::model::error::{Error, check_not_negative};
use crate::model::index::NodeIndex;
use crate::model::limits;

/// The curves of every keyed channel of one clip.
#[derive(Clone, Debug, PartialEq)]
pub struct ChannelCurves {
    /// None of them is empty.
    curves: BTreeMap<(NodeIndex, Channel), ChannelCurve>,
    rate: f64,
    pub(super) length: f64,
    /// Of the keyframes and poses that these were baked to. Once those change, the curves are stale.
    pub(super) fingerprint: u64,
    all_times: Cached<Arc<[f64]>>,
}

impl ChannelCurves {
    pub(crate) fn new(rate: f64, length: f64) -> Result<Self, Error> {
        if !(1e-3..=1e6).contains(&rate) {
            return Err(Error::invalid("a frame rate", "from 0.001 to a million", rate));
        }
        let mut curves = Self { curves: BTreeMap::new(), rate, length, fingerprint: 0, all_times: Cached::default() };
        curves.set_length(length).map(|()| curves)
    }

    /// The frames a second at which they are baked.
    pub fn frame_rate(&self) -> f64 {
        self.rate
    }

    /// The clip's length in seconds.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// Sets the length, though never short of the last key. Fails past [`limits::BAKED_FRAMES`].
    pub fn set_length(&mut self, seconds: f64) -> Result<(), Error> {
        check_not_negative("a clip's length", seconds)?;
        let ends = self.curves.values().filter_map(|curve| Some(curve.keys().last()?.seconds));
        self.resize(ends.filter(|&end| end >= seconds + SAME_TIME).fold(seconds, f64::max))
    }

    fn resize(&mut self, seconds: f64) -> Result<(), Error> {
        limits::check("frames in a clip with curves", (seconds * self.rate) as usize, limits::BAKED_FRAMES)?;
        self.length = seconds;
        Ok(())
    }

    /// Every curve that has a key, by node and then by channel.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (NodeIndex, &ChannelCurve)> {
        self.curves.iter().map(|(&(node, _), curve)| (node, curve))
    }

    /// A node's curves, in the order of [`Channel::ALL`]. A channel that is not keyed has an empty one.
    pub fn of_node(&self, node: NodeIndex) -> [ChannelCurve; 9] {
        Channel::ALL.map(|channel| self.curves.get(&(node, channel)).cloned().unwrap_or(ChannelCurve::empty(channel)))
    }

    /// Replaces the curve of one of a node's channels. A key past the end lengthens the clip.
    pub fn set(&mut self, node: NodeIndex, curve: ChannelCurve) -> Result<(), Error> {
        let place = (node, curve.channel());
        match curve.keys().last().map(|key| key.seconds) {
            Some(end) => {
                self.resize(if end >= self.length + SAME_TIME { end } else { self.length })?;
                self.curves.insert(place, curve)
            }
            None => self.curves.remove(&place),
        };
        self.all_times = Cached::default();
        Ok(())
    }

    /// The times, in order, at which any node has a key.
    pub fn key_times(&self) -> &[f64] {
        self.all_times.0.get_or_init(|| self.key_times_of(|_| true).into())
    }

    /// The same for some of the nodes.
    pub fn key_times_of(&self, is_wanted: impl Fn(NodeIndex) -> bool) -> Vec<f64> {
        // Nearly all keys are on frames, and marking those is much faster than sorting them.
        let (mut on_frames, mut times) = (vec![None; (self.length * self.rate) as usize + 2], Vec::new());
        for key in self.iter().filter(|&(node, _)| is_wanted(node)).flat_map(|(_, curve)| curve.keys()) {
            match self.frame_at(key.seconds).and_then(|frame| on_frames.get_mut(frame)) {
                Some(mark) => *mark = Some(key.seconds),
                None => times.push(key.seconds),
            }
        }
        times.extend(on_frames.into_iter().flatten());
        times.sort_by(f64::total_cmp);
        times.dedup_by(|next, kept| *next - *kept < SAME_TIME);
        times
    }

    /// The frame at a time, unless the time is between frames.
    #[inline]
    pub(crate) fn frame_at(&self, seconds: f64) -> Option<usize> {
        let frame = (seconds * self.rate + 0.5) as usize;
        ((seconds * self.rate - frame as f64).abs() < SAME_TIME / 2.0 * self.rate).then_some(frame)
    }
}
