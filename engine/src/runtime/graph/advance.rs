//! One walk down the active nodes: takes transitions, works out weights, and writes the program.

use glam::Vec2;

use super::blend_weights::{damp, rate_for_speed, weigh};
use super::compiled::{BlendSpace, Graph, Kind, Layer, Machine, Transition};
use super::instance::{Clock, Instance, MOST_CUTS, MachineState, NodeState};
use super::machine::ease;
use super::program::{ClipSample, Operation};
use crate::model::graph::Fade;

const FASTEST_RATE: f32 = 100.0;
/// The least seconds over which a restart is hidden.
const SHORTEST_CUT: f32 = 0.1;

/// What a node is given by its parent.
#[derive(Clone, Copy)]
pub(super) struct Share {
    /// In the program being written, in the whole pose, and in the root motion.
    weight: f32,
    overall: f32,
    root: f32,
    is_current: bool,
    restarts: bool,
}

impl Share {
    pub const WHOLE: Self = Self { weight: 1.0, overall: 1.0, root: 1.0, is_current: true, restarts: false };

    fn times(self, factor: f32) -> Self {
        Self { weight: self.weight * factor, overall: self.overall * factor, root: self.root * factor, ..self }
    }
}

pub(super) struct Walk<'a> {
    pub graph: &'a Graph,
    pub instance: &'a mut Instance,
    /// With 0, no transition is taken.
    pub dt: f64,
    /// The seconds of the inertialization that this step needs, if it needs one.
    pub cut: Option<f32>,
}

impl Walk<'_> {
    pub fn visit(&mut self, index: usize, share: Share) {
        let (graph, tick) = (self.graph, self.instance.header.tick);
        let state = &mut self.instance.nodes[index];
        // A node that feeds several others moves on only once.
        let is_first = state.tick != tick;
        let restarts = is_first && (share.restarts || state.tick != tick.wrapping_sub(1));
        (state.tick, state.weight) = (tick, share.overall + if is_first { 0.0 } else { state.weight });
        // Only the node that was restarted, and those that are its own, start again.
        let share = Share { restarts: share.restarts && is_first, ..share };
        match &graph.nodes[index].kind {
            Kind::Blend(blend) => self.blend(index, blend, share, [is_first, restarts]),
            Kind::Layer(layer) => self.layer(index, layer, share, [is_first, restarts]),
            Kind::Machine(machine) => self.machine(machine, share, [is_first, restarts]),
            Kind::Solver { input, .. } => self.visit(*input, share),
        }
    }

    #[inline]
    fn emit(instance: &mut Instance, operation: Operation) {
        instance.operations[instance.header.length as usize] = operation;
        instance.header.length += 1;
    }

    #[inline]
    fn blend(&mut self, index: usize, blend: &BlendSpace, share: Share, [is_first, restarts]: [bool; 2]) {
        let (instance, slots) = (&mut *self.instance, &self.graph.slots);
        let (points, parameters, clock) =
            (&slots[blend.slots.clone()], &instance.parameters, slots[blend.timing].clock);
        let goal = Vec2::new(blend.x.get(parameters), blend.y.map_or(0.0, |y| y.get(parameters)));
        let (rate, state) = (blend.rate.get(parameters).clamp(0.0, FASTEST_RATE), &mut instance.nodes[index]);
        if restarts {
            points
                .iter()
                .filter(|slot| !slot.is_synced)
                .for_each(|slot| instance.clocks[slot.clock] = Clock::default());
            // A character that starts to move starts from rest.
            state.position = [if blend.metres.is_some() { Vec2::ZERO } else { goal }, Vec2::ZERO];
            state.time = instance.clocks[clock].phase;
        }
        if is_first {
            damp(&mut state.position, goal, blend.damping, self.dt);
        }
        let (at, first) = (state.position[0], instance.header.length as usize);
        if share.weight <= 0.0 {
            return;
        }
        weigh(points, at, blend.y.is_some(), |point, weight| {
            let (slot, own) = ((blend.slots.start + point) as u32, share.times(weight));
            let sample = ClipSample {
                seconds: 0.0,
                slot,
                weight: own.weight,
                root_weight: own.root,
                rate,
                is_current: own.is_current,
            };
            Self::emit(instance, Operation::Clip(sample));
        });
        if let Some(metres) = blend.metres {
            let own = &mut instance.operations[first..instance.header.length as usize];
            let factor = rate_for_speed(slots, own, (clock, share.weight), f64::from(at.length()) / metres);
            for operation in own {
                if let Operation::Clip(sample) = operation
                    && slots[sample.slot as usize].stride.0 != glam::DVec3::ZERO
                {
                    sample.rate *= factor;
                }
            }
        }
    }

    fn layer(&mut self, index: usize, layer: &Layer, share: Share, [is_first, restarts]: [bool; 2]) {
        let (mut amount, mut top_restarts) = (layer.weight.weight(&self.instance.parameters), share.restarts);
        if let Some((trigger, fades)) = layer.one_shot {
            if is_first {
                top_restarts |= self.one_shot(index, layer.layer, (trigger, fades), restarts);
            }
            amount *= self.instance.nodes[index].position[0].x;
        }
        let base = Share { root: share.root * (1.0 - amount * layer.root_share), ..share };
        let top =
            Share { overall: share.overall * amount, root: share.root - base.root, restarts: top_restarts, ..share };
        if amount <= 0.0 || share.weight <= 0.0 {
            return self.visit(layer.base, base);
        }
        if amount >= 1.0 && layer.mask.is_none() && layer.reference.is_none() {
            self.visit(layer.base, Share { weight: 0.0, overall: 0.0, ..base });
            return self.visit(layer.layer, top);
        }
        let start = self.instance.header.length;
        Self::emit(self.instance, Operation::default());
        let ends = [(layer.base, base), (layer.layer, top)].map(|(node, share)| {
            self.visit(node, Share { weight: 1.0, ..share });
            self.instance.header.length
        });
        let lengths = [ends[0] - start - 1, ends[1] - ends[0]];
        self.instance.operations[start as usize] =
            Operation::Layer { node: index as u32, weight: share.weight, amount, lengths };
    }

    /// Moves a one-shot on, and returns whether it has just been started.
    fn one_shot(
        &mut self,
        index: usize,
        top: usize,
        (trigger, [fade_in, fade_out]): (usize, [f64; 2]),
        restarts: bool,
    ) -> bool {
        let (mut time, (progress, length)) =
            (if restarts { -1.0 } else { self.instance.nodes[index].time }, self.progress(top));
        let is_fired = self.dt > 0.0 && self.instance.parameters[trigger] != 0.0;
        let starts = is_fired && (time < 0.0 || self.request_cut((fade_in as f32).max(SHORTEST_CUT)));
        let left = if starts { length } else { (1.0 - progress) * length } - self.dt;
        time = match time {
            // The jump back to the start is inertialised, so the fade-in carries on.
            _ if starts => time.max(0.0) + self.dt,
            _ if time < 0.0 || progress >= 1.0 || (left <= 0.0 && fade_out > 0.0) => -1.0,
            _ => time + self.dt,
        };
        let weight = if time < 0.0 {
            0.0
        } else {
            ease(time as f32, fade_in as f32) * ease(left.max(0.0) as f32, fade_out as f32)
        };
        self.instance.nodes[index] =
            NodeState { time, position: [Vec2::splat(weight); 2], ..self.instance.nodes[index] };
        starts
    }

    #[inline]
    fn machine(&mut self, machine: &Machine, share: Share, [is_first, restarts]: [bool; 2]) {
        let (mut state, mut current_restarts) = (self.instance.machines[machine.index], share.restarts);
        if is_first {
            if restarts {
                state = MachineState::settled(0);
            }
            if let Some(transition) = self.ready_transition(machine, &state) {
                current_restarts |= self.take(machine, transition, &mut state);
            }
            state.advance(self.dt as f32);
            self.instance.machines[machine.index] = state;
        }
        for (place, (own, weight)) in state.weights().enumerate() {
            let (is_current, restarts) = (share.is_current && place == 0, current_restarts && place == 0);
            self.visit(machine.states[own].node, Share { is_current, restarts, ..share.times(weight) });
        }
    }

    #[inline]
    fn ready_transition<'m>(&self, machine: &'m Machine, state: &MachineState) -> Option<&'m Transition> {
        let (current, parameters) = (&machine.states[state.current()], &self.instance.parameters);
        let ready = current.transitions.iter().filter(|_| self.dt > 0.0 && state.locked <= 0.0).find(|transition| {
            transition.conditions.iter().all(|&(parameter, test)| test.passes(parameters[parameter]))
                && (transition.exit_time <= 0.0 || self.progress(current.node).0 >= transition.exit_time)
        });
        ready
            .filter(|transition| !(transition.holds && transition.to == state.current()))
            .map(|transition| &**transition)
    }

    /// Returns whether the new state must start again, though it is playing.
    #[cold]
    fn take(&mut self, machine: &Machine, transition: &Transition, state: &mut MachineState) -> bool {
        let (Fade::Cross(seconds) | Fade::Inertialize(seconds)) = transition.fade;
        let (node, is_inertial) = (machine.states[transition.to].node, matches!(transition.fade, Fade::Inertialize(_)));
        // A loop that is still fading out carries on. Anything else would jump back to its start.
        let is_playing = self.is_active(node);
        let restarts =
            is_playing && (transition.to == state.current() || !self.graph.slots[self.timing(node).1.timing].loops);
        let cuts = is_inertial || restarts || (state.is_full() && seconds > 0.0);
        if cuts && seconds > 0.0 && !self.request_cut(if is_inertial { seconds } else { seconds.max(SHORTEST_CUT) }) {
            return false;
        }
        if cuts || seconds <= 0.0 {
            *state = MachineState::settled(transition.to);
        } else {
            state.push(transition.to, seconds);
        }
        state.locked = if transition.uninterruptible { seconds } else { 0.0 };
        restarts
    }

    /// Returns false if there is no room for one.
    fn request_cut(&mut self, seconds: f32) -> bool {
        let has_room = (self.instance.header.active_cuts.count_ones() as usize) < MOST_CUTS;
        self.cut = has_room.then(|| self.cut.map_or(seconds, |other| other.max(seconds)));
        has_room
    }

    fn is_active(&self, node: usize) -> bool {
        self.instance.header.tick.wrapping_sub(self.instance.nodes[node].tick) <= 1
    }

    /// The clip or blend space whose time is a node's: that of its base, or of its current state.
    fn timing(&self, mut node: usize) -> (usize, &BlendSpace) {
        loop {
            node = match &self.graph.nodes[node].kind {
                Kind::Blend(blend) => return (node, blend),
                Kind::Layer(layer) => layer.base,
                Kind::Machine(machine) if !self.is_active(node) => machine.states[0].node,
                Kind::Machine(machine) => machine.states[self.instance.machines[machine.index].current()].node,
                Kind::Solver { input, .. } => *input,
            };
        }
    }

    /// How many times a node has played through since it started, and the seconds that once takes.
    fn progress(&self, node: usize) -> (f64, f64) {
        let (node, blend) = self.timing(node);
        let (slot, rate) =
            (&self.graph.slots[blend.timing], blend.rate.get(&self.instance.parameters).clamp(1e-6, FASTEST_RATE));
        let covered = if self.is_active(node) {
            self.instance.clocks[slot.clock].phase - self.instance.nodes[node].time
        } else {
            0.0
        };
        (covered / slot.intervals.len() as f64, slot.duration / f64::from(rate))
    }
}
