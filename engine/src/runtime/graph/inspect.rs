//! What an instance is doing, for games that ask and for debuggers. An instance of another graph is doing nothing.

use glam::Vec2;

use super::compiled::{Graph, Kind};
use super::instance::{Instance, MachineState};
use super::program::samples;
use crate::model::graph::{Machine, NodeKind};
use crate::model::index::ClipIndex;

/// A clip that has weight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlayingClip {
    /// Which one.
    pub clip: ClipIndex,
    /// Its playhead.
    pub seconds: f64,
    /// Among the clips that it is mixed with. Each side of a layer is a mix of its own.
    pub weight: f32,
    /// Its seconds in one of the game's.
    pub rate: f32,
}

impl Graph {
    /// The name of the current state of each active machine, outermost first.
    pub fn states<'a>(&'a self, instance: &'a Instance) -> impl Iterator<Item = &'a str> {
        let active = (0..self.nodes.len()).rev().filter(|&node| self.is_active(instance, node));
        active.filter_map(|node| Some(self.fading_states(instance, node).next()?.0))
    }

    /// The states of a machine that are playing, each with its weight in the machine. The current one is first.
    pub fn state_weights<'a>(
        &'a self,
        instance: &'a Instance,
        machine: &str,
    ) -> impl Iterator<Item = (&'a str, f32)> + use<'a> {
        self.active_node(instance, machine).into_iter().flat_map(|node| self.fading_states(instance, node))
    }

    /// A node's weight in the output; `None` if it is not active.
    pub fn node_weight(&self, instance: &Instance, node: &str) -> Option<f32> {
        self.active_node(instance, node).map(|node| instance.nodes[node].weight)
    }

    /// An active blend space's position, after damping.
    pub fn blend_position(&self, instance: &Instance, node: &str) -> Option<Vec2> {
        let node = self.active_node(instance, node).filter(|&node| matches!(self.nodes[node].kind, Kind::Blend(_)))?;
        Some(instance.nodes[node].position[0])
    }

    /// The clips that evaluation will sample, apart from those of an inertialization.
    pub fn playing_clips<'a>(&'a self, instance: &'a Instance) -> impl Iterator<Item = PlayingClip> {
        samples(instance.program()).filter(|_| self.check(instance).is_ok()).map(|sample| PlayingClip {
            clip: self.slots[sample.slot as usize].clip,
            seconds: sample.seconds,
            weight: sample.weight,
            rate: sample.rate,
        })
    }

    pub(super) fn active_node(&self, instance: &Instance, name: &str) -> Option<usize> {
        (0..self.nodes.len()).find(|&node| self.name_of(node) == name && self.is_active(instance, node))
    }

    pub(super) fn weight_of(&self, instance: &Instance, node: usize) -> f32 {
        if self.is_active(instance, node) { instance.nodes[node].weight } else { 0.0 }
    }

    fn is_active(&self, instance: &Instance, node: usize) -> bool {
        self.check(instance).is_ok() && instance.nodes[node].tick == instance.header.tick
    }

    /// None unless the node is a machine.
    fn fading_states<'a>(&'a self, instance: &Instance, node: usize) -> impl Iterator<Item = (&'a str, f32)> + use<'a> {
        let found = match (&self.nodes[node].kind, &self.definition.nodes[self.nodes[node].source].kind) {
            (Kind::Machine(machine), NodeKind::Machine(source)) => Some((instance.machines[machine.index], source)),
            _ => None,
        };
        let named = |(machine, source): (MachineState, &'a Machine)| {
            machine.weights().map(|(state, weight)| (source.states[state].name.as_str(), weight))
        };
        found.into_iter().flat_map(named)
    }
}
