//! Playback in a game: animators, their tracks and transitions, and crowds of them.

mod animations;
mod animator;
mod blend_space;
mod crowd;
mod curves;
mod cut;
mod sampling;
mod track;

pub use animations::Animations;
pub use animator::Animator;
pub use blend_space::BlendSpace;
pub use crowd::{Crowd, InstanceId, StageTimes};
pub use track::{Track, TrackId};
