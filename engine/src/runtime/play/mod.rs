//! Playing in a game: layered instances, their transitions, their travel, and crowds of them.

mod animator;
mod blend_space;
mod crowd;
mod inertialization;
mod motion;
mod root_motion;
mod track;

pub use animator::Animator;
pub use blend_space::BlendSpace;
pub use crowd::{Crowd, InstanceId, StageTimes};
pub use motion::Motion;
pub use root_motion::{RootMotion, RootOptions};
pub use track::{Track, TrackId};
