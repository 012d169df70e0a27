//! One clip's root motion, as a function of time.

use glam::DVec3;

use super::analysis::{Analysis, Figure};
use super::motion::Motion;
use super::trace::Point;
use crate::model::time::RootMode;
use crate::model::time::ticks::{self, Ticks};
use crate::runtime::pipeline::{Carrier, RootShift};

/// Seconds over which a velocity is measured.
const VELOCITY_WINDOW: f64 = 1.0 / 30.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Path {
    pub mode: RootMode,
    pub carriers: Vec<Carrier>,
    /// The character's frame in the clip's model space, which is taken out of the pose. It is
    /// linear between these times, of which the first is 0.
    placements: Vec<(Ticks, Motion)>,
    /// The times between which a change of placement moves the character.
    moving: [Ticks; 2],
    /// A faster move is a jump in the clip, and not a speed to carry through a transition.
    top_speed: f64,
}

impl Path {
    /// The path for a root-motion mode. `turns` false leaves every turn in the pose.
    pub fn of_mode(mode: RootMode, points: &[Point], analysis: &Analysis, figure: Figure, turns: bool) -> Self {
        let Analysis { body, facing, smooth_ground, heading, travels, standing, .. } = analysis;
        let is_baked = mode == RootMode::BakeTurn || (mode == RootMode::InPlace && analysis.mode != RootMode::KeepTurn);
        let place = |(at, point): (usize, &Point)| {
            let travel = match mode {
                RootMode::InPlace if *travels => smooth_ground[at],
                RootMode::InPlace => *standing,
                _ => point.ground,
            };
            let angle = if is_baked { *heading } else { heading + facing[at] - facing[0] };
            Motion { travel, turn: figure.up * if turns { angle } else { 0.0 } }
        };
        let moving = [body.start, if mode == RootMode::InPlace { body.start } else { body.end - 1 }];
        Self::new(
            mode,
            points,
            body.start,
            points[body.clone()].iter().enumerate().map(place).collect(),
            moving,
            figure,
        )
    }

    /// The path of the followed node itself, which [`hold_in_place`](crate::RootMotion::hold_in_place)
    /// can find from a pose alone. A straight clip's drift is left out, so that its loop goes straight.
    pub fn of_node(points: &[Point], analysis: &Analysis, figure: Figure, turns: bool) -> Self {
        let [first, last] = [analysis.body.start, analysis.body.end - 1].map(|at| points[at]);
        let drift = if analysis.is_straight { last.twist - first.twist } else { 0.0 };
        let place = |point: &Point| {
            let share = (point.time - first.time).max(0) as f64 / (last.time - first.time).max(1) as f64;
            Motion { travel: point.ground, turn: figure.up * if turns { point.twist - drift * share } else { 0.0 } }
        };
        let mode = if turns { RootMode::KeepTurn } else { RootMode::BakeTurn };
        let body = points[..analysis.body.end].iter().map(place).collect();
        Self::new(mode, points, 0, body, [0, analysis.body.end - 1], figure)
    }

    /// `body` has the placements of the points from `first` on. Outside them, the pose keeps its
    /// offset from the character: through a seam, that goes from the last offset to the first.
    fn new(
        mode: RootMode,
        points: &[Point],
        first: usize,
        body: Vec<Motion>,
        moving: [usize; 2],
        figure: Figure,
    ) -> Self {
        let own = |point: &Point| Motion { travel: point.ground, turn: figure.up * point.twist };
        let last = first + body.len() - 1;
        let [start, end] = [first, last].map(|at| body[at - first].plus_scaled(own(&points[at]), -1.0));
        let seam = (points[points.len() - 1].time - points[last].time) as f64;
        let place = |(at, point): (usize, &Point)| match at {
            _ if at < first => own(point).plus_scaled(start, 1.0),
            _ if at > last => {
                own(point).plus_scaled(end.lerp(start, (point.time - points[last].time) as f64 / seam), 1.0)
            }
            _ => body[at - first],
        };
        let length: f64 = body.windows(2).map(|pair| pair[0].travel.distance(pair[1].travel)).sum();
        let mean_speed = length / ticks::to_seconds((points[last].time - points[first].time).max(1));
        Self {
            mode,
            carriers: Vec::new(),
            placements: points.iter().map(|point| point.time).zip(points.iter().enumerate().map(place)).collect(),
            moving: moving.map(|at| points[at].time),
            top_speed: (15.0 * figure.size).max(4.0 * mean_speed),
        }
    }

    /// Whether there is anything to take out of the pose.
    pub fn is_identity(&self) -> bool {
        self.placements.iter().all(|(_, placement)| *placement == Motion::default())
    }

    pub fn placement(&self, time: Ticks) -> Motion {
        let after = self.placements.partition_point(|&(corner, _)| corner <= time).max(1);
        let (start, from) = self.placements[after - 1];
        let between = |&(end, to): &(Ticks, Motion)| from.lerp(to, (time - start) as f64 / (end - start) as f64);
        self.placements.get(after).map_or(from, between)
    }

    /// The character's move from one time to another.
    pub fn delta(&self, from: Ticks, to: Ticks) -> Motion {
        match [from, to].map(|time| time.clamp(self.moving[0], self.moving[1])) {
            [from, to] if from == to => Motion::default(),
            [from, to] => self.placement(from).inverse().then(self.placement(to)),
        }
    }

    /// The character's move in a second, in its own frame.
    pub fn velocity(&self, time: Ticks) -> Motion {
        let half = ticks::from_seconds(VELOCITY_WINDOW / 2.0);
        let [from, to] = [time - half, time + half].map(|time| time.clamp(self.moving[0], self.moving[1]));
        let velocity = Motion::default().plus_scaled(self.delta(from, to), 1.0 / ticks::to_seconds((to - from).max(1)));
        if velocity.travel.length() <= self.top_speed { velocity } else { Motion::default() }
    }

    /// What moves a sample pose by `motion`, in model space.
    pub fn shift(&self, motion: Motion, up: DVec3) -> RootShift<'_> {
        let (rotation, angle) = (motion.rotation(), motion.turn.dot(up));
        RootShift { carriers: &self.carriers, rotation, angle, translation: motion.travel }
    }
}
