//! Adds and removes the parts of a graph. A new part is filled in, so that the graph still runs where it can.

use glam::Vec3;
use sinew_engine::graph::{
    BlendNode, BlendPoint, ClipNode, Definition, FootPlacement, LayerNode, Leg, LookAt, Machine, Node, NodeKind, Reach,
    State, StateTransition, Value,
};
use sinew_engine::{Character, Hierarchy, KeySample, NodeIndex, PoseIndex};

use super::names::{self, Named};

/// One of each kind, with nothing filled in.
pub fn blank_kinds() -> [NodeKind; 7] {
    [
        NodeKind::Clip(ClipNode::default()),
        NodeKind::Blend(BlendNode::default()),
        NodeKind::Layer(LayerNode::default()),
        NodeKind::Machine(Machine::default()),
        NodeKind::FootPlacement(FootPlacement::default()),
        NodeKind::LookAt(LookAt::default()),
        NodeKind::Reach(Reach::default()),
    ]
}

pub fn kind_name(kind: &NodeKind) -> &'static str {
    match kind {
        NodeKind::Clip(_) => "clip",
        NodeKind::Blend(_) => "blend space",
        NodeKind::Layer(_) => "layer",
        NodeKind::Machine(_) => "state machine",
        NodeKind::FootPlacement(_) => "foot placement",
        NodeKind::LookAt(_) => "look-at",
        NodeKind::Reach(_) => "reach",
        _ => "node",
    }
}

/// Adds a node, and returns its name. One that takes an input goes between the output and what fed that.
/// An IK node starts on `joint`, with its target near where that rests.
pub fn add_node(graph: &mut Definition, mut kind: NodeKind, character: &Character, joint: NodeIndex) -> String {
    let clip = character.clips.default_clip().map(|clip| character.clips[clip].name().to_owned()).unwrap_or_default();
    let (input, hierarchy) = (graph.output.clone(), character.hierarchy());
    let rest = character.state_at(KeySample::pose(PoseIndex::BASE));
    let at = rest.map_or(Vec3::ZERO, |rest| rest.object()[joint.get()].translation());
    let metre_ahead = character.space.forward.value().vector() / character.space.unit.value().metres() as f32;
    let target = |point: Vec3| point.to_array().map(Value::Constant);
    match &mut kind {
        NodeKind::Clip(node) => node.clip = clip,
        NodeKind::Blend(blend) => add_point(blend, clip),
        NodeKind::Layer(layer) => {
            layer.base = input;
            layer.layer = add_node(graph, NodeKind::Clip(ClipNode::default()), character, joint);
        }
        NodeKind::Machine(machine) => add_state(machine, input),
        NodeKind::FootPlacement(feet) => {
            let hip = hierarchy.find(&limb(hierarchy, joint)[0]).unwrap_or_default();
            (feet.input, feet.pelvis) = (input, hierarchy[hierarchy[hip].parent().unwrap_or(hip)].name().to_owned());
            feet.legs.push(leg(hierarchy, joint));
        }
        NodeKind::LookAt(look) => {
            (look.input, look.joint, look.target) =
                (input, hierarchy[joint].name().to_owned(), target(at + metre_ahead));
        }
        NodeKind::Reach(reach) => {
            (reach.input, reach.joints, reach.target) = (input, limb(hierarchy, joint), target(at))
        }
        _ => {}
    }
    let name = names::unused(&kind_name(&kind).replace([' ', '-'], "_"), graph.nodes.iter().map(|node| &node.name));
    if graph.output.is_empty() || !kind.inputs().is_empty() {
        graph.output.clone_from(&name);
    }
    graph.nodes.push(Node::new(&name, kind));
    name
}

/// What it fed is then fed by its first input, if it has one.
pub fn remove_node(graph: &mut Definition, index: usize) {
    let Node { name, kind, .. } = graph.nodes.remove(index);
    if let Some(input) = kind.inputs().first() {
        names::rename(graph, Named::Node, &name, input);
    }
}

/// Past the last one, along the first axis.
pub fn add_point(blend: &mut BlendNode, clip: String) {
    let mut point = BlendPoint::default();
    point.clip = clip;
    point.position[0] = blend.points.iter().map(|point| point.position[0] + 1.0).fold(0.0, f32::max);
    blend.points.push(point);
}

/// To the right of the others.
pub fn add_state(machine: &mut Machine, node: String) {
    let mut state = State::default();
    (state.name, state.node) = (names::unused("State", machine.states.iter().map(|state| &state.name)), node);
    state.position = [machine.states.iter().map(|state| state.position[0] + 150.0).fold(0.0, f32::max), 0.0];
    machine.states.push(state);
}

/// Its transitions go with it.
pub fn remove_state(machine: &mut Machine, index: usize) {
    let name = machine.states.remove(index).name;
    machine.transitions.retain(|way| way.to != name && way.from.as_ref() != Some(&name));
}

/// One that is taken when the state's clip ends.
pub fn add_transition(machine: &mut Machine, from: Option<String>, to: String) {
    let mut way = StateTransition::default();
    (way.from, way.to, way.exit_time) = (from, to, Some(1.0));
    machine.transitions.push(way);
}

pub fn leg(hierarchy: &Hierarchy, ankle: NodeIndex) -> Leg {
    let mut leg = Leg::default();
    leg.joints = limb(hierarchy, ankle);
    leg
}

/// A joint's grandparent, its parent and itself.
fn limb(hierarchy: &Hierarchy, end: NodeIndex) -> [String; 3] {
    let parent = |node: NodeIndex| hierarchy[node].parent().unwrap_or(node);
    [parent(parent(end)), parent(end), end].map(|node| hierarchy[node].name().to_owned())
}

/// Each joint's weight in a mask.
pub fn mask_weights(mask: &[(String, f32)], hierarchy: &Hierarchy) -> Vec<f32> {
    // The last entry that names a joint or one of its ancestors decides it.
    let mut entries = vec![None; hierarchy.node_count()];
    for (entry, (joint, _)) in mask.iter().enumerate() {
        hierarchy.find(joint).into_iter().for_each(|node| entries[node.get()] = Some(entry));
    }
    for (node, parent) in hierarchy.nodes().iter().filter_map(|node| Some((node.index().get(), node.parent()?.get()))) {
        entries[node] = entries[node].max(entries[parent]);
    }
    entries.into_iter().map(|entry| entry.map_or(f32::from(mask.is_empty()), |entry| mask[entry].1)).collect()
}

/// Gives a weight to a joint and all below it.
pub fn paint_mask(mask: &mut Vec<(String, f32)>, hierarchy: &Hierarchy, joint: NodeIndex, weight: f32) {
    if mask.is_empty() && weight == 0.0 {
        // An empty mask has every joint, and erasing one must leave the rest.
        let roots = hierarchy.nodes().iter().filter(|node| node.parent().is_none());
        mask.extend(roots.map(|root| (root.name().to_owned(), 1.0)));
    }
    let is_below = |name: &str| {
        std::iter::successors(hierarchy.find(name).ok(), |&node| hierarchy[node].parent()).any(|node| node == joint)
    };
    mask.retain(|(name, _)| !is_below(name));
    if mask.is_empty() || mask_weights(mask, hierarchy)[joint.get()] != weight {
        mask.push((hierarchy[joint].name().to_owned(), weight));
    }
}
