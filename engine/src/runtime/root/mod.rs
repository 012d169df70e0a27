//! Root motion: measures each clip's path over the ground, and takes it out of the clip's poses.

mod analysis;
mod filter;
mod motion;
mod path;
mod root_motion;
mod trace;

pub(crate) use filter::box_filter;
pub use motion::Motion;
pub(crate) use root_motion::Method;
pub use root_motion::{RootMotion, RootOptions};
pub(crate) use trace::{nearest_turn, twist};
