//! The advance pass as a whole: time steps, inertializations and the root motion.

use super::advance::{Share, Walk};
use super::clocks;
use super::compiled::Graph;
use super::instance::{Cut, Instance};
use super::program::{self, Operation};
use crate::model::character::MorphWeight;
use crate::model::error::{Error, check_size};
use crate::runtime::pipeline::decay_integral;
use crate::runtime::root::Motion;

/// A longer update is made in steps, so that fades and exit times do not depend on the frame rate.
const LONGEST_STEP: f64 = 0.04;
const LONGEST_UPDATE: f64 = 60.0;

/// What one [update](Graph::update) did.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Update<'a> {
    /// Move the character by this.
    pub root_motion: Motion,
    graph: &'a Graph,
    instance: &'a Instance,
}

impl<'a> Update<'a> {
    /// The names of the events that were crossed: at most 32. Of clips that play in step, only the
    /// one with the most weight fires, so a footstep comes once.
    pub fn events(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let (names, header) = (&self.graph.event_names, &self.instance.header);
        header.events[..header.event_count as usize]
            .iter()
            .filter_map(|&event| names.get(usize::from(event)).map(String::as_str))
    }

    /// A float curve, blended as the poses are. A clip without it counts as 0, and a layer without it changes nothing.
    pub fn curve(&self, name: &str) -> f32 {
        program::curve(self.graph, self.instance.program(), name, 0.0).unwrap_or(0.0)
    }

    /// As [`Animator::morph_weights`](crate::Animator::morph_weights).
    pub fn morph_weights(&self, morphs: &[MorphWeight], weights: &mut [f32]) -> Result<(), Error> {
        check_size("the number of morph weights", morphs.len(), weights.len())?;
        for (MorphWeight { curve, default }, weight) in morphs.iter().zip(weights) {
            *weight = program::curve(self.graph, self.instance.program(), curve, *default).unwrap_or(*default);
        }
        Ok(())
    }
}

impl Graph {
    /// A new instance, at the start of each machine's first state, with every parameter at its default.
    pub fn instance(&self) -> Instance {
        let mut instance = self.blank_instance();
        self.step(&mut instance, 0.0);
        instance
    }

    /// Advances an instance by `dt` seconds: moves time, takes transitions and works out weights. It
    /// touches no pose and allocates nothing, so a server can stop here. Triggers are then cleared,
    /// unless `dt` is 0. Fails unless `dt` is from 0 to 60, and the instance is of this graph.
    #[inline]
    pub fn update<'a>(&'a self, instance: &'a mut Instance, dt: f64) -> Result<Update<'a>, Error> {
        self.check(instance)?;
        if !(0.0..=LONGEST_UPDATE).contains(&dt) {
            return Err(Error::invalid("a graph's time step", "from 0 to 60 s", dt));
        }
        instance.header.event_count = 0;
        let root_motion = if dt <= LONGEST_STEP {
            self.step(instance, dt)
        } else {
            let steps = (dt / LONGEST_STEP) as u32 + 1;
            (0..steps).fold(Motion::default(), |sum, _| sum.then(self.step(instance, dt / f64::from(steps))))
        };
        if self.leg_count > 0 {
            let (motion, seconds) = instance.header.unplaced;
            instance.header.unplaced = (motion.then(root_motion), seconds + dt);
        }
        Ok(Update { root_motion, graph: self, instance })
    }

    /// The events and curves of an instance's last update, with no root motion. Fails if it is of another graph.
    pub fn last_update<'a>(&'a self, instance: &'a Instance) -> Result<Update<'a>, Error> {
        self.check(instance).map(|()| Update { root_motion: Motion::default(), graph: self, instance })
    }

    fn step(&self, instance: &mut Instance, dt: f64) -> Motion {
        let old_length = std::mem::take(&mut instance.header.length);
        if self.inertializes {
            instance.operations.copy_within(..old_length as usize, self.program_size);
        }
        instance.header.tick = instance.header.tick.wrapping_add(1);
        let mut walk = Walk { graph: self, instance, dt, cut: None };
        walk.visit(self.nodes.len() - 1, Share::WHOLE);
        let cut = walk.cut;
        let mut motion = clocks::advance(self, instance, dt);
        if dt == 0.0 {
            return motion;
        }
        if cut.is_some() || instance.header.active_cuts != 0 {
            motion = self.inertialize(instance, (cut, old_length), motion, dt);
        }
        self.triggers.iter().for_each(|&trigger| instance.parameters[trigger] = 0.0);
        let turn = f64::from(self.turn.get(&instance.parameters)).to_radians() * dt;
        if turn == 0.0 {
            return motion;
        }
        // Half before the travel and half after, so that it follows the arc.
        let half = Motion { turn: self.up * turn / 2.0, ..Motion::default() };
        half.then(motion).then(half)
    }

    /// Moves the cuts on, starts the one that was asked for, and adds the root velocity that they carry.
    #[cold]
    fn inertialize(
        &self,
        instance: &mut Instance,
        (asked, old_length): (Option<f32>, u32),
        own: Motion,
        dt: f64,
    ) -> Motion {
        let (free, mut motion) = (instance.header.active_cuts.trailing_ones() as usize, own);
        for index in instance.active_cuts() {
            let cut = &mut instance.header.cuts[index];
            let before = decay_integral(cut.elapsed, cut.seconds);
            cut.elapsed += dt;
            motion = motion.plus_scaled(cut.velocity, decay_integral(cut.elapsed, cut.seconds) - before);
            instance.header.active_cuts &= !(u32::from(cut.elapsed >= cut.seconds) << index);
        }
        let Some(seconds) = asked else { return motion };
        // The cut is at the end of this step, so the old program is carried on to there.
        let (size, lengths) = (self.program_size, [old_length, instance.header.length]);
        instance.operations.copy_within(size..size + lengths[0] as usize, (2 + 2 * free) * size);
        instance.operations.copy_within(..lengths[1] as usize, (3 + 2 * free) * size);
        let mut carried = Motion::default();
        for operation in &mut instance.operations[(2 + 2 * free) * size..][..lengths[0] as usize] {
            let Operation::Clip(sample) = operation else { continue };
            let slot = &self.slots[sample.slot as usize];
            let moved = slot.motion(self, sample.seconds, (f64::from(sample.rate) * dt).min(slot.duration));
            (carried, sample.seconds) =
                (carried.plus_scaled(moved, sample.root_weight.into()), sample.seconds_ahead(slot, dt));
        }
        let lost = carried.plus_scaled(own, -1.0);
        let velocity = Motion::default().plus_scaled(lost, dt.max(1e-9).recip());
        instance.header.cuts[free] = Cut { elapsed: 0.0, seconds: seconds.into(), lengths, velocity };
        instance.header.active_cuts |= 1 << free;
        motion.plus_scaled(lost, 1.0)
    }
}
