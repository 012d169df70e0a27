//! Contact detection: a foot is planted while it is low, and still against the ground.
//!
//! In a clip that was made in place the ground moves, like a treadmill, so its velocity is estimated first.

use std::ops::Range;

use glam::Vec3;

use super::contacts::Contacts;
use super::dense::DenseClip;
use crate::model::error::Error;
use crate::runtime::root::box_filter;
use crate::tools::geometry::Bounds;
use crate::tools::retarget::Biped;

/// A planted point's greatest height over its floor, in leg lengths.
const LOW: f32 = 0.07;
/// Its greatest speed: in leg lengths a second or, if that is more, as a fraction of the body's.
const SLOW: f32 = 0.5;
const SLOW_FOR_BODY: f32 = 0.45;
/// Seconds over which a speed is measured.
const WINDOW: f64 = 0.025;
/// A stance that is shorter than this in seconds, and in the leg lengths that the body covers, is a scuff.
const SHORTEST: (f64, f32) = (0.08, 0.1);
/// A foot that moves less than this between two stances, in leg lengths, has not taken a step.
const SHORTEST_STEP: f32 = 0.08;
/// The hips of a clip that was made in place stay within this many leg lengths.
const IN_PLACE: f32 = 0.6;
/// Ground that moves more slowly than this, in leg lengths a second, is still.
const STILL_GROUND: f32 = 0.15;

/// The paths of a biped's feet and hips.
pub(crate) struct Gait {
    /// For each frame and foot: the ankle, then the toe.
    feet: Vec<[[Vec3; 2]; 2]>,
    /// The hips' position on the ground, with its sway averaged out.
    path: Vec<Vec3>,
    /// The heights at which an ankle and a toe are on the floor.
    floors: [f32; 2],
    up: Vec3,
    leg: f32,
    step: f64,
    window: usize,
}

impl Gait {
    pub fn new(dense: &DenseClip<'_>, biped: &Biped) -> Result<Self, Error> {
        let (up, mut hips) = (dense.up(), Vec::new());
        let feet = dense.measure(|state| {
            hips.push(state.object()[biped.top.get()].translation().reject_from_normalized(up).as_dvec3());
            biped.feet.each_ref().map(|foot| foot.ankle_and_toe(state.object()))
        })?;
        // A calibration frame may stand anywhere.
        if hips.len() > 2
            && hips[0].distance(hips[1]) > (10.0 * hips[1].distance(hips[2])).max(0.1 * f64::from(biped.leg))
        {
            hips[0] = hips[1];
        }
        let path = box_filter(&dense.times(), &hips, 0.5).into_iter().map(|point| point.as_vec3()).collect();
        let floors =
            [0, 1].map(|point| quantile(feet.iter().map(|[a, b]| a[point].dot(up).min(b[point].dot(up))), 0.1));
        Ok(Self { feet, path, floors, up, leg: biped.leg, step: dense.step, window: dense.frames_in(WINDOW) })
    }

    pub fn travels(&self) -> bool {
        Bounds::of(self.path.iter().copied()).size().max_element() > IN_PLACE * self.leg
    }

    /// The hips' mean speed over the ground.
    pub fn travel_speed(&self) -> f64 {
        let length: f64 = self.path.array_windows().map(|[a, b]| f64::from(a.distance(*b))).sum();
        length / (self.step * (self.path.len() - 1).max(1) as f64)
    }

    fn clearance(&self, frame: usize, side: usize, point: usize) -> f32 {
        (self.feet[frame][side][point].dot(self.up) - self.floors[point]).max(0.0)
    }

    /// The frames at which a window starts.
    fn windows(&self) -> Range<usize> {
        0..self.feet.len().saturating_sub(self.window)
    }

    fn velocity(&self, start: usize, at: impl Fn(usize) -> Vec3) -> Vec3 {
        (at(start + self.window) - at(start)) / (self.step * self.window as f64) as f32
    }

    /// The median velocity of the lowest point, while that is near the floor.
    fn rough_ground_velocity(&self) -> Vec3 {
        let lowest = self.windows().filter_map(|start| {
            let height = |&(side, point): &(usize, usize)| {
                self.clearance(start, side, point).max(self.clearance(start + self.window, side, point))
            };
            let (side, point) =
                [(0, 1), (1, 1), (0, 0), (1, 0)].into_iter().min_by(|a, b| height(a).total_cmp(&height(b)))?;
            (height(&(side, point)) < LOW * self.leg / 2.0)
                .then(|| self.velocity(start, |frame| self.feet[frame][side][point]))
        });
        let lowest: Vec<Vec3> = lowest.collect();
        self.unless_still(Vec3::from([0, 1, 2].map(|axis| quantile(lowest.iter().map(|velocity| velocity[axis]), 0.5))))
    }

    fn unless_still(&self, velocity: Vec3) -> Vec3 {
        Some(velocity.reject_from_normalized(self.up))
            .filter(|level| level.length() > STILL_GROUND * self.leg)
            .unwrap_or_default()
    }

    /// The mean velocity of the toes while they are down; zero in a clip that travels.
    pub fn ground_velocity(&self, stances: &[Vec<Range<usize>>; 2]) -> Vec3 {
        let (mut distance, mut frames) = (Vec3::ZERO, 0);
        for (side, stance) in (0..2).flat_map(|side| stances[side].iter().map(move |stance| (side, stance))) {
            let down = self.toe_down(side, stance);
            // Its first and last frames may be touching down or lifting off.
            let [first, last] = [down.start + down.len() / 8, down.end - 1 - down.len() / 8];
            distance += self.feet[last][side][1] - self.feet[first][side][1];
            frames += last - first;
        }
        match frames {
            _ if self.travels() => Vec3::ZERO,
            0 => self.rough_ground_velocity(),
            _ => self.unless_still(distance / (self.step * frames as f64) as f32),
        }
    }

    /// The part of a stance, which must not be empty, in which the toe is down and not only the heel.
    pub fn toe_down(&self, side: usize, stance: &Range<usize>) -> Range<usize> {
        let height = |frame: usize| self.feet[frame][side][1].dot(self.up);
        let limit = quantile(stance.clone().map(height), 0.4) + 0.025 * self.leg;
        let mut down = stance.clone().filter(|&frame| height(frame) <= limit);
        let first = down.next().unwrap_or(stance.start);
        first..down.next_back().unwrap_or(first) + 1
    }

    /// Each foot's stances, in frames.
    pub fn stances(&self) -> [Vec<Range<usize>>; 2] {
        let ground = self.rough_ground_velocity();
        let body = |start: usize| self.velocity(start.min(self.windows().end - 1), |frame| self.path[frame]) - ground;
        let body_speed = |start: usize| body(start).length();
        [0, 1].map(|side| {
            let is_still = |&start: &usize| {
                let slow = (SLOW * self.leg).max(SLOW_FOR_BODY * body_speed(start));
                [0, 1].into_iter().any(|point| {
                    let speed = (self.velocity(start, |frame| self.feet[frame][side][point]) - ground).length();
                    let height =
                        self.clearance(start, side, point).midpoint(self.clearance(start + self.window, side, point));
                    (speed / slow).hypot(height / (LOW * self.leg)) < 1.0
                })
            };
            let mut stances: Vec<_> =
                self.windows().filter(is_still).map(|start| start..start + self.window + 1).collect();
            stances.dedup_by(|next, kept| {
                let joins =
                    next.start < kept.end || !self.is_step(side, kept.end - 1..next.start, ground, body(kept.end - 1));
                kept.end = if joins { next.end } else { kept.end };
                joins
            });
            stances.retain(|stance| {
                let seconds = self.step * (stance.len() - 1) as f64;
                let at_an_end = stance.start == 0 || stance.end == self.feet.len();
                at_an_end || seconds >= SHORTEST.0 || body_speed(stance.start) * seconds as f32 >= SHORTEST.1 * self.leg
            });
            stances
        })
    }

    /// Whether a foot leaves its place between two frames. One that stays low while the body moves
    /// must also gain ground, since an animator's planted foot may run backward at an uneven speed.
    fn is_step(&self, side: usize, gap: Range<usize>, ground: Vec3, body: Vec3) -> bool {
        let ahead = (body.length() > SLOW * self.leg).then(|| body.normalize());
        let away = |frame: usize, point: usize| {
            let carried = ground * (self.step * (frame - gap.start) as f64) as f32;
            let moved = self.feet[frame][side][point] - self.feet[gap.start][side][point] - carried;
            ahead.map_or(moved.length(), |ahead| moved.dot(ahead).max(self.clearance(frame, side, point)))
        };
        (gap.start..=gap.end).any(|frame| away(frame, 0).min(away(frame, 1)) > SHORTEST_STEP * self.leg)
    }
}

/// A stance ends half a frame after its last.
pub(super) fn to_contacts(stances: &[Vec<Range<usize>>; 2], step: f64, first_frame: usize) -> Contacts {
    let seconds = |frame: f64| (frame - first_frame as f64) * step;
    let timed = |stance: &Range<usize>| seconds(stance.start as f64)..seconds(stance.end as f64 - 0.5);
    Contacts { stances: stances.each_ref().map(|stances| stances.iter().map(timed).collect()) }
}

/// The frames of each stance, over `laps` laps of `last` steps each.
pub(crate) fn to_frames(contacts: &Contacts, step: f64, last: usize, laps: usize) -> [Vec<Range<usize>>; 2] {
    contacts.stances.each_ref().map(|stances| {
        let frames = stances.iter().map(|stance| {
            (stance.start / step - 0.01).ceil().max(0.0) as usize..((stance.end / step + 0.01) as usize).min(last) + 1
        });
        let repeated =
            (0..laps).flat_map(|lap| frames.clone().map(move |own| own.start + lap * last..own.end + lap * last));
        let mut all: Vec<_> = repeated.filter(|stance| !stance.is_empty()).collect();
        all.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            kept.end = if joins { next.end } else { kept.end };
            joins
        });
        all
    })
}

/// 0 if there are no values.
pub(super) fn quantile(values: impl Iterator<Item = f32>, fraction: f32) -> f32 {
    let mut values: Vec<f32> = values.collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f32 * fraction).round() as usize, f32::total_cmp).1
}
