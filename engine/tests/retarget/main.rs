//! Retargeting, against figures that are posed by an independent calculation.

mod clips;
mod maps;
mod mirror;
mod poses;
mod rig;
mod rigging;
