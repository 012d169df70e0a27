//! The model, the kernels and playback, held to plain f64 arithmetic.

mod allocation;
mod animator;
mod annotations;
mod blending;
mod clip_edits;
mod clips;
mod controller;
mod crowd;
mod events;
mod extremes;
mod hierarchy;
mod interpolation;
mod inverse_pipeline;
mod limits;
mod pack;
mod pack_file;
mod pipeline;
mod pool;
mod pose_kernels;
mod pose_mut;
mod reference;
mod rigs;
mod root_modes;
mod root_motion;
