//! A crowd that stands behind the states: thousands of instances of one packed character.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{Affine3A, Quat, Vec3};
use sinew_engine::{Animator, ClipIndex, Crowd, Error, Kernels, Matrix, Pack, Track};

use super::Asset;

pub const MAX_INSTANCES: usize = 100_000;
/// Metres between neighbours.
const GAP: f32 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ThrongSettings {
    pub count: usize,
    /// Whether every core shares the work.
    pub parallel: bool,
    pub playing: bool,
}

#[derive(Clone, Debug)]
pub struct Throng {
    pub pack: Arc<Pack>,
    pub crowd: Crowd,
    /// From each instance's object space to the world.
    pub placements: Vec<Matrix>,
    pub settings: ThrongSettings,
    /// How long the last update took by the clock.
    pub elapsed: Duration,
    stand: Affine3A,
}

impl Throng {
    pub(in crate::document) fn new(asset: &Asset, kernels: Kernels, count: usize) -> Result<Self, Error> {
        let pack = Arc::new(Pack::new(&asset.character, None)?);
        let mut crowd = Crowd::with_kernels(pack.hierarchy(), kernels);
        crowd.set_timed(true);
        let settings = ThrongSettings { count, parallel: false, playing: true };
        let mut throng =
            Self { pack, crowd, placements: Vec::new(), settings, elapsed: Duration::ZERO, stand: asset.stage.at_rest };
        throng.set(settings)?;
        Ok(throng)
    }

    /// Instances come and go at the edge, so the rest play on undisturbed.
    pub(in crate::document) fn set(&mut self, settings: ThrongSettings) -> Result<(), Error> {
        self.settings = ThrongSettings { count: settings.count.min(MAX_INSTANCES), ..settings };
        while let Some(&last) = self.crowd.ids().last().filter(|_| self.crowd.ids().len() > self.settings.count) {
            self.crowd.remove(last);
        }
        self.placements.truncate(self.settings.count);
        for number in self.placements.len()..self.settings.count {
            // Multiples of irrational numbers scatter evenly, and the same way every time.
            let [clip, phase, rate, turn] =
                [2.0, 3.0, 5.0, 7.0].map(|prime: f64| (number as f64 * prime.sqrt()).fract());
            let clips = self.pack.clips();
            let clip = ClipIndex((clip * clips.clips().len() as f64) as u32);
            let mut track = Track::new(clip);
            track.seek(clips, phase * clips.get(clip)?.duration())?;
            track.set_rate(0.8 + 0.4 * rate as f32)?;
            self.crowd.insert(Animator::new([track]))?;
            let facing = Quat::from_rotation_y(turn as f32 - 0.5);
            self.placements.push((Affine3A::from_rotation_translation(facing, place(number)) * self.stand).into());
        }
        self.advance(0.0)
    }

    pub(super) fn update(&mut self, dt: f64) -> Result<(), Error> {
        if self.settings.playing && dt > 0.0 { self.advance(dt) } else { Ok(()) }
    }

    fn advance(&mut self, dt: f64) -> Result<(), Error> {
        let (pack, start) = (&*self.pack, Instant::now());
        if self.settings.parallel {
            self.crowd.par_update(pack, pack.clips(), dt)?
        } else {
            self.crowd.update(pack, pack.clips(), dt)?
        }
        self.elapsed = start.elapsed();
        Ok(())
    }
}

/// Row r has 2r + 1 places, so the crowd is a wedge that widens away from the camera.
fn place(number: usize) -> Vec3 {
    let row = (number + 1).isqrt();
    let along = (number + 1 - row * row) as f32 - row as f32;
    Vec3::new(along, 0.0, -(row as f32) * 1.3) * GAP
}
