//! Time: keyframes, clips, and the controller that plays them. Nothing here looks inside a pose.

mod clip;
mod clip_pool;
mod controller;
mod events;
mod keyframe;
mod playhead;
mod sample;
pub(crate) mod ticks;
mod transition;

pub use clip::{Clip, ClipKind};
pub use clip_pool::ClipPool;
pub use controller::ClipController;
pub use events::Events;
pub use keyframe::{Interpolation, Key, Keyframe, KeyframePool};
pub(crate) use playhead::Playhead;
pub use playhead::Step;
pub use sample::KeySample;
pub use transition::{Direction, Entry, Transition};
