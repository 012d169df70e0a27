//! One character's state in a graph: plain data, of a size that the graph fixes.

use glam::{Vec2, Vec3};

use super::compiled::{Graph, ParameterId};
use super::program::Operation;
use crate::model::error::{Error, check_finite, check_index};
use crate::runtime::root::Motion;

/// The most states of one machine that fade at once. One more is joined by inertialization.
pub(super) const MOST_FADES: usize = 3;
/// The most inertializations under way. A transition that needs one more is not taken.
pub(super) const MOST_CUTS: usize = 3;
/// The most events in one update.
pub(super) const MOST_EVENTS: usize = 32;

/// The whole state of one character in a [`Graph`]: parameters, playheads, states and transitions.
///
/// It holds no pose. A clone, or one [restored](Graph::restore) from bytes, replays with the same
/// bits. `clone_from` another instance of the same graph does not allocate.
#[derive(Debug)]
pub struct Instance {
    pub(super) header: Header,
    pub(super) parameters: Vec<f32>,
    pub(super) nodes: Vec<NodeState>,
    pub(super) clocks: Vec<Clock>,
    pub(super) machines: Vec<MachineState>,
    /// The current program, the last one, and the two of each cut. Each has room for the graph's largest.
    pub(super) operations: Vec<Operation>,
    pub(super) feet: Vec<FootState>,
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Header {
    pub checksum: u32,
    /// Counts the steps taken. A node or a clock that has it was reached in the last step.
    pub tick: u32,
    /// Of the current program.
    pub length: u32,
    pub event_count: u32,
    /// A bit for each cut that is under way.
    pub active_cuts: u32,
    /// The root motion since the feet were last placed, and its seconds.
    pub unplaced: (Motion, f64),
    pub events: [u16; MOST_EVENTS],
    pub cuts: [Cut; MOST_CUTS],
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NodeState {
    pub tick: u32,
    pub weight: f32,
    /// A blend space's phase when it started, or the seconds that a one-shot has played: negative while it waits.
    pub time: f64,
    /// A blend space's damped position, and its velocity. A one-shot keeps its weight in the first.
    pub position: [Vec2; 2],
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Clock {
    pub tick: u32,
    /// Less than its period.
    pub interval: u32,
    /// From 0 to 1 through the interval.
    pub fraction: f64,
    /// The intervals that it has covered.
    pub phase: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct MachineState {
    /// From 1 to [`MOST_FADES`].
    pub count: u32,
    /// Seconds until it may be interrupted.
    pub locked: f32,
    /// Oldest first. Each fades in over those before it, and the last is the current state.
    pub fades: [FadeIn; MOST_FADES],
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FadeIn {
    pub state: u32,
    pub elapsed: f32,
    pub seconds: f32,
}

/// An inertialization. It keeps the programs from either side of the cut, and not their poses.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cut {
    pub elapsed: f64,
    pub seconds: f64,
    pub lengths: [u32; 2],
    /// The old root velocity minus the new.
    pub velocity: Motion,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FootState {
    /// Whether the rest is from an earlier frame.
    pub is_known: bool,
    pub is_planted: bool,
    /// Where the clips had the ankle and the toe.
    pub points: [Vec3; 2],
    /// What holds it still, along the ground.
    pub offset: Vec3,
    pub normal: Vec3,
    /// The ground's height under it, what settles it onto that, and how far it lowers the pelvis.
    pub ground: f32,
    pub settle: f32,
    pub drop: f32,
}

impl Instance {
    /// Sets a parameter. For a bool or a trigger, anything but 0 is true. Fails unless `value` is finite.
    pub fn set(&mut self, parameter: ParameterId, value: f32) -> Result<(), Error> {
        check_finite("a parameter", value.into())?;
        check_index("parameter", parameter.0, self.parameters.len())?;
        self.parameters[parameter.0] = value;
        Ok(())
    }

    /// A parameter's value; `None` if it is of another graph.
    pub fn get(&self, parameter: ParameterId) -> Option<f32> {
        self.parameters.get(parameter.0).copied()
    }

    #[inline]
    pub(super) fn program(&self) -> &[Operation] {
        &self.operations[..self.header.length as usize]
    }

    /// The programs before and after a cut.
    pub(super) fn cut_programs(&self, graph: &Graph, cut: usize) -> [&[Operation]; 2] {
        [0, 1].map(|side| {
            &self.operations[(2 + 2 * cut + side) * graph.program_size..]
                [..self.header.cuts[cut].lengths[side] as usize]
        })
    }

    pub(super) fn active_cuts(&self) -> impl Iterator<Item = usize> + use<> {
        let bits = self.header.active_cuts;
        (0..MOST_CUTS).filter(move |cut| bits >> cut & 1 == 1)
    }
}

impl Graph {
    /// One in which nothing has been reached yet.
    pub(super) fn blank_instance(&self) -> Instance {
        let parameters = self.definition.parameters.iter().enumerate();
        let programs = if self.inertializes { 2 + 2 * MOST_CUTS } else { 1 };
        Instance {
            header: Header { checksum: self.checksum, tick: 1, ..Header::default() },
            parameters: parameters
                .map(|(index, parameter)| if self.is_trigger(index) { 0.0 } else { parameter.default })
                .collect(),
            nodes: vec![NodeState::default(); self.nodes.len()],
            clocks: vec![Clock::default(); self.periods.len()],
            machines: vec![MachineState { count: 1, ..MachineState::default() }; self.machine_count],
            operations: vec![Operation::default(); programs * self.program_size],
            feet: vec![FootState::default(); self.leg_count],
        }
    }

    #[inline]
    pub(super) fn check(&self, instance: &Instance) -> Result<(), Error> {
        let is_own = instance.header.checksum == self.checksum && instance.clocks.len() == self.periods.len();
        if is_own { Ok(()) } else { Err(Error::invalid("an instance", "of this graph", format_args!("of another"))) }
    }
}

impl Clone for Instance {
    fn clone(&self) -> Self {
        let (parameters, nodes, clocks, machines, operations, feet) = Default::default();
        let mut copy = Self { header: self.header, parameters, nodes, clocks, machines, operations, feet };
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, other: &Self) {
        self.header = other.header;
        self.parameters.clone_from(&other.parameters);
        self.nodes.clone_from(&other.nodes);
        self.clocks.clone_from(&other.clocks);
        self.machines.clone_from(&other.machines);
        self.operations.clone_from(&other.operations);
        self.feet.clone_from(&other.feet);
    }
}
