//! Changing a character: its numbers, poses, clips and skeleton.

mod curves;
mod edit;
mod handle;
mod limb;
mod pools;
mod posing;
mod reaching;
mod rigging;
mod timeline;
mod track;

pub use curves::{curves, neighbours, path};
pub use edit::Edit;
pub(super) use handle::Grab;
pub use handle::{Drag, Handle};
pub(super) use pools::{filter_poses, rename_clip};
pub use posing::{PoseAction, key_angles};
pub use reaching::ReachAction;
pub use rigging::RigAction;
pub use timeline::TimelineAction;
pub(super) use timeline::add_blank_clip;
pub use track::{SAME_KEY, is_among, key_times};
