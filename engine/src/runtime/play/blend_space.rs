//! A one-dimensional blend space: clips along one parameter, played in phase.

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
    /// Each clip once, by index.
    distinct: Vec<ClipIndex>,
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
        let mut distinct: Vec<_> = points.iter().map(|&(_, clip)| clip).collect();
        distinct.sort_unstable();
        distinct.dedup();
        match points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(Error::invalid("a blend position", "used once", pair[0].0)),
            None => Ok(Self { points, distinct }),
        }
    }

    /// A track for each clip, steered to `position`, to start or to fade to.
    pub fn tracks(&self, clips: &ClipPool, position: f32) -> Result<Vec<Track>, Error> {
        self.iter_tracks(clips, position).map(Iterator::collect)
    }

    /// As [`tracks`](Self::tracks), without allocating.
    pub fn iter_tracks(&self, clips: &ClipPool, position: f32) -> Result<impl Iterator<Item = Track>, Error> {
        let mix = self.mix(clips, position)?;
        Ok(self.distinct.iter().map(move |&clip| {
            let mut track = Track::new(clip);
            mix.set(&mut track, clips);
            track
        }))
    }

    /// Sets the weight and rate of each mixed track that plays one of these clips and is not
    /// leaving, and brings them to the phase of the one with the most weight. A position past an
    /// end counts as that end. A clip of no length is a pose, and leaves the pace to its neighbour.
    pub fn steer(&self, clips: &ClipPool, animator: &mut Animator, position: f32) -> Result<(), Error> {
        let mix = self.mix(clips, position)?;
        let is_ours = |track: &Track| track.is_mixed() && !track.is_leaving() && self.distinct.contains(&track.clip());
        // The old weight counts too, so that what is on screen does not jump when the position does.
        let lead = |track: &&Track| (track.weight + mix.weight(track.clip()), mix.weight(track.clip()));
        let timed = animator.tracks.iter().filter(|track| is_ours(track) && clips[track.clip()].span > 0);
        let leader = timed.reduce(|best, track| if lead(&track) > lead(&best) { track } else { best });
        let phase = leader.map_or(0.0, |track| track.playhead.position as f64 / clips[track.clip()].span as f64);

        for track in animator.tracks.iter_mut().filter(|track| is_ours(track)) {
            mix.set(track, clips);
            let span = clips[track.clip()].span;
            let aligned = (phase * span as f64).round() as Ticks;
            // Rounding alone must not move a playhead, which could cross an event twice or never.
            let slip = (aligned - track.playhead.position).abs();
            if slip.min(span - slip) > span / 1000 {
                track.playhead.position = aligned;
            }
        }
        Ok(())
    }

    fn mix(&self, clips: &ClipPool, position: f32) -> Result<Mix, Error> {
        check_finite("a blend position", f64::from(position))?;
        self.distinct.iter().try_for_each(|&clip| clips.get(clip).map(drop))?;
        let above = self.points.partition_point(|&(at, _)| at <= position);
        let [(low, from), (high, to)] =
            [above.saturating_sub(1), above.min(self.points.len() - 1)].map(|point| self.points[point]);
        let [low, high, position] = [low, high, position].map(f64::from);
        let share = if low < high { (position - low) / (high - low) } else { 0.0 };
        let cycle = match [from, to].map(|clip| clips[clip].duration()) {
            [0.0, only] | [only, 0.0] => only,
            [a, b] => a + (b - a) * share,
        };
        Ok(Mix { from, to, share, cycle })
    }
}

/// The two clips on either side of a position.
#[derive(Clone, Copy)]
struct Mix {
    from: ClipIndex,
    to: ClipIndex,
    /// The weight of `to`.
    share: f64,
    /// Seconds.
    cycle: f64,
}

impl Mix {
    fn weight(self, clip: ClipIndex) -> f32 {
        (f64::from(clip == self.from) * (1.0 - self.share) + f64::from(clip == self.to) * self.share) as f32
    }

    fn set(self, track: &mut Track, clips: &ClipPool) {
        track.weight = self.weight(track.clip());
        track.rate = if self.cycle > 0.0 { (clips[track.clip()].duration() / self.cycle) as f32 } else { 0.0 };
    }
}
