//! Moves on the clocks of a program's clips, which gives their times, the events and the root motion.
//!
//! Clips that share a clock cross each sync marker together: an interval lasts the weighted mean of theirs.

use super::compiled::{Graph, Slot};
use super::instance::{Clock, Header, Instance, MOST_EVENTS};
use super::program::{ClipSample, Operation, samples};
use crate::runtime::root::Motion;

impl Slot {
    #[inline]
    fn interval(&self, index: u32) -> usize {
        // A division costs as much as the rest of a clock's step.
        if (index as usize) < self.intervals.len() { index as usize } else { index as usize % self.intervals.len() }
    }

    #[inline]
    fn seconds_at(&self, clock: &Clock) -> f64 {
        let [start, length] = self.intervals[self.interval(clock.interval)];
        let seconds = start + clock.fraction * length;
        if seconds > self.duration { (seconds - self.duration).min(self.duration) } else { seconds }
    }

    /// The root motion from `start` for `seconds`, which is at most one lap.
    #[inline]
    pub(super) fn motion(&self, graph: &Graph, start: f64, seconds: f64) -> Motion {
        let over = start + seconds - self.duration;
        match self.velocity {
            Some(velocity) => Motion { travel: velocity * seconds, ..Motion::default() },
            None if over > 0.0 && self.loops => {
                graph.root.between(self.clip, start, self.duration).then(graph.root.between(self.clip, 0.0, over))
            }
            None => graph.root.between(self.clip, start, start + seconds),
        }
    }
}

/// Returns the root motion.
#[inline]
pub(super) fn advance(graph: &Graph, instance: &mut Instance, dt: f64) -> Motion {
    let Instance { header, clocks, operations, .. } = instance;
    let (program, mut motion) = (&mut operations[..header.length as usize], Motion::default());
    for first in 0..program.len() {
        let Operation::Clip(sample) = program[first] else { continue };
        let index = graph.slots[sample.slot as usize].clock;
        if clocks[index].tick != header.tick {
            clocks[index].tick = header.tick;
            let moved = run(graph, (index, &mut clocks[index]), &mut program[first..], header, dt);
            motion = motion.plus_scaled(moved, 1.0);
        }
    }
    motion
}

#[inline]
fn run(
    graph: &Graph,
    (index, clock): (usize, &mut Clock),
    program: &mut [Operation],
    header: &mut Header,
    dt: f64,
) -> Motion {
    let members = samples(program)
        .map(|sample| (sample, &graph.slots[sample.slot as usize]))
        .filter(|(_, slot)| slot.clock == index);
    let Some(mut leader) = members.clone().next() else { return Motion::default() };
    // A clip that does not move the root, such as a masked layer's, follows those that do.
    let say = |sample: &ClipSample| f64::from(sample.root_weight) + 1e-9 * f64::from(sample.weight) + f64::MIN_POSITIVE;
    let (mut paced, mut is_current) = (0.0, false);
    for member in members.clone() {
        (paced, is_current) = (paced + say(member.0) * f64::from(member.0.rate), is_current || member.0.is_current);
        leader = if say(member.0) > say(leader.0) { member } else { leader };
    }

    let (mut left, mut motion, mut per_second) = (dt, Motion::default(), 0.0);
    while clock.fraction < 1.0 {
        per_second = paced
            / members
                .clone()
                .map(|(sample, slot)| say(sample) * slot.intervals[slot.interval(clock.interval)][1])
                .sum::<f64>();
        let covered = (left * per_second).min(1.0 - clock.fraction);
        let (ends, mut moved) = (covered >= 1.0 - clock.fraction, Motion::default());
        for (sample, slot) in members.clone() {
            let seconds = covered * slot.intervals[slot.interval(clock.interval)][1];
            moved = moved.plus_scaled(slot.motion(graph, slot.seconds_at(clock), seconds), sample.root_weight.into());
        }
        let reached = if ends { 1.0 } else { clock.fraction + covered };
        fire(leader, is_current, (clock, reached), header);
        (motion, clock.fraction, clock.phase) = (motion.then(moved), reached, clock.phase + covered);
        if !ends {
            break;
        }
        if leader.1.loops {
            left = (left - covered / per_second).max(0.0);
            (clock.fraction, clock.interval) = (0.0, (clock.interval + 1) % graph.periods[index]);
        } else {
            (clock.phase, per_second) = (1.0, 0.0);
        }
    }
    drop(members);
    for operation in program {
        if let Operation::Clip(sample) = operation
            && let slot = &graph.slots[sample.slot as usize]
            && slot.clock == index
        {
            sample.seconds = slot.seconds_at(clock);
            sample.rate = (per_second * slot.intervals[slot.interval(clock.interval)][1]) as f32;
        }
    }
    motion
}

/// Fires the leading clip's events from the clock's fraction up to `reached`. A state that is fading
/// out fires only its footsteps, and a clip that does not move the root all but those.
#[inline]
fn fire((sample, slot): (&ClipSample, &Slot), is_current: bool, (clock, reached): (&Clock, f64), header: &mut Header) {
    for event in slot.events.iter().filter(|event| (clock.fraction..reached).contains(&event.fraction)) {
        let is_heard = if event.is_marker && slot.is_synced { sample.root_weight > 0.0 } else { is_current };
        if is_heard && event.interval == slot.interval(clock.interval) && (header.event_count as usize) < MOST_EVENTS {
            header.events[header.event_count as usize] = event.name as u16;
            header.event_count += 1;
        }
    }
}
