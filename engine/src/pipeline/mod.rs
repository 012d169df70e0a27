//! The four phases, the way back through them, and the two things that drive them.
//!
//! Each phase is one function over a block of eight nodes held in registers. The public kernels
//! loop one phase over a whole pose; a [`Batch`] chains all four for each block.

mod batch;
mod blend;
mod concatenate;
mod convert;
mod forward_kinematics;
mod interpolate;
mod kernels;
mod object_inverse;
mod restore;
mod state;
mod wide;

pub use batch::Batch;
pub use blend::Layer;
pub use kernels::Kernels;
pub use state::HierarchyState;
