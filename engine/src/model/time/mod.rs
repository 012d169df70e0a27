//! Keyframes and clips. They refer to poses only by index.

mod annotations;
mod clip;
mod clip_edits;
mod clip_pool;
mod curve;
mod keyframe;
mod sample;
pub(crate) mod ticks;
mod transition;

pub use annotations::{Annotations, Marker, RootMode};
pub use clip::{Clip, ClipKind};
pub use clip_pool::ClipPool;
pub use curve::{Curve, CurveKey};
pub use keyframe::{Interpolation, Key, Keyframe, KeyframePool};
pub use sample::KeySample;
pub use transition::{Direction, Entry, Transition};
