//! File format detection.

use std::path::Path;

use super::error::Fault;
use super::{asf, json, lines, mesh, sinew, text, unsupported};

/// A kind of file that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Sinew's own document, which loses nothing.
    Sinew,
    /// A [`Pack`](crate::Pack), which is [unpacked](crate::Pack::unpack).
    SinewPack,
    /// Biovision Hierarchy.
    Bvh,
    /// Motion Analysis's hierarchical translations and rotations.
    Htr,
    /// `*.asset.json`: a skeleton with rigid, coloured parts.
    BlockCharacter,
    /// `*.motion.json`: a clip for SMPL's 24 joints. The file has no skeleton, so it is given a
    /// plain one: metres, +Z up, +Y forward, arms out, and no rotation at rest.
    BlockMotion,
    /// An object of joints, each with an absolute `pos` and its `children`.
    SkeletonJson,
    /// glTF 2.0 as JSON.
    #[cfg(feature = "gltf")]
    Gltf,
    /// glTF 2.0 in its binary container.
    #[cfg(feature = "gltf")]
    Glb,
    /// Autodesk FBX, binary or text.
    #[cfg(feature = "fbx")]
    Fbx,
    /// A Wavefront mesh, with its materials.
    Obj,
    /// A mesh in the Object File Format.
    Off,
    /// An Acclaim skeleton, at rest.
    Asf,
    /// An Acclaim take, with the [`Asf`](Self::Asf) skeleton that is beside it.
    Amc,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Sinew,
        Self::SinewPack,
        Self::Bvh,
        Self::Htr,
        Self::BlockCharacter,
        Self::BlockMotion,
        Self::SkeletonJson,
        #[cfg(feature = "gltf")]
        Self::Gltf,
        #[cfg(feature = "gltf")]
        Self::Glb,
        #[cfg(feature = "fbx")]
        Self::Fbx,
        Self::Obj,
        Self::Off,
        Self::Asf,
        Self::Amc,
    ];

    /// Its usual extensions, in lower case and without the dot.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Sinew => &["sinew"],
            Self::SinewPack => &["sinewpack"],
            Self::Bvh => &["bvh"],
            Self::Htr => &["htr"],
            Self::BlockCharacter | Self::BlockMotion | Self::SkeletonJson => &["json"],
            #[cfg(feature = "gltf")]
            Self::Gltf => &["gltf"],
            #[cfg(feature = "gltf")]
            Self::Glb => &["glb", "vrm", "vrma"],
            #[cfg(feature = "fbx")]
            Self::Fbx => &["fbx"],
            Self::Obj => &["obj"],
            Self::Off => &["off"],
            Self::Asf => &["asf"],
            Self::Amc => &["amc"],
        }
    }

    /// Detects the format by content, or else by extension, so that the likeliest reader reports what is wrong.
    pub(super) fn of(path: &Path, bytes: &[u8]) -> Result<Self, Fault> {
        if let Some(format) = Self::by_content(bytes) {
            return Ok(format);
        }
        if let Some(fault) = unsupported::by_content(bytes).or_else(|| unsupported::by_extension(&extension(path)?)) {
            return Err(fault);
        }
        Self::by_extension(path).ok_or_else(|| {
            let known: Vec<String> = Self::ALL.iter().map(Self::to_string).collect();
            Fault::new(format!("is in none of the formats that can be read: {}", known.join(", ")))
        })
    }

    fn by_content(bytes: &[u8]) -> Option<Self> {
        if bytes.starts_with(crate::runtime::pack::Pack::MAGIC) {
            return Some(Self::SinewPack);
        }
        if bytes.starts_with(sinew::MAGIC) {
            return Some(Self::Sinew);
        }
        #[cfg(feature = "gltf")]
        if bytes.starts_with(super::gltf::MAGIC) {
            return Some(Self::Glb);
        }
        let head = text::head(bytes);
        #[cfg(feature = "fbx")]
        if super::fbx::is_fbx(bytes, &head) {
            return Some(Self::Fbx);
        }
        let first = lines::lines(&head).next()?.content.to_ascii_lowercase();
        if first.starts_with('{') {
            return Self::by_members(&json::members(&text::decode(bytes)), &head);
        }
        if mesh::is_obj(&first) {
            return Some(Self::Obj);
        }
        if mesh::is_off(&first) {
            return Some(Self::Off);
        }
        if asf::is_asf(&first) {
            return Some(Self::Asf);
        }
        if asf::is_amc(&first) {
            return Some(Self::Amc);
        }
        let starts = [("hierarchy", Self::Bvh), ("[header]", Self::Htr)];
        starts.into_iter().find(|(start, _)| first.starts_with(start)).map(|(_, format)| format)
    }

    /// Detects a JSON format by its top-level keys. Skeleton JSON's keys are joint names, so it is detected by `"pos"`.
    fn by_members(members: &[String], head: &str) -> Option<Self> {
        let has = |names: &[&str]| members.iter().any(|member| names.contains(&member.as_str()));
        #[cfg(feature = "gltf")]
        if has(&["asset", "accessors", "bufferViews"]) {
            return Some(Self::Gltf);
        }
        if has(&["joint_order", "keyframes"]) {
            Some(Self::BlockMotion)
        } else if has(&["asset_format", "rigid_parts"]) {
            Some(Self::BlockCharacter)
        } else {
            head.contains("\"pos\"").then_some(Self::SkeletonJson)
        }
    }

    fn by_extension(path: &Path) -> Option<Self> {
        let extension = extension(path)?;
        if path.to_string_lossy().to_ascii_lowercase().ends_with(".motion.json") {
            return Some(Self::BlockMotion);
        }
        Self::ALL.iter().copied().find(|format| format.extensions().contains(&extension.as_str()))
    }
}

/// In lower case.
pub(super) fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Sinew => "Sinew",
            Self::SinewPack => "Sinew pack",
            Self::Bvh => "BVH",
            Self::Htr => "HTR",
            Self::BlockCharacter => "block character",
            Self::BlockMotion => "block motion",
            Self::SkeletonJson => "skeleton JSON",
            #[cfg(feature = "gltf")]
            Self::Gltf => "glTF",
            #[cfg(feature = "gltf")]
            Self::Glb => "GLB",
            #[cfg(feature = "fbx")]
            Self::Fbx => "FBX",
            Self::Obj => "OBJ",
            Self::Off => "OFF",
            Self::Asf => "ASF",
            Self::Amc => "AMC",
        })
    }
}
