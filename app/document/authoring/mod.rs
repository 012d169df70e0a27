//! Edits to a character: its values, poses, clips and skeleton. Each function takes only the state that it needs.

pub(super) mod background;
mod channel_keys;
mod curve_edits;
mod curves;
mod edit;
pub(super) mod frames;
mod handle;
pub(super) mod ik;
mod key_list;
mod limb;
pub mod morphs;
pub(super) mod painting;
mod posing;
mod preparing;
mod retiming;
pub(super) mod rigging;
pub(super) mod timeline;
mod write_pose;

pub use channel_keys::{CurveWatch, interpolation_at};
pub use curve_edits::{CurveAction, KeyChange, first_key};
pub use curves::{curves_version, ghosts, outline, path};
pub use edit::Edit;
pub use frames::{active_keys, frame_rate, row_keys, snap_time};
pub use handle::{Drag, Handle};
pub(super) use handle::{Grab, drag};
pub use ik::IkAction;
#[cfg(test)]
pub use key_list::key_times;
pub use key_list::{SAME_KEY, is_among};
pub use morphs::MorphAction;
pub use painting::{BrushSettings, Touch};
pub use posing::PoseAction;
pub(super) use posing::Posing;
pub use preparing::{PrepareAction, describe};
pub use rigging::RigAction;
pub use timeline::TimelineAction;
pub(super) use timeline::add_blank_clip;
pub use write_pose::key_angles;
