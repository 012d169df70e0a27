//! Prepares clips: trimming, cutting, looping, resampling, foot contacts and foot lock.
//!
//! ```
//! # use sinew_engine::*;
//! use sinew_engine::edit::Operation;
//! # fn prepare(mut hero: Character, walk: ClipIndex) -> Result<(), Error> {
//! let steps = [Operation::Loop, Operation::Resample(30.0), Operation::LockFeet];
//! edit::apply(&mut hero, walk, &steps, |_| true)?;
//! println!("{} units a second", edit::ground_speed(&hero, walk)?);
//! # Ok(())
//! # }
//! ```
//!
//! Edits that change only the clips, and not their poses, are methods of [`ClipPool`](crate::ClipPool).

pub mod channels;
mod contacts;
mod cycle;
mod dense;
mod feet;
mod figure;
mod filters;
mod floor;
mod foot_lock;
mod foot_path;
mod keys;
mod looping;
mod operation;
mod poses;
mod progress;
mod rate;
mod roles;
mod seam;
mod splice;
mod stances;
mod timed;
mod trim;

pub use contacts::Contacts;
pub use feet::ground_speed;
pub use foot_lock::pin_feet;
pub use operation::{Operation, apply};
pub use poses::remove_pose;
pub use rate::frame_rate;
pub(crate) use roles::{Prepared, Role, prepare};
