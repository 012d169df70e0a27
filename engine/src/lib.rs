//! A data-oriented skeletal-animation runtime.
//!
//! Topology ([`Hierarchy`]), space ([`PosePool`]) and time ([`ClipPool`]) are separate flat
//! arrays, joined by index. A [`ClipController`] turns time into a [`KeySample`], and four
//! [`Kernels`] turn that into a matrix for each node: interpolate, concatenate, convert and
//! forward kinematics. A [`HierarchyState`] keeps every step for one instance; a [`Batch`]
//! keeps only the matrices, for many.
//!
//! ```
//! use sinew_engine::{glam::Vec3, *};
//!
//! let mut pool = PosePool::new(Hierarchy::new([("shoulder", None), ("hand", Some(0))])?, EulerOrder::Zyx);
//! let (shoulder, hand) = (NodeIndex(0), NodeIndex(1));
//! pool.set(PoseIndex::BASE, hand, SpatialPose { translation: Vec3::X, ..SpatialPose::IDENTITY })?;
//! let raised = pool.add_poses(1)?;
//! pool.set(raised, shoulder, SpatialPose { orientation: Vec3::Z * 90.0, ..SpatialPose::IDENTITY })?;
//!
//! let mut clips = ClipPool::default();
//! let raise = clips.add_sampled("raise", [PoseIndex::BASE, raised], 3.0)?;
//! let mut controller = ClipController::new("arm", &clips, raise)?;
//! let mut state = HierarchyState::new(pool.hierarchy());
//!
//! controller.update(&clips, 1.0)?;
//! state.update(&pool, controller.sample())?;
//! let height = state.object()[hand.get()].translation().y;
//! assert!((height - 30_f32.to_radians().sin()).abs() < 1e-5);
//! # Ok::<(), Error>(())
//! ```

#[cfg(feature = "bind")]
pub mod bind;
mod character;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod hierarchy;
pub mod ik;
mod index;
pub mod limits;
mod names;
mod pipeline;
mod pose;
pub mod retarget;
pub mod rig;
mod time;

pub use glam;

pub use character::{
    Axis, Bone, Character, DualBone, Geometry, Influence, Known, Material, Mesh, Skin, Skinning, Space, Texture,
    TextureWrap, Unit,
};
pub use error::Error;
pub use hierarchy::{Hierarchy, Node};
pub use index::{ClipIndex, KeyframeIndex, NodeIndex, PoseIndex};
pub use names::Rename;
pub use pipeline::{Batch, HierarchyState, Kernels, Layer};
pub use pose::{Channels, EulerOrder, HierarchyPose, HierarchyPoseRef, Matrix, PosePool, SpatialPose, Trs};
pub use time::{
    Clip, ClipController, ClipKind, ClipPool, Direction, Entry, Interpolation, Key, KeySample, Keyframe, KeyframePool,
    Transition,
};
