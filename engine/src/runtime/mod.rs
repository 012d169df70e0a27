//! What a game runs each frame: the four phases, packed clips, blending, root motion, IK, graphs and crowds.

pub(crate) mod graph;
pub mod ik;
pub(crate) mod pack;
pub(crate) mod pipeline;
pub(crate) mod play;
pub(crate) mod playback;
pub(crate) mod root;
pub(crate) mod skinning;
