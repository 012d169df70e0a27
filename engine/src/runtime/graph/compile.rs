//! Checks a definition, and resolves its names.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::compiled::{BlendSpace, Graph, Input, Kind, Layer, Machine, Node, Solver, State, Transition};
use super::instance::MOST_FADES;
use super::slots::{Group, Timing, Use};
use super::{chase, compile_ik};
use crate::model::error::{Error, check_finite};
use crate::model::graph::{self, BlendNode, BlendPoint, Definition, Fade, LayerNode, NodeKind, ParameterKind, Value};
use crate::model::limits;
use crate::model::pose::HierarchyPose;
use crate::runtime::pack::Pack;
use crate::runtime::pipeline::{Kernels, Mask};
use crate::runtime::play::Animations;
use crate::runtime::root::RootMotion;

impl Graph {
    /// Checks a definition against a character's or a pack's skeleton and clips. An error names the
    /// node: for a cycle, an unknown name, an empty blend space, or states that chase each other for ever.
    pub fn new(definition: impl Into<Arc<Definition>>, animations: Animations<'_>) -> Result<Self, Error> {
        let (definition, root) = (definition.into(), RootMotion::of(animations, None)?);
        let mut compiler = Compiler::new(&definition, animations.with_root_motion(&root)?)?;
        compiler.node(&definition.output, 0).map_err(|error| error.at_node("output"))?;
        let (count, use_count, turn) = (compiler.nodes.len(), compiler.uses.len(), compiler.input(&definition.turn));
        let (program_size, machine_count, leg_count) =
            (compiler.sizes[count - 1], compiler.machine_count, compiler.leg_count);
        // The others are checked too, so that a mistake does not wait until they are connected.
        definition.nodes.iter().try_for_each(|node| compiler.node(&node.name, 0).map(drop))?;
        let Timing { slots, periods, event_names } =
            Timing::new(&compiler.uses[..use_count], animations.clips(), &root)?;
        limits::check("names of events", event_names.len(), u16::MAX.into())?;
        let (mut nodes, layer_depth) = (compiler.nodes, compiler.depths[count - 1]);
        nodes.truncate(count);
        for node in &mut nodes {
            if let Kind::Blend(blend) = &mut node.kind {
                blend.timing = blend.slots.clone().find(|&slot| slots[slot].is_synced).unwrap_or(blend.timing);
            }
        }
        let triggers = definition.parameters.iter().enumerate().filter(|(_, it)| it.kind == ParameterKind::Trigger);
        Ok(Self {
            solvers: (0..count).filter(|&node| matches!(nodes[node].kind, Kind::Solver { .. })).collect(),
            inertializes: nodes.iter().any(|node| match &node.kind {
                Kind::Layer(layer) => layer.one_shot.is_some(),
                kind => matches!(kind, Kind::Machine(_)),
            }),
            triggers: triggers.map(|(index, _)| index).collect(),
            turn: turn.map_err(|error| error.at_node("turn"))?,
            up: animations.space().up.value().vector().as_dvec3(),
            checksum: crc32fast::hash(definition.to_string().as_bytes()),
            nodes,
            slots,
            periods,
            event_names,
            root,
            program_size,
            layer_depth,
            machine_count,
            leg_count,
            definition,
        })
    }

    /// The graph that a pack holds. Fails if it has none, or as [`new`](Self::new) does.
    pub fn of_pack(pack: &Pack) -> Result<Self, Error> {
        let missing = || Error::unreadable("the pack has no graph: `sinew locomotion` or `--graph` adds one");
        Self::new(Arc::clone(pack.graph().ok_or_else(missing)?), pack.animations())
    }
}

struct Compiler<'a> {
    definition: &'a Definition,
    animations: Animations<'a>,
    parameters: HashMap<&'a str, usize>,
    sources: HashMap<&'a str, usize>,
    /// By source: `Some(None)` while a node's inputs are being compiled.
    compiled: Vec<Option<Option<usize>>>,
    nodes: Vec<Node>,
    /// For each node: the most operations that it emits, and the longest chain of inputs under it.
    sizes: Vec<usize>,
    depths: Vec<usize>,
    uses: Vec<Use<'a>>,
    machine_count: usize,
    leg_count: usize,
}

fn by_name<'a>(
    what: &'static str,
    names: impl ExactSizeIterator<Item = &'a String>,
) -> Result<HashMap<&'a str, usize>, Error> {
    limits::check("parts of one kind in a graph", names.len(), limits::GRAPH_PARTS)?;
    let mut indices = HashMap::new();
    for (index, name) in names.enumerate() {
        if indices.insert(name.as_str(), index).is_some() {
            return Err(Error::in_graph(name, format!("two {what}s have this name")));
        }
    }
    Ok(indices)
}

fn find(what: &'static str, indices: &HashMap<&str, usize>, name: &str) -> Result<usize, Error> {
    indices.get(name).copied().ok_or_else(|| {
        let mut known: Vec<&str> = indices.keys().copied().collect();
        known.sort_unstable();
        Error::unknown_name(what, name, known.into_iter())
    })
}

fn seconds(what: &'static str, value: f32) -> Result<f64, Error> {
    if (0.0..=1000.0).contains(&value) { Ok(value.into()) } else { Err(Error::invalid(what, "from 0 to 1,000", value)) }
}

impl<'a> Compiler<'a> {
    fn new(definition: &'a Definition, animations: Animations<'a>) -> Result<Self, Error> {
        for parameter in &definition.parameters {
            check_finite("a default", parameter.default.into()).map_err(|error| error.at_node(&parameter.name))?;
        }
        Ok(Self {
            definition,
            animations,
            parameters: by_name("parameter", definition.parameters.iter().map(|parameter| &parameter.name))?,
            sources: by_name("node", definition.nodes.iter().map(|node| &node.name))?,
            compiled: vec![None; definition.nodes.len()],
            nodes: Vec::new(),
            sizes: Vec::new(),
            depths: Vec::new(),
            uses: Vec::new(),
            machine_count: 0,
            leg_count: 0,
        })
    }

    fn input(&self, value: &Value) -> Result<Input, Error> {
        match value {
            Value::Constant(value) => check_finite("a number", (*value).into()).map(|()| Input::Constant(*value)),
            Value::Parameter(name) => find("parameter", &self.parameters, name).map(Input::Parameter),
        }
    }

    /// Compiles a node after its inputs, and returns its index.
    fn node(&mut self, name: &str, depth: usize) -> Result<usize, Error> {
        let source = find("node", &self.sources, name)?;
        match self.compiled[source] {
            Some(Some(done)) => return Ok(done),
            Some(None) => return Err(Error::in_graph(name, "it feeds itself, through a cycle of nodes")),
            None => self.compiled[source] = Some(None),
        }
        self.add(source, depth).map_err(|error| error.at_node(name))?;
        self.compiled[source] = Some(Some(self.nodes.len() - 1));
        Ok(self.nodes.len() - 1)
    }

    fn add(&mut self, source: usize, depth: usize) -> Result<(), Error> {
        limits::check("levels of nodes", depth, limits::GRAPH_DEPTH)?;
        let graph::Node { name, kind } = &self.definition.nodes[source];
        let inputs =
            kind.inputs().into_iter().map(|input| self.node(input, depth + 1)).collect::<Result<Vec<_>, _>>()?;
        let largest = inputs.iter().map(|&input| self.sizes[input]).max().unwrap_or(1);
        let (kind, size) = match kind {
            NodeKind::Clip(clip) => {
                let point = BlendPoint { clip: clip.clip.clone(), velocity: clip.velocity, ..BlendPoint::default() };
                let blend = BlendNode { points: vec![point], rate: clip.rate.clone(), ..BlendNode::default() };
                (self.blend((source, name), &blend, clip.sync.as_deref(), !clip.once)?, 1)
            }
            NodeKind::Blend(blend) => {
                let size = if blend.y.is_some() { blend.points.len() } else { 2 };
                (self.blend((source, name), blend, blend.sync.as_deref(), true)?, size)
            }
            NodeKind::Layer(layer) => (self.layer(layer, &inputs)?, 1 + self.sizes[inputs[0]] + self.sizes[inputs[1]]),
            NodeKind::Machine(machine) => (self.machine(machine, &inputs)?, largest * MOST_FADES),
            NodeKind::FootPlacement(feet) => {
                let solver = compile_ik::feet(feet, self.animations, self.leg_count)?;
                self.leg_count += feet.legs.len();
                (self.solver(inputs[0], &feet.weight, solver)?, largest)
            }
            NodeKind::LookAt(look) => {
                let solver = compile_ik::look_at(look, self.animations, self.point(&look.target)?)?;
                (self.solver(inputs[0], &look.weight, solver)?, largest)
            }
            NodeKind::Reach(reach) => {
                let solver = compile_ik::reach(reach, self.animations, self.point(&reach.target)?)?;
                (self.solver(inputs[0], &reach.weight, solver)?, largest)
            }
        };
        let depth = inputs.iter().map(|&input| self.depths[input] + 1).max().unwrap_or(0);
        limits::check("levels of nodes", depth, limits::GRAPH_DEPTH)?;
        limits::check("clips and layers that may play at once", size, limits::GRAPH_OPERATIONS)?;
        self.nodes.push(Node { source, kind });
        self.sizes.push(size);
        self.depths.push(depth);
        Ok(())
    }

    fn point(&self, [x, y, z]: &[Value; 3]) -> Result<[Input; 3], Error> {
        Ok([self.input(x)?, self.input(y)?, self.input(z)?])
    }

    fn solver(&self, input: usize, weight: &Value, solver: Solver) -> Result<Kind, Error> {
        Ok(Kind::Solver { input, weight: self.input(weight)?, solver: Box::new(solver) })
    }

    fn blend(
        &mut self,
        (source, node): (usize, &'a str),
        blend: &BlendNode,
        sync: Option<&'a str>,
        loops: bool,
    ) -> Result<Kind, Error> {
        if blend.points.is_empty() {
            return Err(Error::invalid("a blend space's number of points", "1 or more", 0));
        }
        limits::check("points in a blend space", blend.points.len(), limits::BLEND_POINTS)?;
        let (first, metres) = (self.uses.len(), self.animations.space().unit.value().metres());
        for point in &blend.points {
            let position = Vec2::new(point.position[0], blend.y.as_ref().map_or(0.0, |_| point.position[1]));
            if !position.length_squared().is_finite()
                || self.uses[first..].iter().any(|other| other.position.distance(position) < 1e-6)
            {
                return Err(Error::invalid("a point's position", "finite, and its own", position.to_array()));
            }
            let velocity = point.velocity.map(|velocity: Vec3| velocity / metres as f32);
            velocity.map_or(Ok(()), |velocity| check_finite("a velocity", velocity.length().into()))?;
            let (clip, group) =
                (self.animations.clips().find(&point.clip)?, sync.map_or(Group::Own(source), Group::Named));
            self.uses.push(Use { node, clip, group, loops, position, velocity });
        }
        self.uses[first..].sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
        Ok(Kind::Blend(BlendSpace {
            slots: first..self.uses.len(),
            timing: first,
            x: self.input(&blend.x)?,
            y: blend.y.as_ref().map(|y| self.input(y)).transpose()?,
            rate: self.input(&blend.rate)?,
            metres: blend.ground_speed.then_some(metres),
            damping: seconds("a damping time", blend.damping)?,
        }))
    }

    fn layer(&self, layer: &LayerNode, inputs: &[usize]) -> Result<Kind, Error> {
        let (hierarchy, clips) = (self.animations.rest().hierarchy(), self.animations.clips());
        let mut weights = vec![f32::from(layer.mask.is_empty()); hierarchy.node_count()];
        for (joint, weight) in &layer.mask {
            hierarchy.subtree(hierarchy.find(joint)?).for_each(|node| weights[node.get()] = *weight);
        }
        let reference = layer.additive.as_ref().map(|name| {
            let (clip, mut pose) = (clips.find(name)?, HierarchyPose::new(weights.len()));
            Kernels::baseline().sample(self.animations, clip, 0.0, &mut pose)?;
            Ok::<_, Error>((pose, Arc::new(clips[clip].annotations().clone())))
        });
        let one_shot = layer.one_shot.as_ref().map(|shot| {
            let fades = [seconds("a fade", shot.fades[0])?, seconds("a fade", shot.fades[1])?];
            Ok::<_, Error>((find("parameter", &self.parameters, &shot.trigger)?, fades))
        });
        let root_node = self.animations.root_motion().map_or(0, |root| root.node().get());
        Ok(Kind::Layer(Box::new(Layer {
            base: inputs[0],
            layer: inputs[1],
            weight: self.input(&layer.weight)?,
            mask: (!layer.mask.is_empty()).then(|| Mask::new(&weights)).transpose()?,
            model_space: layer.model_space,
            root_share: if reference.is_some() { 0.0 } else { weights[root_node] },
            reference: reference.transpose()?,
            one_shot: one_shot.transpose()?,
        })))
    }

    fn machine(&mut self, machine: &graph::Machine, inputs: &[usize]) -> Result<Kind, Error> {
        if machine.states.is_empty() {
            return Err(Error::invalid("a machine's number of states", "1 or more", 0));
        }
        limits::check("transitions in a machine", machine.transitions.len(), limits::GRAPH_PARTS)?;
        let names = by_name("state", machine.states.iter().map(|state| &state.name))?;
        let mut states: Vec<State> = inputs.iter().map(|&node| State { node, transitions: Vec::new() }).collect();
        let mut ordered: Vec<_> = machine.transitions.iter().collect();
        ordered.sort_by_key(|transition| std::cmp::Reverse(transition.priority));
        for source in ordered {
            let (from, transition) = (source.from.as_ref(), Arc::new(self.transition(source, &names)?));
            let from = from
                .map(|from| find("state", &names, from))
                .transpose()?
                .map_or(0..states.len(), |from| from..from + 1);
            states[from].iter_mut().for_each(|state| state.transitions.push(Arc::clone(&transition)));
        }
        if let Some(round) = chase::find(&states) {
            let round: Vec<_> = round.into_iter().map(|state| format!("{:?}", machine.states[state].name)).collect();
            let advice =
                "give one of their transitions an exit time, a trigger, or a condition that the others rule out";
            return Err(Error::unreadable(format!(
                "the states {} chase each other for ever: {advice}",
                round.join(", ")
            )));
        }
        self.machine_count += 1;
        Ok(Kind::Machine(Machine { index: self.machine_count - 1, states }))
    }

    fn transition(&self, source: &graph::StateTransition, states: &HashMap<&str, usize>) -> Result<Transition, Error> {
        limits::check("conditions of a transition", source.conditions.len(), limits::BLEND_POINTS)?;
        let mut conditions = Vec::new();
        for condition in &source.conditions {
            check_finite("a condition's number", condition.test.limit().into())?;
            conditions.push((find("parameter", &self.parameters, &condition.parameter)?, condition.test));
        }
        let (Fade::Cross(fade) | Fade::Inertialize(fade)) = source.fade;
        seconds("a fade", fade)?;
        let is_trigger = |parameter: usize| self.definition.parameters[parameter].kind == ParameterKind::Trigger;
        let has_trigger = conditions.iter().any(|&(parameter, test)| is_trigger(parameter) && !test.passes(0.0));
        Ok(Transition {
            to: find("state", states, &source.to)?,
            conditions,
            exit_time: seconds("an exit time", source.exit_time.unwrap_or(0.0))?,
            fade: source.fade,
            uninterruptible: source.uninterruptible,
            holds: source.from.is_none() && !has_trigger,
            has_trigger,
        })
    }
}
