//! A graph refers to things by name, so a rename must reach every reference.

use std::sync::Arc;

use sinew_engine::Character;
use sinew_engine::graph::{Definition, Machine, NodeKind, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    Clip,
    Joint,
    Node,
    Parameter,
}

/// Renames a thing wherever the graph defines it or refers to it.
pub fn rename(definition: &mut Definition, kind: Named, old: &str, new: &str) {
    let mut names = vec![(Named::Node, &mut definition.output)];
    names.extend(definition.parameters.iter_mut().map(|parameter| (Named::Parameter, &mut parameter.name)));
    names.extend(parameters([&mut definition.turn]));
    for node in &mut definition.nodes {
        names.push((Named::Node, &mut node.name));
        names.extend(references(&mut node.kind));
    }
    names.into_iter().filter(|(own, name)| *own == kind && *name == old).for_each(|(_, name)| new.clone_into(name));
}

/// Follows the rename of one of a character's clips or joints.
pub(in crate::document) fn follow(character: &mut Character, kind: Named, old: &str, new: &str) {
    character.graph.iter_mut().for_each(|graph| rename(Arc::make_mut(graph), kind, old, new));
}

pub fn rename_state(machine: &mut Machine, old: &str, new: &str) {
    let ends = machine.transitions.iter_mut().flat_map(|way| way.from.iter_mut().chain([&mut way.to]));
    let names = ends.chain(machine.states.iter_mut().map(|state| &mut state.name));
    names.filter(|name| *name == old).for_each(|name| new.clone_into(name));
}

/// `stem`, with a number if that is needed to differ from the names that are taken.
pub fn unused<'a>(stem: &str, taken: impl Iterator<Item = &'a String> + Clone) -> String {
    let mut names = (1..).map(|number| if number == 1 { stem.to_owned() } else { format!("{stem}_{number}") });
    names.find(|name| taken.clone().all(|other| other != name)).unwrap_or_default()
}

fn parameters<'a>(values: impl IntoIterator<Item = &'a mut Value>) -> impl Iterator<Item = (Named, &'a mut String)> {
    values
        .into_iter()
        .filter_map(|value| if let Value::Parameter(name) = value { Some((Named::Parameter, name)) } else { None })
}

fn references(kind: &mut NodeKind) -> Vec<(Named, &mut String)> {
    use Named::{Clip, Joint, Node, Parameter};
    let mut names = Vec::new();
    match kind {
        NodeKind::Clip(clip) => names.extend(parameters([&mut clip.rate]).chain([(Clip, &mut clip.clip)])),
        NodeKind::Blend(blend) => {
            names.extend(parameters([&mut blend.x, &mut blend.rate].into_iter().chain(&mut blend.y)));
            names.extend(blend.points.iter_mut().map(|point| (Clip, &mut point.clip)));
        }
        NodeKind::Layer(layer) => {
            names.extend(parameters([&mut layer.weight]).chain([(Node, &mut layer.base), (Node, &mut layer.layer)]));
            names.extend(layer.mask.iter_mut().map(|(joint, _)| (Joint, joint)));
            names.extend(layer.additive.iter_mut().map(|clip| (Clip, clip)));
            names.extend(layer.one_shot.iter_mut().map(|shot| (Parameter, &mut shot.trigger)));
        }
        NodeKind::Machine(machine) => {
            names.extend(machine.states.iter_mut().map(|state| (Node, &mut state.node)));
            let conditions = machine.transitions.iter_mut().flat_map(|way| &mut way.conditions);
            names.extend(conditions.map(|condition| (Parameter, &mut condition.parameter)));
        }
        NodeKind::FootPlacement(feet) => {
            names.extend(parameters([&mut feet.weight]).chain([(Node, &mut feet.input), (Joint, &mut feet.pelvis)]));
            let joints = feet.legs.iter_mut().flat_map(|leg| leg.joints.iter_mut().chain(&mut leg.toe));
            names.extend(joints.map(|joint| (Joint, joint)));
        }
        NodeKind::LookAt(look) => {
            names.extend(parameters(look.target.iter_mut().chain([&mut look.weight])));
            names.extend([(Node, &mut look.input), (Joint, &mut look.joint)]);
        }
        NodeKind::Reach(reach) => {
            names.extend(parameters(reach.target.iter_mut().chain([&mut reach.weight])));
            names.extend(reach.joints.iter_mut().map(|joint| (Joint, joint)).chain([(Node, &mut reach.input)]));
        }
        _ => {}
    }
    names
}
