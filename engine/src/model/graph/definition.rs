//! A graph's parameters, and its nodes that play and blend clips.

use glam::Vec3;

use super::ik_nodes::{FootPlacement, LookAt, Reach};
use super::machine::Machine;
use super::value::Value;

/// An animation graph as it is edited and stored. [`Graph::new`](crate::graph::Graph::new) checks it.
///
/// `Display` and `FromStr` give its text form.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Definition {
    /// What the game sets.
    pub parameters: Vec<Parameter>,
    /// In any order. A node may feed several others.
    pub nodes: Vec<Node>,
    /// The node whose pose is the result.
    pub output: String,
    /// Degrees a second that are added to the root motion's turn, anticlockwise from above.
    pub turn: Value,
}

/// An input of the graph.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Unique among the parameters.
    pub name: String,
    /// What it holds.
    pub kind: ParameterKind,
    /// A new instance's value. For a bool, anything but 0 is true.
    pub default: f32,
}

/// What a [`Parameter`] holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParameterKind {
    /// A finite number.
    #[default]
    Float,
    /// True or false.
    Bool,
    /// True until the end of the next update.
    Trigger,
}

impl Parameter {
    /// One whose default is 0.
    pub fn new(name: impl Into<String>, kind: ParameterKind) -> Self {
        Self { name: name.into(), kind, default: 0.0 }
    }
}

/// One node of a graph.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Unique among the nodes.
    pub name: String,
    /// What it does.
    pub kind: NodeKind,
}

impl Node {
    /// A node with that name and kind.
    pub fn new(name: impl Into<String>, kind: NodeKind) -> Self {
        Self { name: name.into(), kind }
    }
}

/// What a [`Node`] does. The last three change the pose after forward kinematics, children first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum NodeKind {
    /// Plays a clip.
    Clip(ClipNode),
    /// Mixes looping clips by one parameter or two.
    Blend(BlendNode),
    /// Applies one node on top of another, all the time or as a one-shot.
    Layer(LayerNode),
    /// A state machine.
    Machine(Machine),
    /// Puts the feet on the game's ground.
    FootPlacement(FootPlacement),
    /// Points a joint at a target.
    LookAt(LookAt),
    /// Two-bone IK.
    Reach(Reach),
}

impl NodeKind {
    /// The names of the nodes that feed it.
    pub fn inputs(&self) -> Vec<&str> {
        match self {
            Self::Clip(_) | Self::Blend(_) => Vec::new(),
            Self::Layer(layer) => vec![&layer.base, &layer.layer],
            Self::Machine(machine) => machine.states.iter().map(|state| state.node.as_str()).collect(),
            Self::FootPlacement(FootPlacement { input, .. })
            | Self::LookAt(LookAt { input, .. })
            | Self::Reach(Reach { input, .. }) => vec![input],
        }
    }
}

/// Plays one clip, from its start each time that the node becomes active.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClipNode {
    /// By name.
    pub clip: String,
    /// Whether it holds its last pose, and does not loop.
    pub once: bool,
    /// Clamped to 0 to 100.
    pub rate: Value,
    /// The name of a sync group. Looping clips in one share a phase, which carries on from state to state.
    pub sync: Option<String>,
    /// The root motion of a clip that was made in place, in metres a second along the model's axes.
    /// With `None`, the clip's own root motion is taken out of its pose.
    pub velocity: Option<Vec3>,
}

impl Default for ClipNode {
    fn default() -> Self {
        Self { clip: String::new(), once: false, rate: Value::ONE, sync: None, velocity: None }
    }
}

/// A 1D or 2D blend space. Its clips stay in step by their sync markers. If some have markers,
/// those without, such as an idle, play at their own pace.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlendNode {
    /// The position along the first axis.
    pub x: Value,
    /// The second axis, which makes it 2D: the weights are then by gradient band interpolation.
    pub y: Option<Value>,
    /// At least one, each at a position of its own.
    pub points: Vec<BlendPoint>,
    /// Whether positions are ground speeds in metres a second. The rate is then adjusted, up to
    /// fourfold, so that the root motion has the speed asked for.
    pub ground_speed: bool,
    /// About the seconds that the position takes to follow a change; 0 or more.
    pub damping: f32,
    /// As for a [`ClipNode`].
    pub rate: Value,
    /// As for a [`ClipNode`].
    pub sync: Option<String>,
}

impl Default for BlendNode {
    fn default() -> Self {
        let (x, points) = Default::default();
        Self { x, y: None, points, ground_speed: false, damping: 0.0, rate: Value::ONE, sync: None }
    }
}

/// A clip in a blend space.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BlendPoint {
    /// By name.
    pub clip: String,
    /// A 1D space ignores the second.
    pub position: [f32; 2],
    /// As for a [`ClipNode`].
    pub velocity: Option<Vec3>,
}

/// An override or additive layer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LayerNode {
    /// The node beneath.
    pub base: String,
    /// The node on top.
    pub layer: String,
    /// Clamped to 0 to 1.
    pub weight: Value,
    /// Each joint gives its weight to itself and to all below it, in order. With none, every joint has 1.
    pub mask: Vec<(String, f32)>,
    /// Whether rotations blend in model space, so that the layer looks the way that it does alone.
    pub model_space: bool,
    /// `None` overrides. With a clip's name, the layer's difference from that clip's first frame is added.
    pub additive: Option<String>,
    /// With one, the layer has no weight until it is triggered.
    pub one_shot: Option<OneShot>,
}

impl Default for LayerNode {
    fn default() -> Self {
        let (base, layer, mask) = Default::default();
        Self { base, layer, weight: Value::ONE, mask, model_space: false, additive: None, one_shot: None }
    }
}

/// Plays a layer through once, and returns by itself.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OneShot {
    /// The parameter that starts it, or starts it again.
    pub trigger: String,
    /// Seconds to fade in, and to fade out before its end; 0 or more.
    pub fades: [f32; 2],
}

impl Default for OneShot {
    fn default() -> Self {
        Self { trigger: String::new(), fades: [0.2; 2] }
    }
}
