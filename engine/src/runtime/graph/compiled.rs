//! A graph with every name resolved: flat arrays, with children before parents.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

use crate::model::error::Error;
use crate::model::graph::{Definition, Fade, ParameterKind, Test};
use crate::model::index::{ClipIndex, NodeIndex};
use crate::model::pose::HierarchyPose;
use crate::model::time::Annotations;
use crate::runtime::ik::LegChain;
use crate::runtime::pipeline::Mask;
use crate::runtime::root::RootMotion;

/// A checked animation graph. It never changes, and all its [instances](super::Instance) share it.
///
/// It serves the character that it was made for and the pack of that character alike.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(super) definition: Arc<Definition>,
    /// Only those that the output needs. The output is last.
    pub(super) nodes: Vec<Node>,
    pub(super) slots: Vec<Slot>,
    /// For each clock, the intervals after which all its clips have come round together.
    pub(super) periods: Vec<u32>,
    pub(super) event_names: Vec<String>,
    /// The nodes that run after forward kinematics.
    pub(super) solvers: Vec<usize>,
    pub(super) triggers: Vec<usize>,
    pub(super) turn: Input,
    pub(super) root: RootMotion,
    pub(super) up: DVec3,
    /// The most operations in a program.
    pub(super) program_size: usize,
    /// The longest chain of inputs, which bounds how deeply layers nest.
    pub(super) layer_depth: usize,
    pub(super) machine_count: usize,
    pub(super) leg_count: usize,
    /// Whether anything in it may start an inertialization.
    pub(super) inertializes: bool,
    /// Of its text, to tell its instances from another graph's.
    pub(super) checksum: u32,
}

/// A parameter of a [`Graph`], found once by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ParameterId(pub(super) usize);

impl Graph {
    /// What it was made from.
    pub fn definition(&self) -> &Arc<Definition> {
        &self.definition
    }

    /// The parameter with exactly this name. The error lists the nearest names.
    pub fn parameter(&self, name: &str) -> Result<ParameterId, Error> {
        let names = self.definition.parameters.iter().map(|parameter| parameter.name.as_str());
        names
            .clone()
            .position(|own| own == name)
            .map(ParameterId)
            .ok_or_else(|| Error::unknown_name("parameter", name, names))
    }

    pub(super) fn is_trigger(&self, parameter: usize) -> bool {
        self.definition.parameters[parameter].kind == ParameterKind::Trigger
    }

    pub(super) fn name_of(&self, node: usize) -> &str {
        &self.definition.nodes[self.nodes[node].source].name
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Input {
    Constant(f32),
    Parameter(usize),
}

impl Input {
    #[inline]
    pub fn get(self, parameters: &[f32]) -> f32 {
        match self {
            Self::Constant(value) => value,
            Self::Parameter(index) => parameters[index],
        }
    }

    #[inline]
    pub fn weight(self, parameters: &[f32]) -> f32 {
        self.get(parameters).clamp(0.0, 1.0)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// Its index in the definition.
    pub source: usize,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// A clip is a blend space of one point.
    Blend(BlendSpace),
    Layer(Box<Layer>),
    Machine(Machine),
    Solver {
        input: usize,
        weight: Input,
        solver: Box<Solver>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct BlendSpace {
    /// One for each point. In 1D they are in order.
    pub slots: Range<usize>,
    /// The slot whose progress is the node's.
    pub timing: usize,
    pub x: Input,
    pub y: Option<Input>,
    pub rate: Input,
    /// If positions are ground speeds, the metres in a unit.
    pub metres: Option<f64>,
    pub damping: f64,
}

/// One use of a clip. Its clock divides it into intervals: between sync markers, or else just one.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub clip: ClipIndex,
    pub position: Vec2,
    pub clock: usize,
    /// Whether the clock carries on when the node starts again.
    pub is_synced: bool,
    pub loops: bool,
    /// Above 0.
    pub duration: f64,
    /// Each interval's start in the clip, and its length, which is above 0 and may wrap past the end.
    pub intervals: Vec<[f64; 2]>,
    pub events: Vec<Event>,
    /// In units a second. With none, the clip has root motion of its own.
    pub velocity: Option<DVec3>,
    /// Its mean travel, and its mean length, for one interval.
    pub stride: (DVec3, f64),
    pub annotations: Arc<Annotations>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub interval: usize,
    /// From 0 to 1 through the interval.
    pub fraction: f64,
    pub name: u32,
    /// Whether a sync marker has its name, as a footstep does.
    pub is_marker: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub base: usize,
    pub layer: usize,
    pub weight: Input,
    pub mask: Option<Mask>,
    pub model_space: bool,
    pub reference: Option<(HierarchyPose, Arc<Annotations>)>,
    /// The share of its weight with which it takes over the root motion.
    pub root_share: f32,
    /// The trigger, and the fades in and out.
    pub one_shot: Option<(usize, [f64; 2])>,
}

#[derive(Clone, Debug)]
pub(super) struct Machine {
    /// Among the machines.
    pub index: usize,
    pub states: Vec<State>,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    pub node: usize,
    /// Its own and those from any state, in the order that they are tried.
    pub transitions: Vec<Arc<Transition>>,
}

#[derive(Debug)]
pub(super) struct Transition {
    pub to: usize,
    pub conditions: Vec<(usize, Test)>,
    pub exit_time: f64,
    pub fade: Fade,
    pub uninterruptible: bool,
    /// Whether it only holds the machine where it is, if that is its target.
    pub holds: bool,
    pub has_trigger: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Solver {
    /// `first` is the index of its first leg among all the legs.
    Feet {
        pelvis: NodeIndex,
        legs: Vec<Leg>,
        first: usize,
    },
    /// `joints` go from the highest to the one that looks, whose axes `forward` and `up` are in.
    LookAt {
        joints: Vec<NodeIndex>,
        forward: Vec3,
        up: Vec3,
        target: [Input; 3],
    },
    Reach {
        chain: LegChain,
        target: [Input; 3],
    },
}

#[derive(Clone, Debug)]
pub(super) struct Leg {
    pub chain: LegChain,
    /// The ankle again, if there is no toe.
    pub toe: NodeIndex,
    pub contact: Option<String>,
    /// The ankle's and the toe's, when the foot is flat.
    pub heights: [f32; 2],
}
