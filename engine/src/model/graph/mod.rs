//! An animation graph as it is authored and stored: nodes that refer to clips, joints and each other by name.

mod definition;
mod fields;
mod ik_nodes;
mod machine;
mod text;
mod tokens;
mod value;

pub use definition::{
    BlendNode, BlendPoint, ClipNode, Definition, LayerNode, Node, NodeKind, OneShot, Parameter, ParameterKind,
};
pub use ik_nodes::{FootPlacement, Leg, LookAt, Reach};
pub use machine::{Condition, Fade, Machine, State, StateTransition, Test};
pub use value::Value;
