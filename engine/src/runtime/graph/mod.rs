//! The animation graph at run time. An update *advances* time, states and weights and touches no
//! pose; it leaves a short program of pose operations, which *evaluation* then runs.

mod advance;
mod blend_weights;
mod chase;
mod clocks;
mod compile;
mod compile_ik;
mod compiled;
mod crowd;
mod evaluate;
mod feet;
mod inspect;
mod instance;
mod machine;
mod program;
mod save;
mod slots;
mod solve;
mod update;

pub use compiled::{Graph, ParameterId};
pub use crowd::Crowd;
pub use evaluate::Evaluator;
pub use feet::Ground;
pub use inspect::PlayingClip;
pub use instance::Instance;
pub use update::Update;
