//! Clip preparation, on a made-up walker whose stances are known, and on real captures and rigs.

mod channels;
mod feet;
mod locomotion;
mod loops;
mod ranges;
#[cfg(feature = "gltf")]
mod real_files;
mod reduction;
mod support;
mod walker;
