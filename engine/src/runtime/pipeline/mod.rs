//! The four phases, their inverses, and the blending kernels between phases 1 and 2.
//!
//! Each phase is one function over a block of eight nodes held in registers. The public kernels
//! loop one phase over a whole pose; a [`Batch`] runs the same functions for several instances.

mod batch;
mod blend;
mod blend_math;
mod concatenate;
mod convert;
mod cross_instance;
mod decode;
mod forward_kinematics;
mod inertialization;
mod interpolate;
mod kernels;
mod keys;
mod layer;
mod model_space;
mod object_inverse;
mod pool_keys;
mod pose_kernels;
mod pose_mut;
mod restore;
mod root_removal;
mod scratch;
mod shuffle;
mod soa_math;
mod source;
mod state;

pub use batch::Batch;
pub(crate) use blend::Layers;
pub use inertialization::Inertialization;
pub(crate) use inertialization::decay_integral;
pub use kernels::Kernels;
pub(crate) use layer::AdditiveReference;
pub use layer::{Additive, Blend, Layer, Mask};
pub use pose_kernels::Overlay;
pub use pose_mut::PoseMut;
pub(crate) use root_removal::{Carrier, RootShift};
pub use scratch::Scratch;
pub use source::PoseSource;
pub(crate) use source::{Sealed, Source};
pub use state::HierarchyState;
