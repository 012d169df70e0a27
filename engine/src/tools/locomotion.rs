//! Builds a controller from an idle, some gaits and some actions.

use std::sync::Arc;

use glam::Vec3;

use super::edit::{self, Contacts, Prepared, Role};
use super::retarget::Biped;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::graph::{
    BlendNode, BlendPoint, ClipNode, Condition, Definition, Fade, FootPlacement, Leg, Machine, Node, NodeKind,
    Parameter, ParameterKind, State, StateTransition, Test, Value,
};
use crate::model::index::{ClipIndex, NodeIndex};
use crate::runtime::graph::Graph;

/// Metres a second above which the character moves.
const MOVING: f32 = 0.01;
/// Seconds: to start, to stop, into and out of an action, and for the speed to follow a change.
const START: f32 = 0.2;
const STOP: f32 = 0.35;
const ACTION: f32 = 0.2;
const DAMPING: f32 = 0.4;
const IDLE: &str = "Idle";
const MOVE: &str = "Move";

/// The clips for [`build`](Self::build) to make a controller from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Locomotion {
    /// Played while standing.
    pub idle: ClipIndex,
    /// Walks and runs, in any order: at least one. Each may travel or be made in place, and may be a raw capture.
    pub gaits: Vec<ClipIndex>,
    /// Each plays once when the trigger with its name fires.
    pub actions: Vec<ClipIndex>,
    /// Clips that may be changed, such as those just added for this. The others are copied first.
    pub disposable: Vec<ClipIndex>,
}

impl Locomotion {
    /// With no actions.
    pub fn new(idle: ClipIndex, gaits: impl IntoIterator<Item = ClipIndex>) -> Self {
        Self { idle, gaits: gaits.into_iter().collect(), actions: Vec::new(), disposable: Vec::new() }
    }

    /// Loops and locks each clip, measures its speed, and gives the character a graph in place of any.
    /// Its parameters are `speed` in metres a second, `turn` in degrees a second, and a trigger for each action.
    ///
    /// `progress` is as for [`edit::apply`]. Fails, changing nothing, if the character is not a biped,
    /// or a gait has no cycle, no alternating footsteps or the speed of another.
    pub fn build(&self, character: &mut Character, progress: impl Fn(f32) -> bool) -> Result<(), Error> {
        character.validate()?;
        if self.gaits.is_empty() {
            return Err(Error::invalid("the number of gaits", "1 or more", 0));
        }
        let roles = [(Role::Idle, &[self.idle][..]), (Role::Gait, &self.gaits), (Role::Action, &self.actions)];
        let uses: Vec<(Role, ClipIndex)> =
            roles.iter().flat_map(|&(role, clips)| clips.iter().map(move |&clip| (role, clip))).collect();
        let (mut built, mut parts) = (character.clone(), Vec::new());
        for (done, &(role, clip)) in uses.iter().enumerate() {
            let name = built.clips.get(clip)?.name().to_owned();
            let is_disposable =
                self.disposable.contains(&clip) && uses.iter().filter(|(_, other)| *other == clip).count() == 1;
            let copy = if is_disposable { clip } else { built.clips.copy(clip, &format!("{name}_{}", role.name()))? };
            let prepared = edit::prepare(&mut built, copy, role, &|fraction| {
                progress((done as f32 + fraction) / uses.len() as f32)
            });
            let named = |error| match error {
                Error::Unsuitable { cause, .. } => Error::unsuitable(&name, &cause),
                other => other,
            };
            parts.push(Part { role, prepared: prepared.map_err(named)?, name, clip: copy });
        }
        let definition = Arc::new(definition(&built, &parts)?);
        Graph::new(Arc::clone(&definition), built.animations())?;
        built.graph = Some(definition);
        *character = built;
        Ok(())
    }
}

struct Part {
    role: Role,
    /// Of the clip that was asked for.
    name: String,
    /// The prepared one.
    clip: ClipIndex,
    prepared: Prepared,
}

fn definition(character: &Character, parts: &[Part]) -> Result<Definition, Error> {
    let (clips, metres) = (&character.clips, character.space.unit.value().metres() as f32);
    let mut points: Vec<BlendPoint> = Vec::new();
    for part in parts.iter().filter(|part| part.role != Role::Action) {
        let velocity = rounded(part.prepared.velocity * metres);
        let position = [(velocity.length() * 1e4).round() / 1e4, 0.0];
        if points.iter().any(|other| (other.position[0] - position[0]).abs() <= 0.01 * position[0]) {
            return Err(Error::unsuitable(
                &part.name,
                &format!("moves at {:.2} m/s, as another of the clips does", position[0]),
            ));
        }
        points.push(BlendPoint { clip: clips[part.clip].name().to_owned(), position, velocity: Some(velocity) });
    }
    points.sort_by(|a, b| a.position[0].total_cmp(&b.position[0]));
    let idle = ClipNode { clip: points[0].clip.clone(), velocity: Some(Vec3::ZERO), ..ClipNode::default() };
    let gaits =
        BlendNode { x: parameter("speed"), points, ground_speed: true, damping: DAMPING, ..BlendNode::default() };

    let mut graph = Definition { turn: parameter("turn"), output: "states".to_owned(), ..Definition::default() };
    graph.parameters = ["speed", "turn"].map(|name| Parameter::new(name, ParameterKind::Float)).into();
    graph.nodes = vec![Node::new("idle", NodeKind::Clip(idle)), Node::new("gaits", NodeKind::Blend(gaits))];
    let (moving, still) = (Condition::new("speed", Test::Above(MOVING)), Condition::new("speed", Test::AtMost(MOVING)));
    let mut machine = Machine {
        states: vec![state(IDLE, "idle", [0.0, 0.0]), state(MOVE, "gaits", [240.0, 0.0])],
        transitions: vec![way(Some(IDLE), MOVE, START, vec![moving.clone()]), way(Some(MOVE), IDLE, STOP, vec![still])],
    };
    for (row, part) in (1..).zip(parts.iter().filter(|part| part.role == Role::Action)) {
        if graph.parameters.iter().any(|parameter| parameter.name == part.name) {
            return Err(Error::unsuitable(&part.name, "cannot be an action, since a parameter has its name already"));
        }
        let (clip, node) = (&clips[part.clip], format!("{}_action", part.name));
        let name = if [IDLE, MOVE].contains(&&*part.name) { &node } else { &part.name };
        let fade = ACTION.min(clip.duration() as f32 / 3.0);
        let exit_time = Some(((1.0 - fade / (clip.duration() as f32).max(1e-3)) * 1e3).round() / 1e3);
        graph.parameters.push(Parameter::new(&part.name, ParameterKind::Trigger));
        machine.states.push(state(name, &node, [120.0, 90.0 * row as f32]));
        machine.transitions.extend([
            StateTransition { priority: 1, ..way(None, name, fade, vec![Condition::new(&part.name, Test::Set)]) },
            StateTransition { exit_time, ..way(Some(name), MOVE, fade, vec![moving.clone()]) },
            StateTransition { exit_time, ..way(Some(name), IDLE, fade, Vec::new()) },
        ]);
        graph.nodes.push(Node::new(
            &node,
            NodeKind::Clip(ClipNode { clip: clip.name().to_owned(), once: true, ..ClipNode::default() }),
        ));
    }
    graph.nodes.push(Node::new("states", NodeKind::Machine(machine)));
    if let Some(feet) = foot_placement(character, parts, &graph.output) {
        graph.output = "feet".to_owned();
        graph.nodes.push(Node::new("feet", NodeKind::FootPlacement(feet)));
    }
    Ok(graph)
}

/// `None` if the legs have no knees.
fn foot_placement(character: &Character, parts: &[Part], input: &str) -> Option<FootPlacement> {
    let (biped, name) = (Biped::of(character)?, |node: NodeIndex| character.hierarchy()[node].name().to_owned());
    let lowest = |point: usize| parts.iter().filter_map(|part| Some(part.prepared.heights?[point])).reduce(f32::min);
    let heights = lowest(0).zip(lowest(1)).map(<[f32; 2]>::from);
    let legs = biped.chains()?.into_iter().zip(&biped.feet).zip(Contacts::CURVES).map(|((chain, foot), contact)| Leg {
        joints: [chain.hip, chain.knee, chain.ankle].map(name),
        toe: foot.toe.map(name),
        contact: Some(contact.to_owned()),
        heights,
        bend: Some(rounded(chain.knee_forward)),
    });
    Some(FootPlacement {
        input: input.to_owned(),
        pelvis: name(biped.top),
        legs: legs.collect(),
        ..FootPlacement::default()
    })
}

/// So that the text form is easy to read.
fn rounded(vector: Vec3) -> Vec3 {
    (vector * 1e4).round() / 1e4 + Vec3::ZERO
}

fn parameter(name: &str) -> Value {
    Value::Parameter(name.to_owned())
}

fn state(name: &str, node: &str, position: [f32; 2]) -> State {
    State { name: name.to_owned(), node: node.to_owned(), position }
}

fn way(from: Option<&str>, to: &str, seconds: f32, conditions: Vec<Condition>) -> StateTransition {
    let (from, to) = (from.map(str::to_owned), to.to_owned());
    StateTransition { from, to, conditions, fade: Fade::Cross(seconds), ..StateTransition::default() }
}
