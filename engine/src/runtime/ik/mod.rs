//! Inverse kinematics: turns the joints of a [`HierarchyState`], or of any [`PoseMut`], so that a node meets a target.
//!
//! A [`Chain`] is made once and holds all the memory that a solve needs. A solve starts from
//! whatever the state shows, so chains can be solved one after another on top of a clip, and it
//! leaves the sample, local and object poses in agreement. It recomputes only the subtree that it moves.
//!
//! ```
//! use sinew_engine::ik::{Chain, Goal, Solver};
//! use sinew_engine::{glam::Vec3, *};
//!
//! let arm = Hierarchy::new([("shoulder", None), ("elbow", Some(0)), ("hand", Some(1))])?;
//! let mut pool = PosePool::new(arm, EulerOrder::Zyx);
//! for node in [1, 2].map(NodeIndex) {
//!     pool.set(PoseIndex::BASE, node, SpatialPose { translation: Vec3::X, ..SpatialPose::IDENTITY })?;
//! }
//! let mut chain = Chain::of_leaf(pool.hierarchy(), NodeIndex(2))?;
//! let mut state = HierarchyState::new(pool.hierarchy());
//!
//! state.update(&pool, KeySample::pose(PoseIndex::BASE))?;
//! let outcome = chain.solve(&mut state, &pool, Solver::Fabrik, &Goal::new(Vec3::new(1.0, 1.0, 0.0)))?;
//! assert!(outcome.reached);
//! # Ok::<(), Error>(())
//! ```
//!
//! [`HierarchyState`]: crate::HierarchyState
//! [`PoseMut`]: crate::pose::PoseMut

mod aim;
mod chain;
mod end;
mod goal;
mod iterate;
mod joint;
mod leg;
mod limit;
mod linkage;
mod topology;
mod two_bone;

pub use aim::{Aim, Up};
pub use chain::Chain;
pub use goal::{EndRotation, Goal, Outcome, Solver};
pub(crate) use leg::{LegChain, move_node};
pub use limit::Limit;
pub use topology::{is_twist_bone, leaves, sub_bases};
