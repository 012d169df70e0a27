//! Inverse kinematics, binding and rig editing.

#[cfg(feature = "bind")]
mod bind;
mod figures;
mod ik;
mod ik_game_rigs;
mod ik_limits;
mod paint;
mod rig;
#[cfg(all(feature = "bind", feature = "formats"))]
mod template;
