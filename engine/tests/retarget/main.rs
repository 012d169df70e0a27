//! Retargeting, against figures that are posed by an independent calculation.

mod bipeds;
mod clips;
mod followers;
mod maps;
mod mirror;
mod poses;
#[cfg(all(feature = "gltf", feature = "fbx"))]
mod real_files;
mod rest_poses;
mod review;
mod rig;
mod rigging;
mod sketch;
