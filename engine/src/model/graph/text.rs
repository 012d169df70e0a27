//! The text form of a graph: a line for each parameter and node, and an indented one for each part of a node.
//!
//! Each kind of line lists its fields once, and that list both reads and writes it.

use std::fmt;
use std::str::FromStr;

use super::definition::{
    BlendNode, BlendPoint, ClipNode, Definition, LayerNode, Node, NodeKind, Parameter, ParameterKind,
};
use super::fields::{Field, Origin, Position};
use super::ik_nodes::{FootPlacement, Leg, LookAt, Reach};
use super::machine::{Machine, State, StateTransition};
use super::tokens::{Tokens, unexpected};
use crate::model::error::Error;

const HEADER: &str = "sinew graph";
const VERSION: u32 = 1;
const PARAMETERS: [(&str, ParameterKind); 3] =
    [("float", ParameterKind::Float), ("bool", ParameterKind::Bool), ("trigger", ParameterKind::Trigger)];

/// Each field with its keyword. One with none comes first and is required; the rest come in any order.
type Fields<'a, 'b> = &'a mut [(&'static str, &'b mut dyn Field)];

trait Line: Clone + Default {
    fn with_fields<R>(&mut self, visit: impl FnOnce(Fields<'_, '_>) -> R) -> R;

    fn read(tokens: &mut Tokens) -> Result<Self, Error> {
        let mut line = Self::default();
        line.with_fields(|fields| {
            fields
                .iter_mut()
                .filter(|(keyword, _)| keyword.is_empty())
                .try_for_each(|(_, field)| field.read(tokens))?;
            while !tokens.is_empty() {
                let Some((_, field)) = fields.iter_mut().find(|(keyword, _)| tokens.eat(keyword)) else {
                    let known: Vec<&str> =
                        fields.iter().map(|field| field.0).filter(|keyword| !keyword.is_empty()).collect();
                    let wanted =
                        if known.is_empty() { "nothing".to_owned() } else { format!("one of {}", known.join(", ")) };
                    return Err(unexpected(&tokens.next("")?.text, &wanted));
                };
                field.read(tokens)?;
            }
            Ok(())
        })?;
        Ok(line)
    }

    /// Leaves out what is as the default has it.
    fn write(&self, start: &str, out: &mut String) {
        let spell =
            |fields: Fields<'_, '_>| Vec::from_iter(fields.iter().map(|(keyword, field)| (*keyword, spelled(*field))));
        out.push_str(start);
        for ((keyword, words), (_, default)) in
            self.clone().with_fields(spell).into_iter().zip(Self::default().with_fields(spell))
        {
            if keyword.is_empty() || words != default {
                out.extend([if keyword.is_empty() { "" } else { " " }, keyword, words.trim_end()]);
            }
        }
        out.push('\n');
    }
}

fn spelled(field: &dyn Field) -> String {
    let mut words = String::new();
    field.write(&mut words);
    words
}

macro_rules! line {
    ($type:ty, |$own:ident| $($keyword:literal $field:expr),*) => {
        impl Line for $type {
            fn with_fields<R>(&mut self, visit: impl FnOnce(Fields<'_, '_>) -> R) -> R {
                let $own = self;
                visit(&mut [$(($keyword, &mut $field)),*])
            }
        }
    };
}
line!(Parameter, |it| "" it.name, "default" it.default);
line!(ClipNode, |it| "plays" it.clip, "once" it.once, "rate" it.rate, "sync" it.sync, "velocity" it.velocity);
line!(BlendNode, |it| "by" it.x, "and" it.y, "ground_speed" it.ground_speed, "damping" it.damping, "rate" it.rate, "sync" it.sync);
line!(BlendPoint, |it| "" it.clip, "at" Position(&mut it.position), "velocity" it.velocity);
line!(LayerNode, |it| "plays" it.layer, "over" it.base, "weight" it.weight, "additive" it.additive, "model_space" it.model_space, "one_shot" it.one_shot);
line!((String, f32), |it| "" it.0, "" it.1);
line!(Machine, |_it|);
line!(State, |it| "" it.name, "plays" it.node, "at" it.position);
line!(StateTransition, |it| "" Origin(&mut it.from), "to" it.to, "fade" it.fade, "after" it.exit_time, "priority" it.priority, "uninterruptible" it.uninterruptible, "when" it.conditions);
line!(FootPlacement, |it| "on" it.input, "pelvis" it.pelvis, "weight" it.weight);
line!(Leg, |it| "" it.joints, "toe" it.toe, "contact" it.contact, "heights" it.heights, "bend" it.bend);
line!(LookAt, |it| "on" it.input, "joint" it.joint, "joints" it.joints, "target" it.target, "weight" it.weight);
line!(Reach, |it| "on" it.input, "limb" it.joints, "target" it.target, "weight" it.weight);

impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = format!("{HEADER} {VERSION}\n\n");
        for parameter in &self.parameters {
            let keyword = PARAMETERS.iter().find(|(_, kind)| *kind == parameter.kind);
            parameter.write(keyword.map_or("", |(keyword, _)| keyword), &mut out);
        }
        for Node { name, kind } in &self.nodes {
            write_node(|keyword| format!("\n{keyword}{}", spelled(name)), kind, &mut out);
        }
        let turn = (self.turn != Default::default()).then(|| format!("turn{}\n", spelled(&self.turn)));
        writeln!(f, "{out}\n{}output{}", turn.unwrap_or_default(), spelled(&self.output))
    }
}

fn write_node(start: impl Fn(&str) -> String, kind: &NodeKind, out: &mut String) {
    fn parts(keyword: &str, lines: &[impl Line], out: &mut String) {
        lines.iter().for_each(|line| line.write(&format!("  {keyword}"), out));
    }
    match kind {
        NodeKind::Clip(clip) => clip.write(&start("clip"), out),
        NodeKind::Blend(blend) => {
            blend.write(&start("blend"), out);
            parts("point", &blend.points, out);
        }
        NodeKind::Layer(layer) => {
            layer.write(&start("layer"), out);
            parts("mask", &layer.mask, out);
        }
        NodeKind::Machine(machine) => {
            machine.write(&start("machine"), out);
            parts("state", &machine.states, out);
            parts("from", &machine.transitions, out);
        }
        NodeKind::FootPlacement(feet) => {
            feet.write(&start("foot_placement"), out);
            parts("leg", &feet.legs, out);
        }
        NodeKind::LookAt(look) => look.write(&start("look_at"), out),
        NodeKind::Reach(reach) => reach.write(&start("reach"), out),
    }
}

impl FromStr for Definition {
    type Err = Error;

    /// Checks only the spelling. An error gives its line's number.
    fn from_str(text: &str) -> Result<Self, Error> {
        let mut definition = None;
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r'))) {
            let read = Tokens::new(line).and_then(|mut tokens| match &mut definition {
                _ if tokens.is_empty() => Ok(()),
                None => read_header(&mut tokens).map(|()| definition = Some(Self::default())),
                Some(definition) => definition.read_line(&mut tokens),
            });
            read.map_err(|error| Error::unreadable(format!("line {number}: {error}")))?;
        }
        definition.ok_or_else(|| Error::unreadable(format!("a graph starts with the line `{HEADER} {VERSION}`")))
    }
}

fn read_header(tokens: &mut Tokens) -> Result<(), Error> {
    let mut version = 0_u32;
    if !HEADER.split(' ').all(|word| tokens.eat(word)) || version.read(tokens).is_err() || version == 0 {
        return Err(Error::unreadable(format!("a graph starts with the line `{HEADER} {VERSION}`")));
    }
    let too_new = || Error::unreadable(format!("the graph is of version {version}, which needs a newer Sinew"));
    (version <= VERSION).then_some(()).ok_or_else(too_new)
}

impl Definition {
    /// Fails if its text could not be read back, which only a number that is not finite causes.
    pub(crate) fn check_text(&self) -> Result<(), Error> {
        self.to_string()
            .parse::<Self>()
            .map(drop)
            .map_err(|error| Error::unreadable(format!("the graph cannot be stored: {error}")))
    }

    fn read_line(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        let keyword = tokens.next("")?.text;
        if let Some(&(_, kind)) = PARAMETERS.iter().find(|(own, _)| *own == keyword) {
            return Parameter::read(tokens).map(|parameter| self.parameters.push(Parameter { kind, ..parameter }));
        }
        match (keyword.as_str(), self.nodes.last_mut().map(|node| &mut node.kind)) {
            ("output", _) => self.output.read(tokens)?,
            ("turn", _) => self.turn.read(tokens)?,
            ("point", Some(NodeKind::Blend(blend))) => blend.points.push(Line::read(tokens)?),
            ("mask", Some(NodeKind::Layer(layer))) => layer.mask.push(Line::read(tokens)?),
            ("state", Some(NodeKind::Machine(machine))) => machine.states.push(Line::read(tokens)?),
            ("from", Some(NodeKind::Machine(machine))) => machine.transitions.push(Line::read(tokens)?),
            ("leg", Some(NodeKind::FootPlacement(feet))) => feet.legs.push(Line::read(tokens)?),
            _ => self.nodes.push(read_node(&keyword, tokens)?),
        }
        if tokens.is_empty() { Ok(()) } else { Err(unexpected(&tokens.next("")?.text, "the end of the line")) }
    }
}

fn read_node(keyword: &str, tokens: &mut Tokens) -> Result<Node, Error> {
    let read: fn(&mut Tokens) -> Result<NodeKind, Error> = match keyword {
        "clip" => |tokens| Line::read(tokens).map(NodeKind::Clip),
        "blend" => |tokens| Line::read(tokens).map(NodeKind::Blend),
        "layer" => |tokens| Line::read(tokens).map(NodeKind::Layer),
        "machine" => |tokens| Line::read(tokens).map(NodeKind::Machine),
        "foot_placement" => |tokens| Line::read(tokens).map(NodeKind::FootPlacement),
        "look_at" => |tokens| Line::read(tokens).map(NodeKind::LookAt),
        "reach" => |tokens| Line::read(tokens).map(NodeKind::Reach),
        _ => return Err(unexpected(keyword, "a parameter, a node, a part of the node above, or the output")),
    };
    Ok(Node::new(tokens.next("the node's name")?.text, read(tokens)?))
}
