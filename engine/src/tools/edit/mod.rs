//! Edits that change a [`Character`](crate::Character)'s poses and its clips together.
//!
//! Those that change only the clips are methods of [`ClipPool`](crate::ClipPool).

mod poses;

pub use poses::remove_pose;
