//! The crowd behind the row: thousands of instances of one packed character, played in place.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{Affine3A, Quat, Vec3};
use sinew_engine::{Animator, ClipIndex, Crowd, Error, Kernels, Matrix, Pack, RootMotion, Track};

use crate::document::Asset;

pub const MAX_INSTANCES: usize = 100_000;
/// Metres between neighbours.
const GAP: f32 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CrowdSettings {
    pub count: usize,
    /// Whether every core shares the work.
    pub parallel: bool,
    pub playing: bool,
}

#[derive(Clone, Debug)]
pub struct StageCrowd {
    pub pack: Arc<Pack>,
    pub crowd: Crowd,
    /// From each instance's model space to the world.
    pub placements: Vec<Matrix>,
    pub settings: CrowdSettings,
    /// The last update's wall-clock time.
    pub elapsed: Duration,
    root_motion: Arc<RootMotion>,
    /// Model space to world, for an instance at the origin.
    fit: Affine3A,
}

impl StageCrowd {
    pub(in crate::document) fn new(asset: &Asset, kernels: Kernels, count: usize) -> Result<Self, Error> {
        let pack = Arc::new(Pack::new(&asset.character, None)?);
        let mut crowd = Crowd::with_kernels(pack.hierarchy(), kernels);
        crowd.set_timed(true);
        let settings = CrowdSettings { count, parallel: false, playing: true };
        let (root_motion, fit) = (Arc::new(RootMotion::of(pack.animations(), None)?), asset.fit.at_rest);
        let mut staged =
            Self { pack, crowd, placements: Vec::new(), settings, elapsed: Duration::ZERO, root_motion, fit };
        staged.set(settings)?;
        Ok(staged)
    }

    /// Instances are added and removed at the back, so the rest play on undisturbed.
    pub(in crate::document) fn set(&mut self, settings: CrowdSettings) -> Result<(), Error> {
        self.settings = CrowdSettings { count: settings.count.min(MAX_INSTANCES), ..settings };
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
            self.placements.push((Affine3A::from_rotation_translation(facing, place(number)) * self.fit).into());
        }
        self.advance(0.0)
    }

    pub(super) fn update(&mut self, dt: f64) -> Result<(), Error> {
        if self.settings.playing && dt > 0.0 { self.advance(dt) } else { Ok(()) }
    }

    fn advance(&mut self, dt: f64) -> Result<(), Error> {
        let (animations, start) = (self.pack.animations().with_root_motion(&self.root_motion)?, Instant::now());
        if self.settings.parallel { self.crowd.par_play(animations, dt) } else { self.crowd.play(animations, dt) }?;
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
