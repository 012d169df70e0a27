//! The animation graph, on a small rig whose clips are simple enough to work the results out by hand.

mod blending;
mod errors;
mod machines;
mod replay;
mod rig;
mod solvers;
