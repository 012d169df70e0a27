//! Animation retargeting and pose mirroring.
//!
//! A [`JointMap`] says which source joint drives each target joint, and [`add_clip`] bakes a
//! clip through it. The two may differ in rest pose, joint axes, up and forward axes, unit,
//! proportions and number of joints.
//!
//! ```
//! # use sinew_engine::{retarget, retarget::JointMap, *};
//! # fn play(dancer: &Character, mut robot: Character, dance: ClipIndex) -> Result<(), Error> {
//! let mut map = JointMap::guess(dancer, &robot);
//! map.set(robot.hierarchy().find("antenna")?, Some(dancer.hierarchy().find("Head")?))?;
//! let robot_dance = retarget::add_clip(&mut robot, dancer, dance, &map)?;
//! # Ok(())
//! # }
//! ```

mod body;
mod clip;
mod feet;
mod label;
mod limbs;
mod map;
mod map_text;
mod matching;
mod mirror;
mod posture;
mod retarget_rig;
mod same_rig;
mod transfer;
mod tree;

pub use clip::add_clip;
pub use map::JointMap;
pub use mirror::mirror_pose;
