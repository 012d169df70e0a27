//! Skinning, and the formats that hold meshes.

#[cfg(all(feature = "draco", feature = "ktx2", feature = "meshopt", feature = "webp"))]
mod compressed;
#[cfg(feature = "fbx")]
mod fbx;
#[cfg(feature = "gltf")]
mod glb_writer;
#[cfg(feature = "gltf")]
mod gltf;
#[cfg(feature = "gltf")]
mod gltf_file;
#[cfg(feature = "gltf")]
mod kept_whole;
#[cfg(feature = "gltf")]
mod linked;
#[cfg(feature = "formats")]
mod meshes;
#[cfg(feature = "gltf")]
mod morphs;
#[cfg(feature = "gltf")]
mod real_files;
mod skinning;
#[cfg(feature = "formats")]
mod support;
