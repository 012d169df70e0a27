//! Edits to a character: its values, poses, clips and skeleton. Each function takes only the state that it needs.

mod curves;
mod edit;
mod handle;
pub(super) mod ik;
mod key_list;
mod limb;
pub mod morphs;
mod posing;
pub(super) mod rigging;
pub(super) mod timeline;
mod write_pose;

pub use curves::{curves, ghosts, path};
pub use edit::Edit;
pub use handle::{Drag, Handle};
pub(super) use handle::{Grab, drag};
pub use ik::IkAction;
pub use key_list::{SAME_KEY, is_among, key_times};
pub use morphs::MorphAction;
pub(super) use posing::Posing;
pub use posing::{PoseAction, snap_time};
pub use rigging::RigAction;
pub use timeline::TimelineAction;
pub(super) use timeline::add_blank_clip;
pub use write_pose::key_angles;
