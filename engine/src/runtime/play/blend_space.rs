//! Clips along one parameter, played in phase.

use super::animator::Animator;
use super::track::Track;
use crate::model::error::{Error, check_finite};
use crate::model::index::ClipIndex;
use crate::model::time::ClipPool;
use crate::model::time::ticks::Ticks;

/// Looping clips placed along a line, such as walk, jog and run along speed. A position mixes its
/// two neighbours, and all the clips run through their cycles together.
///
/// ```
/// # use sinew_engine::*;
/// # let mut clips = ClipPool::default();
/// # let walk = clips.add_sampled("walk", [PoseIndex::BASE; 2], 1.5)?;
/// # let run = clips.add_sampled("run", [PoseIndex::BASE; 2], 0.5)?;
/// let gait = BlendSpace::new([(1.0, walk), (5.0, run)])?;
/// let mut animator = Animator::new(gait.tracks(&clips, 1.0)?);
/// gait.steer(&clips, &mut animator, 3.0)?;
/// animator.update(&clips, 0.5)?;
/// // Half way between cycles of 1.5 s and 0.5 s, a cycle takes 1 s.
/// assert_eq!([animator.tracks()[0].time(), animator.tracks()[1].time()], [0.75, 0.25]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BlendSpace {
    /// By position.
    points: Vec<(f32, ClipIndex)>,
}

impl BlendSpace {
    /// Each clip with its position, in any order. Fails if there are none, or if a position is
    /// not finite or is taken twice. A clip may be at several.
    pub fn new(points: impl IntoIterator<Item = (f32, ClipIndex)>) -> Result<Self, Error> {
        let mut points: Vec<_> = points.into_iter().collect();
        if points.is_empty() {
            return Err(Error::invalid("a blend space's number of clips", "1 or more", 0));
        }
        points.iter().try_for_each(|&(position, _)| check_finite("a blend position", f64::from(position)))?;
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        match points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(Error::invalid("a blend position", "used once", pair[0].0)),
            None => Ok(Self { points }),
        }
    }

    /// A track for each clip, steered to `position`, to start or to fade to.
    pub fn tracks(&self, clips: &ClipPool, position: f32) -> Result<Vec<Track>, Error> {
        let mut distinct: Vec<_> = self.points.iter().map(|&(_, clip)| clip).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let mut animator = Animator::new(distinct.into_iter().map(Track::new));
        self.steer(clips, &mut animator, position)?;
        Ok(animator.tracks.into_vec())
    }

    /// Sets the weight and rate of each mixed track that plays one of these clips and is not
    /// leaving, and brings them to one phase. A position past an end counts as that end. A clip of
    /// no length is a pose, and leaves the pace to its neighbour.
    pub fn steer(&self, clips: &ClipPool, animator: &mut Animator, position: f32) -> Result<(), Error> {
        check_finite("a blend position", f64::from(position))?;
        self.points.iter().try_for_each(|&(_, clip)| clips.get(clip).map(drop))?;
        let above = self.points.partition_point(|&(at, _)| at <= position);
        let [(low, from), (high, to)] =
            [above.saturating_sub(1), above.min(self.points.len() - 1)].map(|point| self.points[point]);
        let [low, high, position] = [low, high, position].map(f64::from);
        let share = if low < high { (position - low) / (high - low) } else { 0.0 };
        let cycle = match [from, to].map(|clip| clips[clip].duration()) {
            [0.0, only] | [only, 0.0] => only,
            [a, b] => a + (b - a) * share,
        };

        let mut phase = None;
        for track in animator.tracks.iter_mut().filter(|track| track.is_mixed() && !track.is_leaving()) {
            let Some(&(_, index)) = self.points.iter().find(|&&(_, clip)| clip == track.clip()) else { continue };
            let clip = &clips[index];
            track.weight = (f64::from(index == from) * (1.0 - share) + f64::from(index == to) * share) as f32;
            track.rate = if cycle > 0.0 { (clip.duration() / cycle) as f32 } else { 0.0 };
            if clip.span > 0 {
                let phase = *phase.get_or_insert(track.playhead.position as f64 / clip.span as f64);
                let aligned = (phase * clip.span as f64).round() as Ticks;
                // Rounding alone must not move a playhead, which could cross an event twice or never.
                let slip = (aligned - track.playhead.position).abs();
                if slip.min(clip.span - slip) > clip.span / 1000 {
                    track.playhead.position = aligned;
                }
            }
        }
        Ok(())
    }
}
