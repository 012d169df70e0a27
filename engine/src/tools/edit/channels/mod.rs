//! Keys for each joint and channel.
//!
//! A clip may own [`ChannelCurves`]. They are baked to ordinary poses and keyframes, one for each frame, so the
//! runtime plays the clip like any other. Any other change to those poses or keyframes discards the curves and
//! keeps the motion. Only .sinew stores them.
//!
//! ```
//! # use sinew_engine::*;
//! use sinew_engine::edit::channels::{self, Channel, ChannelCurve, ChannelKey};
//! # let mut hero = Character::new("hero", PosePool::new(Hierarchy::new([("arm", None)])?, EulerOrder::Zyx));
//! # let wave = hero.clips.add("wave", ClipKind::Authored, [Key::new(PoseIndex::BASE, 2.0, Interpolation::Linear)])?;
//! let arm = hero.hierarchy().find("arm")?;
//! let keys = [(0.0, 0.0), (2.0, 90.0)].map(|(time, angle)| ChannelKey::new(time, angle, Interpolation::Linear));
//! channels::edit(&mut hero, wave, |curves| curves.set(arm, ChannelCurve::new(Channel::RotationZ, keys)?))?;
//!
//! let half_way = hero.clips.sample(wave, 1.0)?.current_pose();
//! assert_eq!(hero.pool.get(half_way, arm).orientation.z, 45.0);
//! # Ok::<(), Error>(())
//! ```

mod bake;
mod convert;
mod fit;
mod keying;
mod reduce;

pub use crate::model::time::{Channel, ChannelCurve, ChannelCurves, ChannelKey};
pub use bake::values_at;
pub use keying::{edit, of_node, stored};
pub use reduce::{Reduction, reduce};
