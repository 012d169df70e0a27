//! Posing a character and keying the poses into clips.

mod curves;
mod limb;
mod pools;
mod posing;
mod timeline;
mod track;

pub use curves::{curves, neighbours, path};
pub(super) use pools::{filter_poses, rename_clip};
pub use posing::PoseAction;
pub use timeline::TimelineAction;
pub(super) use timeline::add_blank_clip;
pub use track::{SAME_KEY, is_among, key_times};
