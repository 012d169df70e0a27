//! Time: keyframes and clips. They refer to poses only by index.

mod clip;
mod clip_pool;
mod keyframe;
mod sample;
pub(crate) mod ticks;
mod transition;

pub use clip::{Clip, ClipKind};
pub use clip_pool::ClipPool;
pub use keyframe::{Interpolation, Key, Keyframe, KeyframePool};
pub use sample::KeySample;
pub use transition::{Direction, Entry, Transition};
