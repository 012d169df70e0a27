//! Moves keys in time, or scales their times.

use anyhow::{bail, ensure};
use sinew_engine::edit::channels::ChannelKey;

/// Where keys go when they are moved or scaled in time.
#[derive(Clone, Copy)]
pub(super) struct Retiming {
    /// The first key's time, before and after.
    first: [f64; 2],
    factor: f64,
    /// The frame rate to which they snap.
    snap: Option<f64>,
}

impl Retiming {
    /// `times` are the keys', in order. None goes before the start.
    pub fn shift(times: &[f64], by: f64) -> anyhow::Result<Self> {
        ensure!(by.is_finite(), "keys must move by a finite time");
        let first = times.first().copied().unwrap_or(0.0);
        Ok(Self { first: [first, (first + by).max(0.0)], factor: 1.0, snap: None })
    }

    /// Scales about the first key, so that the keys span `span` seconds.
    pub fn stretch(times: &[f64], span: f64, fps: f64) -> anyhow::Result<Self> {
        let &[first, .., last] = times else { bail!("pick keys at two times or more to scale them") };
        ensure!(span.is_finite() && span > 0.0, "scaled keys must span some time");
        let factor = span / (last - first);
        // Rounding keys that are only a frame or two apart would make the motion judder.
        let are_sparse = times.array_windows().all(|[a, b]| (b - a) * factor.min(1.0) * fps > 2.5);
        Ok(Self { first: [first; 2], factor, snap: are_sparse.then_some(fps) })
    }

    pub fn leaves_frames(self) -> bool {
        self.factor != 1.0 && self.snap.is_none()
    }

    pub fn time(self, seconds: f64) -> f64 {
        let since = (seconds - self.first[0]) * self.factor;
        (self.first[1] + self.snap.map_or(since, |fps| (since * fps).round() / fps)).max(0.0)
    }

    pub fn key(self, mut key: ChannelKey) -> ChannelKey {
        key.seconds = self.time(key.seconds);
        key.tangents.iter_mut().flatten().for_each(|slope| *slope /= self.factor as f32);
        key
    }
}
