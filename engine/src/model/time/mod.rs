//! Keyframes and clips. They refer to poses only by index.

mod annotations;
mod channel;
mod channel_curve;
mod channel_curves;
mod channel_edits;
mod clip;
mod clip_curves;
mod clip_edits;
mod clip_pool;
mod curve;
mod keyframe;
mod sample;
pub(crate) mod ticks;
mod transition;

pub use annotations::{Annotations, Marker, RootMode};
pub use channel::{Channel, ChannelKey};
pub use channel_curve::ChannelCurve;
pub(crate) use channel_curve::{SAME_TIME, finite, hermite};
pub use channel_curves::ChannelCurves;
pub use clip::{Clip, ClipKind};
pub use clip_pool::ClipPool;
pub use curve::{Curve, CurveKey};
pub use keyframe::{Interpolation, Key, Keyframe, KeyframePool};
pub use sample::KeySample;
pub use transition::{Direction, Entry, Transition};
