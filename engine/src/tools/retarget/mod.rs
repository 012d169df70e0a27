//! Animation retargeting and pose mirroring.
//!
//! A [`JointMap`] says which source joint drives each target joint, and [`add_clip`] bakes a
//! clip through it. The two may differ in rest pose, joint axes, up and forward axes, unit,
//! proportions and number of joints. [`review`] then says whether the result is in doubt.
//!
//! ```
//! # use sinew_engine::{retarget, retarget::JointMap, *};
//! # fn play(dancer: &Character, mut robot: Character, dance: ClipIndex) -> Result<(), Error> {
//! let mut map = JointMap::guess(dancer, &robot);
//! map.set(robot.hierarchy().find("antenna")?, Some(dancer.hierarchy().find("Head")?))?;
//! let robot_dance = retarget::add_clip(&mut robot, dancer, dance, &map)?;
//! for doubt in retarget::review(&robot, robot_dance, dancer, dance, &map)?.doubts {
//!     eprintln!("{doubt}");
//! }
//! # Ok(())
//! # }
//! ```

mod bind_pose;
mod biped;
mod body;
mod clip;
mod doubt;
mod feet;
mod fingers;
mod flat;
mod followers;
mod footing;
mod ground;
mod label;
pub(crate) mod legs;
mod limb;
mod limbs;
mod linked_limbs;
mod links;
mod map;
mod map_text;
mod matching;
mod mirror;
mod posture;
mod reference_pose;
mod retarget_rig;
mod review;
mod roles;
mod same_rig;
mod shape;
mod standing;
mod transfer;
mod tree;

pub(crate) use biped::{Biped, Foot, FootPart};
pub use clip::add_clip;
pub use doubt::{Doubt, Role};
pub use map::JointMap;
pub(crate) use mirror::Mirror;
pub use mirror::mirror_pose;
pub use reference_pose::ReferencePose;
pub use review::{Review, review};
