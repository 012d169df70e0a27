//! The four phases, the way back through them, and the two things that drive them.
//!
//! Each phase is one function over a block of eight nodes held in registers. The public kernels
//! loop one phase over a whole pose; a [`Batch`] runs the same functions for several instances.

mod batch;
mod blend;
mod concatenate;
mod convert;
mod cross_instance;
mod decode;
mod forward_kinematics;
mod interpolate;
mod kernels;
mod keys;
mod layer;
mod object_inverse;
mod offset;
mod pool_keys;
mod restore;
mod shuffle;
mod soa_math;
mod source;
mod state;

pub use batch::Batch;
pub(crate) use blend::Weighted;
pub use kernels::Kernels;
pub use layer::{Blend, Layer, Mask};
pub use source::PoseSource;
pub(crate) use source::Source;
pub use state::HierarchyState;
