//! An instance as bytes, for a saved game or the network. One walk over its fields both writes and reads them.

use glam::{DVec3, Vec3};

use super::compiled::{Graph, Kind};
use super::instance::{Instance, MOST_CUTS, MOST_EVENTS, MOST_FADES};
use super::program::{ClipSample, Item, Operation, items};
use crate::model::error::Error;
use crate::model::wire::{Reader, Writer};
use crate::runtime::root::Motion;

const VERSION: u32 = 1;

enum Wire<'a> {
    Out(Writer),
    In(Reader<'a>),
}

impl Wire<'_> {
    /// Reading fails unless it is below `limit`.
    fn count(&mut self, value: &mut u32, limit: usize) -> Result<(), Error> {
        match self {
            Self::Out(writer) => writer.u32(*value),
            Self::In(reader) => *value = reader.u32()?,
        }
        if (*value as usize) < limit { Ok(()) } else { Err(damaged()) }
    }

    fn tick(&mut self, value: &mut u32) -> Result<(), Error> {
        self.count(value, usize::MAX)
    }

    fn flag(&mut self, value: &mut bool) -> Result<(), Error> {
        let mut number = u32::from(*value);
        self.count(&mut number, 2).map(|()| *value = number == 1)
    }

    fn floats<'v>(&mut self, values: impl IntoIterator<Item = &'v mut f32>) -> Result<(), Error> {
        for value in values {
            match self {
                Self::Out(writer) => writer.floats(&[*value]),
                Self::In(reader) => [*value] = reader.floats()?,
            }
        }
        Ok(())
    }

    fn doubles<'v>(&mut self, values: impl IntoIterator<Item = &'v mut f64>) -> Result<(), Error> {
        for value in values {
            match self {
                Self::Out(writer) => writer.u64(value.to_bits()),
                Self::In(reader) => {
                    *value = Some(f64::from_bits(reader.u64()?)).filter(|read| read.is_finite()).ok_or_else(damaged)?
                }
            }
        }
        Ok(())
    }

    fn motion(&mut self, Motion { travel, turn }: &mut Motion) -> Result<(), Error> {
        self.doubles([travel, turn].into_iter().flat_map(|DVec3 { x, y, z }| [x, y, z]))
    }

    fn program(&mut self, graph: &Graph, length: &mut u32, room: &mut [Operation]) -> Result<(), Error> {
        self.count(length, graph.program_size + 1)?;
        for operation in &mut room[..*length as usize] {
            let mut is_layer = matches!(operation, Operation::Layer { .. });
            self.flag(&mut is_layer)?;
            if is_layer != matches!(operation, Operation::Layer { .. }) {
                let layer = Operation::Layer { node: 0, weight: 0.0, amount: 0.0, lengths: [0; 2] };
                *operation = if is_layer { layer } else { Operation::default() };
            }
            match operation {
                Operation::Clip(ClipSample { seconds, slot, weight, root_weight, rate, is_current }) => {
                    self.count(slot, graph.slots.len())
                        .and(self.flag(is_current))
                        .and(self.doubles([&mut *seconds]))?;
                    self.floats([weight, root_weight, &mut *rate])?;
                    (*seconds >= 0.0 && *rate >= 0.0).then_some(()).ok_or_else(damaged)?;
                }
                Operation::Layer { node, weight, amount, lengths: [base, top] } => {
                    self.count(node, graph.nodes.len())
                        .and(self.tick(base))
                        .and(self.tick(top))
                        .and(self.floats([weight, amount]))?;
                }
            }
        }
        is_shallow(graph, &room[..*length as usize], graph.layer_depth).then_some(()).ok_or_else(damaged)
    }

    fn instance(&mut self, graph: &Graph, instance: &mut Instance) -> Result<(), Error> {
        let Instance { header, parameters, nodes, clocks, machines, operations, feet } = instance;
        self.tick(&mut header.tick).and(self.floats(parameters))?;
        for node in nodes {
            self.tick(&mut node.tick).and(self.doubles([&mut node.time]))?;
            self.floats(
                node.position
                    .iter_mut()
                    .flat_map(|position| [&mut position.x, &mut position.y])
                    .chain([&mut node.weight]),
            )?;
        }
        for (clock, &period) in clocks.iter_mut().zip(&graph.periods) {
            self.tick(&mut clock.tick).and(self.count(&mut clock.interval, period as usize))?;
            self.doubles([&mut clock.fraction, &mut clock.phase])?;
            (0.0..=1.0).contains(&clock.fraction).then_some(()).ok_or_else(damaged)?;
        }
        for node in &graph.nodes {
            let Kind::Machine(machine) = &node.kind else { continue };
            let state = &mut machines[machine.index];
            self.count(&mut state.count, MOST_FADES + 1).and(self.floats([&mut state.locked]))?;
            (state.count > 0).then_some(()).ok_or_else(damaged)?;
            for fade in &mut state.fades[..state.count as usize] {
                self.count(&mut fade.state, machine.states.len())
                    .and(self.floats([&mut fade.elapsed, &mut fade.seconds]))?;
            }
        }
        self.program(graph, &mut header.length, operations)?;
        self.count(&mut header.active_cuts, if graph.inertializes { 1 << MOST_CUTS } else { 1 })?;
        for (index, cut) in header.cuts.iter_mut().enumerate().filter(|(index, _)| header.active_cuts >> index & 1 == 1)
        {
            self.doubles([&mut cut.elapsed, &mut cut.seconds]).and(self.motion(&mut cut.velocity))?;
            for (side, length) in cut.lengths.iter_mut().enumerate() {
                self.program(graph, length, &mut operations[(2 + 2 * index + side) * graph.program_size..])?;
            }
        }
        self.count(&mut header.event_count, MOST_EVENTS + 1)?;
        for event in &mut header.events[..header.event_count as usize] {
            let mut index = u32::from(*event);
            self.count(&mut index, graph.event_names.len()).map(|()| *event = index as u16)?;
        }
        self.motion(&mut header.unplaced.0).and(self.doubles([&mut header.unplaced.1]))?;
        feet.iter_mut().try_for_each(|foot| {
            let vectors = foot
                .points
                .iter_mut()
                .chain([&mut foot.offset, &mut foot.normal])
                .flat_map(|Vec3 { x, y, z }| [x, y, z]);
            self.flag(&mut foot.is_known).and(self.flag(&mut foot.is_planted)).and(self.floats(vectors.chain([
                &mut foot.ground,
                &mut foot.settle,
                &mut foot.drop,
            ])))
        })
    }
}

/// Whether its layers nest no more than `depth` deep.
fn is_shallow(graph: &Graph, program: &[Operation], depth: usize) -> bool {
    items(graph, program).all(|item| match item {
        Item::Clip(_) => true,
        Item::Layer { programs, .. } => {
            depth > 0 && programs.iter().all(|program| is_shallow(graph, program, depth - 1))
        }
    })
}

fn damaged() -> Error {
    Error::unreadable("the saved instance is damaged")
}

impl Graph {
    /// An instance as a few hundred bytes, which are the same on every machine. Fails if it is of another graph.
    pub fn save(&self, instance: &Instance) -> Result<Vec<u8>, Error> {
        self.check(instance)?;
        let mut wire = Wire::Out(Writer([VERSION, self.checksum].into_iter().flat_map(u32::to_le_bytes).collect()));
        wire.instance(self, &mut instance.clone())?;
        Ok(if let Wire::Out(writer) = wire { writer.0 } else { Vec::new() })
    }

    /// The instance that [`save`](Self::save) wrote. Fails if the bytes are damaged, or are of another graph.
    pub fn restore(&self, bytes: &[u8]) -> Result<Instance, Error> {
        let (mut reader, mut instance) = (Reader(bytes), self.blank_instance());
        if reader.u32()? != VERSION {
            return Err(Error::unreadable("the saved instance is damaged, or needs a newer Sinew"));
        }
        if reader.u32()? != self.checksum {
            return Err(Error::unreadable("the saved instance is of another graph"));
        }
        let mut wire = Wire::In(reader);
        wire.instance(self, &mut instance)?;
        if matches!(wire, Wire::In(Reader([]))) { Ok(instance) } else { Err(damaged()) }
    }
}
